//! Statements about whole databases.

use super::{Expr, NamedOption};

#[derive(Debug, Clone, PartialEq)]
pub enum DatabaseStatement {
    Create(CreateDatabase),
    /// `name` is `None` for CURRENT.
    Alter {
        name: Option<String>,
        action: AlterDatabaseAction,
    },
    /// `ALTER DATABASE SCOPED CONFIGURATION SET option`, or `CLEAR PROCEDURE_CACHE` under that name.
    ScopedConfiguration(NamedOption),
    Drop {
        names: Vec<String>,
        if_exists: bool,
    },
    Backup(Backup),
    Restore(Restore),
}

#[derive(Debug, Clone, PartialEq)]
pub struct CreateDatabase {
    pub name: String,
    pub source: Option<DatabaseSource>,
    pub collation: Option<String>,
    /// Each `(NAME = ..., FILENAME = ...)` after ON.
    pub files: Vec<Vec<NamedOption>>,
    /// Each one after LOG ON.
    pub log_files: Vec<Vec<NamedOption>>,
    /// CONTAINMENT, the WITH list, and Azure's `(EDITION = ...)`.
    pub options: Vec<NamedOption>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum DatabaseSource {
    CopyOf(String),
    SnapshotOf(String),
}

#[derive(Debug, Clone, PartialEq)]
pub enum AlterDatabaseAction {
    /// `SET RECOVERY SIMPLE, SINGLE_USER, COMPATIBILITY_LEVEL = 160`: the `=` is optional.
    Set {
        options: Vec<NamedOption>,
        termination: Option<Termination>,
    },
    Rename(String),
    Collate(String),
    /// Adding, changing or removing a file or filegroup, or Azure's `MODIFY (...)`.
    Files,
}

/// What ALTER DATABASE does about other sessions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Termination {
    RollbackImmediate,
    RollbackAfter { seconds: u32 },
    NoWait,
}

/// `BACKUP DATABASE name TO DISK = file, ...`. Names and files are string literals or variables.
#[derive(Debug, Clone, PartialEq)]
pub struct Backup {
    pub database: Expr,
    pub files: Vec<Expr>,
    pub options: Vec<NamedOption>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Restore {
    pub kind: RestoreKind,
    pub source: RestoreSource,
    /// `MOVE 'a' TO 'b'` is an option named MOVE whose value is the logical name.
    pub options: Vec<NamedOption>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum RestoreKind {
    Database(Expr),
    VerifyOnly,
    HeaderOnly,
    FileListOnly,
}

#[derive(Debug, Clone, PartialEq)]
pub enum RestoreSource {
    Disk(Vec<Expr>),
    Snapshot(Expr),
}
