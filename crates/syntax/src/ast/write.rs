//! INSERT, UPDATE, DELETE and MERGE.

use super::{
    BinaryOp, ColumnName, ColumnRef, CommonTableExpression, Condition, CursorName, Execute, Expr, ObjectName,
    Query, QueryHint, SelectItem, TableHint, TableSource, Top,
};

#[derive(Debug, Clone, PartialEq)]
pub enum Write {
    Insert(Insert),
    Update(Update),
    Delete(Delete),
    Merge(Merge),
}

/// The table that a statement writes. For UPDATE and DELETE a one-part name may be an alias in FROM.
#[derive(Debug, Clone, PartialEq)]
pub struct WriteTarget {
    pub name: TargetName,
    pub hints: Vec<TableHint>,
    pub line: u32,
}

#[derive(Debug, Clone, PartialEq)]
pub enum TargetName {
    Object(ObjectName),
    /// A table variable, with its `@`.
    Variable(String),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Insert {
    pub with: Vec<CommonTableExpression>,
    pub top: Option<Top>,
    pub target: WriteTarget,
    /// Empty when no list was written.
    pub columns: Vec<ColumnName>,
    pub output: Vec<Output>,
    pub source: InsertSource,
    pub hints: Vec<QueryHint>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum InsertSource {
    /// At most 1,000 rows, of equal length, and as long as the column list if there is one.
    Values(Vec<Vec<Expr>>),
    Query(Box<Query>),
    Execute(Box<Execute>),
    DefaultValues,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Update {
    pub with: Vec<CommonTableExpression>,
    pub top: Option<Top>,
    pub target: WriteTarget,
    pub assignments: Vec<Assignment>,
    pub output: Vec<Output>,
    pub from: Vec<TableSource>,
    pub filter: Option<Condition>,
    /// `WHERE CURRENT OF cursor`, in place of a filter.
    pub current_of: Option<CursorName>,
    pub hints: Vec<QueryHint>,
}

/// `column = value`, `@variable = value` or `@variable = column = value`; with an `op`, `+=` and its
/// kin. At least one of `variable` and `column` is present.
#[derive(Debug, Clone, PartialEq)]
pub struct Assignment {
    pub variable: Option<String>,
    pub column: Option<ColumnRef>,
    pub op: Option<BinaryOp>,
    pub value: Expr,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Delete {
    pub with: Vec<CommonTableExpression>,
    pub top: Option<Top>,
    pub target: WriteTarget,
    pub output: Vec<Output>,
    pub from: Vec<TableSource>,
    pub filter: Option<Condition>,
    pub current_of: Option<CursorName>,
    pub hints: Vec<QueryHint>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Merge {
    pub with: Vec<CommonTableExpression>,
    pub top: Option<Top>,
    pub target: WriteTarget,
    pub alias: Option<String>,
    pub source: TableSource,
    pub on: Condition,
    /// In written order; the parser has checked which may repeat and which actions each allows.
    pub clauses: Vec<MergeClause>,
    pub output: Vec<Output>,
    pub hints: Vec<QueryHint>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct MergeClause {
    pub when: MergeWhen,
    pub condition: Option<Condition>,
    pub action: MergeAction,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum MergeWhen {
    Matched,
    NotMatchedByTarget,
    NotMatchedBySource,
}

#[derive(Debug, Clone, PartialEq)]
pub enum MergeAction {
    Update(Vec<Assignment>),
    Delete,
    /// `values` is `None` for DEFAULT VALUES.
    Insert {
        columns: Vec<ColumnName>,
        values: Option<Vec<Expr>>,
    },
}

/// An OUTPUT clause. A statement has at most two: one with INTO, then one without.
#[derive(Debug, Clone, PartialEq)]
pub struct Output {
    /// Never [`SelectItem::Assign`].
    pub items: Vec<SelectItem>,
    pub into: Option<OutputInto>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct OutputInto {
    pub target: WriteTarget,
    pub columns: Vec<ColumnName>,
}
