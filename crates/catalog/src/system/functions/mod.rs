//! The declarations of the functions. [`super::function`] explains their form.

mod graph;
mod metadata;
mod object_property;
mod security;
mod server;
mod session;

use hopsql_types::{SqlType, Value};

use super::function::Body;
pub(super) use security::securable;

pub(super) const DECLARED: &[&[(&str, Body)]] = &[
    graph::CATALOG_FUNCTIONS,
    metadata::CATALOG_FUNCTIONS,
    object_property::CATALOG_FUNCTIONS,
    security::CATALOG_FUNCTIONS,
    server::CATALOG_FUNCTIONS,
    server::SESSION_FUNCTIONS,
    session::SESSION_FUNCTIONS,
];

/// A sql_variant that holds an int.
pub(super) fn int_variant(value: impl Into<Value>) -> Value {
    Value::variant(SqlType::INT, value.into())
}

/// A sql_variant that holds an nvarchar(128).
pub(super) fn text_variant(value: impl Into<Value>) -> Value {
    Value::variant(SqlType::SYSNAME, value.into())
}

fn tinyint_variant(value: impl Into<Value>) -> Value {
    Value::variant(SqlType::TINYINT, value.into())
}
