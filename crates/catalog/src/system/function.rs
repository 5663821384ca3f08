//! How a function that reads the catalog or the session is declared, found and called.
//!
//! A declaration is a signature beside its code. `?` marks an optional parameter or a nullable result,
//! and `!` a parameter to which nothing but its own family of types converts:
//!
//! ```text
//! "OBJECT_NAME(int, int?) sysname?" => |scope, arguments| ...,
//! ```

use std::collections::HashMap;
use std::fmt;
use std::sync::LazyLock;

use hopsql_types::{Collation, Result, SqlType, Value};

use super::scope::{Scope, declared_type, fit};
use super::{SessionState, errors};
use crate::{DatabaseId, ObjectId, PrincipalId};

/// The code of a function.
#[derive(Clone, Copy)]
pub(super) enum Body {
    /// Reads only the session, and so costs next to nothing.
    Session(fn(&dyn SessionState, Arguments) -> Result<Value>),
    /// `None` is NULL, which is what these functions give for anything unknown or hidden.
    Catalog(fn(&Scope, Arguments) -> Option<Value>),
}

/// Declares a module's functions that read the catalog. `?` in a body gives NULL.
macro_rules! catalog_functions {
    ($($signature:literal => |$scope:pat_param, $arguments:pat_param| $value:expr,)*) => {
        pub(super) const CATALOG_FUNCTIONS: &[(&str, $crate::system::function::Body)] = &[$(
            ($signature, $crate::system::function::Body::Catalog(|$scope, $arguments| {
                Some(hopsql_types::Value::from($value))
            })),
        )*];
    };
}

/// Declares a module's functions that read only the session. `?` in a body raises the error.
macro_rules! session_functions {
    ($($signature:literal => |$session:pat_param, $arguments:pat_param| $value:expr,)*) => {
        pub(super) const SESSION_FUNCTIONS: &[(&str, $crate::system::function::Body)] = &[$(
            ($signature, $crate::system::function::Body::Session(|$session, $arguments| {
                Ok(hopsql_types::Value::from($value))
            })),
        )*];
    };
}

pub(super) use {catalog_functions, session_functions};

/// The arguments of a call, already converted. Each accessor gives `None` for NULL or an omitted one.
#[derive(Clone, Copy)]
pub(super) struct Arguments<'a>(pub &'a [Value]);

impl<'a> Arguments<'a> {
    pub fn has(self, index: usize) -> bool {
        index < self.0.len()
    }

    /// Without trailing spaces.
    pub fn text(self, index: usize) -> Option<&'a str> {
        Some(self.exact_text(index)?.trim_end_matches(' '))
    }

    pub fn exact_text(self, index: usize) -> Option<&'a str> {
        self.0.get(index)?.as_str()
    }

    /// The name of a property, in lower case.
    pub fn property(self, index: usize) -> Option<String> {
        self.text(index).map(str::to_ascii_lowercase)
    }

    pub fn bytes(self, index: usize) -> Option<&'a [u8]> {
        self.0.get(index)?.as_bytes()
    }

    pub fn bigint(self, index: usize) -> Option<i64> {
        self.0.get(index)?.as_int()
    }

    pub fn int(self, index: usize) -> Option<i32> {
        self.bigint(index)?.try_into().ok()
    }

    pub fn object(self, index: usize) -> Option<ObjectId> {
        self.int(index).map(ObjectId)
    }

    pub fn database(self, index: usize) -> Option<DatabaseId> {
        self.int(index).map(DatabaseId)
    }

    pub fn principal(self, index: usize) -> Option<PrincipalId> {
        self.int(index).map(PrincipalId)
    }
}

/// A scalar function, or an `@@` name.
pub struct Function {
    name: &'static str,
    parameters: Vec<Parameter>,
    result: SqlType,
    nullable: bool,
    body: Body,
}

struct Parameter {
    sql_type: SqlType,
    is_optional: bool,
    is_exact: bool,
}

/// The types to convert a call's arguments to, and the type of its result.
#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    pub arguments: Vec<SqlType>,
    pub result: SqlType,
    pub nullable: bool,
}

static FUNCTIONS: LazyLock<HashMap<&str, Function>> = LazyLock::new(|| {
    let declared = super::functions::DECLARED.iter().copied().flatten();
    declared
        .map(|(signature, body)| Function::new(signature, *body))
        .map(|function| (function.name, function))
        .collect()
});

/// Finds a function by its name in any case, such as `object_id` or `@@ROWCOUNT`.
pub fn function(name: &str) -> Option<&'static Function> {
    FUNCTIONS.get(name.to_ascii_uppercase().as_str())
}

impl Function {
    fn new(signature: &'static str, body: Body) -> Self {
        let (head, result) = signature.rsplit_once(' ').unwrap_or_default();
        let (name, parameters) =
            head.strip_suffix(')').and_then(|head| head.split_once('(')).unwrap_or((head, ""));
        let parameter = |text: &str| {
            let (sql_type, is_optional) = declared_type(text.trim_end_matches('!'));
            Parameter { sql_type, is_optional, is_exact: text.ends_with('!') }
        };
        let (result, nullable) = declared_type(result);
        Self {
            name,
            parameters: parameters.split_terminator(", ").map(parameter).collect(),
            result,
            nullable,
            body,
        }
    }

    /// In upper case.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The type that a NULL constant takes in this position.
    pub fn parameter_type(&self, index: usize) -> Option<SqlType> {
        self.parameters.get(index).map(|parameter| parameter.sql_type)
    }

    /// Checks a call. Text results take the `collation` of the current database.
    pub fn resolve(&self, arguments: &[SqlType], collation: Collation) -> Result<Signature> {
        let name = || self.name.to_ascii_lowercase();
        let (least, most) = (
            self.parameters.iter().filter(|parameter| !parameter.is_optional).count(),
            self.parameters.len(),
        );
        if !(least..=most).contains(&arguments.len()) {
            return Err(if least == most {
                errors::argument_count(name(), most)
            } else {
                errors::argument_range(name(), least, most)
            });
        }
        let mut converted = Vec::new();
        for (index, (given, parameter)) in arguments.iter().zip(&self.parameters).enumerate() {
            let is_related = match parameter.sql_type.kind.is_integer() {
                true => given.kind.is_integer(),
                false => given.kind.is_character() && !given.kind.is_legacy_lob(),
            };
            if parameter.is_exact && !is_related {
                return Err(errors::invalid_argument_type(given.kind, index + 1, name()));
            }
            converted.push(parameter.sql_type);
        }
        Ok(Signature {
            arguments: converted,
            result: self.result.with_collation(collation),
            nullable: self.nullable,
        })
    }

    /// The arguments must have the types that [`Function::resolve`] gave.
    pub fn call(&self, arguments: &[Value], session: &dyn SessionState) -> Result<Value> {
        let value = match self.body {
            Body::Session(body) => body(session, Arguments(arguments))?,
            Body::Catalog(body) => {
                let catalog = session.catalog();
                body(&Scope::new(session, &catalog, session.database())?, Arguments(arguments)).into()
            }
        };
        Ok(fit(value, self.result))
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}
