//! The numbers that name things in the catalog. They are the ones that the `sys` views show.

use hopsql_types::{DateTime, SqlType, Value};
use serde::{Deserialize, Serialize};

macro_rules! id {
    ($(#[$doc:meta])* $name:ident($number:ty)) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $name(pub $number);

        impl std::fmt::Display for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(formatter)
            }
        }
    };
}

id! {
    /// The id of a dropped database is given to a later one.
    DatabaseId(i32)
}
id! {
    /// Unique within a database and positive. A copy of a database keeps the ids of its source.
    ObjectId(i32)
}
id! { SchemaId(i32) }
id! {
    /// A column of a table or view, from 1. It survives the dropping of other columns and is never reused.
    ColumnId(u32)
}
id! {
    /// `sys.indexes.index_id`: 1 is the clustered index.
    IndexId(i32)
}
id! {
    /// `sys.types.user_type_id` of an alias or table type.
    TypeId(i32)
}
id! {
    /// A login or server role of the server, or a user or role of one database.
    PrincipalId(i32)
}

impl DatabaseId {
    pub const MASTER: Self = Self(1);
    pub const TEMPDB: Self = Self(2);
    pub const MODEL: Self = Self(3);
    pub const MSDB: Self = Self(4);

    pub fn is_system(self) -> bool {
        self <= Self::MSDB
    }
}

impl SchemaId {
    pub const DBO: Self = Self(1);
    pub const GUEST: Self = Self(2);
    pub const INFORMATION_SCHEMA: Self = Self(3);
    pub const SYS: Self = Self(4);

    /// False for the four above and for the schemas of the fixed roles.
    pub fn is_user_defined(self) -> bool {
        self > Self::SYS && self.0 < PrincipalId::DB_OWNER.0
    }
}

impl IndexId {
    pub const CLUSTERED: Self = Self(1);
    pub const OUTGOING: Self = Self(-1);
    pub const INCOMING: Self = Self(-2);
}

impl TypeId {
    /// The built-in alias of `nvarchar(128) NOT NULL`. No [`crate::UserType`] stands for it.
    pub const SYSNAME: Self = Self(256);
}

/// The fixed principals of a database.
impl PrincipalId {
    pub const PUBLIC: Self = Self(0);
    pub const DBO: Self = Self(1);
    pub const GUEST: Self = Self(2);
    pub const DB_OWNER: Self = Self(16384);
    pub const DB_ACCESSADMIN: Self = Self(16385);
    pub const DB_SECURITYADMIN: Self = Self(16386);
    pub const DB_DDLADMIN: Self = Self(16387);
    pub const DB_BACKUPOPERATOR: Self = Self(16389);
    pub const DB_DATAREADER: Self = Self(16390);
    pub const DB_DATAWRITER: Self = Self(16391);
    pub const DB_DENYDATAREADER: Self = Self(16392);
    pub const DB_DENYDATAWRITER: Self = Self(16393);
}

/// The fixed principals of the server.
impl PrincipalId {
    pub const SA: Self = Self(1);
    pub const SERVER_PUBLIC: Self = Self(2);
    pub const SYSADMIN: Self = Self(3);
    pub const SECURITYADMIN: Self = Self(4);
    pub const SERVERADMIN: Self = Self(5);
    pub const SETUPADMIN: Self = Self(6);
    pub const PROCESSADMIN: Self = Self(7);
    pub const DISKADMIN: Self = Self(8);
    pub const DBCREATOR: Self = Self(9);
    pub const BULKADMIN: Self = Self(10);
}

/// Milliseconds since 1970 in UTC.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Timestamp(pub i64);

impl Timestamp {
    pub fn now() -> Self {
        let elapsed = std::time::UNIX_EPOCH.elapsed().unwrap_or_default();
        Self(elapsed.as_millis() as i64)
    }

    /// As a `datetime`.
    pub fn to_value(self) -> Value {
        const DAYS_BEFORE_1970: i64 = 719_162;
        let ticks = (self.0 + DAYS_BEFORE_1970 * 86_400_000).saturating_mul(10_000);
        DateTime::from_ticks(ticks).and_then(|moment| moment.round_to(SqlType::DATETIME)).into()
    }
}
