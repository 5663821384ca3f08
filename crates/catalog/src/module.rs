//! Views, procedures, functions and triggers: objects that are kept as the text that created them.

use std::sync::Arc;

use hopsql_types::SqlType;
use serde::{Deserialize, Serialize};

use crate::{Column, ColumnId, DatabaseId, ObjectId, PrincipalId, SchemaId, Table, Timestamp, TypeId};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Module {
    pub database: DatabaseId,
    pub id: ObjectId,
    pub schema: SchemaId,
    /// After `sp_rename` this is not the name in `text`.
    pub name: String,
    pub created: Timestamp,
    pub modified: Timestamp,
    pub kind: ModuleKind,
    /// The whole batch, with its comments: it parses as one `CREATE` statement, and lines count from its start.
    pub text: Arc<str>,
    /// The two settings that it was created under, which hold whenever it is parsed or run.
    pub ansi_nulls: bool,
    pub quoted_identifier: bool,
    pub parameters: Vec<Parameter>,
    /// The columns of a view or table-valued function when it was created or last refreshed.
    pub columns: Vec<Column>,
    pub execute_as: ExecuteAs,
    pub schema_bound: bool,
    /// What a schema-bound module uses, which cannot be dropped or altered meanwhile.
    pub bindings: Vec<Binding>,
    /// `WITH ENCRYPTION`: the `sys` views withhold the text.
    pub encrypted: bool,
    pub recompile: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum ModuleKind {
    View {
        check_option: bool,
    },
    Procedure,
    ScalarFunction {
        returns: SqlType,
        user_type: Option<TypeId>,
        null_on_null_input: bool,
    },
    InlineFunction,
    /// `RETURNS @variable TABLE (...)`; the table bears the variable's name.
    TableFunction {
        result: Arc<Table>,
    },
    Trigger(Trigger),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trigger {
    /// Its table or view.
    pub parent: ObjectId,
    pub instead_of: bool,
    pub events: Vec<TriggerEvent>,
    /// The events for which `sp_settriggerorder` made it run first, and last.
    pub first_for: Vec<TriggerEvent>,
    pub last_for: Vec<TriggerEvent>,
    pub disabled: bool,
    pub not_for_replication: bool,
}

/// The numbers are those of `sys.trigger_events`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum TriggerEvent {
    Insert = 1,
    Update = 2,
    Delete = 3,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Parameter {
    /// With its `@`.
    pub name: String,
    /// `None` for a table-valued parameter, whose type `user_type` names, and for a cursor, which has neither.
    pub sql_type: Option<SqlType>,
    pub user_type: Option<TypeId>,
    pub is_output: bool,
    /// The text of its default.
    pub default: Option<String>,
}

/// Whose rights the body runs with. `EXECUTE AS SELF` is stored as that user.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum ExecuteAs {
    #[default]
    Caller,
    Owner,
    User(PrincipalId),
}

/// An object of the same database that a schema-bound module uses, and the columns that it reads.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Binding {
    pub object: ObjectId,
    pub columns: Vec<ColumnId>,
}

impl Module {
    pub fn is_view(&self) -> bool {
        matches!(self.kind, ModuleKind::View { .. })
    }

    pub fn is_function(&self) -> bool {
        use ModuleKind::*;
        matches!(self.kind, ScalarFunction { .. } | InlineFunction | TableFunction { .. })
    }

    pub fn trigger(&self) -> Option<&Trigger> {
        match &self.kind {
            ModuleKind::Trigger(trigger) => Some(trigger),
            _ => None,
        }
    }
}
