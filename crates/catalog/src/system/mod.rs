//! The `sys` and `INFORMATION_SCHEMA` views, and the functions that read the catalog or the session.
//!
//! Both are declared as data, in [`views`] and [`functions`]: a name, SQL Server's exact types, and the
//! code for the values. The planner finds one with [`view`] or [`function`], and the executor runs it
//! against a [`SessionState`]. They show only what the reader has some permission on.

mod errors;
mod function;
mod functions;
mod scope;
mod session;
mod view;
mod views;

pub use function::{Function, Signature, function};
pub use session::{ServerInfo, SessionInfo, SessionState, SessionStatus};
pub use view::{View, view};

/// The version of SQL Server that we report, by which drivers and tools choose their SQL.
pub const VERSION: [u16; 4] = [16, 0, 4135, 4];
