//! Constants, and the places that take only a constant or a variable.

use std::str::FromStr;

use hopsql_types::Result;

use super::Grammar;
use crate::ast::{Expr, ExprKind, Literal, UnaryOp};
use crate::errors;
use crate::lexer::Kind;

const MAX_PRECISION: usize = 38;

impl Grammar<'_> {
    /// Reads a constant if one stands here.
    pub(super) fn literal(&mut self) -> Result<Option<Literal>> {
        let text = self.current().text;
        let literal = match self.kind() {
            Kind::Number => self.number(text)?,
            Kind::String => Literal::String(join_continued_lines(self.value())),
            Kind::NationalString => Literal::NationalString(join_continued_lines(self.value())),
            Kind::Binary => Literal::Binary(decode_hex(&text[2..])),
            Kind::Money => {
                let amount: String = text.chars().skip(1).collect();
                let has_digits = amount.bytes().any(|byte| byte.is_ascii_digit());
                Literal::Money(if has_digits { amount } else { "0".to_owned() })
            }
            Kind::Reserved if self.at("NULL") => Literal::Null,
            _ => return Ok(None),
        };
        self.advance();
        Ok(Some(literal))
    }

    fn number(&self, text: &str) -> Result<Literal> {
        if let Ok(integer) = text.parse() {
            return Ok(Literal::Integer(integer));
        }
        if text.contains(['e', 'E']) {
            return match text.trim_end_matches(['e', 'E', '+', '-']).parse::<f64>() {
                Ok(float) if float.is_finite() => Ok(Literal::Float(float)),
                _ => self.refuse(errors::float_out_of_range(errors::excerpt(text))),
            };
        }
        if text.trim_start_matches('0').bytes().filter(u8::is_ascii_digit).count() > MAX_PRECISION {
            return self.refuse(errors::number_out_of_range(errors::excerpt(text)));
        }
        Ok(Literal::Decimal(text.to_owned()))
    }

    pub(super) fn at_string(&self) -> bool {
        matches!(self.kind(), Kind::String | Kind::NationalString)
    }

    pub(super) fn string(&mut self) -> Result<String> {
        if !self.at_string() {
            return self.fail();
        }
        let text = join_continued_lines(self.value());
        self.advance();
        Ok(text)
    }

    /// Digits that fit `T`.
    pub(super) fn unsigned<T: FromStr>(&mut self) -> Result<T> {
        let parsed =
            if self.kind() == Kind::Number { self.value().trim_end_matches('.').parse().ok() } else { None };
        let Some(number) = parsed else { return self.fail() };
        self.advance();
        Ok(number)
    }

    pub(super) fn signed(&mut self) -> Result<i128> {
        let sign = self.eat_choice(&[("-", -1), ("+", 1)]).unwrap_or(1);
        Ok(sign * self.unsigned::<i128>()?)
    }

    pub(super) fn variable_expr(&mut self) -> Result<Expr> {
        let line = self.line();
        let name = self.variable()?;
        let kind = if name.starts_with("@@") && !self.flow.declares(&name) {
            ExprKind::SystemVariable(name.to_ascii_uppercase())
        } else {
            ExprKind::Variable(name)
        };
        Ok(Expr { kind, line })
    }

    pub(super) fn at_constant_or_variable(&self) -> bool {
        use Kind::{Binary, Money, NationalString, Number, String, Variable};
        matches!(self.kind(), Number | Money | Binary | String | NationalString | Variable)
            || self.at_any(&["NULL", "-", "+", "{"])
    }

    /// A constant, which may be a signed number, or a variable.
    pub(super) fn constant_or_variable(&mut self) -> Result<Expr> {
        let line = self.line();
        if self.at_variable() {
            return self.variable_expr();
        }
        if self.at("{") && !self.nth(1).is("fn") {
            return self.odbc_escape();
        }
        let negative = self.eat_choice(&[("-", true), ("+", false)]);
        if negative.is_some() && !matches!(self.kind(), Kind::Number | Kind::Money) {
            return self.fail();
        }
        let Some(literal) = self.literal()? else { return self.fail() };
        let operand = Expr { kind: ExprKind::Literal(literal), line };
        Ok(match negative {
            Some(true) => {
                Expr { kind: ExprKind::Unary { op: UnaryOp::Minus, operand: Box::new(operand) }, line }
            }
            _ => operand,
        })
    }

    /// Like [`Self::constant_or_variable`], and a bare word stands for a string.
    pub(super) fn word_or_constant(&mut self) -> Result<Expr> {
        if !self.at_identifier() {
            return self.constant_or_variable();
        }
        let line = self.line();
        Ok(Expr { kind: ExprKind::Literal(Literal::NationalString(self.identifier()?)), line })
    }

    pub(super) fn string_or_variable(&mut self) -> Result<Expr> {
        if self.at_string() || self.at_variable() { self.constant_or_variable() } else { self.fail() }
    }

    /// A name, as a string, or a variable that holds one.
    pub(super) fn name_or_variable(&mut self) -> Result<Expr> {
        if self.at_identifier() || self.at_variable() { self.word_or_constant() } else { self.fail() }
    }
}

/// A backslash at the end of a line inside a string removes itself and the line break.
fn join_continued_lines(text: &str) -> String {
    if text.contains('\\') { text.replace("\\\r\n", "").replace("\\\n", "") } else { text.to_owned() }
}

/// An odd number of digits is padded on the left.
fn decode_hex(digits: &str) -> Vec<u8> {
    let nibble = |digit: &u8| char::from(*digit).to_digit(16).unwrap_or_default() as u8;
    let byte = |pair: &[u8]| pair.iter().fold(0, |byte, digit| byte << 4 | nibble(digit));
    digits.as_bytes().rchunks(2).rev().map(byte).collect()
}
