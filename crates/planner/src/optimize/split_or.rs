//! Answers an OR across columns with a seek for each arm, as in `WHERE email = @e OR phone = @p`.
//!
//! Each arm leaves out the rows that an earlier one gives, so the results can simply be concatenated.

use super::Estimator;
use super::choose_index::{Preference, choose_index};
use super::properties::{conjuncts, is_movable, is_repeatable};
use super::restrict::restrict;
use crate::logical::{Expr, ExprKind, Scan};

const MOST_ARMS: usize = 8;
/// A smaller table is scanned, which keeps its rows in their stored order.
const FEWEST_ROWS: f64 = 1000.0;

pub struct Split<'a> {
    arms: &'a [Expr],
    /// The conditions besides the OR.
    others: Vec<&'a Expr>,
    pub cost: f64,
}

/// The split of one of the conditions, if that costs less than `to_beat`.
pub fn split_or<'a>(
    scan: &Scan,
    conditions: &[&'a Expr],
    to_beat: f64,
    estimator: &Estimator,
) -> Option<Split<'a>> {
    let split = |(position, condition): (usize, &&'a Expr)| {
        let ExprKind::Or(arms) = &condition.kind else { return None };
        let is_simple = arms.len() <= MOST_ARMS
            && is_movable(condition)
            && conditions.iter().all(|each| is_repeatable(each));
        let is_on_one_column =
            || scan.columns.iter().any(|(column, _)| restrict(condition, *column, scan).is_some());
        if !is_simple || is_on_one_column() || estimator.table_rows(scan) < FEWEST_ROWS {
            return None;
        }
        let others = [&conditions[..position], &conditions[position + 1..]].concat();
        let cost_of = |arm| {
            let all = [&conjuncts(arm)[..], &others].concat();
            choose_index(scan, &all, Preference::default(), estimator).cost
        };
        Some(Split { arms, cost: arms.iter().map(cost_of).sum(), others })
    };
    // Every try costs a pass over all the conditions.
    conditions.iter().enumerate().take(MOST_ARMS).filter_map(split).find(|split| split.cost < to_beat)
}

impl Split<'_> {
    /// The conditions of each seek.
    pub fn branches(&self) -> impl Iterator<Item = Vec<Expr>> {
        self.arms.iter().enumerate().map(|(position, arm)| {
            let is_not_true = |earlier: &Expr| Expr::boolean(true).only_if(earlier.clone()).null_test();
            let mut conditions = arm.clone().into_conjuncts();
            conditions.extend(self.arms[..position].iter().map(is_not_true));
            conditions.extend(self.others.iter().copied().cloned());
            conditions
        })
    }
}
