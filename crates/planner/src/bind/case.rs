//! CASE and what stands for one: IIF, COALESCE, NULLIF and ISNULL.

use hopsql_syntax::ast;
use hopsql_types::{Result, SqlType, Value};

use super::condition::Truth;
use super::{Binder, Form, Typed, errors};
use crate::logical::{Comparison, Expr, ExprKind};

impl Binder<'_> {
    pub(super) fn searched_case(
        &mut self,
        branches: &[(ast::Condition, ast::Expr)],
        otherwise: Option<&ast::Expr>,
    ) -> Result<Typed> {
        self.without_sequences(errors::sequence_in_case, |binder| {
            let mut bound = Vec::new();
            for (condition, result) in branches {
                bound.push((binder.case_condition(condition)?, binder.expr(result)?));
            }
            binder.case(bound, otherwise)
        })
    }

    pub(super) fn simple_case(
        &mut self,
        operand: &ast::Expr,
        branches: &[(ast::Expr, ast::Expr)],
        otherwise: Option<&ast::Expr>,
    ) -> Result<Typed> {
        self.without_sequences(errors::sequence_in_case, |binder| {
            let operand = binder.expr(operand)?;
            binder.sharing(operand, |binder, operand| {
                let mut bound = Vec::new();
                for (value, result) in branches {
                    let value = binder.expr(value)?;
                    let matches =
                        binder.compare(Comparison::Equal, operand.clone(), value, Truth::TrueOrNot)?;
                    bound.push((matches, binder.expr(result)?));
                }
                binder.case(bound, otherwise)
            })
        })
    }

    fn case(&mut self, branches: Vec<(Expr, Typed)>, otherwise: Option<&ast::Expr>) -> Result<Typed> {
        let (conditions, mut results): (Vec<_>, Vec<_>) = branches.into_iter().unzip();
        results.push(otherwise.map_or_else(|| Ok(Typed::null()), |otherwise| self.expr(otherwise))?);
        if results.iter().all(|result| result.form == Form::Null) {
            return Err(errors::case_of_nulls());
        }
        self.choice(results, "CASE", |mut results, ty| {
            let otherwise = Box::new(results.pop().unwrap_or_else(|| Expr::null(ty)));
            ExprKind::Case { branches: conditions.into_iter().zip(results).collect(), otherwise }
        })
    }

    /// An expression that gives one of `results`, converted to the type that they share.
    fn choice(
        &mut self,
        results: Vec<Typed>,
        operation: &str,
        build: impl FnOnce(Vec<Expr>, SqlType) -> ExprKind,
    ) -> Result<Typed> {
        let (ty, coercibility) = self.unify(&results, operation)?;
        let nullable = results.iter().any(|result| result.nullable);
        let is_json = results.iter().all(|result| matches!(result.form, Form::Json | Form::Null));
        let results = results.into_iter().map(|result| self.convert(result, ty)).collect::<Result<_>>()?;
        let form = if is_json { Form::Json } else { Form::Plain };
        Ok(Typed { expr: Expr::new(build(results, ty), ty), nullable, coercibility, form })
    }

    pub(super) fn coalesce(&mut self, arguments: &[ast::Expr]) -> Result<Typed> {
        if arguments.len() < 2 {
            return Err(errors::incorrect_syntax(")"));
        }
        let mut values =
            self.without_sequences(errors::sequence_in_case, |binder| binder.exprs(arguments))?;
        values.retain(|value| value.form != Form::Null);
        let first = values.first().ok_or_else(errors::coalesce_of_nulls)?;
        let settled = first.expr.as_literal().is_some_and(|value| !value.is_null());
        let result = self.choice(values, "CASE", |values, _| ExprKind::Coalesce(values))?;
        Ok(Typed { nullable: result.nullable && !settled, ..result })
    }

    pub(super) fn choose(&mut self, arguments: &[ast::Expr]) -> Result<Typed> {
        let mut values =
            self.without_sequences(errors::sequence_in_case, |binder| binder.exprs(arguments))?;
        if values.len() < 2 {
            return Err(errors::argument_range("choose", 2, 254));
        }
        let index = Typed::new(self.convert(values.remove(0), SqlType::INT)?, true);
        self.sharing(index, |binder, index| {
            let is_at = |position| Expr::equal(index.expr.clone(), Expr::int(position));
            let chosen = binder.choice(values, "CASE", |results, ty| ExprKind::Case {
                branches: (1..).map(is_at).zip(results).collect(),
                otherwise: Box::new(Expr::null(ty)),
            })?;
            Ok(Typed { nullable: true, ..chosen })
        })
    }

    /// ISNULL has the type of its first argument, where COALESCE weighs them all.
    pub(super) fn isnull(&mut self, arguments: &[ast::Expr]) -> Result<Typed> {
        let [value, fallback] = self.two_arguments("isnull", arguments)?;
        let model = if value.is_untyped() { &fallback } else { &value };
        let (ty, coercibility) = (model.ty(), model.coercibility);
        let nullable = value.nullable && fallback.nullable;
        let values = vec![self.convert(value, ty)?, self.convert(fallback, ty)?];
        Ok(Typed { coercibility, ..Typed::new(Expr::new(ExprKind::Coalesce(values), ty), nullable) })
    }

    pub(super) fn nullif(&mut self, arguments: &[ast::Expr]) -> Result<Typed> {
        let [value, other] = self.two_arguments("nullif", arguments)?;
        if value.form == Form::Null {
            return Err(errors::nullif_of_null());
        }
        self.sharing(value, |binder, value| {
            let (ty, coercibility) = (value.ty(), value.coercibility);
            let equal = binder.compare(Comparison::Equal, value.clone(), other, Truth::TrueOrNot)?;
            let kind =
                ExprKind::Case { branches: vec![(equal, Expr::null(ty))], otherwise: Box::new(value.expr) };
            Ok(Typed { coercibility, ..Typed::new(Expr::new(kind, ty), true) })
        })
    }

    fn two_arguments(&mut self, function: &str, arguments: &[ast::Expr]) -> Result<[Typed; 2]> {
        let values = self.without_sequences(errors::sequence_in_case, |binder| binder.exprs(arguments))?;
        values.try_into().map_err(|_| errors::argument_count(function, 2))
    }

    /// Builds an expression that reads `value` several times. A small one is simply repeated, which
    /// lets the optimiser see it; any other is evaluated once.
    pub(super) fn sharing(
        &mut self,
        mut value: Typed,
        build: impl FnOnce(&mut Self, Typed) -> Result<Typed>,
    ) -> Result<Typed> {
        if is_repeatable(&value.expr) {
            return build(self, value);
        }
        let placeholder = Expr::new(ExprKind::SharedValue, value.ty());
        let shared = Box::new(std::mem::replace(&mut value.expr, placeholder));
        let mut built = build(self, value)?;
        built.expr =
            Expr::new(ExprKind::Shared { value: shared, body: Box::new(built.expr.take()) }, built.ty());
        Ok(built)
    }
}

/// Whether copies of the expression are cheap, and all give one value.
pub(super) fn is_repeatable(expr: &Expr) -> bool {
    const MOST_NODES: usize = 8;
    let nodes = std::cell::Cell::new(0);
    !expr.any(&|part| {
        nodes.set(nodes.get() + 1);
        nodes.get() > MOST_NODES
            || match &part.kind {
                ExprKind::Literal(Value::Text(text)) => text.len() > 8000,
                ExprKind::Call { function, .. } => function.is_volatile(),
                ExprKind::Subquery(_) | ExprKind::UserCall { .. } | ExprKind::NextValue(_) => true,
                _ => false,
            }
    })
}
