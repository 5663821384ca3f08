//! NEXT VALUE FOR, and the many places where it is not allowed.

use hopsql_catalog::{Object, Permission};
use hopsql_syntax::ast::{self, ObjectName};
use hopsql_types::{Result, SqlError};

use super::computed::Computed;
use super::object::Resolved;
use super::scope::{Inside, Position};
use super::{Binder, Clause, Typed, errors};
use crate::logical::{ColumnId, Expr, ExprKind, Plan};

/// A select list's use of one sequence.
pub(super) struct Draw {
    column: ColumnId,
    next: Expr,
    /// The order in which rows take their values.
    pub order: Vec<(Expr, bool)>,
}

impl Binder<'_> {
    pub(super) fn next_value(&mut self, name: &ObjectName, order_by: &[ast::OrderItem]) -> Result<Typed> {
        errors::all(self.sequence_fault(!order_by.is_empty()))?;
        let (object, ty) = match self.resolve(name, Permission::Update)? {
            Some(Resolved::Object(Object::Sequence(sequence), _)) => {
                (Object::Sequence(sequence.clone()), sequence.sql_type)
            }
            Some(_) => return Err(errors::not_a_sequence(name)),
            None => return Err(errors::invalid_object(name)),
        };
        let next = Expr::new(ExprKind::NextValue(self.object_ref(&object)), ty);
        match self.block().clause {
            Clause::Select => {}
            Clause::Set | Clause::Default if !order_by.is_empty() => {
                return Err(errors::sequence_over_in_write());
            }
            _ => return Ok(Typed::new(next, false)),
        }
        // A select list draws one value for each row, however often it names the sequence.
        let order = self.inside(Inside::Window, |binder| binder.window_order(order_by))?;
        let column = match self.block().sequences.iter().find(|draw| draw.next == next) {
            Some(draw) if draw.order == order => draw.column,
            Some(_) => return Err(errors::sequence_orders_differ()),
            None => {
                let column = self.columns.add("", ty, false);
                self.block_mut().sequences.push(Draw { column, next, order });
                column
            }
        };
        Ok(Typed::new(Expr::column(column, ty), false))
    }

    fn sequence_fault(&self, has_over: bool) -> Option<SqlError> {
        let block = self.block();
        if block.clause == Clause::Default {
            return block.no_sequences.map(|error| error());
        }
        match (block.position, block.clause, block.inside) {
            (Position::Operand, ..) => Some(errors::sequence_with_distinct()),
            (Position::Derived | Position::Applied | Position::Subquery | Position::Exists, ..)
            | (_, Clause::Definition | Clause::From, _) => Some(errors::sequence_in_nested_query()),
            (_, _, Some(Inside::Aggregate | Inside::Path)) => Some(errors::sequence_in_aggregate()),
            (_, Clause::Select | Clause::Values | Clause::Set, None) => match block.no_sequences {
                Some(error) => Some(error()),
                None => (block.is_ordered && !has_over).then(errors::sequence_with_order_by),
            },
            _ => Some(errors::sequence_in_clause()),
        }
    }

    pub(super) fn without_sequences<T>(
        &mut self,
        error: fn() -> SqlError,
        bind: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = self.block_mut().no_sequences.replace(error);
        let bound = bind(self)?;
        self.block_mut().no_sequences = outer;
        Ok(bound)
    }

    pub(super) fn sequence_rows(&mut self, mut plan: Plan) -> Plan {
        for Draw { column, next, order } in std::mem::take(&mut self.block_mut().sequences) {
            let mut computed = Computed::new(self.block().first_column);
            let keys = computed.sort_keys(self, order);
            plan = computed.over(plan).sort(keys).compute(vec![(column, next)]);
        }
        plan
    }
}
