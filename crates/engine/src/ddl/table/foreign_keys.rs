//! Foreign keys: what they may reference, and which referential actions they may have.

use std::collections::HashSet;

use hopsql_catalog::{
    Column, ColumnId, Enforcement, ForeignKey, Index, ObjectId, ReferentialAction, Table, Timestamp,
    TriggerEvent,
};
use hopsql_syntax::ast::{self, ColumnName};
use hopsql_types::{Result, TypeKind};

use super::builder::ConstraintName;
use super::{Builder, errors};

impl Builder<'_> {
    pub(super) fn add_foreign_key(&mut self, name: Option<&str>, written: &ast::ForeignKey) -> Result<()> {
        if super::is_temporary(&self.table) {
            self.warnings.push(errors::foreign_key_skipped(name.unwrap_or(self.table.display_name())));
            return Ok(());
        }
        let only_column =
            written.columns.first().filter(|_| written.columns.len() == 1).map(ColumnName::as_str);
        let ConstraintName { id, name, is_system_named } = self.name_constraint(name, "FK", only_column)?;
        let parent = self.referenced_table(&name, &written.referenced_table)?;
        let columns = self.referencing_columns(&name, written)?;
        let (referenced_columns, index) = referenced_key(&name, written, parent, &self.written_name)?;
        let key = ForeignKey {
            id,
            name,
            is_system_named,
            created: Timestamp::now(),
            columns,
            referenced_table: parent.id,
            referenced_columns,
            referenced_index: index.id,
            on_delete: action(written.on_delete),
            on_update: action(written.on_update),
            enforcement: Enforcement::default(),
        };
        for (own, theirs) in key.columns.iter().zip(&key.referenced_columns) {
            if let Some((own, theirs)) = self.table.column(*own).zip(parent.column(*theirs)) {
                let names = (
                    format!("{}.{}", written.referenced_table, theirs.name),
                    format!("{}.{}", self.table.name, own.name),
                );
                check_types(&key, own, theirs, &names)?;
                check_actions(&key, own, &names)?;
            }
        }
        self.attach(key)
    }

    fn attach(&mut self, key: ForeignKey) -> Result<()> {
        let acts = |action| action != ReferentialAction::NoAction;
        let updates =
            acts(key.on_update) || acts(key.on_delete) && key.on_delete != ReferentialAction::Cascade;
        if key.on_delete == ReferentialAction::Cascade && self.has_instead_of_trigger(TriggerEvent::Delete)
            || updates && self.has_instead_of_trigger(TriggerEvent::Update)
        {
            return Err(errors::cascade_with_trigger(&key.name, &self.table.name));
        }
        let (name, cascades) = (key.name.clone(), acts(key.on_delete) || acts(key.on_update));
        self.referenced.push(key.referenced_table);
        self.table.foreign_keys.push(key);
        match cascades && self.has_tangled_cascades() {
            true => Err(errors::cascade_paths(name, &self.table.name)),
            false => Ok(()),
        }
    }

    fn referenced_table(&self, key: &str, name: &ast::ObjectName) -> Result<&Table> {
        if name.is_temporary() {
            return Err(errors::key_to_temp_table(key));
        }
        if self.is_in_other_database(name) {
            return Err(errors::cross_database_key(name));
        }
        let id = self.find_referenced(name).ok_or_else(|| errors::no_referenced_table(key, name))?;
        self.table_with_id(id).ok_or_else(|| errors::references_non_table(key, name))
    }

    fn referencing_columns(&self, key: &str, written: &ast::ForeignKey) -> Result<Vec<ColumnId>> {
        let mut columns = Vec::new();
        for name in &written.columns {
            let column = find_column(&self.table, name);
            let column = column.ok_or_else(|| errors::no_referencing_column(key, name, &self.table.name))?;
            if column.graph.is_some() {
                return Err(errors::constraint_on_graph_column(name));
            }
            if !column.is_stored() {
                return Err(errors::unpersisted_in_constraint(
                    name,
                    &self.table.name,
                    "FOREIGN KEY CONSTRAINT",
                ));
            }
            if columns.contains(&column.id) {
                return Err(errors::repeated_column("foreign key", name));
            }
            columns.push(column.id);
        }
        Ok(columns)
    }

    pub(super) fn has_instead_of_trigger(&self, event: TriggerEvent) -> bool {
        let mut triggers = self.database.triggers_on(self.table.id).filter_map(|module| module.trigger());
        triggers.any(|trigger| trigger.instead_of && trigger.events.contains(&event))
    }

    /// Whether some DELETE or UPDATE would now reach a table twice. SQL Server requires the referential
    /// actions that one statement sets off to form a tree.
    pub(super) fn has_tangled_cascades(&self) -> bool {
        let mut roots = vec![self.table.id];
        let mut next = 0;
        while let Some(table) = roots.get(next).and_then(|id| self.table_with_id(*id)) {
            let keys = table.foreign_keys.iter().map(|key| key.referenced_table);
            let clauses = table.edge_constraints.iter().flat_map(|constraint| &constraint.clauses);
            for parent in keys.chain(clauses.flat_map(|clause| [clause.from, clause.to])) {
                if !roots.contains(&parent) {
                    roots.push(parent);
                }
            }
            next += 1;
        }
        roots
            .into_iter()
            .any(|root| self.reaches_twice(root, None) || self.reaches_twice(root, Some(Changed::Any)))
    }

    /// Follows a DELETE (`None`) or an UPDATE of `root`.
    fn reaches_twice(&self, root: ObjectId, update: Option<Changed>) -> bool {
        let mut reached = HashSet::from([root]);
        let mut pending = vec![(root, update)];
        while let Some((parent, update)) = pending.pop() {
            let others = self.database.dependents(parent).filter_map(|object| object.as_table());
            for child in
                others.map(|table| &**table).filter(|table| table.id != self.table.id).chain([&self.table])
            {
                for effect in effects(child, parent, update) {
                    if !reached.insert(child.id) {
                        return true;
                    }
                    pending.push((child.id, effect));
                }
            }
        }
        false
    }
}

