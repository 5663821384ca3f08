//! Column identities, and what is known about each column of a statement.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::Index;

use hopsql_types::SqlType;

use super::Expr;

/// Names one column of one statement, wherever it flows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ColumnId(pub u32);

impl fmt::Display for ColumnId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "#{}", self.0)
    }
}

/// An ordered set, so that plans come out the same every time.
pub type ColumnSet = BTreeSet<ColumnId>;

#[derive(Clone, Debug)]
pub struct ColumnInfo {
    /// For printed plans; empty when the column is computed and has no alias.
    pub name: String,
    /// The alias of the table that a scanned column comes from, for printed plans; else empty.
    pub table: String,
    pub ty: SqlType,
    /// False only if the node that produces the column never puts NULL in it. An outer join above
    /// that node still can.
    pub nullable: bool,
}

/// All the columns of a statement, indexed by [`ColumnId`], and the names of its variables.
#[derive(Clone, Debug, Default)]
pub struct Columns {
    columns: Vec<ColumnInfo>,
    variables: BTreeMap<usize, String>,
}

impl Columns {
    pub fn add(&mut self, name: impl Into<String>, ty: SqlType, nullable: bool) -> ColumnId {
        self.push(ColumnInfo { name: name.into(), table: String::new(), ty, nullable })
    }

    pub fn push(&mut self, column: ColumnInfo) -> ColumnId {
        self.columns.push(column);
        ColumnId(self.columns.len() as u32 - 1)
    }

    /// An expression that reads the column.
    pub fn reference(&self, id: ColumnId) -> Expr {
        Expr::column(id, self[id].ty)
    }

    pub fn name_variable(&mut self, slot: usize, name: &str) {
        self.variables.entry(slot).or_insert_with(|| name.to_owned());
    }

    /// For printed plans, with its `@`.
    pub fn variable_name(&self, slot: usize) -> Option<&str> {
        self.variables.get(&slot).map(String::as_str)
    }

    pub fn count(&self) -> usize {
        self.columns.len()
    }
}

impl Index<ColumnId> for Columns {
    type Output = ColumnInfo;

    fn index(&self, id: ColumnId) -> &ColumnInfo {
        &self.columns[id.0 as usize]
    }
}
