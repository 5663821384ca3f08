//! Turns the cells of one column of the file into values of one column of the table.

use hopsql_engine::files::Field;
use hopsql_types::{Conversion, SessionOptions, SqlType, TypeKind, Value};
use tiberius::TokenRow;

use super::dates::{DateOrder, WrittenDate};
use super::ends::EndWriter;
use super::numbers::{DecimalMark, Number, is_digits};
use super::survey::ColumnSurvey;
use super::table::Column;
use crate::client::to_column_data;
use crate::error::{About, Result};

pub(super) struct Reader {
    position: usize,
    source_name: String,
    /// What cells are converted to: the table's column, or for an edge's end the nodes' key.
    column: Column,
    spelling: Spelling,
    conversion: Conversion,
    options: SessionOptions,
    end: Option<EndWriter>,
}

enum Spelling {
    Text,
    Number(DecimalMark),
    Date(DateOrder),
    /// As T-SQL's CONVERT reads it.
    Literal,
}

impl Reader {
    pub(super) fn new(source: &ColumnSurvey, column: Column) -> Result<Self> {
        let kind = column.sql_type.kind;
        let spelling = match kind {
            TypeKind::Bit | TypeKind::Time => Spelling::Literal,
            TypeKind::Text | TypeKind::NText | TypeKind::Xml | TypeKind::Variant => Spelling::Text,
            _ if kind.is_character() => Spelling::Text,
            _ if kind.is_number() => Spelling::Number(source.decimal_mark()?),
            _ if kind.is_temporal() => Spelling::Date(source.date_order()?),
            _ => Spelling::Literal,
        };
        let conversion = match kind {
            TypeKind::Variant => Conversion::explicit(SqlType::nvarchar(4000), column.sql_type, None),
            TypeKind::Image => Conversion::explicit(SqlType::NVARCHAR_MAX, SqlType::VARBINARY_MAX, Some(1)),
            _ => Conversion::explicit(SqlType::NVARCHAR_MAX, column.sql_type, kind.is_binary().then_some(1)),
        };
        let (position, source_name) = (source.position, source.name.clone());
        Ok(Self {
            position,
            source_name,
            column,
            spelling,
            conversion: conversion?,
            options: SessionOptions::default(),
            end: None,
        })
    }

    pub(super) fn for_end(mut self, end: EndWriter) -> Self {
        self.column.is_nullable = false;
        self.end = Some(end);
        self
    }

    /// The columns of the table that it fills.
    pub(super) fn targets(&self) -> &[String] {
        self.end.as_ref().map_or(std::slice::from_ref(&self.column.name), EndWriter::targets)
    }

    pub(super) fn is_identity(&self) -> bool {
        self.column.is_identity && self.end.is_none()
    }

    /// Adds a value for each of its targets to `row`.
    pub(super) fn read(&self, line: usize, fields: &[Field<'_>], row: &mut TokenRow<'_>) -> Result<()> {
        let field = &fields[self.position];
        let added = self.value(field).and_then(|value| {
            let Some(end) = &self.end else {
                row.push(to_column_data(&value, self.column.sql_type));
                return Ok(());
            };
            end.write(&value, row).map_err(|complaint| format!("'{}' {complaint}", field.text))
        });
        added.about(format_args!("line {line}, column {}", self.source_name))
    }

    fn value(&self, field: &Field<'_>) -> Result<Value, String> {
        let sql_type = self.column.sql_type;
        let text = field.trimmed();
        let is_text = matches!(self.spelling, Spelling::Text);
        if text.is_empty() && !(is_text && field.is_quoted) {
            return if self.column.is_nullable {
                Ok(Value::Null)
            } else {
                Err("a value is needed".to_owned())
            };
        }
        let not_valid = || {
            format!(
                "'{text}' is not a valid {sql_type}; if it stands for a missing value, say so with --null"
            )
        };
        let plain = match self.spelling {
            Spelling::Text => return self.text(&field.text),
            Spelling::Literal => text.to_owned(),
            Spelling::Number(mark) => {
                let (lowest, highest) =
                    if sql_type.kind.is_integer() { sql_type.kind.integer_range() } else { (1, 0) };
                if let Some(integer) =
                    text.parse().ok().filter(|integer| (lowest..=highest).contains(integer))
                {
                    return Ok(Value::Int(integer));
                }
                Number::parse(text, mark).ok_or_else(not_valid)?.plain()
            }
            Spelling::Date(_) if text.len() == 8 && is_digits(text) => text.to_owned(),
            Spelling::Date(order) => {
                let written = WrittenDate::parse(text).ok_or_else(not_valid)?;
                let (year, month, day) = written.date(order).ok_or_else(not_valid)?.ymd();
                format!("{year:04}{month:02}{day:02} {}", written.time)
            }
        };
        let plain = Value::Text(plain.trim_end().into());
        self.conversion.apply_to_column(&plain, &self.options, "", "").map_err(|_| not_valid())
    }

    /// SQL Server would cut text short or turn letters into `?`; a load must not.
    fn text(&self, text: &str) -> Result<Value, String> {
        let value = self
            .conversion
            .apply(&Value::Text(text.into()), &self.options)
            .map_err(|error| error.message.clone())?;
        match value.as_str().filter(|_| self.column.sql_type.kind != TypeKind::Xml) {
            Some(stored) if stored.trim_end() != text.trim_end() => {
                Err(format!("'{text}' would be stored in {} as '{stored}'", self.column.sql_type))
            }
            _ => Ok(value),
        }
    }
}
