//! WITH SCHEMABINDING: finds what a module uses, so that it can be kept from changing.

use std::sync::Arc;

use hopsql_catalog::{Access, Binding, Database, Module, Object, Permission};
use hopsql_planner::logical::Uses;
use hopsql_planner::{Wanted, describe_query, plan_condition, plan_expression, plan_statement};
use hopsql_syntax::ast::{Declaration, DeclarationKind, Expr, Statement, StatementKind};
use hopsql_types::Result;

use super::errors;
use crate::ddl::environment::StoredEnvironment;
use crate::ddl::{Change, DeclaredType, detached_table, resolve_type};
use crate::security;

pub(super) fn bindings(
    change: &Change,
    database: &Database,
    module: &Module,
    uses: &Uses,
) -> Result<Vec<Binding>> {
    let kind = if module.is_view() { "view" } else { "function" };
    let name = database.qualified_name(module.schema, &module.name);
    let catalog = change.catalog();
    let mut bindings = Vec::new();
    for used in uses.accesses.iter().filter(|used| used.through.is_none()) {
        let Some(home) = catalog.database(used.database) else { continue };
        let Some(object) = home.object(used.object) else { continue };
        if home.id != database.id {
            return Err(errors::invalid_for_schema_binding(
                kind,
                name,
                home.full_name(object.schema(), object.name()),
            ));
        }
        match object {
            Object::Synonym(_) => return Err(errors::synonym_in_binding()),
            Object::Module(other) if !other.schema_bound => {
                return Err(errors::uses_unbound(kind, name, home.qualified_name(other.schema, &other.name)));
            }
            _ => {}
        }
        let access = Access {
            database: home.id,
            object: used.object,
            permission: Permission::References,
            through: None,
        };
        security::check_access(&catalog, change.context(), &[access], None)?;
        let read = uses.columns.iter().filter(|(object, _)| *object == used.object);
        bindings.push(Binding { object: used.object, columns: read.map(|(_, column)| *column).collect() });
    }
    Ok(bindings)
}

/// Binds every statement of a function's body. Nothing is deferred: all that it names must exist.
pub(super) fn uses_of_body(
    database: &Database,
    module: &Module,
    body: &[Statement],
    environment: StoredEnvironment,
) -> Result<Uses> {
    let mut walk = Walk { database, module, environment, uses: Uses::default() };
    body.iter().try_for_each(|statement| walk.statement(statement))?;
    Ok(walk.uses)
}

struct Walk<'a> {
    database: &'a Database,
    module: &'a Module,
    environment: StoredEnvironment<'a>,
    uses: Uses,
}

impl Walk<'_> {
    fn statement(&mut self, statement: &Statement) -> Result<()> {
        match &statement.kind {
            StatementKind::Select(_) | StatementKind::Write(_) => {
                self.add(plan_statement(statement, &self.environment)?.uses);
            }
            StatementKind::Block(statements) => {
                statements.iter().try_for_each(|inner| self.statement(inner))?
            }
            StatementKind::If { condition, then, otherwise } => {
                self.add(plan_condition(condition, &self.environment)?.uses);
                std::iter::once(then).chain(otherwise).try_for_each(|inner| self.statement(inner))?;
            }
            StatementKind::While { condition, body } => {
                self.add(plan_condition(condition, &self.environment)?.uses);
                self.statement(body)?;
            }
            StatementKind::Return(Some(value)) | StatementKind::SetVariable { value, .. } => {
                self.expression(value)?
            }
            StatementKind::Declare(declarations) => {
                declarations.iter().try_for_each(|each| self.declare(each))?
            }
            StatementKind::DeclareCursor { definition, .. } | StatementKind::SetCursor { definition, .. } => {
                self.add(describe_query(&definition.query, &self.environment)?.uses);
            }
            // The rest name no objects, or are not allowed in a function.
            _ => {}
        }
        Ok(())
    }

    fn add(&mut self, uses: Uses) {
        self.uses.accesses.extend(uses.accesses);
        self.uses.columns.extend(uses.columns);
    }

    fn expression(&mut self, expr: &Expr) -> Result<()> {
        self.add(plan_expression(expr, Wanted::Value, &self.environment)?.uses);
        Ok(())
    }

    fn declare(&mut self, Declaration { name, kind, .. }: &Declaration) -> Result<()> {
        match kind {
            DeclarationKind::Scalar { data_type, value } => {
                value.iter().try_for_each(|value| self.expression(value))?;
                match resolve_type(self.database, self.module.schema, data_type, 1)? {
                    DeclaredType::Scalar { sql_type, .. } => {
                        self.environment.variables.push((name.clone(), sql_type))
                    }
                    DeclaredType::Table(_, table) => {
                        self.environment.tables.push((name.clone(), table, false))
                    }
                }
            }
            DeclarationKind::Table(definition) => {
                let table = detached_table(&self.environment, name, definition)?;
                self.environment.tables.push((name.clone(), Arc::new(table), false));
            }
            DeclarationKind::Cursor => {}
        }
        Ok(())
    }
}
