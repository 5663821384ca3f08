//! Comparing and grouping by `$node_id`, `$edge_id`, `$from_id` and `$to_id` without making their text.

use hopsql_catalog::{DatabaseId, TableKind};
use hopsql_syntax::ast::BinaryOp;
use hopsql_types::{Decimal, Result, SqlType};

use super::Id;
use crate::bind::case::is_repeatable;
use crate::bind::condition::Truth;
use crate::bind::{Binder, Typed};
use crate::logical::{Comparison, Expr, ExprKind, GraphIdKind};

/// The operands of an [`ExprKind::GraphId`].
struct Parts {
    kind: GraphIdKind,
    database: DatabaseId,
    id: Id,
}

fn parts(expr: &Expr) -> Option<Parts> {
    let ExprKind::GraphId { kind, database, object, id } = &expr.kind else { return None };
    Some(Parts {
        kind: *kind,
        database: *database,
        id: Id { object: (**object).clone(), id: (**id).clone() },
    })
}

/// The object ids and graph ids of `values`, if all are ids of one kind in one database.
pub(in crate::bind) fn parts_of_all(
    values: &[Typed],
) -> Option<(GraphIdKind, DatabaseId, Vec<Expr>, Vec<Expr>)> {
    let all: Vec<_> = values.iter().map(|value| parts(&value.expr)).collect::<Option<_>>()?;
    let Parts { kind, database, .. } = *all.first()?;
    let alike = all.iter().all(|other| other.kind == kind && other.database == database);
    let (objects, ids) = all.into_iter().map(|parts| (parts.id.object, parts.id.id)).unzip();
    alike.then_some((kind, database, objects, ids))
}

impl Binder<'_> {
    /// An id's text is NULL once its table is dropped. This is the condition that it has not been,
    /// where that is in doubt.
    fn table_exists(&self, parts: &Parts) -> Option<Expr> {
        if parts.id.object.as_literal().is_some() {
            return None;
        }
        let kind = if parts.kind == GraphIdKind::Node { TableKind::Node } else { TableKind::Edge };
        let database = self.home(parts.database);
        let mut list: Vec<_> =
            database.tables().filter(|table| table.kind == kind).map(|table| Expr::int(table.id.0)).collect();
        if list.is_empty() {
            list.push(Expr::int(0));
        }
        Some(Expr::condition(ExprKind::InList { operand: Box::new(parts.id.object.clone()), list }))
    }

    fn has_text(&self, parts: &Parts) -> impl Iterator<Item = Expr> {
        [parts.id.id.clone().null_test().negation()].into_iter().chain(self.table_exists(parts))
    }

    pub(in crate::bind) fn graph_id_is_null(&self, expr: &Expr) -> Option<Expr> {
        Expr::and(self.has_text(&parts(expr)?)).map(Expr::negation)
    }

    /// Makes an id's parts equal exactly when its texts are, so that rows can be grouped by them.
    pub(in crate::bind) fn canonical_graph_id(&self, expr: &mut Expr) {
        let exists = parts(expr).and_then(|parts| self.table_exists(&parts));
        if let (Some(exists), ExprKind::GraphId { object, id, .. }) = (exists, &mut expr.kind) {
            for part in [object, id] {
                **part = part.take().only_if(exists.clone());
            }
        }
    }

    /// `=` and `<>` on ids, as comparisons of integers that an index can serve.
    pub(in crate::bind) fn compare_graph_ids(
        &mut self,
        op: Comparison,
        left: &Typed,
        right: &Typed,
        truth: Truth,
    ) -> Result<Option<Expr>> {
        let selects = op == Comparison::Equal && truth == Truth::TrueOrNot;
        let (left, right) = match (parts(&left.expr), parts(&right.expr)) {
            (Some(left), Some(right)) if left.kind == right.kind && left.database == right.database => {
                (left, right)
            }
            (Some(id), None) if selects => return self.id_equals_text(&id, left, right),
            (None, Some(id)) if selects => return self.id_equals_text(&id, right, left),
            _ => return Ok(None),
        };
        let equal = left.id.equals(&right.id);
        if selects {
            let exists = self.table_exists(&left).filter(|_| right.id.object.as_literal().is_none());
            return Ok(Expr::and(equal.into_iter().chain(exists)));
        }
        // The three-valued form names each part twice, which a subquery's columns do not allow.
        let repeatable = is_repeatable(&left.id.id) && is_repeatable(&right.id.id);
        let both_known = Expr::and(self.has_text(&left).chain(self.has_text(&right)));
        let equal = Expr::and(equal).zip(both_known).map(|(equal, known)| equal.only_if(known));
        Ok(match op {
            Comparison::Equal if repeatable => equal,
            Comparison::NotEqual if repeatable => equal.map(Expr::negation),
            _ => None,
        })
    }

    /// Replaces two ids by numbers that are equal, and NULL, exactly when the ids' texts are. For
    /// NOT IN, whose three-valued logic needs one value on each side.
    pub(in crate::bind) fn pack_graph_ids(&mut self, left: &mut Typed, right: &mut Typed) -> Result<()> {
        let Some((left_parts, right_parts)) = parts(&left.expr).zip(parts(&right.expr)) else {
            return Ok(());
        };
        if (left_parts.kind, left_parts.database) == (right_parts.kind, right_parts.database) {
            (*left, *right) =
                (self.packed(left_parts, left.nullable)?, self.packed(right_parts, right.nullable)?);
        }
        Ok(())
    }

    fn packed(&mut self, parts: Parts, nullable: bool) -> Result<Typed> {
        let exists = self.table_exists(&parts);
        let Id { object, id } = parts.id;
        let object = exists.into_iter().fold(object, Expr::only_if);
        let ids_per_table = Expr::literal(Decimal::new(1 << 64, 0).into(), SqlType::decimal(20, 0));
        let [object, ids_per_table, id] = [object, ids_per_table, id].map(|expr| Typed::new(expr, true));
        let first_id = self.arithmetic(BinaryOp::Multiply, object, ids_per_table)?;
        Ok(Typed { nullable, ..self.arithmetic(BinaryOp::Add, first_id, id)? })
    }

    /// Compares an id with a string by reading the string into parts. The texts are still compared,
    /// for the one row that has those parts, since the collation decides what is equal.
    fn id_equals_text(&mut self, parts: &Parts, id: &Typed, text: &Typed) -> Result<Option<Expr>> {
        let usable = text.ty().kind.is_character() && text.ty().is_comparable() && !text.is_untyped();
        if !usable
            || parts.database != self.environment.database()
            || !is_repeatable(&text.expr)
            || !is_repeatable(&id.expr)
        {
            return Ok(None);
        }
        let unicode = Typed::new(self.convert(text.clone(), SqlType::NVARCHAR_MAX)?, true);
        let trimmed = self.builtin("RTRIM", vec![unicode])?;
        let names = match parts.kind {
            GraphIdKind::Node => ["OBJECT_ID_FROM_NODE_ID", "GRAPH_ID_FROM_NODE_ID"],
            GraphIdKind::Edge => ["OBJECT_ID_FROM_EDGE_ID", "GRAPH_ID_FROM_EDGE_ID"],
        };
        let [object, graph_id] = names.map(|name| self.builtin(name, vec![trimmed.clone()]));
        let read = Id { object: object?.expr, id: graph_id?.expr };
        let same_text = self.compare_values(Comparison::Equal, id.clone(), text.clone())?;
        Ok(Expr::and(parts.id.equals(&read).into_iter().chain([same_text])))
    }
}
