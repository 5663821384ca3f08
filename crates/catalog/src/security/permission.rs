//! Permissions, the things that they are granted on, and which permission implies which.

use serde::{Deserialize, Serialize};

use crate::{ObjectId, PrincipalId, SchemaId, TypeId};

/// Something that permissions are granted on. `Server` and `Login` are the server's; the rest are within
/// one database.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Securable {
    Server,
    /// A login or server role.
    Login(PrincipalId),
    Database,
    Schema(SchemaId),
    Object(ObjectId),
    Type(TypeId),
    /// A user or database role.
    Principal(PrincipalId),
}

impl Securable {
    /// `class`, `class_desc` and `major_id` of `sys.database_permissions` and `sys.server_permissions`.
    pub fn describe(self) -> (u8, &'static str, i32) {
        match self {
            Self::Server => (100, "SERVER", 0),
            Self::Login(login) => (101, "SERVER_PRINCIPAL", login.0),
            Self::Database => (0, "DATABASE", 0),
            Self::Object(object) => (1, "OBJECT_OR_COLUMN", object.0),
            Self::Schema(schema) => (3, "SCHEMA", schema.0),
            Self::Principal(principal) => (4, "DATABASE_PRINCIPAL", principal.0),
            Self::Type(user_type) => (6, "TYPE", user_type.0),
        }
    }

    pub fn is_of_server(self) -> bool {
        matches!(self, Self::Server | Self::Login(_))
    }
}

/// The owner and the grants of one securable.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Protection {
    /// Only for an object or type that is not owned with its schema.
    pub owner: Option<PrincipalId>,
    pub grants: Vec<Grant>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Grant {
    pub permission: Permission,
    pub state: GrantState,
    pub grantee: PrincipalId,
    pub grantor: PrincipalId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum GrantState {
    Grant,
    GrantWithGrantOption,
    Deny,
}

impl GrantState {
    /// `state` and `state_desc`.
    pub fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::Grant => ("G", "GRANT"),
            Self::GrantWithGrantOption => ("W", "GRANT_WITH_GRANT_OPTION"),
            Self::Deny => ("D", "DENY"),
        }
    }
}

/// Each row: the variant, its name, its type code, and the classes that it can be granted on, as letters:
/// serVer, Login, Database, Schema, Object, Type, Principal.
macro_rules! permissions {
    ($($variant:ident $name:literal $code:literal $classes:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub enum Permission { $($variant,)* }

        impl Permission {
            pub const ALL: &[Permission] = &[$(Self::$variant,)*];

            fn row(self) -> (&'static str, &'static str, &'static str) {
                match self { $(Self::$variant => ($name, $code, $classes),)* }
            }
        }
    };
}

permissions! {
    Select "SELECT" "SL" "DSO",
    Insert "INSERT" "IN" "DSO",
    Update "UPDATE" "UP" "DSO",
    Delete "DELETE" "DL" "DSO",
    Execute "EXECUTE" "EX" "DSOT",
    References "REFERENCES" "RF" "DSOT",
    Alter "ALTER" "AL" "LDSOP",
    Control "CONTROL" "CL" "LDSOTP",
    TakeOwnership "TAKE OWNERSHIP" "TO" "LDSOTP",
    ViewDefinition "VIEW DEFINITION" "VW" "LDSOTP",
    ViewChangeTracking "VIEW CHANGE TRACKING" "VWCT" "SO",
    Impersonate "IMPERSONATE" "IM" "LP",
    Connect "CONNECT" "CO" "D",
    CreateTable "CREATE TABLE" "CRTB" "D",
    CreateView "CREATE VIEW" "CRVW" "D",
    CreateProcedure "CREATE PROCEDURE" "CRPR" "D",
    CreateFunction "CREATE FUNCTION" "CRFN" "D",
    CreateSchema "CREATE SCHEMA" "CRSM" "D",
    CreateSynonym "CREATE SYNONYM" "CRSN" "D",
    CreateType "CREATE TYPE" "CRTY" "D",
    CreateRole "CREATE ROLE" "CRRL" "D",
    CreateSequence "CREATE SEQUENCE" "CRSO" "S",
    CreateDatabase "CREATE DATABASE" "CRDB" "D",
    AlterAnySchema "ALTER ANY SCHEMA" "ALSM" "D",
    AlterAnyUser "ALTER ANY USER" "ALUS" "D",
    AlterAnyRole "ALTER ANY ROLE" "ALRL" "D",
    BackupDatabase "BACKUP DATABASE" "BADB" "D",
    BackupLog "BACKUP LOG" "BALO" "D",
    Checkpoint "CHECKPOINT" "CP" "D",
    Showplan "SHOWPLAN" "SPLN" "D",
    Unmask "UNMASK" "UMSK" "DSO",
    ViewDatabaseState "VIEW DATABASE STATE" "VWDS" "D",
    ConnectSql "CONNECT SQL" "COSQ" "V",
    ConnectAnyDatabase "CONNECT ANY DATABASE" "CADB" "V",
    ControlServer "CONTROL SERVER" "CL" "V",
    CreateAnyDatabase "CREATE ANY DATABASE" "CRDB" "V",
    CreateServerRole "CREATE SERVER ROLE" "CRSR" "V",
    AlterAnyDatabase "ALTER ANY DATABASE" "ALDB" "V",
    AlterAnyLogin "ALTER ANY LOGIN" "ALLG" "V",
    AlterAnyConnection "ALTER ANY CONNECTION" "ALCO" "V",
    AlterAnyServerRole "ALTER ANY SERVER ROLE" "ALSR" "V",
    AlterServerState "ALTER SERVER STATE" "ALSS" "V",
    AlterSettings "ALTER SETTINGS" "ALST" "V",
    AlterTrace "ALTER TRACE" "ALTR" "V",
    AdministerBulkOperations "ADMINISTER BULK OPERATIONS" "ADBO" "V",
    ImpersonateAnyLogin "IMPERSONATE ANY LOGIN" "IAL" "V",
    SelectAllUserSecurables "SELECT ALL USER SECURABLES" "SUS" "V",
    Shutdown "SHUTDOWN" "SHDN" "V",
    ViewAnyDatabase "VIEW ANY DATABASE" "VWDB" "V",
    ViewAnyDefinition "VIEW ANY DEFINITION" "VWAD" "V",
    ViewServerState "VIEW SERVER STATE" "VWSS" "V",
}

impl Permission {
    /// As `GRANT` spells it.
    pub fn name(self) -> &'static str {
        self.row().0
    }

    /// `sys.database_permissions.type`, without its padding.
    pub fn code(self) -> &'static str {
        self.row().1
    }

    /// From words in any case that are one space apart.
    pub fn named(name: &str) -> Option<Self> {
        let name = if name.eq_ignore_ascii_case("EXEC") { "EXECUTE" } else { name };
        Self::ALL.iter().copied().find(|permission| permission.name().eq_ignore_ascii_case(name))
    }

    pub fn applies_to(self, securable: Securable) -> bool {
        self.row().2.contains(match securable {
            Securable::Server => 'V',
            Securable::Login(_) => 'L',
            Securable::Database => 'D',
            Securable::Schema(_) => 'S',
            Securable::Object(_) => 'O',
            Securable::Type(_) => 'T',
            Securable::Principal(_) => 'P',
        })
    }
}
