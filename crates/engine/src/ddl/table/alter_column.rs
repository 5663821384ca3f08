//! ALTER TABLE ... ALTER COLUMN. Each method returns the definition to rewrite the rows from, if they must be.

use hopsql_catalog::{Column, Table};
use hopsql_syntax::ast::{ColumnProperty, TypeName};
use hopsql_types::{Conversion, Result, SqlType, TypeKind};

use super::dependents::check_column_is_free;
use super::{Builder, errors, whole_number_range};

impl Builder<'_> {
    pub(super) fn alter_column(
        &mut self,
        name: &str,
        type_name: &TypeName,
        collation: Option<&str>,
        nullable: Option<bool>,
    ) -> Result<Option<Table>> {
        let old = self.column_to_alter(name)?;
        let declared = self.column_type(name, type_name, collation, old.id.0 as usize)?;
        let mut new = Column {
            sql_type: declared.sql_type,
            user_type: declared.user_type,
            nullable: nullable.or(declared.nullable).unwrap_or(old.identity.is_none()),
            ..old.clone()
        };
        self.check_alterable(old, &new)?;
        check_column_is_free(self.database, &self.table, old, Some(&new))?;
        Conversion::implicit(old.sql_type, new.sql_type)?;

        let rewrite = !holds_every_value(old.sql_type, new.sql_type) || old.nullable && !new.nullable;
        let source = rewrite.then(|| self.table.clone());
        new.fill.take_if(|_| rewrite);
        self.replace_column(new);
        Ok(source)
    }

    fn check_alterable(&self, old: &Column, new: &Column) -> Result<()> {
        let (name, from, to) = (&old.name, old.sql_type, new.sql_type);
        if old.computed.is_some() {
            return Err(errors::cannot_alter_column(name, "COMPUTED"));
        }
        if from.kind == TypeKind::RowVersion {
            return Err(errors::cannot_alter_column(name, from.kind));
        }
        if old.is_rowguidcol && to != from {
            return Err(errors::cannot_alter_column(name, "ROWGUIDCOL"));
        }
        if to.kind == TypeKind::RowVersion {
            return Err(errors::cannot_alter_to(name, to.kind));
        }
        if old.identity.is_some() && whole_number_range(to).is_none() {
            return Err(errors::bad_identity_type(name).with_state(3));
        }
        if old.identity.is_some() && new.nullable {
            return Err(errors::nullable_identity(name, &self.written_name));
        }
        self.check_properties(new)
    }

    pub(super) fn alter_property(
        &mut self,
        name: &str,
        property: ColumnProperty,
        add: bool,
    ) -> Result<Option<Table>> {
        let mut column = self.column_to_alter(name)?.clone();
        let table = self.table.display_name();
        let mut source = None;
        match property {
            ColumnProperty::RowGuid if add && self.table.columns.iter().any(|other| other.is_rowguidcol) => {
                return Err(errors::rowguid_exists(table));
            }
            ColumnProperty::RowGuid if !add && !column.is_rowguidcol => {
                return Err(errors::no_rowguid(table));
            }
            ColumnProperty::RowGuid => column.is_rowguidcol = add,
            ColumnProperty::Sparse => column.is_sparse = add,
            ColumnProperty::NotForReplication => {
                column
                    .identity
                    .as_mut()
                    .ok_or_else(|| errors::not_identity(name, table))?
                    .not_for_replication = add;
            }
            ColumnProperty::Persisted => source = self.set_persisted(&mut column, add)?,
        }
        self.check_properties(&column)?;
        self.replace_column(column);
        Ok(source)
    }

    fn set_persisted(&self, column: &mut Column, persisted: bool) -> Result<Option<Table>> {
        let table = self.table.display_name();
        if persisted && !self.is_deterministic(column)? {
            return Err(errors::nondeterministic_persisted(&column.name, table));
        }
        if !persisted {
            check_column_is_free(self.database, &self.table, column, None)?;
        }
        let computed = column.computed.as_mut().ok_or_else(|| errors::not_computed(&column.name))?;
        let was_persisted = std::mem::replace(&mut computed.persisted, persisted);
        Ok((persisted && !was_persisted).then(|| {
            let mut source = self.table.clone();
            source.columns.retain(|other| other.id != column.id);
            source
        }))
    }

    fn column_to_alter(&self, name: &str) -> Result<&Column> {
        match self.table.column_named(name) {
            None => Err(errors::no_column("ALTER", name, self.table.display_name())),
            Some(column) if column.graph.is_some() => Err(errors::graph_column_altered()),
            Some(column) => Ok(column),
        }
    }

    fn replace_column(&mut self, new: Column) {
        if let Some(column) = self.table.column_mut(new.id) {
            *column = new;
        }
    }
}

/// Whether the values stored under one type are, as they stand, values of the other.
fn holds_every_value(from: SqlType, to: SqlType) -> bool {
    let grows =
        !from.kind.is_padded() && to.length >= from.length && to == SqlType { length: to.length, ..from };
    from == to || grows || from.kind.is_integer() && to.kind.is_integer() && to.kind > from.kind
}
