//! Aggregate functions, each computed by the block whose columns it reads.

use hopsql_functions::{AggregateKind, CallOptions};
use hopsql_syntax::ast::{FunctionCall, OrderItem, Star, WithinGroup};
use hopsql_types::errors::invalid_operand;
use hopsql_types::{Coercibility, Result};

use super::computed::Computed;
use super::scope::Inside;
use super::{Binder, Clause, Form, Typed, errors};
use crate::logical::{AggregateCall, ColumnId, ColumnSet, Expr, ExprKind};

/// An [`AggregateCall`] whose inputs are not yet columns.
#[derive(PartialEq)]
pub(super) struct PendingAggregate {
    pub function: hopsql_functions::AggregateCall,
    pub arguments: Vec<Expr>,
    pub distinct: bool,
    pub order_by: Vec<(Expr, bool)>,
}

impl PendingAggregate {
    /// SQL Server sorts a block's rows once for all its ordered aggregates.
    fn clashes_with(&self, other: &Self) -> bool {
        let is_sorted = |aggregate: &Self| !aggregate.function.kind().is_percentile();
        is_sorted(self)
            && is_sorted(other)
            && self.order_by.iter().zip(&other.order_by).any(|(own, theirs)| own != theirs)
    }
}

/// An aggregate function with its arguments converted, and what its result is like.
pub(super) struct Resolved {
    pub function: hopsql_functions::AggregateCall,
    pub arguments: Vec<Expr>,
    pub coercibility: Coercibility,
}

impl Resolved {
    /// The aggregate's result, held in a column. SQL Server calls even a count nullable.
    pub fn result(&self, column: ColumnId) -> Typed {
        let form = if self.function.returns_json { Form::Json } else { Form::Plain };
        Typed {
            expr: Expr::column(column, self.function.result),
            nullable: true,
            coercibility: self.coercibility,
            form,
        }
    }
}

