//! What stands in the way of dropping, altering or renaming a column.

use hopsql_catalog::{Column, Database, Index, Table};
use hopsql_types::{Length, Result, SqlError, SqlType};

use super::errors;

/// Refuses to drop a column (`new` is `None`) or to alter it while something depends on what would change.
/// SQL Server names each dependent with error 5074, in this order, and then raises 4922.
pub(super) fn check_column_is_free(
    database: &Database,
    table: &Table,
    old: &Column,
    new: Option<&Column>,
) -> Result<()> {
    let changes = |differs: fn(&Column, &Column) -> bool| new.is_none_or(|new| differs(old, new));
    let kind_changes = changes(|old, new| {
        old.sql_type.kind != new.sql_type.kind || old.sql_type.is_max() != new.sql_type.is_max()
    });
    let meaning_changes =
        kind_changes || changes(|old, new| old.sql_type.collation != new.sql_type.collation);
    let reads = |columns: &[_]| columns.contains(&old.id);

    let mut dependents: Vec<(&str, &str)> = Vec::new();
    let default_is_stale = changes(|old, new| old.sql_type.kind != new.sql_type.kind);
    dependents
        .extend(old.default.iter().filter(|_| default_is_stale).map(|default| ("object", &*default.name)));
    dependents.extend(computed_readers(table, old).map(|name| ("column", name)));
    let filtered = table
        .indexes
        .iter()
        .filter(|index| index.filter.as_ref().is_some_and(|filter| reads(&filter.columns)));
    dependents.extend(filtered.map(|index| ("index", &*index.name)));
    dependents.extend(check_readers(table, old).filter(|_| meaning_changes).map(|name| ("object", name)));
    dependents.extend(bound_readers(database, table, old).map(|name| ("object", name)));
    for index in &table.indexes {
        let holds = index.key_columns().any(|key| key == old.id) || reads(&index.included);
        if holds && new.is_none_or(|new| breaks_index(index, old, new)) {
            dependents.push((if index.constraint.is_some() { "object" } else { "index" }, &index.name));
        }
    }
    let statistics = table.statistics.iter().filter(|statistics| {
        reads(&statistics.columns) && meaning_changes
            || statistics.filter.as_ref().is_some_and(|filter| reads(&filter.columns))
    });
    dependents.extend(statistics.map(|statistics| ("statistics", &*statistics.name)));
    if changes(|old, new| old.sql_type != new.sql_type) {
        let own = table.foreign_keys.iter().filter(|key| {
            reads(&key.columns) || key.referenced_table == table.id && reads(&key.referenced_columns)
        });
        let others = database
            .foreign_keys_to(table.id)
            .filter(|(child, key)| child.id != table.id && reads(&key.referenced_columns));
        dependents.extend(own.chain(others.map(|(_, key)| key)).map(|key| ("object", &*key.name)));
    }

    let statement = if new.is_some() { "ALTER TABLE ALTER COLUMN" } else { "ALTER TABLE DROP COLUMN" };
    let named = dependents.into_iter().map(|(kind, name)| errors::column_in_use(kind, name, &old.name));
    match named.reduce(SqlError::followed_by) {
        Some(error) => Err(error.followed_by(errors::column_statement_failed(statement, &old.name))),
        None => Ok(()),
    }
}

/// An indexed column may only grow longer, or become nullable outside a primary key.
fn breaks_index(index: &Index, old: &Column, new: &Column) -> bool {
    let (from, to) = (old.sql_type, new.sql_type);
    let grows = !from.kind.is_padded() && to.length != Length::Max && to.length > from.length;
    let type_holds = to == from || grows && to == SqlType { length: to.length, ..from };
    !type_holds || old.nullable && !new.nullable || new.nullable && index.is_primary_key()
}

/// Whether the text of some stored expression or schema-bound module names the column.
pub(in crate::ddl) fn enforced_dependent(database: &Database, table: &Table, column: &Column) -> bool {
    let mut readers = computed_readers(table, column).chain(check_readers(table, column));
    readers.next().is_some() || bound_readers(database, table, column).next().is_some()
}

fn computed_readers<'a>(table: &'a Table, column: &'a Column) -> impl Iterator<Item = &'a str> {
    let reads = |other: &&Column| {
        other.computed.as_ref().is_some_and(|computed| computed.expression.columns.contains(&column.id))
    };
    table.columns.iter().filter(reads).map(|other| other.name.as_str())
}

fn check_readers<'a>(table: &'a Table, column: &'a Column) -> impl Iterator<Item = &'a str> {
    let checks = table
        .checks
        .iter()
        .filter(|check| check.expression.columns.contains(&column.id) || check.column == Some(column.id));
    checks.map(|check| check.name.as_str())
}

fn bound_readers<'a>(
    database: &'a Database,
    table: &'a Table,
    column: &'a Column,
) -> impl Iterator<Item = &'a str> {
    let modules = database.dependents(table.id).filter_map(|object| object.as_module());
    let readers = modules.filter(|module| {
        module
            .bindings
            .iter()
            .any(|binding| binding.object == table.id && binding.columns.contains(&column.id))
    });
    readers.map(|module| module.name.as_str())
}
