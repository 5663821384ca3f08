//! Search conditions.

use hopsql_syntax::ast::{self, CompareOp, ConditionKind};
use hopsql_types::{Length, Result, SqlType, TypeKind, Value};

use super::{Binder, Form, Typed, errors};
use crate::logical::{Comparison, Expr, ExprKind};

/// How much of a condition's value its context can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Truth {
    /// WHERE, ON and WHEN treat unknown as false, so either may stand for the other.
    TrueOrNot,
    ThreeValued,
}

impl Truth {
    fn under_not(self, negated: bool) -> Self {
        if negated { Self::ThreeValued } else { self }
    }
}

pub(super) fn comparison(op: CompareOp) -> Comparison {
    match op {
        CompareOp::Equal => Comparison::Equal,
        CompareOp::NotEqual => Comparison::NotEqual,
        CompareOp::Less => Comparison::Less,
        CompareOp::LessOrEqual => Comparison::LessOrEqual,
        CompareOp::Greater => Comparison::Greater,
        CompareOp::GreaterOrEqual => Comparison::GreaterOrEqual,
    }
}

/// What error messages call a comparison.
pub(super) fn operation(op: Comparison) -> &'static str {
    match op {
        Comparison::Equal => "equal to",
        Comparison::NotEqual => "not equal to",
        Comparison::Less => "less than",
        Comparison::LessOrEqual => "less than or equal to",
        Comparison::Greater => "greater than",
        Comparison::GreaterOrEqual => "greater than or equal to",
        Comparison::Distinct => "is not",
        Comparison::NotDistinct => "is",
    }
}

fn negate_if(negated: bool, condition: Expr) -> Expr {
    if negated { condition.negation() } else { condition }
}

fn any_of(mut conditions: Vec<Expr>) -> Expr {
    if conditions.len() == 1 { conditions.swap_remove(0) } else { Expr::condition(ExprKind::Or(conditions)) }
}

