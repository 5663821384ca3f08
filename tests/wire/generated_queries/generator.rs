//! Makes queries whose rows are fully determined: whatever cuts or numbers rows orders them by every column.

use rand::prelude::*;

use super::schema::{COLUMNS, Kind, TABLES};

/// Bounds the product of the sizes of a query's tables, which is what its unoptimised plan may cost.
const MOST_WORK: usize = 14_000;

#[derive(Clone)]
pub struct Column {
    pub name: String,
    pub kind: Kind,
    /// Whether a condition before this point has excluded 0.
    pub is_nonzero: bool,
}

pub struct Generator {
    pub random: StdRng,
    aliases: usize,
    work: usize,
    /// How many more subqueries and derived tables the query may have.
    nestings: usize,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let mut random = StdRng::seed_from_u64(seed);
        Self { nestings: random.random_range(0..5), random, aliases: 0, work: 1 }
    }

    pub fn chance(&mut self, percent: u32) -> bool {
        self.random.random_ratio(percent, 100)
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices.choose(&mut self.random).unwrap().clone()
    }

    pub fn may_nest(&mut self, percent: u32) -> bool {
        let nests = self.nestings > 0 && self.chance(percent);
        self.nestings -= usize::from(nests);
        nests
    }

    pub fn kind(&mut self) -> Kind {
        self.pick(&[
            Kind::Integer,
            Kind::Integer,
            Kind::Integer,
            Kind::Integer,
            Kind::Fraction,
            Kind::Text,
            Kind::Time,
        ])
    }

    fn kinds(&mut self) -> Vec<Kind> {
        (0..self.random.random_range(1..4)).map(|_| self.kind()).collect()
    }

    fn alias(&mut self) -> String {
        self.aliases += 1;
        format!("t{}", self.aliases)
    }

    pub fn hint(&mut self) -> &'static str {
        if self.chance(85) {
            ""
        } else {
            self.pick(&["OPTION (HASH JOIN)", "OPTION (LOOP JOIN)", "OPTION (FORCE ORDER)"])
        }
    }

    /// A whole statement, and how many of its first columns it is ordered by.
    pub fn statement(&mut self) -> (String, usize) {
        let kinds = self.kinds();
        let ordered_columns = self.random.random_range(0..=kinds.len());
        if ordered_columns == 0 {
            return (self.query(&kinds, &[]), 0);
        }
        let query = self.select(&kinds, &[], "");
        let cut = if ordered_columns == kinds.len() && self.chance(50) {
            " OFFSET 1 ROWS FETCH NEXT @two ROWS ONLY"
        } else {
            ""
        };
        (format!("{query} ORDER BY {}{cut}", self.order(ordered_columns)), ordered_columns)
    }

    /// A query that has no WHERE, and a condition for one.
    pub fn query_and_condition(&mut self) -> (String, String) {
        let (from, columns) = self.from(&[]);
        let items: Vec<_> = (0..3).map(|_| self.pick(&columns).name).collect();
        (format!("SELECT {} FROM {from}", items.join(", ")), self.conditions(&columns, &[]))
    }

    fn order(&mut self, columns: usize) -> String {
        let keys: Vec<_> =
            (0..columns).map(|index| format!("x{index}{}", self.pick(&["", "", " DESC"]))).collect();
        keys.join(", ")
    }

    /// A query with columns x0, x1 and so on of these kinds, which may read the `outer` columns.
    pub fn query(&mut self, kinds: &[Kind], outer: &[Column]) -> String {
        if self.may_nest(15) {
            let operator = self.pick(&["UNION ALL", "UNION ALL", "UNION", "EXCEPT", "INTERSECT"]);
            return format!("{} {operator} {}", self.select(kinds, outer, ""), self.select(kinds, outer, ""));
        }
        if self.chance(15) {
            let top = self.pick(&["TOP (1)", "TOP (3)", "TOP (@two) WITH TIES", "TOP (30) PERCENT"]);
            return self.top(kinds, outer, top);
        }
        self.select(kinds, outer, "")
    }

    pub fn top(&mut self, kinds: &[Kind], outer: &[Column], top: &str) -> String {
        format!("{} ORDER BY {}", self.select(kinds, outer, top), self.order(kinds.len()))
    }

    fn select(&mut self, kinds: &[Kind], outer: &[Column], top: &str) -> String {
        let (from, columns) = self.from(outer);
        let filter = if self.chance(80) {
            format!(" WHERE {}", self.conditions(&columns, outer))
        } else {
            String::new()
        };
        let distinct = if self.chance(12) { "DISTINCT " } else { "" };
        let (items, grouping) = match self.chance(22) {
            true => self.grouping(kinds, &columns),
            false => (kinds.iter().map(|kind| self.value(*kind, &columns, 2)).collect(), String::new()),
        };
        let items: Vec<_> =
            items.iter().enumerate().map(|(index, item)| format!("{item} AS x{index}")).collect();
        format!("SELECT {distinct}{top} {} FROM {from}{filter}{grouping}", items.join(", "))
    }

    /// A query of exactly one row and column.
    pub fn summary(&mut self, kind: Kind, outer: &[Column]) -> String {
        let (from, columns) = self.from(outer);
        format!(
            "SELECT {} FROM {from} WHERE {}",
            self.aggregate(kind, &columns),
            self.conditions(&columns, outer)
        )
    }

    /// The select list, and the GROUP BY and HAVING clauses.
    fn grouping(&mut self, kinds: &[Kind], columns: &[Column]) -> (Vec<String>, String) {
        let (mut items, mut keys) = (Vec::new(), Vec::new());
        for kind in kinds {
            match self.column(*kind, columns).filter(|_| self.chance(55)) {
                Some(key) => {
                    keys.extend((!keys.contains(&key)).then(|| key.clone()));
                    items.push(key);
                }
                None => items.push(self.aggregate(*kind, columns)),
            }
        }
        let mut clauses = match keys.join(", ") {
            keys if keys.is_empty() => " GROUP BY ()".to_owned(),
            keys if self.chance(10) => format!(" GROUP BY ROLLUP ({keys})"),
            keys => format!(" GROUP BY {keys}"),
        };
        if self.chance(25) {
            clauses += &format!(" HAVING {} > 1", self.aggregate(Kind::Integer, columns));
        }
        (items, clauses)
    }

    fn aggregate(&mut self, kind: Kind, columns: &[Column]) -> String {
        let Some(column) = self.column(kind, columns) else { return format!("MAX({})", self.constant(kind)) };
        match kind {
            Kind::Integer if self.chance(25) => "COUNT(*)".to_owned(),
            Kind::Integer => format!(
                "{}{column})",
                self.pick(&["COUNT(", "COUNT(DISTINCT ", "SUM(", "AVG(", "MIN(", "MAX("])
            ),
            Kind::Fraction => format!("{}({column})", self.pick(&["SUM", "MIN", "MAX"])),
            _ => format!("{}({column})", self.pick(&["MIN", "MAX"])),
        }
    }

    fn from(&mut self, outer: &[Column]) -> (String, Vec<Column>) {
        let (mut text, mut columns) = self.source(outer);
        while self.chance(45) && self.work * 12 < MOST_WORK {
            if self.may_nest(12) {
                let (right, added) = self.derived(&columns);
                text += &format!(" {} APPLY {right}", self.pick(&["CROSS", "OUTER"]));
                columns.extend(added);
                continue;
            }
            let (right, added) = if self.may_nest(8) { self.nested_join() } else { self.source(outer) };
            let join =
                self.pick(&["JOIN", "JOIN", "JOIN", "LEFT JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN"]);
            let mut on = self.conditions(&added, &columns);
            if join == "JOIN" && self.chance(40) {
                on += &self.guard(&mut columns, &added);
            }
            text += &format!(" {join} {right} ON {on}");
            columns.extend(added);
        }
        (text, columns)
    }

    fn nested_join(&mut self) -> (String, Vec<Column>) {
        let ((left, first), (right, second)) = (self.source(&[]), self.source(&[]));
        let join = self.pick(&["JOIN", "LEFT JOIN"]);
        (format!("({left} {join} {right} ON {})", self.conditions(&second, &first)), [first, second].concat())
    }

    /// Excludes 0 from a column on the left by a condition that needs both sides, and so cannot move down.
    fn guard(&mut self, left: &mut [Column], right: &[Column]) -> String {
        let Some(guarded) =
            left.iter_mut().filter(|column| column.kind == Kind::Integer).choose(&mut self.random)
        else {
            return String::new();
        };
        guarded.is_nonzero = true;
        let other = self.pick(right).name;
        format!(" AND ({} <> 0 OR ({other} IS NULL AND {other} IS NOT NULL))", guarded.name)
    }

    fn source(&mut self, outer: &[Column]) -> (String, Vec<Column>) {
        if self.may_nest(20) {
            return if self.chance(25) { self.windowed() } else { self.derived(outer) };
        }
        let affordable = TABLES.iter().filter(|table| table.rows <= 1 || self.work * table.rows <= MOST_WORK);
        let tables: Vec<_> = affordable.collect();
        let table = *tables
            .choose_weighted(&mut self.random, |table| if (2..100).contains(&table.rows) { 6 } else { 1 })
            .unwrap();
        self.work *= table.rows.max(1);
        let alias = self.alias();
        (
            format!("{} {alias}", table.name),
            named(&alias, COLUMNS.iter().map(|(name, kind)| (name.to_string(), *kind))),
        )
    }

    fn derived(&mut self, outer: &[Column]) -> (String, Vec<Column>) {
        let (kinds, alias) = (self.kinds(), self.alias());
        (format!("({}) {alias}", self.query(&kinds, outer)), numbered(&alias, &kinds))
    }

    fn windowed(&mut self) -> (String, Vec<Column>) {
        let kinds = [self.kind(), Kind::Integer, Kind::Integer];
        let (inner, alias) = (self.query(&kinds[..2], &[]), self.alias());
        let window = self.pick(&["PARTITION BY x0 ORDER BY x1", "ORDER BY x0, x1", "ORDER BY x1 DESC, x0"]);
        let (function, frame) = self.pick(&[
            ("ROW_NUMBER()", ""),
            ("ROW_NUMBER()", ""),
            ("DENSE_RANK()", ""),
            ("LAG(x1)", ""),
            ("SUM(x1)", ""),
            ("MAX(x1)", " ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING"),
        ]);
        (
            format!("(SELECT x0, x1, {function} OVER ({window}{frame}) AS x2 FROM ({inner}) w) {alias}"),
            numbered(&alias, &kinds),
        )
    }
}

fn named(alias: &str, columns: impl Iterator<Item = (String, Kind)>) -> Vec<Column> {
    columns.map(|(name, kind)| Column { name: format!("{alias}.{name}"), kind, is_nonzero: false }).collect()
}

fn numbered(alias: &str, kinds: &[Kind]) -> Vec<Column> {
    named(alias, kinds.iter().enumerate().map(|(index, kind)| (format!("x{index}"), *kind)))
}
