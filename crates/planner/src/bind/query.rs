//! A whole query: its CTEs, its body, and the clauses that apply to the result.

use hopsql_syntax::ast::{self, ForClause, QueryBody};
use hopsql_types::Result;

use super::order::Tail;
use super::scope::Position;
use super::{Binder, Relation, errors};

impl Binder<'_> {
    /// Binds the query of an INSERT. The fields are expressions over the plan's columns.
    pub fn query(&mut self, query: &ast::Query) -> Result<Relation> {
        self.query_at(query, Position::Inserted)
    }

    pub(super) fn query_at(&mut self, query: &ast::Query, position: Position) -> Result<Relation> {
        let bound = self.nested(|binder| match &query.for_clause {
            None => binder.query_rows(query, position),
            Some(ForClause::Browse) => binder.query_rows(query, position).map(Self::with_browse_keys),
            Some(ForClause::Json(json)) => binder.for_json(query, json, position),
            Some(ForClause::Xml(xml)) => binder.for_xml(query, xml, position),
        });
        bound.map_err(errors::near(query.line))
    }

    /// All of a query but its FOR clause.
    pub(super) fn query_rows(&mut self, query: &ast::Query, position: Position) -> Result<Relation> {
        let ast::Query { with, body, order_by, offset, for_clause: _, hints, line: _ } = query;
        self.query_hints(hints);
        self.declare_ctes(with)?;
        self.query_body(body, Tail { order_by, offset: offset.as_deref() }, position)
    }

    pub(super) fn query_body(
        &mut self,
        body: &QueryBody,
        tail: Tail,
        position: Position,
    ) -> Result<Relation> {
        self.beside(|binder| {
            let first_column = binder.next_column();
            let rows = match body {
                QueryBody::Select(select) => return binder.select(select, tail, position),
                QueryBody::SetOperation { op, operands } => binder.set_operation(*op, operands, position)?,
                QueryBody::Nested(query) => binder.query_at(query, position.of_operand())?,
            };
            binder.order_set(rows, body.first_select(), tail, first_column)
        })
    }

    /// Browse mode marks the columns of each table's key, and adds those that are missing as hidden.
    fn with_browse_keys(mut rows: Relation) -> Relation {
        for base in &rows.bases {
            let unique = base.table.indexes.iter().find(|index| index.unique && index.filter.is_none());
            let Some(index) = base.table.primary_key().or(unique) else { continue };
            for position in index.key_columns().filter_map(|id| base.table.position(id)) {
                let selected = rows.fields.iter_mut().find(|field| field.value.expr == base.row[position]);
                match selected {
                    Some(field) => field.key = true,
                    None => {
                        let mut field = base.field(position);
                        field.value.nullable |= rows.bases.len() > 1;
                        rows.fields.push(super::Field { hidden: true, key: true, ..field });
                    }
                }
            }
        }
        rows
    }
}