impl Binder<'_> {
    /// Some aggregates are newer than SQL Server 2022, which strict mode stands for.
    pub(super) fn has_aggregate(&self, kind: AggregateKind) -> bool {
        let is_newer = matches!(
            kind,
            AggregateKind::Product | AggregateKind::JsonArrayAgg | AggregateKind::JsonObjectAgg
        );
        !(is_newer && self.environment.strict())
    }

    pub(super) fn aggregate(&mut self, kind: AggregateKind, call: &FunctionCall) -> Result<Typed> {
        let FunctionCall { name, arguments, distinct, absent_on_null, .. } = call;
        let order_by = checked_order(kind, call)?;
        if let Some(window) = &call.over {
            return self.window_aggregate(kind, call, window);
        }
        if self.block().inside == Some(Inside::Aggregate) {
            return Err(errors::nested_aggregate());
        }
        let (values, order_by) = self.inside(Inside::Aggregate, |binder| {
            // A percentile is taken of its sort key.
            let key = order_by.first().filter(|_| kind.is_percentile()).map(|key| &key.expr);
            let values = key.into_iter().chain(arguments).map(|value| binder.expr(value));
            Ok((values.collect::<Result<Vec<_>>>()?, binder.window_order(order_by)?))
        })?;
        if let Some(value) = values.first().filter(|value| *distinct && !value.ty().is_comparable()) {
            return Err(invalid_operand(value.ty(), name.name.to_lowercase()).with_state(2));
        }
        let resolved = self.resolve_aggregate(kind, &name.name, values, *absent_on_null)?;
        let level = self.owner_of(resolved.arguments.iter().chain(order_by.iter().map(|(key, _)| key)))?;
        self.check_aggregate_allowed(level)?;
        let (function, arguments) = (resolved.function.clone(), resolved.arguments.clone());
        let column = self
            .add_aggregate(level, PendingAggregate { function, arguments, distinct: *distinct, order_by })?;
        Ok(resolved.result(column))
    }

    pub(super) fn resolve_aggregate(
        &mut self,
        kind: AggregateKind,
        name: &str,
        mut values: Vec<Typed>,
        absent_on_null: Option<bool>,
    ) -> Result<Resolved> {
        let is_string_agg = name.eq_ignore_ascii_case("STRING_AGG");
        if values.len() == 1 && values[0].form == Form::Null && !name.to_ascii_uppercase().starts_with("JSON")
        {
            return Err(invalid_operand("NULL", name.to_lowercase()));
        }
        let reads_column = |value: &Typed| value.expr.any(&|part| matches!(part.kind, ExprKind::Column(_)));
        if is_string_agg && values.get(1).is_some_and(reads_column) && !self.has_inlined_arguments() {
            return Err(errors::separator_not_constant());
        }
        let compares = matches!(kind, AggregateKind::Min | AggregateKind::Max);
        let (options, coercibility) = self.collate_arguments(&mut values, name, compares)?;
        let arguments: Vec<_> = values.iter().map(Typed::argument).collect();
        let function = kind.resolve(&arguments, CallOptions { absent_on_null, ..options })?;
        Ok(Resolved { arguments: self.pass(values, &function.arguments)?, function, coercibility })
    }

    /// The level of the block that computes an aggregate of these: an outer one if only its columns
    /// are read, as in `SELECT (SELECT MAX(t.a)) FROM t`.
    fn owner_of<'x>(&self, inputs: impl Iterator<Item = &'x Expr>) -> Result<usize> {
        let innermost = self.frame.blocks.len() - 1;
        let columns: ColumnSet = inputs.flat_map(Expr::free_columns).collect();
        let levels: Vec<_> = columns.into_iter().filter_map(|column| self.level_of(column)).collect();
        match levels.iter().min() {
            Some(outer) if *outer < innermost && levels.len() > 1 => {
                Err(errors::aggregate_mixes_outer_columns())
            }
            level => Ok(level.copied().unwrap_or(innermost)),
        }
    }

    pub(super) fn check_aggregate_allowed(&self, level: usize) -> Result<()> {
        let is_outer = level + 1 < self.frame.blocks.len();
        Err(match self.frame.blocks[level].clause {
            Clause::Select | Clause::Having | Clause::OrderBy => return Ok(()),
            Clause::From if is_outer => errors::aggregate_in_apply(),
            Clause::From | Clause::Values => errors::aggregate_in_values(),
            Clause::Where | Clause::Top => errors::aggregate_in_where(),
            Clause::On | Clause::MergeOn => errors::aggregate_in_on(),
            Clause::GroupBy => errors::aggregate_in_group_by(),
            Clause::Set => errors::aggregate_in_set(),
            Clause::Output => errors::aggregate_in_output(),
            Clause::Definition | Clause::Default => errors::aggregate_in_definition(),
        })
    }

    /// Gives the column of the aggregate's result; one that is written twice is computed once.
    fn add_aggregate(&mut self, level: usize, aggregate: PendingAggregate) -> Result<ColumnId> {
        let known = &self.frame.blocks[level].aggregates;
        if let Some((column, _)) = known.iter().find(|(_, other)| *other == aggregate) {
            return Ok(*column);
        }
        if !aggregate.order_by.is_empty() && known.iter().any(|(_, other)| other.clashes_with(&aggregate)) {
            return Err(errors::incompatible_aggregate_orders());
        }
        let counts = matches!(aggregate.function.kind(), AggregateKind::Count | AggregateKind::CountBig);
        let column = self.columns.add("", aggregate.function.result, !counts);
        self.frame.blocks[level].aggregates.push((column, aggregate));
        if level + 1 < self.frame.blocks.len() {
            self.frame.outer_aggregates.push((column, level));
        }
        Ok(column)
    }

    /// Takes the block's aggregates, adding their inputs to `computed`.
    pub(super) fn aggregate_calls(&mut self, computed: &mut Computed) -> Vec<(ColumnId, AggregateCall)> {
        let pending = std::mem::take(&mut self.block_mut().aggregates);
        let call = |(column, aggregate): (ColumnId, PendingAggregate)| {
            let PendingAggregate { function, arguments, distinct, order_by } = aggregate;
            let arguments = arguments.into_iter().map(|argument| computed.key(self, argument)).collect();
            (
                column,
                AggregateCall { function, arguments, distinct, order_by: computed.sort_keys(self, order_by) },
            )
        };
        pending.into_iter().map(call).collect()
    }
}

/// Checks the clauses of an aggregate's call, and gives the items of its WITHIN GROUP.
fn checked_order(kind: AggregateKind, call: &FunctionCall) -> Result<&[OrderItem]> {
    let FunctionCall {
        name,
        arguments,
        star,
        distinct,
        within_group,
        ignore_nulls,
        absent_on_null: _,
        over: _,
    } = call;
    let counts = matches!(kind, AggregateKind::Count | AggregateKind::CountBig);
    match star {
        Some(Star::All) if counts && !distinct => {}
        Some(_) => return Err(errors::incorrect_syntax("*")),
        None if arguments.is_empty() => return Err(errors::argument_count(name, 1)),
        None => {}
    }
    if ignore_nulls.is_some() {
        return Err(errors::null_treatment_not_allowed(name));
    }
    let is_ordered =
        kind.is_percentile() || matches!(kind, AggregateKind::StringAgg | AggregateKind::JsonArrayAgg);
    match within_group {
        Some(WithinGroup::OrderBy(items)) if kind.is_percentile() && items.len() != 1 => {
            Err(errors::percentile_order_count(name))
        }
        Some(WithinGroup::OrderBy(items)) if is_ordered => Ok(items),
        Some(_) => Err(errors::within_group_not_allowed(name)),
        None if kind.is_percentile() => Err(errors::within_group_required(name)),
        None => Ok(&[]),
    }
}
