//! The system procedures: where each is found, and how one written in Rust is called.

mod api_cursor;
mod application_lock;
mod describe;
mod description;
mod dynamic;
mod session_state;

use hopsql_syntax::ast::ObjectName;
use hopsql_types::{Result, ResultColumn, SqlType, Value};

pub(crate) use api_cursor::ApiCursor;
pub(crate) use application_lock::ApplicationLocks;
pub(crate) use dynamic::Prepared;

use crate::interpreter::{Called, Interpreter, Passed, PassedValue};
use crate::program::Source;
use crate::session::Session;
use crate::{ddl, errors, security, system_procedures};

pub(crate) enum SystemProcedure {
    /// A CREATE PROCEDURE statement, run in the database that it is called in.
    Source(&'static str),
    Native(&'static Native),
    Variadic(Variadic),
}

/// A procedure that takes further arguments after its own, as `sp_executesql` does.
pub(crate) type Variadic = fn(&mut Interpreter<'_>, &mut [Passed]) -> Result<Called>;

pub(crate) struct Native {
    pub name: &'static str,
    /// As CREATE PROCEDURE declares them.
    pub parameters: &'static str,
    /// Gives the return status.
    pub run: fn(&mut NativeCall<'_>) -> Result<i32>,
}

pub(crate) struct NativeCall<'a> {
    pub session: &'a mut Session,
    /// In declared order and of the declared types. The OUTPUT ones are read back.
    pub arguments: &'a mut [Value],
}

const NATIVE: [&[Native]; 6] = [
    application_lock::PROCEDURES,
    describe::PROCEDURES,
    session_state::PROCEDURES,
    ddl::PROCEDURES,
    security::PROCEDURES,
    system_procedures::PROCEDURES,
];

pub(crate) fn find(name: &ObjectName) -> Option<SystemProcedure> {
    let is_system_schema = name
        .schema
        .as_deref()
        .is_none_or(|schema| schema.eq_ignore_ascii_case("sys") || schema.eq_ignore_ascii_case("dbo"));
    if !is_system_schema || name.server.is_some() || name.name.as_bytes().get(2) != Some(&b'_') {
        return None;
    }
    let is_named = |own: &str| own.eq_ignore_ascii_case(&name.name);
    let variadic = dynamic::PROCEDURES.iter().chain(api_cursor::PROCEDURES).find(|(own, _)| is_named(own));
    variadic
        .map(|&(_, run)| SystemProcedure::Variadic(run))
        .or_else(|| {
            NATIVE.into_iter().flatten().find(|native| is_named(native.name)).map(SystemProcedure::Native)
        })
        .or_else(|| system_procedures::source(&name.name.to_ascii_lowercase()).map(SystemProcedure::Source))
}

pub(crate) fn names() -> Vec<&'static str> {
    let variadic = dynamic::PROCEDURES.iter().chain(api_cursor::PROCEDURES).map(|&(name, _)| name);
    variadic
        .chain(NATIVE.into_iter().flatten().map(|native| native.name))
        .chain(system_procedures::names())
        .collect()
}

impl Native {
    /// Runs in the innermost frame, whose variables are its parameters.
    pub fn call(&self, interpreter: &mut Interpreter<'_>, passed: &mut [Passed]) -> Result<Called> {
        let source = Source::Batch { text: "", parameters: self.parameters };
        let program = interpreter.load(source)?;
        let positions = interpreter.bind_called(&program, source, passed)?;
        let mut arguments = std::mem::take(&mut interpreter.session.frame_mut().values);
        let status = (self.run)(&mut NativeCall { session: interpreter.session, arguments: &mut arguments });
        interpreter.session.frame_mut().values = arguments;
        let status = status.map_err(|error| interpreter.session.locate(error))?;
        interpreter.session.scoped.error = 0;
        interpreter.flush_outbox()?;
        interpreter.collect_outputs(&program, passed, &positions);
        Ok(Called::status(status))
    }
}

impl NativeCall<'_> {
    pub fn result_set(&mut self, columns: Vec<ResultColumn>, rows: Vec<Vec<Value>>) {
        self.session.result_set(columns, rows);
    }

    /// The empty string for NULL.
    fn text(&self, position: usize) -> String {
        self.arguments[position].as_str().unwrap_or("").to_owned()
    }
}

/// The leading arguments of a [`Variadic`] procedure, which go by position whatever they are named.
struct Leading<'a>(&'a mut [Passed]);

impl<'a> Leading<'a> {
    /// Also gives the arguments after the first `count`.
    fn split(arguments: &'a mut [Passed], count: usize) -> (Self, &'a mut [Passed]) {
        let (leading, rest) = arguments.split_at_mut(count.min(arguments.len()));
        (Self(leading), rest)
    }

    fn scalar(&self, position: usize) -> Option<(&Value, SqlType)> {
        match &self.0.get(position)?.value {
            PassedValue::Scalar(value, sql_type) => Some((value, *sql_type)),
            _ => None,
        }
    }

    /// Unicode text; empty if it is NULL or absent.
    fn text(&self, position: usize, name: &str) -> Result<&str> {
        match self.scalar(position) {
            None | Some((Value::Null, _)) => Ok(""),
            Some((Value::Text(text), sql_type))
                if sql_type.kind.is_unicode() || sql_type.kind == hopsql_types::TypeKind::NText =>
            {
                Ok(text)
            }
            Some(_) => Err(errors::wrong_argument_type(name, "ntext/nchar/nvarchar")),
        }
    }

    fn int(&self, position: usize) -> Option<i32> {
        self.scalar(position)?.0.as_int()?.try_into().ok()
    }

    fn handle(&self, position: usize) -> Result<i32> {
        self.int(position).ok_or_else(|| errors::wrong_argument_type("@handle", "int"))
    }

    fn set_int(&mut self, position: usize, value: i32) {
        if let Some(argument) = self.0.get_mut(position) {
            argument.value = PassedValue::Scalar(Value::Int(value.into()), SqlType::INT);
        }
    }
}
