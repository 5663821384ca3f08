//! The columns of views and inline functions.

use hopsql_catalog::{Column, ColumnId, GraphColumn, Module, same_name};
use hopsql_planner::logical::Uses;
use hopsql_planner::{describe_inline_function, describe_query};
use hopsql_syntax::ast::Query;
use hopsql_types::{Collation, Result};

use super::errors;
use crate::ddl::environment::StoredEnvironment;
use crate::ddl::table::system_column;

/// Binds the query, sets the module's columns from it and returns the objects that it uses.
pub(super) fn describe(
    module: &mut Module,
    query: &Query,
    names: &[String],
    environment: &StoredEnvironment,
) -> Result<Uses> {
    let described = if module.is_view() {
        describe_query(query, environment)
    } else {
        describe_inline_function(query, environment)
    };
    if environment.wanted_temp_table.get() {
        return Err(errors::on_temp_table());
    }
    let described = described?;
    if described.uses.accesses.iter().any(|used| (used.database, used.object) == (module.database, module.id))
    {
        return Err(errors::view_names_itself(&module.name));
    }
    let results: Vec<_> = described.columns.iter().filter(|column| !column.hidden).collect();
    if !names.is_empty() && names.len() != results.len() {
        let error = if names.len() < results.len() { errors::too_few_names } else { errors::too_many_names };
        return Err(error(&module.name));
    }
    module.columns.clear();
    for (position, result) in results.into_iter().enumerate() {
        let (number, name) = (position + 1, names.get(position).map_or(&*result.name, String::as_str));
        if name.is_empty() {
            return Err(if module.is_view() {
                errors::unnamed_view_column(number)
            } else {
                errors::unnamed_function_column(number)
            });
        }
        if module.columns.iter().any(|earlier| same_name(&earlier.name, name)) {
            return Err(errors::repeated_column(name, &module.name));
        }
        module.columns.push(Column::new(ColumnId(number as u32), name, result.ty, result.nullable));
    }
    if module.is_view() {
        for &graph in GraphColumn::of_view(described.graph) {
            let id = ColumnId(module.columns.len() as u32 + 1);
            module.columns.push(Column { id, ..system_column(graph, described.graph, Collation::DEFAULT) });
        }
    }
    Ok(described.uses)
}
