//! Random writes to indexed tables and to a bare heap, after which every seek must find the same rows.

use hopsql_testkit::Server;
use rand::prelude::*;

const COLUMNS: &str = "id int NOT NULL, a int, b varchar(4), c decimal(4, 1), d AS a % 3";

/// The first has no index, so it is always scanned.
const TABLES: [(&str, &str); 4] = [
    ("heap", ""),
    ("indexed", ", INDEX i (a), INDEX j (b DESC, c) INCLUDE (a), INDEX k (d), INDEX l (c) WHERE a > 0"),
    ("keyed", ", PRIMARY KEY (id DESC), UNIQUE (b, id), INDEX i (c DESC, a DESC)"),
    ("grouped", ", INDEX h CLUSTERED (b, a DESC), INDEX i (a) INCLUDE (c), UNIQUE NONCLUSTERED (id)"),
];

fn value(column: &str, rng: &mut StdRng) -> String {
    match column {
        _ if rng.random_ratio(1, 8) => "NULL".into(),
        "b" => format!("'{}'", ["", "a", "A", "a ", "ab", "B", "é"].choose(rng).unwrap()),
        "c" => format!("{}.5", rng.random_range(-2..3)),
        _ => rng.random_range(-3..4).to_string(),
    }
}

fn condition(rng: &mut StdRng) -> String {
    let mut term = |operators: &[&str]| {
        let column = ["a", "b", "c", "d"].choose(rng).unwrap();
        match value(column, rng).as_str() {
            "NULL" => format!("{column} IS NULL"),
            value => format!("{column} {} {value}", operators.choose(rng).unwrap()),
        }
    };
    let terms = [term(&["=", "=", ">"]), term(&["=", "<", "<=", ">", ">="])];
    terms[rng.random_range(0..2)..].join(" AND ")
}

/// A statement with `@table` for its table. Ids stay unique, as they all move together.
fn statement(round: usize, rng: &mut StdRng) -> String {
    let column = ["a", "b", "c"].choose(rng).unwrap();
    match rng.random_range(0..8) {
        0 => format!("DELETE @table WHERE {} AND id % 2 = 0", condition(rng)),
        1 | 2 => format!("UPDATE @table SET {column} = {} WHERE {}", value(column, rng), condition(rng)),
        3 => "UPDATE @table SET id = id + 1, a = -a, b = UPPER(b)".into(),
        _ => {
            let mut row =
                |id| format!("({id}, {}, {}, {})", value("a", rng), value("b", rng), value("c", rng));
            format!("INSERT @table VALUES {}, {}", row(round * 10), row(round * 10 + 1))
        }
    }
}

#[test]
fn indexes_agree_with_their_rows() {
    let (server, mut rng) = (Server::start(), StdRng::seed_from_u64(9));
    let mut client = server.create_database("test");
    for (table, indexes) in TABLES {
        client.execute(&format!(
            "CREATE TABLE {table} ({COLUMNS}{indexes}); INSERT {table} VALUES (-5, 1, 'a', 1)"
        ));
    }
    let on_each = |statement: &str| TABLES.map(|(table, _)| statement.replace("@table", table));
    let mut found = 0;
    for round in 0..150 {
        let write = on_each(&statement(round, &mut rng)).join(";");
        client.execute(&format!("BEGIN TRAN; {write}"));
        for _ in 0..2 {
            let order = ["a", "b DESC, c", "c, a", "b, a DESC", "id"].choose(&mut rng).unwrap();
            let order = if *order == "id" { "id".to_owned() } else { format!("{order}, id") };
            let query = format!("SELECT * FROM @table WHERE {} ORDER BY {order}", condition(&mut rng));
            let [heap, others @ ..] = on_each(&query).map(|query| client.lines(&query));
            found += heap.len();
            others.iter().for_each(|rows| assert_eq!(rows, &heap, "{query}, after {write}"));
        }
        client.execute(if rng.random_ratio(1, 6) { "ROLLBACK" } else { "COMMIT" });
    }
    assert!(found > 300, "the seeks found only {found} rows");
}
