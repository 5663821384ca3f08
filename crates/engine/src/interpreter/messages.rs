//! PRINT, RAISERROR and THROW.

use hopsql_planner::{Wanted, plan_expression};
use hopsql_syntax::ast::{Expr, RaiseError, Throw};
use hopsql_types::errors::internal;
use hopsql_types::{Conversion, Reach, Result, SqlError, SqlType, Value, text};

use super::{Interpreter, command};
use crate::errors;
use crate::program::Step;

/// The number of a message that was given as text.
const AD_HOC: i32 = 50_000;
const LONGEST_PRINT: usize = 8000;
const LONGEST_ERROR: usize = 2047;

impl Interpreter<'_> {
    pub(super) fn run_print(&mut self, value: &Expr, step: &Step) -> Result<()> {
        let (value, sql_type) = self.scalar(step, |names| plan_expression(value, Wanted::Value, names))?;
        let value = match value {
            Value::Binary(_) => Conversion::explicit(sql_type, SqlType::NVARCHAR_MAX, Some(1))?
                .apply(&value, self.session.options())?,
            _ => self.session.convert(value, sql_type, SqlType::NVARCHAR_MAX)?,
        };
        let text = value.as_str().filter(|text| !text.is_empty()).unwrap_or(" ");
        self.session.inform(SqlError::new(
            0,
            0,
            1,
            Reach::Statement,
            text::utf16_slice(text, 0, LONGEST_PRINT),
        ));
        Ok(())
    }

    /// The error that a THROW raises.
    pub(super) fn thrown(&mut self, throw: Option<&Throw>) -> Result<SqlError> {
        let Some(throw) = throw else {
            let caught = self
                .session
                .frame()
                .caught
                .last()
                .ok_or_else(|| internal("THROW has nothing to throw again"))?;
            return Ok(caught.clone().with_reach(Reach::Batch));
        };
        let number = self.evaluate_as(&throw.number, SqlType::INT)?.as_int().unwrap_or(0);
        let message = self.evaluate_text(&throw.message)?;
        let state = self.evaluate_as(&throw.state, SqlType::TINYINT)?.as_int().unwrap_or(0);
        if number < i64::from(AD_HOC) {
            return Ok(errors::bad_throw_number(number));
        }
        let message = message.replace("%%", "%");
        Ok(SqlError::new(
            number as i32,
            16,
            state as u8,
            Reach::Batch,
            text::utf16_slice(&message, 0, LONGEST_ERROR + 1),
        ))
    }

    /// Outside TRY, RAISERROR ends nothing, whatever XACT_ABORT says.
    pub(super) fn run_raiserror(&mut self, raise: &RaiseError) -> Result<()> {
        if self.session.settings.fmt_only {
            return Ok(());
        }
        let raised = self.raised(raise)?;
        if raised.is_informational() {
            let number = raised.number;
            self.session.inform(raised);
            self.complete(command::RAISERROR, None)?;
            self.session.scoped.error = if raise.set_error { number } else { 0 };
        } else if raised.reach == Reach::Connection || self.session.is_in_try(self.session.frames.len()) {
            return Err(raised);
        } else {
            self.report(&self.session.locate(raised.clone()))?;
            self.carry_on_after(&raised, command::RAISERROR)?;
        }
        if raise.no_wait { self.sink.flush() } else { Ok(()) }
    }

    fn raised(&mut self, raise: &RaiseError) -> Result<SqlError> {
        let (message, message_type) = self.evaluate(&raise.message)?;
        let severity = self.evaluate_int(&raise.severity)?.unwrap_or(0).clamp(0, 25) as u8;
        let state =
            self.evaluate_int(&raise.state)?.filter(|state| *state >= 0).map_or(1, |state| state as u8);
        if raise.arguments.len() > 20 {
            return Err(errors::too_many_substitutions());
        }
        if raise.log && !self.session.catalog().rights(self.session.security.current()).is_sysadmin() {
            return Err(errors::log_needs_sysadmin());
        }
        if severity > 18 && !raise.log {
            return Err(errors::severity_needs_log());
        }
        if let Some(number) = message.as_int().filter(|_| message_type.kind.is_integer()) {
            let is_allowed = number >= 13_000 && number != i64::from(AD_HOC);
            return Err(if is_allowed {
                errors::no_such_message(number, severity, state)
            } else {
                errors::bad_raiserror_number(number)
            });
        }

        let arguments =
            raise.arguments.iter().map(|argument| self.evaluate(argument)).collect::<Result<Vec<_>>>()?;
        let format = self.session.convert(message, message_type, SqlType::NVARCHAR_MAX)?;
        let mut text = hopsql_functions::format_message(format.as_str().unwrap_or(" "), &arguments)?;
        if text::utf16_len(&text) > LONGEST_ERROR {
            text = format!("{}...", text::utf16_slice(&text, 0, LONGEST_ERROR - 3));
        }
        if raise.log {
            tracing::warn!(session = self.session.id(), severity, state, "RAISERROR: {text:?}");
        }
        let reach = if severity >= 20 { Reach::Connection } else { Reach::Statement };
        Ok(SqlError::new(AD_HOC, if severity == 10 { 0 } else { severity }, state, reach, text))
    }
}
