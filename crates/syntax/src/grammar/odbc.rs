//! The ODBC escapes that SQL Server itself understands: `{d '...'}`, `{fn ...}` and their kin.

use hopsql_types::Result;

use super::Grammar;
use super::call::call;
use crate::ast::{BinaryOp, Cast, Expr, ExprKind, Literal, TypeName, TypeSize};
use crate::errors;

/// ODBC functions that are a T-SQL function with the same arguments.
#[rustfmt::skip]
const RENAMED: &[(&str, &str)] = &[
    ("UCASE", "UPPER"), ("LCASE", "LOWER"), ("LENGTH", "LEN"), ("CHAR_LENGTH", "LEN"), ("IFNULL", "ISNULL"),
    ("NOW", "GETDATE"), ("LOCATE", "CHARINDEX"), ("REPEAT", "REPLICATE"), ("INSERT", "STUFF"), ("ATAN2", "ATN2"),
    ("OCTET_LENGTH", "DATALENGTH"), ("DATABASE", "DB_NAME"), ("USER", "USER_NAME"),
    ("CURRENT_TIMESTAMP", "GETDATE"),
];

/// ODBC functions that are DATEPART or DATENAME with a fixed part.
#[rustfmt::skip]
const DATE_PARTS: &[(&str, (&str, &str))] = &[
    ("DAYOFMONTH", ("DATEPART", "day")), ("DAYOFYEAR", ("DATEPART", "dayofyear")),
    ("DAYOFWEEK", ("DATEPART", "weekday")), ("WEEK", ("DATEPART", "week")), ("QUARTER", ("DATEPART", "quarter")),
    ("HOUR", ("DATEPART", "hour")), ("MINUTE", ("DATEPART", "minute")), ("SECOND", ("DATEPART", "second")),
    ("DAYNAME", ("DATENAME", "weekday")), ("MONTHNAME", ("DATENAME", "month")),
];

#[rustfmt::skip]
const TYPES: &[(&str, &str)] = &[
    ("SQL_BIGINT", "bigint"), ("SQL_INTEGER", "int"), ("SQL_SMALLINT", "smallint"), ("SQL_TINYINT", "tinyint"),
    ("SQL_BIT", "bit"), ("SQL_DOUBLE", "float"), ("SQL_FLOAT", "float"), ("SQL_REAL", "real"),
    ("SQL_DECIMAL", "decimal"), ("SQL_NUMERIC", "numeric"), ("SQL_CHAR", "char"), ("SQL_VARCHAR", "varchar"),
    ("SQL_WCHAR", "nchar"), ("SQL_WVARCHAR", "nvarchar"), ("SQL_LONGVARCHAR", "text"),
    ("SQL_WLONGVARCHAR", "ntext"), ("SQL_BINARY", "binary"), ("SQL_VARBINARY", "varbinary"),
    ("SQL_LONGVARBINARY", "image"), ("SQL_DATE", "date"), ("SQL_TIME", "time"), ("SQL_TIMESTAMP", "datetime"),
    ("SQL_GUID", "uniqueidentifier"),
];

/// CONVERT's style for `yyyy-mm-dd hh:mi:ss.mmm`, whatever the language.
const ODBC_CANONICAL: i64 = 121;

impl Grammar<'_> {
    pub(super) fn odbc_escape(&mut self) -> Result<Expr> {
        let line = self.line();
        self.expect("{")?;
        let expr = if self.eat("fn") {
            self.odbc_function(line)?
        } else if self.eat_any(&["d", "ts"]) {
            convert(string(self.string()?, line), "datetime", TypeSize::Unspecified, Some(ODBC_CANONICAL))
        } else if self.eat("t") {
            // A time is that time today.
            let today =
                convert(call("GETDATE", Vec::new(), line), "char", TypeSize::One(11), Some(ODBC_CANONICAL));
            let text = binary(BinaryOp::Add, today, string(self.string()?, line));
            convert(text, "datetime", TypeSize::Unspecified, Some(ODBC_CANONICAL))
        } else {
            self.expect("guid")?;
            convert(string(self.string()?, line), "uniqueidentifier", TypeSize::Unspecified, None)
        };
        self.expect("}")?;
        Ok(expr)
    }

    /// After `{fn`.
    fn odbc_function(&mut self, line: u32) -> Result<Expr> {
        if self.eat("CONVERT") {
            return self.parenthesized(|grammar| {
                let operand = grammar.expr()?;
                grammar.expect(",")?;
                Ok(convert(operand, grammar.expect_choice(TYPES)?, TypeSize::Unspecified, None))
            });
        }
        if let Some(name) = self.eat_choice(&[("TIMESTAMPADD", "DATEADD"), ("TIMESTAMPDIFF", "DATEDIFF")]) {
            return self.parenthesized(|grammar| {
                let interval = grammar.keyword()?.to_ascii_lowercase();
                let part = interval.trim_start_matches("sql_tsi_").replace("frac_second", "millisecond");
                let mut arguments = grammar.list_after(",", Self::expr)?;
                arguments.insert(0, string(part, line));
                Ok(call(name, arguments, line))
            });
        }
        if let Some((name, part)) = self.eat_choice(DATE_PARTS) {
            return Ok(call(
                name,
                vec![string(part.to_owned(), line), self.parenthesized(Self::expr)?],
                line,
            ));
        }
        let name = match self.eat_choice(RENAMED) {
            Some(name) => name.to_owned(),
            None => self.keyword()?,
        };
        let mut arguments = self.argument_list(Self::expr)?;
        let now = |length, style| {
            convert(call("GETDATE", Vec::new(), line), "varchar", TypeSize::One(length), Some(style))
        };
        Ok(match name.as_str() {
            "CURDATE" | "CURRENT_DATE" => now(10, ODBC_CANONICAL),
            "CURTIME" | "CURRENT_TIME" => now(8, 108),
            "CONCAT" | "MOD" => {
                let Ok([left, right]) = <[Expr; 2]>::try_from(arguments) else {
                    return self.refuse_previous(errors::argument_count(name, 2));
                };
                binary(if name == "MOD" { BinaryOp::Modulo } else { BinaryOp::Add }, left, right)
            }
            "TRUNCATE" => {
                arguments.push(integer(1, line));
                call("ROUND", arguments, line)
            }
            "BIT_LENGTH" => binary(BinaryOp::Multiply, call("DATALENGTH", arguments, line), integer(8, line)),
            _ => call(&name, arguments, line),
        })
    }
}

fn string(text: String, line: u32) -> Expr {
    Expr { kind: ExprKind::Literal(Literal::String(text)), line }
}

fn integer(value: i64, line: u32) -> Expr {
    Expr { kind: ExprKind::Literal(Literal::Integer(value)), line }
}

fn binary(op: BinaryOp, left: Expr, right: Expr) -> Expr {
    Expr { line: left.line, kind: ExprKind::Binary { op, left: Box::new(left), right: Box::new(right) } }
}

fn convert(operand: Expr, type_name: &str, size: TypeSize, style: Option<i64>) -> Expr {
    let line = operand.line;
    let data_type = TypeName { schema: None, name: type_name.to_owned(), size };
    let style = style.map(|style| integer(style, line));
    Expr {
        kind: ExprKind::Cast(Box::new(Cast { operand, data_type, style, is_try: false, is_convert: true })),
        line,
    }
}
