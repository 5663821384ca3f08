//! Reading the text of `$node_id` and its kin, quickly where a statement gives many of one table.

use hopsql_catalog::{Database, ObjectId, TableKind, graph_id};

#[derive(Default)]
pub(super) struct IdReader {
    /// The tables named so far, each with the text that the server writes before their graph ids.
    known: Vec<(TableKind, ObjectId, String)>,
}

impl IdReader {
    /// The table and the graph id; `None` unless the text names a table of this kind.
    pub fn read(&mut self, database: &Database, kind: TableKind, text: &str) -> Option<(ObjectId, i64)> {
        let as_written = |(_, table, prefix): &(_, ObjectId, String)| {
            let digits = text.strip_prefix(prefix)?.strip_suffix('}')?;
            let is_plain = digits == "0" || digits.starts_with(|first| matches!(first, '1'..='9'));
            Some((*table, digits.parse().ok().filter(|_| is_plain)?))
        };
        self.known.iter().filter(|known| known.0 == kind).find_map(as_written).or_else(|| {
            let (table, id) = graph_id::parse(database, kind, text)?;
            if self.known.iter().all(|known| known.1 != table.id) {
                self.known.push((kind, table.id, graph_id::prefix(database, table)));
            }
            Some((table.id, id))
        })
    }
}
