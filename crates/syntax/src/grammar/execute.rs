//! EXECUTE in all its forms.

use hopsql_types::Result;

use super::Grammar;
use crate::ast::{
    Argument, Execute, ExecuteAs, ExecuteTarget, Expr, ExprKind, Impersonation, ResultSetColumn,
    StatementKind,
};
use crate::errors;
use crate::lexer::Kind;

impl Grammar<'_> {
    /// After EXEC.
    pub(super) fn execute(&mut self) -> Result<Execute> {
        let mut return_variable = None;
        if self.at_variable() && self.nth(1).is("=") {
            return_variable = Some(self.variable()?);
            self.advance();
        }
        let (target, arguments) = if return_variable.is_none() && self.at("(") {
            (self.execute_text()?, Vec::new())
        } else if self.at_variable() {
            (ExecuteTarget::Variable(self.variable()?), self.procedure_arguments()?)
        } else {
            let name = self.used_object()?;
            self.procedure_number()?;
            (ExecuteTarget::Procedure(name), self.procedure_arguments()?)
        };
        let mut execute = Execute { target, return_variable, arguments, recompile: false, result_sets: None };
        if self.at_any(&["WITH RECOMPILE", "WITH RESULT SETS"]) {
            self.list_after("WITH", |grammar| grammar.execute_option(&mut execute))?;
        }
        Ok(execute)
    }

    /// `;1` after a procedure's name means the procedure itself.
    pub(super) fn procedure_number(&mut self) -> Result<()> {
        if !self.eat("; 1") && self.at(";") && self.kind_at(1) == Kind::Number {
            return self.unsupported("A numbered procedure");
        }
        Ok(())
    }

    fn execute_text(&mut self) -> Result<ExecuteTarget> {
        self.expect("(")?;
        let mut parts = vec![self.string_or_variable()?];
        while self.eat("+") {
            parts.push(self.string_or_variable()?);
        }
        if self.at(",") || self.at(") AT") {
            return self.unsupported("EXECUTE at a linked server");
        }
        self.expect(")")?;
        Ok(ExecuteTarget::Text { parts, context: self.after("AS", Self::impersonation)? })
    }

    fn procedure_arguments(&mut self) -> Result<Vec<Argument>> {
        if !(self.at_constant_or_variable() || self.at_optional_identifier() || self.at("DEFAULT")) {
            return Ok(Vec::new());
        }
        let arguments = self.list(Self::procedure_argument)?;
        match arguments.windows(2).position(|pair| pair[0].name.is_some() && pair[1].name.is_none()) {
            Some(index) => self.refuse_previous(errors::positional_after_named(index + 2)),
            None => Ok(arguments),
        }
    }

    fn procedure_argument(&mut self) -> Result<Argument> {
        let mut name = None;
        if self.at_variable() && self.nth(1).is("=") {
            name = Some(self.variable()?);
            self.advance();
        }
        let line = self.line();
        let value = if self.eat("DEFAULT") {
            Expr { kind: ExprKind::Default, line }
        } else {
            self.word_or_constant()?
        };
        let output = self.eat_any(&["OUTPUT", "OUT"]);
        if output && !matches!(value.kind, ExprKind::Variable(_)) {
            return self.refuse_previous(errors::output_of_constant());
        }
        Ok(Argument { name, value, output })
    }

    fn execute_option(&mut self, execute: &mut Execute) -> Result<()> {
        if self.eat("RECOMPILE") {
            execute.recompile = true;
            return Ok(());
        }
        self.expect("RESULT SETS")?;
        execute.result_sets = match self.eat_choice(&[("UNDEFINED", None), ("NONE", Some(Vec::new()))]) {
            Some(result_sets) => result_sets,
            None => Some(self.parenthesized_list(Self::result_set)?),
        };
        Ok(())
    }

    fn result_set(&mut self) -> Result<Vec<ResultSetColumn>> {
        self.refuse_clause(&["AS"], "WITH RESULT SETS (AS ...)")?;
        self.parenthesized_list(|grammar| {
            Ok(ResultSetColumn {
                name: grammar.identifier()?,
                data_type: grammar.type_name()?,
                collation: grammar.collation()?,
                nullable: grammar.nullability(),
            })
        })
    }

    /// After EXECUTE AS.
    pub(super) fn execute_as(&mut self) -> Result<StatementKind> {
        let context = if self.eat("CALLER") { Impersonation::Caller } else { self.impersonation()? };
        let no_revert = self.eat("WITH NO REVERT");
        let cookie_into = self.after("WITH COOKIE INTO", Self::variable)?;
        Ok(StatementKind::ExecuteAs(Box::new(ExecuteAs { context, no_revert, cookie_into })))
    }

    fn impersonation(&mut self) -> Result<Impersonation> {
        let is_user = self.expect_choice(&[("USER", true), ("LOGIN", false)])?;
        self.expect("=")?;
        let name = self.expr_without_subquery()?;
        Ok(if is_user { Impersonation::User(name) } else { Impersonation::Login(name) })
    }
}
