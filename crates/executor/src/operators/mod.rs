//! The relational operators, one kind to a file.

mod aggregate;
mod apply;
mod concatenation;
mod document;
mod filter;
mod join;
mod key_ranges;
mod limit;
mod project;
mod read;
mod read_ahead;
mod recursive;
mod sort;
mod table_function;
mod window;

use std::cmp::Ordering;

use hopsql_planner::physical::{Key, Node, NodeKind};
use hopsql_types::{Batch, Result, Value};

pub(crate) use join::JoinTable;

use crate::operator::batched;
use crate::{Context, Operator, Rows};

/// Makes the operator for a node. No row is read until the first is asked for.
pub(crate) fn build<'p>(node: &'p Node, cx: &mut Context) -> Result<Rows<'p>> {
    let rows = match &node.kind {
        NodeKind::Read(read) => crate::graph::with_images(node, read, read::TableRead::new(read, cx)?, cx)?,
        NodeKind::Values(rows) => batched(node, project::Values::new(rows)),
        NodeKind::TableFunction { function, arguments } => {
            batched(node, table_function::TableFunction::new(function, arguments))
        }
        NodeKind::Filter { input, condition } => batched(node, filter::Filter::new(input, condition, cx)?),
        NodeKind::Guard { input, condition } => Box::new(filter::Guard::new(input, condition)),
        NodeKind::Project { input, expressions } => {
            batched(node, project::Project::new(input, expressions, cx)?)
        }
        NodeKind::Join(join) => batched(node, join::Join::new(join, cx)?),
        NodeKind::Apply(apply) => batched(node, apply::Apply::new(apply, cx)?),
        NodeKind::Aggregate(aggregate) => aggregate::build(node, aggregate, cx)?,
        NodeKind::Window(window) => window::build(node, window, cx)?,
        NodeKind::Sort { input, keys, bounded } => batched(node, sort::Sort::new(input, keys, *bounded, cx)),
        NodeKind::Limit(limit) => batched(node, limit::Limit::new(limit)),
        NodeKind::Concatenation(inputs) => Box::new(concatenation::Concatenation::new(inputs)),
        NodeKind::Recursive(recursive) => batched(node, recursive::Recursive::new(recursive, cx)?),
        NodeKind::Document { input, format } => batched(node, document::Document::new(input, format)),
        NodeKind::Path(search) => batched(node, crate::graph::path_search(search)),
    };
    let Some(profile) = &mut cx.profile else { return Ok(rows) };
    profile.of(node).executions += 1;
    Ok(Box::new(Counted { node, rows }))
}

/// Counts an operator's rows, for STATISTICS XML.
struct Counted<'p> {
    node: &'p Node,
    rows: Rows<'p>,
}

impl Operator for Counted<'_> {
    fn next_batch(&mut self, cx: &mut Context) -> Result<Option<Batch>> {
        let batch = self.rows.next_batch(cx)?;
        if let (Some(batch), Some(profile)) = (&batch, &mut cx.profile) {
            profile.of(self.node).rows += batch.len() as u64;
        }
        Ok(batch)
    }

    fn expect_at_most(&mut self, rows: usize) {
        self.rows.expect_at_most(rows);
    }
}

fn compare_rows(a: &[Value], b: &[Value], keys: &[Key]) -> Ordering {
    let by_key = |key: &Key| {
        let order = hopsql_types::compare(&a[key.position], &b[key.position], key.collation);
        if key.descending { order.reverse() } else { order }
    };
    keys.iter().map(by_key).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}

#[inline]
fn have_equal_keys(a: &[Value], b: &[Value], keys: &[Key]) -> bool {
    keys.iter().all(|key| hopsql_types::equal(&a[key.position], &b[key.position], key.collation))
}

#[inline]
fn key_values<'a>(row: &'a [Value], keys: &'a [Key]) -> impl Iterator<Item = &'a Value> + Clone {
    keys.iter().map(|key| &row[key.position])
}

/// At least 1, so that rows of no columns count against the memory budget too.
fn row_size(row: &[Value]) -> usize {
    1 + row.iter().map(Value::memory_size).sum::<usize>()
}

/// Adds a row of a join: the `output` positions of the first row followed by the second. A row that is missing
/// reads as NULLs.
#[inline]
pub(crate) fn push_pair(
    out: &mut Batch,
    output: &[usize],
    first_width: usize,
    first: &[Value],
    second: &[Value],
) {
    for &position in output {
        let value =
            if position < first_width { first.get(position) } else { second.get(position - first_width) };
        push_copy(out, value.unwrap_or(&Value::Null));
    }
    out.end_row();
}

/// Most values that are copied are integers, which need none of the general clone's dispatch.
#[inline(always)]
fn push_copy(out: &mut Batch, value: &Value) {
    match value {
        Value::Int(value) => out.push(Value::Int(*value)),
        _ => out.push(value.clone()),
    }
}
