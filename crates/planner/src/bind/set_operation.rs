//! UNION, EXCEPT and INTERSECT, and the VALUES constructor, whose rows are typed like a union's.

use hopsql_syntax::ast::{self, QueryBody, SetOperator};
use hopsql_types::{Result, SqlType};

use super::computed::Computed;
use super::graph::GraphIdentity;
use super::order::Tail;
use super::scope::Position;
use super::{Binder, Field, Form, Relation, Typed, errors};
use crate::logical::{Branch, ColumnId, Comparison, Expr, ExprKind, JoinKind, Plan};

/// The columns of a union that is being built: for each, its value in every branch.
#[derive(Default)]
struct UnionColumns {
    columns: Vec<ColumnId>,
    values: Vec<Vec<Expr>>,
}

impl Binder<'_> {
    pub(super) fn set_operation(
        &mut self,
        op: SetOperator,
        operands: &[QueryBody],
        position: Position,
    ) -> Result<Relation> {
        let first_column = self.next_column();
        let mut inputs = Vec::with_capacity(operands.len());
        for operand in operands {
            inputs.push(self.query_body(operand, Tail::default(), position.of_operand())?);
        }
        if op == SetOperator::UnionAll {
            return self.union_all(inputs, first_column);
        }
        self.note_for_recursion(true, false, false);
        let name = match op {
            SetOperator::Except => "EXCEPT",
            SetOperator::Intersect => "INTERSECT",
            SetOperator::Union | SetOperator::UnionAll => "UNION",
        };
        let mut fields = self.set_fields(&inputs, name)?;
        for (index, field) in fields.iter().enumerate() {
            if !field.value.ty().is_comparable() {
                return Err(errors::set_operand_not_comparable(field.value.ty()));
            }
            self.resolved_label(inputs.iter().map(|input| &input.fields[index].value), name)?;
        }
        let mut branches = self.converted_branches(inputs, &fields, first_column)?;
        let result = match op {
            SetOperator::Union | SetOperator::UnionAll => self.union_of(branches, &fields),
            SetOperator::Except => {
                let rest = branches.split_off(1);
                let (first, rest) = (branches.swap_remove(0), self.union_of(rest, &fields));
                self.join_on_all(first, JoinKind::Anti, rest)
            }
            SetOperator::Intersect => {
                self.stack(branches.len())?;
                let first = branches.remove(0);
                branches.into_iter().fold(first, |left, right| self.join_on_all(left, JoinKind::Semi, right))
            }
        };
        for (field, column) in fields.iter_mut().zip(&result.columns) {
            field.value.expr = self.columns.reference(*column);
        }
        let mut keys = result.columns;
        keys.sort();
        keys.dedup();
        Ok(Relation::new(result.plan.distinct(keys), fields))
    }

    /// The names, types and nullability of a set operator's result. The values are yet to be set.
    pub(super) fn set_fields(&self, inputs: &[Relation], operation: &str) -> Result<Vec<Field>> {
        let first = &inputs[0].fields;
        if inputs.iter().any(|input| input.fields.len() != first.len()) {
            return Err(errors::unequal_select_lists());
        }
        let field = |(index, named): (usize, &Field)| {
            let values = inputs.iter().map(|input| &input.fields[index].value);
            let mut value = self.merged(values.clone(), operation)?;
            match operation {
                "EXCEPT" => value.nullable = named.value.nullable,
                "INTERSECT" => value.nullable = values.clone().all(|value| value.nullable),
                _ => {}
            }
            Ok(Field { pseudo: named.pseudo, ..Field::new(&named.name, value) })
        };
        first.iter().enumerate().map(field).collect()
    }

    /// What a column is like that holds any of `values`.
    fn merged<'v>(&self, values: impl Iterator<Item = &'v Typed> + Clone, operation: &str) -> Result<Typed> {
        let (ty, coercibility) = self.unify(values.clone(), operation)?;
        let all = |form| values.clone().all(|value| value.form == form);
        let form = [Form::Null, Form::Json].into_iter().find(|form| all(*form)).unwrap_or(Form::Plain);
        Ok(Typed {
            expr: Expr::null(ty),
            nullable: values.clone().any(|value| value.nullable),
            coercibility,
            form,
        })
    }

    pub(super) fn converted_branches(
        &mut self,
        inputs: Vec<Relation>,
        fields: &[Field],
        first_column: ColumnId,
    ) -> Result<Vec<Branch>> {
        let mut branches = Vec::with_capacity(inputs.len());
        for input in inputs {
            let values = input.fields.into_iter().zip(fields);
            let values = values
                .map(|(own, field)| self.convert(own.value, field.value.ty()))
                .collect::<Result<_>>()?;
            branches.push(self.branch(input.plan, values, first_column));
        }
        Ok(branches)
    }

    fn branch(&mut self, plan: Plan, values: Vec<Expr>, first_column: ColumnId) -> Branch {
        let mut computed = Computed::new(first_column);
        let columns = values.into_iter().map(|value| computed.key(self, value)).collect();
        Branch { plan: computed.over(plan), columns }
    }

    pub(super) fn union_of(&mut self, mut branches: Vec<Branch>, fields: &[Field]) -> Branch {
        if branches.len() == 1 {
            return branches.swap_remove(0);
        }
        let columns: Vec<_> =
            fields.iter().map(|field| self.columns.add(&field.name, field.value.ty(), true)).collect();
        Branch { plan: Plan::UnionAll { columns: columns.clone(), branches }, columns }
    }

    fn join_on_all(&self, left: Branch, kind: JoinKind, right: Branch) -> Branch {
        let same = |(left, right): (&ColumnId, &ColumnId)| {
            Expr::compare(
                Comparison::NotDistinct,
                self.columns.reference(*left),
                self.columns.reference(*right),
            )
        };
        let condition = Expr::and(left.columns.iter().zip(&right.columns).map(same));
        Branch { plan: left.plan.join(kind, right.plan, condition), columns: left.columns }
    }

    /// UNION ALL, through which graph ids, and the identity of node and edge rows, pass in parts.
    pub(super) fn union_all(&mut self, inputs: Vec<Relation>, first_column: ColumnId) -> Result<Relation> {
        let mut fields = self.set_fields(&inputs, "UNION ALL")?;
        let mut union = UnionColumns::default();
        for (index, field) in fields.iter_mut().enumerate() {
            let values = inputs.iter().map(|input| input.fields[index].value.clone()).collect();
            field.value.expr = self.union_value(&mut union, field, values)?;
        }
        let identities: Option<Vec<_>> = inputs.iter().map(|input| input.graph.as_ref()).collect();
        let graph = identities.and_then(|identities| {
            GraphIdentity::of_union(&identities, |parts| self.union_column(&mut union, "", false, parts))
        });
        let mut values: Vec<_> = union.values.into_iter().map(Vec::into_iter).collect();
        let branches = inputs.into_iter().map(|input| {
            let values = values.iter_mut().filter_map(Iterator::next).collect();
            self.branch(input.plan, values, first_column)
        });
        let plan = Plan::UnionAll { columns: union.columns, branches: branches.collect() };
        Ok(Relation { graph, ..Relation::new(plan, fields) })
    }

    fn union_value(&mut self, union: &mut UnionColumns, field: &Field, values: Vec<Typed>) -> Result<Expr> {
        let (ty, nullable) = (field.value.ty(), field.value.nullable);
        if let Some((kind, database, objects, ids)) = super::graph::parts_of_all(&values) {
            let [object, id] =
                [objects, ids].map(|parts| Box::new(self.union_column(union, "", true, parts)));
            return Ok(Expr::new(ExprKind::GraphId { kind, database, object, id }, ty));
        }
        let values = values.into_iter().map(|value| self.convert(value, ty)).collect::<Result<_>>()?;
        Ok(self.union_column(union, &field.name, nullable, values))
    }

    fn union_column(
        &mut self,
        union: &mut UnionColumns,
        name: &str,
        nullable: bool,
        values: Vec<Expr>,
    ) -> Expr {
        let ty = values.first().map_or(SqlType::INT, |value| value.ty);
        let column = self.columns.add(name, ty, nullable);
        union.columns.push(column);
        union.values.push(values);
        Expr::column(column, ty)
    }

    /// `(VALUES (...), (...))`, whose columns have no names yet.
    pub(super) fn values_table(&mut self, rows: &[Vec<ast::Expr>]) -> Result<Relation> {
        let rows = rows.iter().map(|row| self.exprs(row)).collect::<Result<Vec<_>>>()?;
        let (mut columns, mut fields) = (Vec::new(), Vec::new());
        for index in 0..rows.first().map_or(0, Vec::len) {
            let mut value = self.merged(rows.iter().map(|row| &row[index]), "VALUES")?;
            let column = self.columns.add("", value.ty(), value.nullable);
            value.expr = self.columns.reference(column);
            columns.push(column);
            fields.push(Field::new("", value));
        }
        let mut converted = Vec::with_capacity(rows.len());
        for row in rows {
            let values =
                row.into_iter().zip(&fields).map(|(value, field)| self.convert(value, field.value.ty()));
            converted.push(values.collect::<Result<_>>()?);
        }
        Ok(Relation::new(Plan::Values { columns, rows: converted }, fields))
    }
}
