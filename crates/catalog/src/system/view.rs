//! How a system view is declared, found and read.
//!
//! A declaration lists the columns as text, each beside the code for its value:
//!
//! ```text
//! "sys.schemas": |scope| for schema in scope.database.schemas() => {
//!     "name sysname" => &schema.name,
//!     "principal_id int?" => schema.owner.0,       // `?` marks a nullable column
//!     "is_a bit = 0, b_desc nvarchar(60)? = NULL", // constants need no code
//! }
//! ```
//!
//! Views that share columns name a group made by [`columns!`] before their own: `=> [object entry] {`.

use std::collections::HashMap;
use std::fmt;
use std::sync::{LazyLock, OnceLock};

use hopsql_types::{Batch, Collation, Result, ResultColumn, SqlType, TypeKind, Value};

use super::SessionState;
use super::scope::{Scope, declared_type, fit};
use crate::{Column, ColumnId, DatabaseId, ObjectId, SchemaId, TypeId, same_name};

/// Appends the values of the columns that are not constants, and says how many rows they make.
type Rows = fn(&Scope, &[Value], &mut Vec<Value>) -> usize;

#[derive(Clone, Copy)]
pub(super) struct Declaration {
    /// `schema.name`; a table-valued function's is followed by its parameters' types in parentheses.
    pub name: &'static str,
    pub columns: &'static [&'static [&'static str]],
    pub rows: Rows,
}

/// Declares the `VIEWS` of a module. A table-valued function also names its arguments after `scope`.
macro_rules! views {
    ($(
        $name:literal: |$scope:pat_param $(, $arguments:ident)?| for $item:pat in $items:expr =>
            $([$group:ident $subject:expr])* { $($column:literal $(=> $value:expr)?,)* }
    )*) => {
        pub(super) const VIEWS: &[$crate::system::view::Declaration] = &[$($crate::system::view::Declaration {
            name: $name,
            columns: &[$($group::COLUMNS,)* &[$($column),*]],
            rows: |scope, _arguments, values| {
                let $scope = scope;
                $(let $arguments = _arguments;)?
                let mut rows = 0;
                for $item in $items {
                    $($group::push(scope, $subject, values);)*
                    values.append(&mut vec![$($(hopsql_types::Value::from($value),)?)*]);
                    rows += 1;
                }
                rows
            },
        }),*];
    };
}

/// Declares a group of columns that several views share, as a module of that name.
macro_rules! columns {
    ($(
        $(#[$doc:meta])*
        $group:ident: |$scope:pat_param, $subject:pat_param in $type:ty| {
            $($column:literal $(=> $value:expr)?,)*
        }
    )*) => {$(
        $(#[$doc])*
        pub(super) mod $group {
            use super::*;

            pub const COLUMNS: &[&str] = &[$($column),*];

            pub fn push($scope: &Scope, $subject: $type, values: &mut Vec<hopsql_types::Value>) {
                values.extend([$($(hopsql_types::Value::from($value),)?)*]);
            }
        }
    )*};
}

pub(super) use {columns, views};

/// A system view or table-valued function.
pub struct View {
    id: ObjectId,
    schema: &'static str,
    name: &'static str,
    parameters: Option<Vec<SqlType>>,
    texts: Vec<&'static str>,
    rows: Rows,
    layout: OnceLock<Layout>,
}

struct Layout {
    columns: Vec<Column>,
    /// For each column, its value if it is a constant.
    constants: Vec<Option<Value>>,
}

/// In no particular order; a view's position gives its id.
static VIEWS: LazyLock<Vec<View>> = LazyLock::new(|| {
    let declared = super::views::DECLARED.iter().copied().flatten();
    let declared = declared.map(|view| (view.name, view.columns.concat(), view.rows));
    let no_rows: Rows = |_, _, _| 0;
    let empty = super::views::without_rows().map(|(name, columns)| (name, vec![columns], no_rows));
    declared
        .chain(empty)
        .zip(0..)
        .map(|((name, texts, rows), index)| View::new(index, name, texts, rows))
        .collect()
});

const FIRST_ID: i32 = -101;

/// Finds a view by the schema and name that a statement gives. The views of SQL Server 2000, such as
/// `sysobjects`, and the functions that start with `fn_` need no schema and answer to `dbo` too.
pub fn view(schema: Option<&str>, name: &str) -> Option<&'static View> {
    static BY_NAME: LazyLock<HashMap<(bool, String), &View>> = LazyLock::new(|| {
        VIEWS
            .iter()
            .map(|view| ((view.schema == "INFORMATION_SCHEMA", view.name.to_ascii_lowercase()), view))
            .collect()
    });
    let is_iso = schema.is_some_and(|schema| same_name(schema, "INFORMATION_SCHEMA"));
    let name = crate::fold_name(name);
    let is_old = ["sys", "fn_", "spt_", "backupset"].iter().any(|prefix| name.starts_with(prefix))
        && !name.starts_with("system_");
    let may_exist = match schema {
        Some(schema) if !same_name(schema, "dbo") => is_iso || same_name(schema, "sys"),
        _ => is_old,
    };
    may_exist.then(|| BY_NAME.get(&(is_iso, name)).copied())?
}

impl View {
    fn new(index: i32, full_name: &'static str, texts: Vec<&'static str>, rows: Rows) -> Self {
        let (schema, rest) = full_name.split_once('.').unwrap_or(("sys", full_name));
        let (name, parameters) =
            rest.split_once('(').map_or((rest, None), |(name, types)| (name, types.strip_suffix(')')));
        let parameters =
            parameters.map(|types| types.split_terminator(", ").map(|text| declared_type(text).0).collect());
        Self {
            id: ObjectId(FIRST_ID - index),
            schema,
            name,
            parameters,
            texts,
            rows,
            layout: OnceLock::new(),
        }
    }

    /// False for the `spt_` helpers of the system procedures, and for the tables of `msdb` that tools read.
    /// A query finds them, but the catalog does not show them, so a user's table may have such a name.
    pub(super) fn is_listed(&self) -> bool {
        !["spt_", "syspolicy_", "backupset"].iter().any(|prefix| self.name.starts_with(prefix))
    }

    pub(super) fn listed() -> impl Iterator<Item = &'static View> {
        VIEWS.iter().filter(|view| view.is_listed())
    }

    pub(super) fn with_id(id: ObjectId) -> Option<&'static View> {
        VIEWS.get(usize::try_from(FIRST_ID.checked_sub(id.0)?).ok()?)
    }