/// The columns that an update changes.
#[derive(Clone, Copy)]
enum Changed<'a> {
    Any,
    Only(&'a [ColumnId]),
}

/// What deleting from `parent`, or updating it, does to `child`: once for each constraint that acts.
fn effects<'a>(child: &'a Table, parent: ObjectId, update: Option<Changed>) -> Vec<Option<Changed<'a>>> {
    let mut effects = Vec::new();
    for key in child.foreign_keys.iter().filter(|key| key.referenced_table == parent) {
        let action = match update {
            None => key.on_delete,
            Some(Changed::Only(columns)) if !columns.iter().any(|id| key.referenced_columns.contains(id)) => {
                continue;
            }
            Some(_) => key.on_update,
        };
        match action {
            ReferentialAction::NoAction => {}
            ReferentialAction::Cascade if update.is_none() => effects.push(None),
            _ => effects.push(Some(Changed::Only(&key.columns))),
        }
    }
    let cascades = |constraint: &hopsql_catalog::EdgeConstraint| {
        constraint.on_delete == ReferentialAction::Cascade && constraint.names(parent)
    };
    if update.is_none() && child.edge_constraints.iter().any(cascades) {
        effects.push(None);
    }
    effects
}

fn find_column<'a>(table: &'a Table, name: &ColumnName) -> Option<&'a Column> {
    match name {
        ColumnName::Named(name) => table.column_named(name),
        ColumnName::Pseudo(pseudo) => table.pseudo_column(pseudo.as_str()),
    }
}

/// The referenced columns, and the unique index that has exactly those.
fn referenced_key<'a>(
    key: &str,
    written: &ast::ForeignKey,
    parent: &'a Table,
    child: &str,
) -> Result<(Vec<ColumnId>, &'a Index)> {
    let table = &written.referenced_table;
    let columns: Vec<_> = if written.referenced_columns.is_empty() {
        let primary = parent.primary_key().ok_or_else(|| errors::no_referenced_primary_key(key, table))?;
        if primary.keys.len() != written.columns.len() {
            return Err(errors::primary_key_width(key, table));
        }
        primary.key_columns().filter_map(|id| parent.column(id)).collect()
    } else {
        let find =
            |name| find_column(parent, name).ok_or_else(|| errors::no_referenced_column(key, name, table));
        written.referenced_columns.iter().map(find).collect::<Result<_>>()?
    };
    if columns.len() != written.columns.len() {
        return Err(errors::key_widths_differ(child));
    }
    if columns.iter().any(|column| column.graph.is_some()) {
        return Err(errors::key_to_graph_id());
    }
    let columns: Vec<_> = columns.into_iter().map(|column| column.id).collect();
    let index = parent.declared_indexes().find(|index| {
        let same_columns =
            index.keys.len() == columns.len() && index.key_columns().all(|id| columns.contains(&id));
        index.unique && index.is_usable() && index.filter.is_none() && same_columns
    });
    Ok((columns, index.ok_or_else(|| errors::no_candidate_key(table, key))?))
}

fn check_types(
    key: &ForeignKey,
    own: &Column,
    theirs: &Column,
    (parent, child): &(String, String),
) -> Result<()> {
    let (left, right) = (own.sql_type, theirs.sql_type);
    let acts = (key.on_delete, key.on_update) != (ReferentialAction::NoAction, ReferentialAction::NoAction);
    if !theirs.is_stored() {
        Err(errors::references_unpersisted(&key.name, parent))
    } else if left.kind != right.kind {
        Err(errors::key_types_differ(parent, child, &key.name))
    } else if (left.length, left.precision, left.scale) != (right.length, right.precision, right.scale) {
        Err(errors::key_lengths_differ(parent, child, &key.name))
    } else if left.collation != right.collation {
        Err(errors::key_collations_differ(parent, child, &key.name))
    } else if acts && left.kind == TypeKind::RowVersion {
        Err(errors::cascade_on_rowversion(parent, child, &key.name))
    } else {
        Ok(())
    }
}

fn check_actions(key: &ForeignKey, column: &Column, (_, child): &(String, String)) -> Result<()> {
    use ReferentialAction::*;
    let has = |action| key.on_delete == action || key.on_update == action;
    if column.computed.is_some() && key.on_update != NoAction {
        Err(errors::update_action_on_computed(&key.name, &column.name))
    } else if column.computed.is_some() && matches!(key.on_delete, SetNull | SetDefault) {
        Err(errors::delete_action_on_computed(&key.name, &column.name))
    } else if !column.nullable && has(SetNull) {
        Err(errors::set_null_not_nullable(&key.name))
    } else if !column.nullable && has(SetDefault) && column.default.is_none() {
        Err(errors::set_default_without_default(&key.name))
    } else if column.identity.is_some() && key.on_update == Cascade {
        Err(errors::cascade_to_identity(&key.name, child))
    } else {
        Ok(())
    }
}

fn action(written: ast::ReferentialAction) -> ReferentialAction {
    match written {
        ast::ReferentialAction::NoAction => ReferentialAction::NoAction,
        ast::ReferentialAction::Cascade => ReferentialAction::Cascade,
        ast::ReferentialAction::SetNull => ReferentialAction::SetNull,
        ast::ReferentialAction::SetDefault => ReferentialAction::SetDefault,
    }
}
