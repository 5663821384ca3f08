//! What it would cost to read a plan if some conditions were pushed into it, without pushing them.

use super::Estimator;
use super::choose_index::{Preference, choose_index};
use super::properties::{can_inline, conjuncts, inline, outputs, reads_any, rename};
use crate::logical::{Expr, Join, JoinKind, Plan};

/// The cost in rows scanned. Columns that the plan does not produce count as known values.
pub fn read_cost(plan: &Plan, mut conditions: Vec<Expr>, estimator: &Estimator) -> f64 {
    match plan {
        Plan::Scan(scan) => {
            choose_index(scan, &conditions.iter().collect::<Vec<_>>(), Preference::default(), estimator).cost
        }
        Plan::Filter { input, condition } => {
            let all = conjuncts(condition).into_iter();
            if let Plan::Scan(scan) = &**input {
                let all: Vec<_> = all.chain(&conditions).collect();
                return choose_index(scan, &all, Preference::default(), estimator).cost;
            }
            read_cost(input, conditions, estimator)
        }
        Plan::Compute { input, columns } => {
            conditions.retain(|condition| can_inline(condition, columns));
            conditions.iter_mut().for_each(|condition| inline(condition, columns));
            read_cost(input, conditions, estimator)
        }
        Plan::UnionAll { columns, branches } => {
            conditions.retain(|condition| !condition.has_subquery());
            let costs = branches.iter().map(|branch| {
                let mut renamed = conditions.clone();
                renamed.iter_mut().for_each(|condition| rename(condition, columns, &branch.columns));
                read_cost(&branch.plan, renamed, estimator)
            });
            costs.sum()
        }
        Plan::Join(join) if join.kind != JoinKind::Full => join_cost(join, conditions, estimator),
        _ => {
            let inputs = plan.inputs().into_iter().map(|input| read_cost(input, Vec::new(), estimator));
            inputs.sum::<f64>() + estimator.rows(plan)
        }
    }
}

/// Enters the join by the side that the conditions restrict, and goes on from a row or two of that.
fn join_cost(join: &Join, conditions: Vec<Expr>, estimator: &Estimator) -> f64 {
    let restricts = |side: &Plan| {
        let columns = outputs(side);
        conditions.iter().any(|condition| reads_any(condition, &columns))
    };
    let (first, second) = if conditions.is_empty() {
        return read_cost(&join.left, Vec::new(), estimator) + read_cost(&join.right, Vec::new(), estimator);
    } else if join.kind == JoinKind::Inner && restricts(&join.right) {
        (&join.right, &join.left)
    } else {
        (&join.left, &join.right)
    };
    let on = join.condition.iter().flat_map(conjuncts).cloned().collect();
    read_cost(first, conditions, estimator) + 2.0 * read_cost(second, on, estimator)
}
