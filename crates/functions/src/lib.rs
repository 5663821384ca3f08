//! The built-in functions that need neither the catalog nor the session.
//!
//! Each is declared once, as a row of its module's table: a name, how many arguments it takes, and a function
//! that resolves one call. Resolving checks the arguments' types and returns a [`Call`], which holds the types
//! to convert them to, the result's type, and the closure that evaluates a row:
//!
//! ```text
//! let call = find("LEFT")?.resolve(&[name, three], CallOptions::default())?;  // call.result is varchar(3)
//! call.evaluate(&["Alice".into(), 3.into()], &context)?                       // 'Ali'
//! ```
//!
//! Aggregates ([`AggregateKind`]) and table functions ([`TableFunction`]) follow the same two steps. Functions
//! that evaluate only some of their arguments, such as COALESCE and IIF, belong to the planner.

mod aggregate;
mod bits;
mod call;
mod context;
mod date;
mod dotnet;
mod errors;
mod hash;
pub mod json;
mod math;
mod message;
mod site;
mod string;
mod system;
mod table;

use std::sync::LazyLock;

use foldhash::HashMap;

pub use aggregate::{AggregateCall, AggregateKind, AggregateState};
pub use call::{Argument, Call, CallOptions, Function};
pub use context::{Context, Random};
pub use date::{TimeZoneInfo, at_time_zone, local_time, time_zones};
pub use dotnet::parse;
pub use json::{JsonColumn, xml_text};
pub use message::format_message;
pub use string::concatenate_past_nulls;
pub use table::{TableCall, TableFunction, TableRows, open_json_with};

static BY_NAME: LazyLock<HashMap<String, &'static Function>> =
    LazyLock::new(|| all().map(|function| (function.name().to_ascii_lowercase(), function)).collect());

/// Every scalar function that is called by name.
pub fn all() -> impl Iterator<Item = &'static Function> {
    let modules = &[bits::FUNCTIONS, dotnet::FUNCTIONS, hash::FUNCTIONS, math::FUNCTIONS, system::FUNCTIONS];
    modules.iter().chain(string::TABLES).chain(date::TABLES).chain(json::TABLES).copied().flatten()
}

/// The scalar function of this name, in any case.
pub fn find(name: &str) -> Option<&'static Function> {
    BY_NAME.get(&name.to_ascii_lowercase()).copied()
}
