//! What `sys.databases` tells of a database: its name, owner, state and options.

use std::collections::BTreeMap;

use hopsql_storage::{CounterId, Store};
use hopsql_types::Collation;
use serde::{Deserialize, Serialize};

use crate::{DatabaseId, PrincipalId, Timestamp};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct DatabaseSettings {
    pub id: DatabaseId,
    pub name: String,
    /// The login that is `dbo` here.
    pub owner: PrincipalId,
    pub created: Timestamp,
    pub collation: Collation,
    pub compatibility_level: u8,
    /// The source of a database snapshot.
    pub snapshot_of: Option<DatabaseId>,
    pub offline: bool,
    pub read_only: bool,
    pub user_access: UserAccess,
    pub allow_snapshot_isolation: bool,
    pub read_committed_snapshot: bool,
    pub recursive_triggers: bool,
    /// Options that are only reported, by their names in `ALTER DATABASE SET`, all in upper case:
    /// `RECOVERY` is `SIMPLE`, `AUTO_SHRINK` is `ON`. One that was never set is absent.
    pub options: BTreeMap<String, String>,
    /// The last object id given out.
    pub object_ids: CounterId,
    /// The last rowversion given out, or nothing before the first.
    pub row_version: CounterId,
}

/// The numbers are those of `sys.databases.user_access`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum UserAccess {
    #[default]
    Multi = 0,
    Single = 1,
    Restricted = 2,
}

impl DatabaseSettings {
    /// An online database with the default options, owned by `sa`.
    pub fn new(store: &Store, id: DatabaseId, name: &str, collation: Collation) -> Self {
        Self {
            id,
            name: name.to_owned(),
            owner: PrincipalId::SA,
            created: Timestamp::now(),
            collation,
            compatibility_level: 160,
            snapshot_of: None,
            offline: false,
            read_only: false,
            user_access: UserAccess::Multi,
            allow_snapshot_isolation: matches!(id, DatabaseId::MASTER | DatabaseId::MSDB),
            read_committed_snapshot: false,
            recursive_triggers: false,
            options: BTreeMap::new(),
            object_ids: store.new_counter(id == DatabaseId::TEMPDB),
            row_version: store.new_counter(id == DatabaseId::TEMPDB),
        }
    }

    /// Whether one of [`DatabaseSettings::options`] is `ON`; `None` if it was never set.
    pub fn is_on(&self, option: &str) -> Option<bool> {
        self.options.get(option).map(|value| value == "ON")
    }
}