impl Binder<'_> {
    /// Binds a condition that selects rows or a branch, for which unknown is as good as false.
    pub fn condition(&mut self, condition: &ast::Condition) -> Result<Expr> {
        self.truth_of(condition, Truth::TrueOrNot)
    }

    pub(super) fn truth_of(&mut self, condition: &ast::Condition, truth: Truth) -> Result<Expr> {
        self.nested(|binder| binder.condition_kind(&condition.kind, truth))
            .map_err(errors::near(condition.line))
    }

    fn condition_kind(&mut self, kind: &ConditionKind, truth: Truth) -> Result<Expr> {
        Ok(match kind {
            ConditionKind::And(all) => Expr::condition(ExprKind::And(self.conditions(all, truth)?)),
            ConditionKind::Or(all) => Expr::condition(ExprKind::Or(self.conditions(all, truth)?)),
            ConditionKind::Not(inner) => self.truth_of(inner, Truth::ThreeValued)?.negation(),
            ConditionKind::Compare { op, left, right } => {
                let (left, right) = (self.expr(left)?, self.expr(right)?);
                self.compare(comparison(*op), left, right, truth)?
            }
            ConditionKind::IsDistinctFrom { left, right, negated } => {
                let op = if *negated { Comparison::NotDistinct } else { Comparison::Distinct };
                let (left, right) = (self.expr(left)?, self.expr(right)?);
                self.compare(op, left, right, truth)?
            }
            ConditionKind::IsNull { operand, negated } => {
                let operand = self.expr(operand)?.expr;
                negate_if(*negated, self.graph_id_is_null(&operand).unwrap_or_else(|| operand.null_test()))
            }
            ConditionKind::Between { operand, low, high, negated } => {
                negate_if(*negated, self.between(operand, low, high)?)
            }
            ConditionKind::Like { operand, pattern, escape, negated } => {
                negate_if(*negated, self.like(operand, pattern, escape.as_deref())?)
            }
            ConditionKind::InList { operand, list, negated } => {
                negate_if(*negated, self.in_list(operand, list, truth.under_not(*negated))?)
            }
            ConditionKind::InQuery { operand, query, negated } => {
                negate_if(*negated, self.any(operand, Comparison::Equal, query, truth.under_not(*negated))?)
            }
            ConditionKind::Quantified { op, all, left, query } => {
                let op = if *all { comparison(*op).negated() } else { comparison(*op) };
                negate_if(*all, self.any(left, op, query, truth.under_not(*all))?)
            }
            ConditionKind::Exists(query) => self.exists(query)?,
            ConditionKind::Match(terms) => self.match_predicate(terms)?,
            ConditionKind::Updated(column) => self.updated(column)?,
        })
    }

    fn conditions(&mut self, all: &[ast::Condition], truth: Truth) -> Result<Vec<Expr>> {
        all.iter().map(|condition| self.truth_of(condition, truth)).collect()
    }

    pub(super) fn compare(
        &mut self,
        op: Comparison,
        left: Typed,
        right: Typed,
        truth: Truth,
    ) -> Result<Expr> {
        let op = match op {
            Comparison::Equal if self.matches_nulls(&left, &right) => Comparison::NotDistinct,
            Comparison::NotEqual if self.matches_nulls(&left, &right) => Comparison::Distinct,
            op => op,
        };
        let is_null =
            |value: &Typed| value.form == Form::Null || value.expr.as_literal().is_some_and(Value::is_null);
        if (is_null(&left) || is_null(&right))
            && !matches!(op, Comparison::Distinct | Comparison::NotDistinct)
        {
            if left.form != Form::Null && right.form != Form::Null {
                self.compare_values(op, left, right)?;
            }
            // The other operand is not evaluated, so its errors are not raised.
            return Ok(Expr::null(SqlType::BIT));
        }
        if let Some(compared) = self.compare_graph_ids(op, &left, &right, truth)? {
            return Ok(compared);
        }
        self.compare_values(op, left, right)
    }

    pub(super) fn compare_values(&mut self, op: Comparison, left: Typed, right: Typed) -> Result<Expr> {
        let (left_type, right_type) = self.types_to_compare(&left, &right, operation(op))?;
        Ok(Expr::compare(op, self.convert(left, left_type)?, self.convert(right, right_type)?))
    }

    /// ANSI_NULLS OFF makes NULL equal NULL, but only where one side is NULL itself or a variable.
    fn matches_nulls(&self, left: &Typed, right: &Typed) -> bool {
        let applies =
            |value: &Typed| value.is_null_constant() || matches!(value.expr.kind, ExprKind::Variable(_));
        !self.frame.ansi_nulls && (applies(left) || applies(right))
    }

    fn between(&mut self, operand: &ast::Expr, low: &ast::Expr, high: &ast::Expr) -> Result<Expr> {
        let (operand, low, high) = (self.expr(operand)?, self.expr(low)?, self.expr(high)?);
        let within = self.sharing(operand, |binder, operand| {
            let above =
                binder.compare(Comparison::GreaterOrEqual, operand.clone(), low, Truth::ThreeValued)?;
            let below = binder.compare(Comparison::LessOrEqual, operand, high, Truth::ThreeValued)?;
            Ok(Typed::new(Expr::condition(ExprKind::And(vec![above, below])), true))
        })?;
        Ok(within.expr)
    }

    /// Each item is compared with the operand on its own, so items of different types can need the
    /// operand in different types: there is one list for each.
    fn in_list(&mut self, operand: &ast::Expr, list: &[ast::Expr], truth: Truth) -> Result<Expr> {
        let (operand, items) = (self.expr(operand)?, self.exprs(list)?);
        let found = self.sharing(operand, |binder, operand| {
            let mut lists: Vec<(SqlType, Vec<Expr>)> = Vec::new();
            let mut alternatives = Vec::new();
            let by_parts = matches!(operand.expr.kind, ExprKind::GraphId { .. }) && items.len() <= 32;
            for item in items {
                if by_parts || operand.is_untyped() || binder.matches_nulls(&operand, &item) {
                    alternatives.push(binder.compare(Comparison::Equal, operand.clone(), item, truth)?);
                    continue;
                }
                let (operand_type, item_type) = binder.types_to_compare(&operand, &item, "equal to")?;
                let item = binder.convert(item, item_type)?;
                match lists.iter_mut().find(|(ty, _)| *ty == operand_type) {
                    Some((_, list)) => list.push(item),
                    None => lists.push((operand_type, vec![item])),
                }
            }
            for (ty, mut list) in lists {
                let operand = binder.convert(operand.clone(), ty)?;
                alternatives.push(match list.len() {
                    1 => Expr::equal(operand, list.swap_remove(0)),
                    _ => Expr::condition(ExprKind::InList { operand: Box::new(operand), list }),
                });
            }
            Ok(Typed::new(any_of(alternatives), true))
        })?;
        Ok(found.expr)
    }

    fn like(&mut self, operand: &ast::Expr, pattern: &ast::Expr, escape: Option<&ast::Expr>) -> Result<Expr> {
        let (operand, pattern) = (self.expr(operand)?, self.expr(pattern)?);
        let escape = escape.map(|escape| self.expr(escape)).transpose()?;
        let all: Vec<_> = [&operand, &pattern].into_iter().chain(&escape).collect();
        let (collation, _) = self.resolved_label(all.iter().copied(), "like")?;
        let unicode = all.iter().any(|value| value.ty().kind.is_unicode());
        let kind = if unicode { TypeKind::NVarChar } else { TypeKind::VarChar };
        let mut as_string = |value: Typed, position: usize| {
            let ty = match value.ty() {
                ty if matches!(ty.kind, TypeKind::Xml | TypeKind::Variant | TypeKind::Image) => {
                    return Err(errors::invalid_argument_type(ty.message_name(), position, "like"));
                }
                ty if ty.kind.is_character() && ty.kind.is_unicode() == unicode => ty.recollated(collation),
                ty if ty.length == Length::Max => SqlType::sized(kind, Length::Max),
                ty => match ty.length.limit() {
                    Some(length @ 1..=4000) => SqlType::sized(kind, Length::Limited(length as u16)),
                    Some(4001..) => SqlType::sized(kind, Length::Max),
                    _ => SqlType::sized(kind, kind.longest().into()),
                },
            };
            self.convert(value, ty.with_collation(collation)).map(Box::new)
        };
        let (operand, pattern) = (as_string(operand, 1)?, as_string(pattern, 2)?);
        let escape = escape.map(|escape| as_string(escape, 3)).transpose()?;
        Ok(Expr::condition(ExprKind::Like { operand, pattern, escape }))
    }
}
