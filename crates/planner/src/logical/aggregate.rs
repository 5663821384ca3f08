//! Grouping and window functions. Binding computes every key and argument into a column first.

use super::{ColumnId, Plan, SortKey};

/// Gives `keys`, under the ids that they have in the input, and then the calls' results. With no
/// keys it gives exactly one row, even of no input.
#[derive(Clone, Debug)]
pub struct Aggregate {
    pub input: Plan,
    /// No column is listed twice.
    pub keys: Vec<ColumnId>,
    pub calls: Vec<(ColumnId, AggregateCall)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct AggregateCall {
    pub function: hopsql_functions::AggregateCall,
    /// None for `COUNT(*)`.
    pub arguments: Vec<ColumnId>,
    pub distinct: bool,
    /// WITHIN GROUP (ORDER BY ...): the order in which the function must be given its rows.
    pub order_by: Vec<SortKey>,
}

/// Adds to the input's columns the results of functions that share one partitioning and order.
#[derive(Clone, Debug)]
pub struct Window {
    pub input: Plan,
    pub partition_by: Vec<ColumnId>,
    pub order_by: Vec<SortKey>,
    pub calls: Vec<(ColumnId, WindowCall)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct WindowCall {
    pub function: WindowFunction,
    pub arguments: Vec<ColumnId>,
    /// Read by aggregates, FIRST_VALUE and LAST_VALUE. Binding fills in the default.
    pub frame: Frame,
}

#[derive(Clone, Debug, PartialEq)]
pub enum WindowFunction {
    RowNumber,
    Rank,
    DenseRank,
    PercentRank,
    CumeDist,
    /// Takes the number of groups, a `bigint`.
    Ntile,
    /// Takes the value, a `bigint` offset, and a default of the value's type.
    Lag {
        ignore_nulls: bool,
    },
    /// Takes what [`WindowFunction::Lag`] does.
    Lead {
        ignore_nulls: bool,
    },
    FirstValue {
        ignore_nulls: bool,
    },
    LastValue {
        ignore_nulls: bool,
    },
    /// Takes the value (a `float`), by which the window is ordered, and a `float` fraction.
    PercentileCont,
    /// Takes the value, by which the window is ordered, and a `float` fraction.
    PercentileDisc,
    Aggregate(hopsql_functions::AggregateCall),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    /// RANGE rather than ROWS: the current row stands for all its peers. Has no offsets.
    pub range: bool,
    pub start: FrameBound,
    pub end: FrameBound,
}

impl Frame {
    pub const WHOLE_PARTITION: Self =
        Self { range: false, start: FrameBound::UnboundedPreceding, end: FrameBound::UnboundedFollowing };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameBound {
    UnboundedPreceding,
    Preceding(u64),
    CurrentRow,
    Following(u64),
    UnboundedFollowing,
}
