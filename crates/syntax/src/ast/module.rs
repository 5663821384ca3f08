//! Views, procedures, functions and triggers: the objects that are stored as source text.

use super::{Expr, ObjectName, Query, Statement, TableDefinition, TypeName};

/// CREATE, ALTER or CREATE OR ALTER of a module.
#[derive(Debug, Clone, PartialEq)]
pub struct Module {
    pub verb: ModuleVerb,
    pub name: ObjectName,
    pub options: ModuleOptions,
    pub kind: ModuleKind,
    /// The text to store, as `sys.sql_modules` shows it: the whole batch, comments included, with the
    /// verb changed to CREATE. Parsing it gives this module again, with the same line numbers.
    pub definition: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ModuleVerb {
    Create,
    Alter,
    CreateOrAlter,
}

#[derive(Debug, Clone, PartialEq, Default)]
pub struct ModuleOptions {
    pub schema_binding: bool,
    pub encryption: bool,
    pub recompile: bool,
    pub view_metadata: bool,
    pub returns_null_on_null_input: bool,
    pub execute_as: Option<ModuleContext>,
}

/// `WITH EXECUTE AS ...`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ModuleContext {
    Caller,
    /// SELF: whoever creates or alters the module.
    Creator,
    Owner,
    User(String),
}

#[derive(Debug, Clone, PartialEq)]
pub enum ModuleKind {
    View(View),
    Procedure(Procedure),
    Function(Function),
    Trigger(Trigger),
}

#[derive(Debug, Clone, PartialEq)]
pub struct View {
    pub columns: Vec<String>,
    pub query: Query,
    pub check_option: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Procedure {
    pub parameters: Vec<Parameter>,
    pub body: Vec<Statement>,
}

/// A parameter of a module or of `sp_executesql`.
#[derive(Debug, Clone, PartialEq)]
pub struct Parameter {
    /// With its `@`.
    pub name: String,
    /// `CURSOR VARYING` is the type named `cursor`.
    pub data_type: TypeName,
    /// A literal, perhaps negated. A bare word is given as a national string.
    pub default: Option<Expr>,
    pub output: bool,
    pub read_only: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Function {
    pub parameters: Vec<Parameter>,
    pub body: FunctionBody,
}

#[derive(Debug, Clone, PartialEq)]
pub enum FunctionBody {
    Scalar {
        returns: TypeName,
        statements: Vec<Statement>,
    },
    /// `RETURNS TABLE AS RETURN query`.
    Inline(Box<Query>),
    /// `RETURNS @variable TABLE (...)`.
    MultiStatement {
        variable: String,
        table: TableDefinition,
        statements: Vec<Statement>,
    },
}

/// A trigger on a table or view. DDL and logon triggers are refused by the parser.
#[derive(Debug, Clone, PartialEq)]
pub struct Trigger {
    pub table: ObjectName,
    pub instead_of: bool,
    pub on_insert: bool,
    pub on_update: bool,
    pub on_delete: bool,
    pub body: Vec<Statement>,
}
