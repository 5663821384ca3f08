//! What a write asks of its session.

use std::sync::Arc;

use hopsql_catalog::{ColumnId, DatabaseId, Module, ObjectId, Table};
use hopsql_planner::write::CursorName;
use hopsql_storage::Scratch;
use hopsql_types::{Result, Value};

pub trait WriteHost {
    /// The table for which IDENTITY_INSERT is ON.
    fn identity_insert(&self) -> Option<(DatabaseId, ObjectId)>;

    /// Sets @@IDENTITY and SCOPE_IDENTITY, before any trigger fires.
    fn set_identity(&mut self, value: Option<i128>);

    /// SET ROWCOUNT.
    fn row_limit(&self) -> Option<u64>;

    /// Whether this is the innermost trigger that is running.
    fn is_trigger_running(&self, trigger: &Module) -> bool;

    /// The host applies RECURSIVE_TRIGGERS and the limit on nesting.
    fn fire_trigger(&mut self, call: TriggerCall) -> Result<()>;

    /// For WHERE CURRENT OF: the locator of the table's row at the cursor.
    fn current_row(&mut self, cursor: &CursorName, table: &Table) -> Result<Value>;

    /// Gives the row's locator after a positioned UPDATE, which may have changed it.
    fn row_moved(&mut self, cursor: &CursorName, table: &Table, locator: Value);
}

pub struct TriggerCall {
    pub trigger: Arc<Module>,
    /// The definition of both `inserted` and `deleted`.
    pub table: Arc<Table>,
    pub inserted: Scratch,
    pub deleted: Scratch,
    /// @@ROWCOUNT as the trigger starts.
    pub rows: u64,
    /// For `UPDATE(column)` and COLUMNS_UPDATED.
    pub columns: Vec<ColumnId>,
}
