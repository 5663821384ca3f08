//! Databases, schemas, tables, modules and logins, and the views over them.
