//! FOR JSON and FOR XML.

use super::{ColumnId, Plan};
use crate::document::Format;

/// Feeds the input's rows, in order, to `format.writer()`, and gives the rows that it finishes
/// with, each of the one column `output`. In a subquery that is at most one row.
#[derive(Clone, Debug)]
pub struct Document {
    pub input: Plan,
    /// What the writer is given of each row. A column may be listed twice.
    pub columns: Vec<ColumnId>,
    pub format: std::sync::Arc<Format>,
    pub output: ColumnId,
}
