//! HopSQL: a database server that speaks SQL Server's wire protocol, T-SQL and SQL Graph.
//!
//! [`Server`] runs one inside a Rust program or test:
//!
//! ```no_run
//! let server = hopsql::Server::ephemeral()?;
//! let connection_string = server.connection_string();
//! // The server stops, and its data goes, when `server` is dropped.
//! # Ok::<(), hopsql::Error>(())
//! ```

mod cli;
mod client;
mod config;
mod error;
mod import;
mod instance;
mod script;
mod server;
mod startup;

pub use config::Config;
pub use error::Error;
pub use instance::Server;

/// The `hopsql` program. Not part of the library's interface.
#[doc(hidden)]
pub use cli::main;
