//! Inserts whose rows the engine supplies: INSERT ... EXEC, SELECT INTO and bulk loads.

use std::sync::Arc;

use hopsql_catalog::{GraphColumn, ObjectId, TableKind};
use hopsql_planner::logical::TableSource;
use hopsql_planner::write::{self, Action, Assignment, Input, Insert, Operand, PhysicalWrite, Supply};
use hopsql_types::errors::{internal, unsupported};
use hopsql_types::{Batch, Result, SqlType, Value};

use super::input::Limit;
use super::statement::Statement;
use super::{Written, errors};
use crate::Context;

/// Where in the supplied rows an error lies, as far as that is known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fault {
    /// From 0, over all batches.
    pub row: Option<u64>,
    /// A position in the table's columns.
    pub column: Option<usize>,
}

/// After an error the load is over, and must be undone as [`super::execute`] says.
pub struct Load<'p> {
    statement: Statement<'p>,
    supply: &'p Supply,
    insert: &'p Insert,
    wanted: usize,
    fault: Fault,
}

/// How one supplied column is stored.
struct Stored<'p> {
    column: usize,
    assignment: Assignment,
    /// What NULL does instead; `Some(None)` leaves the value to be generated.
    if_null: Option<Option<&'p Assignment>>,
}

impl<'p> Load<'p> {
    pub fn begin(plan: &'p PhysicalWrite, cx: &mut Context) -> Result<Self> {
        let (Input::Supplied(supply), [Action::Insert(insert)]) = (&plan.input, &plan.actions[..]) else {
            return Err(internal("the plan takes no rows from the engine"));
        };
        let table = &plan.target.table;
        let is_current =
            cx.catalog.table(table.database, table.id).is_some_and(|current| Arc::ptr_eq(current, table));
        if matches!(plan.target.source, Some(TableSource::Database(_)))
            && supply.procedure.is_some()
            && !is_current
        {
            return Err(errors::target_altered());
        }
        let limit = Limit::of(plan, cx)?;
        if limit.percent.is_some() {
            return Err(unsupported("TOP PERCENT in INSERT ... EXEC"));
        }
        let wanted = if supply.procedure.is_some() { limit.rows } else { usize::MAX };
        Ok(Self { statement: Statement::begin(plan, cx)?, supply, insert, wanted, fault: Fault::default() })
    }

    /// `types` are those of the batch's columns, and may differ from one batch to the next.
    pub fn push(&mut self, types: &[SqlType], mut batch: Batch, cx: &mut Context) -> Result<()> {
        let stored = self.stored(types).inspect_err(|_| self.statement.undo(cx))?;
        self.forget_unknown_node_tables(&stored, &mut batch, cx);
        let pushed = batch.rows().take(self.wanted).try_for_each(|input| {
            let assignments = stored.iter().filter_map(|stored| match stored.if_null {
                Some(instead) if input[stored.column].is_null() => instead,
                _ => Some(&stored.assignment),
            });
            self.statement.insert(assignments, self.insert, input, cx)
        });
        self.wanted = self.wanted.saturating_sub(batch.len());
        pushed.and_then(|()| cx.cancel.check()).inspect_err(|_| self.fail(Some(self.statement.rows), cx))
    }

    pub fn finish(&mut self, cx: &mut Context) -> Result<Written> {
        self.statement.finish(cx).inspect_err(|_| self.fail(None, cx))
    }

    pub fn fault(&self) -> Fault {
        self.fault
    }

    fn fail(&mut self, current_row: Option<u64>, cx: &mut Context) {
        let target = &self.statement.target;
        self.fault = Fault { row: target.faulty_row.or(current_row), column: target.faulty_column };
        self.statement.undo(cx);
    }

    /// An end that is given by its parts must name a node table, as its text must. Any other is missing.
    fn forget_unknown_node_tables(&self, stored: &[Stored<'p>], batch: &mut Batch, cx: &Context) {
        let table = &self.statement.plan.target.table;
        let is_node_table = |object: &Value| {
            let id = object.as_int().and_then(|id| id.try_into().ok());
            let named = id.and_then(|id| cx.catalog.table(table.database, ObjectId(id)));
            named.is_some_and(|named| named.kind == TableKind::Node)
        };
        let is_object_id = |stored: &&Stored<'p>| {
            let column = table.columns[stored.assignment.position].graph;
            matches!(column, Some(GraphColumn::FromObjectId | GraphColumn::ToObjectId))
        };
        for &Stored { column, .. } in stored.iter().filter(is_object_id) {
            let mut last_good = None;
            for row in 0..batch.len() {
                let object = &mut batch.row_mut(row)[column];
                if last_good.is_some() && object.as_int() == last_good || is_node_table(object) {
                    last_good = object.as_int();
                } else {
                    *object = Value::Null;
                }
            }
        }
    }

    fn stored(&self, types: &[SqlType]) -> Result<Vec<Stored<'p>>> {
        if types.len() != self.supply.columns.len() {
            return Err(write::errors::values_do_not_match_table()
                .with_state(7)
                .with_reach(hopsql_types::Reach::Batch));
        }
        let table = &self.statement.plan.target.table;
        let mut stored = Vec::new();
        for (column, (supplied, ty)) in self.supply.columns.iter().zip(types).enumerate() {
            let Some(supplied) = supplied else { continue };
            let (position, value) = (supplied.position, Operand::Column(column));
            let assignment =
                Assignment { position, value, conversion: write::conversion(*ty, table, position)? };
            let is_generated =
                table.columns[position].graph == Some(GraphColumn::IdText) && self.supply.procedure.is_none();
            let if_null = (is_generated || supplied.default.is_some()).then_some(supplied.default.as_ref());
            stored.push(Stored { column, assignment, if_null });
        }
        Ok(stored)
    }
}
