//! The names of a session's temporary tables and procedures.
//!
//! They are ordinary objects in tempdb. A `#name` is stored under a suffixed name, so that sessions
//! and nested scopes can each have their own; a `##name` is stored as it is.

use std::sync::atomic::{AtomicU64, Ordering};

use hopsql_catalog::{Catalog, DatabaseId, Object, ObjectId, SchemaId, same_name, temp_name};
use hopsql_types::Result;

use super::Session;

static NEXT_SUFFIX: AtomicU64 = AtomicU64::new(1);

/// The catalog says which of these exist: creating or dropping one may have been rolled back.
#[derive(Default)]
pub(crate) struct TempTables {
    entries: Vec<Entry>,
}

struct Entry {
    name: String,
    stored_name: String,
    /// How many frames were running when it was created. It ends with the last of them, or at 0
    /// with the session.
    scope: usize,
    /// Which `##name` is ours: another session may make one of that name after ours is dropped.
    global_id: Option<ObjectId>,
}

fn is_global(name: &str) -> bool {
    name.starts_with("##")
}

fn stored<'a>(catalog: &'a Catalog, stored_name: &str) -> Option<&'a Object> {
    catalog.database(DatabaseId::TEMPDB)?.resolve(None, stored_name, SchemaId::DBO)
}

impl TempTables {
    /// The innermost object of that name.
    pub fn find<'a>(&self, catalog: &'a Catalog, name: &str) -> Option<&'a Object> {
        if is_global(name) {
            return stored(catalog, name);
        }
        let named = self.entries.iter().filter(|entry| same_name(&entry.name, name));
        let existing = named.filter_map(|entry| Some((entry.scope, stored(catalog, &entry.stored_name)?)));
        existing.max_by_key(|(scope, _)| *scope).map(|(_, object)| object)
    }
}

impl Session {
    /// The name to create a temporary object under. It is the same each time in one scope, so that
    /// creating it twice fails as for any object.
    pub(crate) fn reserve_temp_name(&mut self, name: &str) -> String {
        let scope = if is_global(name) { 0 } else { self.nesting_level() };
        let entries = &mut self.temp_tables.entries;
        if let Some(entry) = entries.iter().find(|entry| entry.scope == scope && same_name(&entry.name, name))
        {
            return entry.stored_name.clone();
        }
        let stored_name = match is_global(name) {
            true => name.to_owned(),
            false => temp_name::with_suffix(name, NEXT_SUFFIX.fetch_add(1, Ordering::Relaxed)),
        };
        entries.push(Entry {
            name: name.to_owned(),
            stored_name: stored_name.clone(),
            scope,
            global_id: None,
        });
        stored_name
    }

    /// Runs a statement that may create temporary objects. The `##` ones that it creates are ours to
    /// drop, and a procedure lasts as long as the session.
    pub(crate) fn adopting_temp_objects<T>(&mut self, run: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let before = self.catalog();
        let result = run(self)?;
        let after = self.catalog();
        for entry in &mut self.temp_tables.entries {
            if let (None, Some(created)) =
                (stored(&before, &entry.stored_name), stored(&after, &entry.stored_name))
            {
                entry.global_id = is_global(&entry.name).then(|| created.id());
                entry.scope = if created.as_module().is_some() { 0 } else { entry.scope };
            }
        }
        Ok(result)
    }

    /// Drops the temporary objects of this scope and deeper ones.
    pub(crate) fn drop_temp_objects(&mut self, scope: usize) {
        let ended = self.temp_tables.entries.extract_if(.., |entry| entry.scope >= scope);
        let ended: Vec<Entry> = ended.collect();
        if !ended.is_empty() {
            let catalog = self.catalog();
            let ids = ended.iter().filter_map(|entry| match is_global(&entry.name) {
                true => entry.global_id,
                false => stored(&catalog, &entry.stored_name).map(Object::id),
            });
            self.transaction.abandoned.extend(ids);
            self.drop_abandoned();
        }
    }

    /// Objects that nothing can name any more are dropped between transactions, so that no
    /// rollback can bring them back.
    pub(super) fn drop_abandoned(&mut self) {
        if self.transaction.abandoned.is_empty() || self.transaction.is_open() {
            return;
        }
        let ids = std::mem::take(&mut self.transaction.abandoned);
        let locker = self.engine.store.locker(self.id(), hopsql_types::Cancel::new());
        locker.set_timeout(Some(std::time::Duration::from_secs(60)));
        let mut transaction = hopsql_catalog::Transaction::begin(&self.engine.store, &locker);
        let dropped = ids.into_iter().try_for_each(|id| {
            loop {
                transaction.refresh();
                if transaction
                    .catalog()
                    .database(DatabaseId::TEMPDB)
                    .and_then(|tempdb| tempdb.object(id))
                    .is_none()
                {
                    return Ok(());
                }
                match transaction.remove_object(DatabaseId::TEMPDB, id) {
                    Err(error) if hopsql_storage::is_restart(&error) => {}
                    result => return result.map(drop),
                }
            }
        });
        if let Err(error) = dropped.and_then(|()| transaction.commit()) {
            tracing::warn!("temporary objects stay until the server restarts: {}", error.message);
        }
    }
}
