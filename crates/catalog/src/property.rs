//! Extended properties: named values that users attach to a database and the things in it.

use hopsql_types::Value;
use serde::{Deserialize, Serialize};

use crate::{ColumnId, IndexId, ObjectId, PrincipalId, SchemaId, TypeId};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ExtendedProperty {
    pub name: String,
    /// A `sql_variant`.
    pub value: Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum PropertyTarget {
    Database,
    /// Any object, a constraint too.
    Object(ObjectId),
    Column(ObjectId, ColumnId),
    /// Parameters count from 1.
    Parameter(ObjectId, u32),
    Schema(SchemaId),
    Principal(PrincipalId),
    Type(TypeId),
    Index(ObjectId, IndexId),
    TypeColumn(TypeId, ColumnId),
}

impl PropertyTarget {
    /// `class`, `class_desc`, `major_id` and `minor_id` of `sys.extended_properties`.
    pub fn describe(self) -> (u8, &'static str, i32, i32) {
        match self {
            Self::Database => (0, "DATABASE", 0, 0),
            Self::Object(object) => (1, "OBJECT_OR_COLUMN", object.0, 0),
            Self::Column(object, column) => (1, "OBJECT_OR_COLUMN", object.0, column.0 as i32),
            Self::Parameter(object, number) => (2, "PARAMETER", object.0, number as i32),
            Self::Schema(schema) => (3, "SCHEMA", schema.0, 0),
            Self::Principal(principal) => (4, "DATABASE_PRINCIPAL", principal.0, 0),
            Self::Type(user_type) => (6, "TYPE", user_type.0, 0),
            Self::Index(object, index) => (7, "INDEX", object.0, index.0),
            Self::TypeColumn(user_type, column) => (8, "TYPE_COLUMN", user_type.0, column.0 as i32),
        }
    }
}
