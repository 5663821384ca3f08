//! The T-SQL syntax tree.
//!
//! Identifiers are plain strings with their brackets or quotes removed and their case kept.
//! Variable names keep their `@`. Lines count from 1 at the start of the batch. The tree's depth is
//! bounded (see [`crate::MAX_DEPTH`]), so recursive passes over it are safe on a session's stack.

mod database;
mod ddl;
mod expr;
mod graph;
mod module;
mod name;
mod program;
mod query;
mod security;
mod statement;
mod table;
mod write;

pub use database::*;
pub use ddl::*;
pub use expr::*;
pub use graph::*;
pub use module::*;
pub use name::*;
pub use program::*;
pub use query::*;
pub use security::*;
pub use statement::*;
pub use table::*;
pub use write::*;