    pub(super) fn id(&self) -> ObjectId {
        self.id
    }

    pub(super) fn schema_id(&self) -> SchemaId {
        if self.schema == "sys" { SchemaId::SYS } else { SchemaId::INFORMATION_SCHEMA }
    }

    pub fn name(&self) -> &'static str {
        self.name
    }

    /// `Some` for a table-valued function. DEFAULT stands for NULL.
    pub fn parameters(&self) -> Option<&[SqlType]> {
        self.parameters.as_deref()
    }

    /// The columns as read in a database of this collation. Codes such as `type` ignore case everywhere.
    pub fn columns(&self, collation: Collation) -> Vec<ResultColumn> {
        let result_column = |column: &Column| {
            let is_code = column.name.ends_with("_desc") || column.sql_type.kind == TypeKind::Char;
            let ignores_case = !collation.is_case_sensitive() && !collation.is_binary();
            let collation = if is_code && !ignores_case { Collation::RESOURCE } else { collation };
            ResultColumn::new(&column.name, column.sql_type.with_collation(collation), column.nullable)
        };
        self.catalog_columns().iter().map(result_column).collect()
    }

    pub(super) fn catalog_columns(&self) -> &[Column] {
        &self.layout().columns
    }

    /// All the rows that the session may see in a database.
    pub fn rows(
        &self,
        database: DatabaseId,
        arguments: &[Value],
        session: &dyn SessionState,
    ) -> Result<Batch> {
        let (catalog, layout) = (session.catalog(), self.layout());
        let mut computed = Vec::new();
        let rows = (self.rows)(&Scope::new(session, &catalog, database)?, arguments, &mut computed);
        let mut computed = computed.into_iter();
        let mut batch = Batch::with_capacity(layout.columns.len(), rows);
        for _ in 0..rows {
            batch.push_row(layout.columns.iter().zip(&layout.constants).map(|(column, constant)| {
                match constant {
                    Some(constant) => constant.clone(),
                    None => fit(computed.next().unwrap_or_default(), column.sql_type),
                }
            }));
        }
        debug_assert!(computed.next().is_none(), "{self:?} gives more values than it declares");
        Ok(batch)
    }

    fn layout(&self) -> &Layout {
        self.layout.get_or_init(|| {
            let texts = self.texts.iter().flat_map(|text| text.split(',')).map(str::trim);
            let (columns, constants) =
                texts.zip(1..).map(|(text, id)| declared_column(ColumnId(id), text)).unzip();
            Layout { columns, constants }
        })
    }
}

/// Reads `name type[?] [= constant]`.
fn declared_column(id: ColumnId, text: &str) -> (Column, Option<Value>) {
    let (declaration, constant) =
        text.split_once(" = ").map_or((text, None), |(left, right)| (left, Some(right)));
    let (name, type_text) = declaration.split_once(' ').unwrap_or_default();
    let (sql_type, nullable) = declared_type(type_text);
    let mut column = Column::new(id, name, sql_type, nullable);
    column.user_type = type_text.starts_with("sysname").then_some(TypeId::SYSNAME);
    let value = |text: &str| match text.parse::<i64>() {
        _ if text == "NULL" => Value::Null,
        Ok(number) if !sql_type.kind.is_character() => number.into(),
        _ => fit(text.trim_matches('\'').into(), sql_type),
    };
    (column, constant.map(value))
}

impl fmt::Debug for View {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.schema, self.name)
    }
}

impl PartialEq for View {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}
