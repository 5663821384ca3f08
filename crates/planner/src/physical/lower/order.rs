//! Lowers the nodes that care about the order of their input. Each asks its input for that order first, and
//! sorts or hashes only if no index gives it.

use hopsql_types::{Result, errors};

use super::{Lowered, Lowering, arrange, ascending, position};
use crate::logical::{self, ColumnId, ColumnSet, Plan, SortKey};
use crate::optimize::Estimator;
use crate::optimize::choose_index::Preference;
use crate::optimize::properties::{contains, varies};
use crate::physical::{Aggregate, AggregateCall, Limit, Node, NodeKind, Window, WindowCall};

impl Lowering<'_> {
    pub(super) fn sorted(
        &mut self,
        input: &Plan,
        keys: &[SortKey],
        needed: &ColumnSet,
        preference: Preference,
    ) -> Result<Lowered> {
        let mut read = needed.clone();
        read.extend(keys.iter().map(|key| key.column));
        let order: Vec<_> = keys.iter().copied().filter(|key| !is_constant(input, key.column)).collect();
        let lowered = self.node(input, &read, Preference { order: &order, row_goal: preference.row_goal })?;
        let ordered = keys.starts_with(preference.order);
        if lowered.ordered {
            return Ok(Lowered { node: lowered.node, ordered });
        }
        let columns: Vec<_> =
            lowered.node.columns.iter().copied().filter(|column| read.contains(column)).collect();
        let input = Box::new(arrange(lowered.node, &columns)?);
        let estimated_rows = input.estimated_rows;
        let kind = NodeKind::Sort { input, keys: self.keys(&columns, order)?, bounded: false };
        Ok(Lowered { node: Node { kind, columns, estimated_rows }, ordered })
    }

    pub(super) fn limit(
        &mut self,
        limit: &logical::Limit,
        needed: &ColumnSet,
    ) -> Result<(NodeKind, Vec<ColumnId>)> {
        let mut read = needed.clone();
        read.extend(&limit.ties);
        let row_goal = Estimator::row_goal(limit);
        let mut input = self.node(&limit.input, &read, Preference { order: &[], row_goal })?.node;
        if let NodeKind::Sort { bounded, .. } = &mut input.kind {
            *bounded = self.optimizes() && row_goal.is_some() && limit.ties.is_empty();
        }
        let columns = input.columns.clone();
        let limit = Limit {
            offset: self.optional(limit.offset.as_ref(), &[])?,
            count: self.optional(limit.count.as_ref(), &[])?,
            percent: limit.percent,
            ties: self.keys(&columns, ascending(&limit.ties))?,
            input,
        };
        Ok((NodeKind::Limit(Box::new(limit)), columns))
    }

    pub(super) fn aggregate(
        &mut self,
        aggregate: &logical::Aggregate,
        needed: &ColumnSet,
        preference: Preference,
        rows: f64,
    ) -> Result<Lowered> {
        let calls: Vec<_> = aggregate.calls.iter().filter(|(column, _)| needed.contains(column)).collect();
        let mut read: ColumnSet = aggregate.keys.iter().copied().collect();
        read.extend(calls.iter().flat_map(|(_, call)| &call.arguments));
        let group_order: Vec<_> = ascending(&aggregate.keys).collect();
        let (input, streams) = match feeding_order(&calls)? {
            [] => {
                let lowered =
                    self.node(&aggregate.input, &read, Preference { order: &group_order, row_goal: None })?;
                (lowered.node, lowered.ordered)
            }
            within_group => {
                let order = [&group_order, within_group].concat();
                (self.sorted(&aggregate.input, &order, &read, Preference::default())?.node, true)
            }
        };
        let columns = aggregate.keys.iter().chain(calls.iter().map(|(column, _)| column)).copied().collect();
        let calls = calls.into_iter().map(|(_, call)| {
            let arguments = self.keys(&input.columns, ascending(&call.arguments))?;
            Ok(AggregateCall { function: call.function.clone(), arguments, distinct: call.distinct })
        });
        let calls = calls.collect::<Result<_>>()?;
        let ordered = preference.order.is_empty() || (streams && group_order.starts_with(preference.order));
        let keys = self.keys(&input.columns, group_order)?;
        let kind = NodeKind::Aggregate(Box::new(Aggregate { input, keys, calls, streams }));
        Ok(Lowered { node: Node { kind, columns, estimated_rows: rows }, ordered })
    }

    pub(super) fn window(
        &mut self,
        window: &logical::Window,
        needed: &ColumnSet,
        preference: Preference,
    ) -> Result<Lowered> {
        let mut read = needed.clone();
        read.extend(window.calls.iter().flat_map(|(_, call)| &call.arguments));
        let order: Vec<_> = ascending(&window.partition_by).chain(window.order_by.iter().copied()).collect();
        let Lowered { node: input, ordered } = self.sorted(&window.input, &order, &read, preference)?;
        let calls = window.calls.iter().map(|(_, call)| {
            let arguments = call.arguments.iter().map(|column| position(&input.columns, *column));
            Ok(WindowCall {
                function: call.function.clone(),
                arguments: arguments.collect::<Result<_>>()?,
                frame: call.frame,
            })
        });
        let columns =
            input.columns.iter().chain(window.calls.iter().map(|(column, _)| column)).copied().collect();
        let estimated_rows = input.estimated_rows;
        let window = Window {
            calls: calls.collect::<Result<_>>()?,
            partition_by: self.keys(&input.columns, ascending(&window.partition_by))?,
            order_by: self.keys(&input.columns, window.order_by.iter().copied())?,
            input,
        };
        Ok(Lowered {
            node: Node { kind: NodeKind::Window(Box::new(window)), columns, estimated_rows },
            ordered,
        })
    }
}

/// The one order in which the calls want their rows; empty if they do not care.
fn feeding_order<'a>(calls: &[&'a (ColumnId, logical::AggregateCall)]) -> Result<&'a [SortKey]> {
    let orders = calls.iter().map(|(_, call)| &call.order_by[..]);
    let longest = orders.clone().max_by_key(|order| order.len()).unwrap_or_default();
    if orders.into_iter().all(|order| longest.starts_with(order)) {
        return Ok(longest);
    }
    Err(errors::unsupported("Ordering the aggregates of one query in different ways"))
}

/// Whether the column is computed from no other, like the `(SELECT NULL)` that stands for "any order".
fn is_constant(plan: &Plan, column: ColumnId) -> bool {
    let Plan::Compute { input, columns } = plan else { return false };
    let changes =
        |part: &logical::Expr| varies(part) || matches!(part.kind, logical::ExprKind::UserCall { .. });
    match columns.iter().find(|(id, _)| *id == column) {
        Some((_, expr)) => expr.free_columns().is_empty() && !contains(expr, &changes),
        None => is_constant(input, column),
    }
}
