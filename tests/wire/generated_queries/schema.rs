//! The tables that generated queries read: the same columns under different indexes, with few distinct values
//! so that joins match, and many NULLs.

use rand::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Integer,
    /// Quarters, which decimal and float both hold exactly, so that sums do not depend on their order.
    Fraction,
    Text,
    Time,
}

pub const COLUMNS: [(&str, Kind); 10] = [
    ("id", Kind::Integer),
    ("a", Kind::Integer),
    ("b", Kind::Integer),
    ("c", Kind::Integer),
    ("d", Kind::Fraction),
    ("f", Kind::Fraction),
    ("s", Kind::Text),
    ("n", Kind::Text),
    ("dt", Kind::Time),
    ("ts", Kind::Time),
];

pub struct Table {
    pub name: &'static str,
    pub rows: usize,
    indexes: &'static str,
}

pub const TABLES: [Table; 7] = [
    Table { name: "heap", rows: 9, indexes: "" },
    Table {
        name: "keyed",
        rows: 12,
        indexes: ", PRIMARY KEY (id), INDEX by_a (a), INDEX by_s (s), INDEX by_ts (ts)",
    },
    Table {
        name: "descending",
        rows: 10,
        indexes: ", PRIMARY KEY (id DESC), INDEX by_ab (a DESC, b), INDEX by_d (d DESC), INDEX by_dt (dt, c DESC)",
    },
    Table {
        name: "loose",
        rows: 8,
        indexes: ", INDEX by_b CLUSTERED (b, n), UNIQUE (id), UNIQUE (c, id), INDEX by_f (f), INDEX by_n (n DESC, a)",
    },
    Table { name: "single", rows: 1, indexes: ", PRIMARY KEY NONCLUSTERED (id)" },
    Table { name: "vacant", rows: 0, indexes: ", PRIMARY KEY (c, id)" },
    Table { name: "large", rows: 1100, indexes: ", PRIMARY KEY (id), INDEX by_cb (c, b)" },
];

pub const VARIABLES: &str = "DECLARE @two int = 2, @nothing int, @wide bigint = 5000000000, @half decimal(4,1) = 2.5, \
                             @text varchar(5) = 'ab', @digits nvarchar(5) = N'3', @noon datetime2 = '2020-01-02 12:00';";

pub fn literal(kind: Kind, random: &mut StdRng) -> String {
    match kind {
        Kind::Integer => random.random_range(-1..6).to_string(),
        Kind::Fraction => format!("{:.2}", f64::from(random.random_range(-2..14)) / 4.0),
        Kind::Text => {
            format!("'{}'", ["", "a", "A", "ab", "Ab", "abc", "b", "é", "3"].choose(random).unwrap())
        }
        Kind::Time => {
            format!("'2020010{}{}'", random.random_range(1..4), ["", " 12:00"].choose(random).unwrap())
        }
    }
}

pub fn script() -> String {
    let mut random = StdRng::seed_from_u64(0);
    let mut script = String::new();
    for Table { name, rows, indexes } in &TABLES {
        script += &format!(
            "CREATE TABLE {name} (id int NOT NULL, a int, b smallint, c bigint NOT NULL, d decimal(6,2), f float, \
             s varchar(10), n nvarchar(10), dt date, ts datetime{indexes});\n"
        );
        for id in 0..*rows {
            let values =
                COLUMNS[1..].iter().map(|(column, kind)| match *column != "c" && random.random_bool(0.2) {
                    true => "NULL".to_owned(),
                    false => literal(*kind, &mut random),
                });
            script += &format!("INSERT {name} VALUES ({id}, {});\n", values.collect::<Vec<_>>().join(", "));
        }
    }
    script
}
