//! Column identities, and what is known about each column of a statement.

use std::collections::BTreeSet;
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

/// All the columns of a statement, indexed by [`ColumnId`].
#[derive(Clone, Debug, Default)]
pub struct Columns(Vec<ColumnInfo>);

impl Columns {
    pub fn add(&mut self, name: impl Into<String>, ty: SqlType, nullable: bool) -> ColumnId {
        self.push(ColumnInfo { name: name.into(), table: String::new(), ty, nullable })
    }

    pub fn push(&mut self, column: ColumnInfo) -> ColumnId {
        self.0.push(column);
        ColumnId(self.0.len() as u32 - 1)
    }

    /// An expression that reads the column.
    pub fn reference(&self, id: ColumnId) -> Expr {
        Expr::column(id, self[id].ty)
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }
}

impl Index<ColumnId> for Columns {
    type Output = ColumnInfo;

    fn index(&self, id: ColumnId) -> &ColumnInfo {
        &self.0[id.0 as usize]
    }
}
