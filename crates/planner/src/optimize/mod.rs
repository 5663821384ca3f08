//! Rewrites that change what a plan costs and never what it answers.
//!
//! The rules run once, in this order, over a statement's plan and then over each subquery left in it.
//!
//! | Rule | What it does |
//! |---|---|
//! | [`fold_constants`] | Evaluates what needs no row, and leaves alone whatever fails |
//! | [`simplify_conditions`] | Moves NOT inwards, turns ORs into IN lists, factors ANDs out of ORs |
//! | [`decorrelate`] | Turns EXISTS, IN and APPLY into joins |
//! | [`simplify_outer_joins`] | Makes an outer join inner when its NULL rows are filtered out |
//! | [`copy_fallible_conditions`] | Gives a condition that can fail a copy that is safe to move |
//! | [`push_down_filters`] | Moves conditions towards the tables |
//! | `graph::optimize` | Tells a path search which ends the query wants |
//! | [`prune_columns`] | Drops unread columns, and outer joins that only supplied those |
//! | [`seek_extremes`] | Reads MIN or MAX from the end of an index |
//! | [`limit_row_numbers`] | Turns `WHERE row_number <= n` into TOP |
//! | [`defer_computes`] | Computes columns after TOP rather than before |
//! | [`drive_from_subquery`] | Lets a short IN subquery seek into a long table |
//! | [`order_joins`] | Orders joins, and chooses between hashing and seeking |
//!
//! Lowering then picks each table's index with [`choose_index`], or several with [`split_or`].
//!
//! Every rule keeps one promise about errors: if the plan as bound succeeds, so does the rewritten one. An
//! expression that [can fail](properties::can_fail) is therefore never evaluated on more rows than before.

pub(crate) mod choose_index;
mod copy_fallible_conditions;
mod decorrelate;
mod defer_computes;
mod drive_from_subquery;
mod estimate;
pub(crate) mod fold_constants;
mod limit_row_numbers;
mod order_joins;
pub(crate) mod properties;
mod prune_columns;
mod push_down_filters;
mod read_cost;
pub(crate) mod restrict;
mod seek_extremes;
mod simplify_conditions;
mod simplify_outer_joins;
pub(crate) mod split_or;

use hopsql_types::Result;

pub use estimate::{Estimator, RowCount};

use crate::Environment;
use crate::logical::{ColumnId, ColumnSet, Columns, Expr, ExprKind, Plan, QueryHints};
use crate::logical::{Statement, StatementKind, SubqueryKind};

/// Rewrites every plan of the statement.
pub fn optimize(statement: &mut Statement, environment: &dyn Environment) -> Result<()> {
    let Statement { kind, columns, hints, .. } = statement;
    let mut optimizer = Optimizer { columns, hints, environment, estimator: Estimator::new(environment) };
    match kind {
        StatementKind::Select(query) | StatementKind::SelectInto { query, .. } => {
            optimizer.plan(&mut query.plan, query.columns.iter().copied().collect());
        }
        StatementKind::Assign { plan, assignments } => {
            optimizer.plan(plan, assignments.iter().flat_map(|(_, expr)| expr.free_columns()).collect());
            assignments.iter_mut().for_each(|(_, expr)| optimizer.expression(expr));
        }
        StatementKind::Scalar(expr) => optimizer.expression(expr),
        StatementKind::Write(write) => {
            for (plan, read) in write.plans_mut() {
                optimizer.plan(plan, read.into_iter().collect());
            }
            write.expressions_mut().into_iter().for_each(|expr| optimizer.expression(expr));
        }
    }
    Ok(())
}

struct Optimizer<'a> {
    columns: &'a mut Columns,
    hints: &'a QueryHints,
    environment: &'a dyn Environment,
    estimator: Estimator<'a>,
}

impl Optimizer<'_> {
    /// Optimises a plan of which only the `read` columns are wanted.
    fn plan(&mut self, plan: &mut Plan, read: ColumnSet) {
        for_each_expression(plan, &mut |expr| self.simplify(expr));
        decorrelate::decorrelate(plan);
        simplify_outer_joins::simplify_outer_joins(plan);
        copy_fallible_conditions::copy_fallible_conditions(plan);
        push_down_filters::push_down_filters(plan);
        if has_path(plan) {
            crate::graph::optimize(plan, self.columns, &self.estimator);
            push_down_filters::push_down_filters(plan);
        }
        prune_columns::prune_columns(plan, read);
        seek_extremes::seek_extremes(plan, self.columns);
        limit_row_numbers::limit_row_numbers(plan);
        defer_computes::defer_computes(plan);
        drive_from_subquery::drive_from_subquery(plan, self.columns, &self.estimator);
        order_joins::order_joins(plan, self.hints, &self.estimator);
        for_each_expression(plan, &mut |expr| self.subqueries(expr));
    }

    fn expression(&mut self, expr: &mut Expr) {
        self.simplify(expr);
        self.subqueries(expr);
    }

    fn simplify(&self, expr: &mut Expr) {
        fold_constants::fold_constants(expr, self.environment.options());
        simplify_conditions::simplify_conditions(expr);
    }

    fn subqueries(&mut self, expr: &mut Expr) {
        expr.rewrite(&mut |expr| {
            if let ExprKind::Subquery(subquery) = &mut expr.kind {
                self.plan(&mut subquery.plan, result_column(&subquery.kind).into_iter().collect());
            }
        });
    }
}

fn has_path(plan: &Plan) -> bool {
    matches!(plan, Plan::Path(_)) || plan.inputs().into_iter().any(has_path)
}

/// The column of a subquery's plan that its expression reads.
pub(crate) fn result_column(kind: &SubqueryKind) -> Option<ColumnId> {
    match kind {
        SubqueryKind::Scalar(column) | SubqueryKind::Any { column, .. } => Some(*column),
        SubqueryKind::Exists => None,
    }
}

/// Calls `each` on the nodes of a plan, inputs first, without entering subqueries.
fn bottom_up(plan: &mut Plan, each: &mut dyn FnMut(&mut Plan)) {
    plan.inputs_mut().into_iter().for_each(|input| bottom_up(input, each));
    each(plan);
}

fn for_each_expression(plan: &mut Plan, each: &mut dyn FnMut(&mut Expr)) {
    bottom_up(plan, &mut |node| node.expressions_mut().into_iter().for_each(&mut *each));
}

/// The conditions that are ANDed in a join's condition, taken out of it.
fn take_conjuncts(condition: &mut Option<Expr>) -> Vec<Expr> {
    condition.take().map(Expr::into_conjuncts).unwrap_or_default()
}
