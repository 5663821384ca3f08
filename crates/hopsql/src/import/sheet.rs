//! Finds the table in a CSV file: its separator, its header, and the rows below.

use std::borrow::Cow;

use hopsql_engine::files::{Dialect, Field, Records};

use super::dates::WrittenDate;
use super::numbers::{DecimalMark, Number};
use crate::error::{About, Error, Result};

/// How many records are looked at to find the separator and the header.
const SAMPLE_SIZE: usize = 50;

#[derive(clap::Args, Default)]
pub(super) struct SheetArguments {
    /// The separator, where the file does not show it: a character, or `tab`
    #[arg(long, value_name = "CHARACTER")]
    delimiter: Option<String>,
    /// The line that holds the column names, where the file does not show it
    #[arg(long, value_name = "LINE", conflicts_with = "columns")]
    header_line: Option<usize>,
    /// The column names, for a file that has no header
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    columns: Vec<String>,
    /// Leave out the row on this line, such as one of units or totals
    #[arg(long, value_name = "LINE")]
    skip_line: Vec<usize>,
    /// Load only the rows that have this value
    #[arg(long = "where", value_name = "COLUMN=VALUE")]
    filter: Option<String>,
    /// Read this text, such as NULL or n/a, as a missing value
    #[arg(long, value_name = "TEXT")]
    null: Vec<String>,
}

pub(super) struct Sheet<'a> {
    text: &'a str,
    dialect: Dialect,
    /// Empty for a column that the header leaves unnamed.
    pub(super) names: Vec<String>,
    header_line: usize,
    filter: Option<(usize, &'a str)>,
    arguments: &'a SheetArguments,
}

type Record<'a> = (usize, Vec<Field<'a>>);

impl<'a> Sheet<'a> {
    pub(super) fn open(text: &'a str, arguments: &'a SheetArguments) -> Result<Self> {
        let declared =
            text.split(['\r', '\n']).next().and_then(|line| line.trim_matches('"').strip_prefix("sep="));
        let dialect = match arguments.delimiter.as_deref().or(declared) {
            Some("") => return Err(Error::new("the separator is empty")),
            Some("tab" | "\\t") => dialect("\t"),
            Some(separator) => dialect(separator),
            None => find_dialect(text)?,
        };
        let (header_line, names) = match arguments.columns.as_slice() {
            [] => find_header(
                &sample(text, &dialect, arguments.header_line.unwrap_or(usize::from(declared.is_some()) + 1)),
                arguments,
            )?,
            names => (usize::from(declared.is_some()), names.to_vec()),
        };
        let mut sheet = Sheet { text, dialect, names, header_line, filter: None, arguments };
        for (position, name) in sheet.names.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
            if sheet.position(name)? != position {
                return Err(Error::new(format!("line {header_line}: two columns are named {name}")));
            }
        }
        if let Some(filter) = &arguments.filter {
            let (column, value) = filter.split_once('=').ok_or("write COLUMN=VALUE").about("--where")?;
            sheet.filter = Some((sheet.position(column)?, value));
        }
        Ok(sheet)
    }

    pub(super) fn position(&self, name: &str) -> Result<usize> {
        let found = self.names.iter().position(|own| same_name(own, name));
        found.ok_or_else(|| {
            Error::new(format!("there is no column {name}; the header has {}", self.names.join(", ")))
        })
    }

    pub(super) fn separator(&self) -> &str {
        &self.dialect.field_terminator
    }

    pub(super) fn rows(&self) -> Rows<'_> {
        Rows { sheet: self, records: Records::new(self.text, &self.dialect), fields: Vec::new() }
    }
}

pub(super) fn same_name(left: &str, right: &str) -> bool {
    left.to_lowercase() == right.to_lowercase()
}

/// The rows to load, each with its line and one field for each column.
pub(super) struct Rows<'a> {
    sheet: &'a Sheet<'a>,
    records: Records<'a>,
    fields: Vec<Field<'a>>,
}

impl<'a> Rows<'a> {
    pub(super) fn next_row(&mut self) -> Result<Option<(usize, &[Field<'a>])>> {
        let Sheet { names, header_line, filter, arguments, .. } = self.sheet;
        while let Some(line) = self.records.read(&mut self.fields).map_err(Error::new)? {
            if line <= *header_line || filled(&self.fields) == 0 || arguments.skip_line.contains(&line) {
                continue;
            }
            let named = names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
            if self.fields.len() < named || filled(self.fields.get(names.len()..).unwrap_or_default()) > 0 {
                return Err(Error::new(format!(
                    "line {line}, column {}: the row has {} fields and the header has {named}; if it is not data, --skip-line {line} leaves it out",
                    self.fields.len().min(named) + 1,
                    self.fields.len(),
                )));
            }
            let missing = Field { text: Cow::Borrowed(""), is_quoted: false };
            self.fields.resize(names.len(), missing.clone());
            if filter.is_none_or(|(position, value)| self.fields[position].text == value) {
                let is_null = |field: &&mut Field<'_>| arguments.null.iter().any(|null| *null == field.text);
                self.fields.iter_mut().filter(is_null).for_each(|field| *field = missing.clone());
                return Ok(Some((line, &self.fields)));
            }
        }
        Ok(None)
    }
}

fn dialect(separator: &str) -> Dialect {
    Dialect { field_terminator: separator.to_owned(), row_terminator: None, quote: Some('"'), trims: true }
}

fn filled(fields: &[Field<'_>]) -> usize {
    fields.iter().filter(|field| !field.text.is_empty()).count()
}

/// The first records from a line on that are not blank. A bad quote ends it, and is reported later.
fn sample<'a>(text: &'a str, dialect: &'a Dialect, from_line: usize) -> Vec<Record<'a>> {
    let mut records = Records::new(text, dialect);
    let all = std::iter::from_fn(|| {
        let mut fields = Vec::new();
        records.read(&mut fields).ok().flatten().map(|line| (line, fields))
    });
    all.filter(|(line, fields)| *line >= from_line && filled(fields) > 0).take(SAMPLE_SIZE).collect()
}

/// The most frequent number of fields above one, as (records that have it, fields).
fn usual_width(records: &[Record<'_>]) -> (usize, usize) {
    let widths = records.iter().map(|(_, fields)| fields.len());
    let counted = widths
        .clone()
        .filter(|&width| width > 1)
        .map(|width| (widths.clone().filter(|&other| other == width).count(), width));
    counted.max().unwrap_or((0, 1))
}

/// The separator that splits the most records evenly.
fn find_dialect(text: &str) -> Result<Dialect> {
    let mut candidates = [",", ";", "\t", "|"]
        .map(|separator| (usual_width(&sample(text, &dialect(separator), 1)), separator));
    candidates.sort_by_key(|(score, _)| std::cmp::Reverse(*score));
    match candidates {
        [(best, first), (next, second), ..] if best.0 > 0 && best == next => Err(Error::new(format!(
            "both {first:?} and {second:?} could be the separator; choose with --delimiter"
        ))),
        [(_, separator), ..] => Ok(dialect(separator)),
    }
}

/// The header is the first record that names most of the columns; titles above it name few.
fn find_header(records: &[Record<'_>], arguments: &SheetArguments) -> Result<(usize, Vec<String>)> {
    let (first_line, _) = records.first().ok_or_else(|| Error::new("the file has no header and no rows"))?;
    let is_value = |field: &Field<'_>| {
        Number::parse(&field.text, DecimalMark::Point).is_some() || WrittenDate::parse(&field.text).is_some()
    };
    let width =
        records.iter().map(|(_, fields)| filled(fields)).max().unwrap_or(1).min(usual_width(records).1);
    let is_wide =
        |(_, fields): &&Record<'_>| arguments.header_line.is_some() || filled(fields) * 3 >= width * 2;
    let (line, fields) = records.iter().find(is_wide).unwrap_or(&records[0]);

    if arguments.header_line.is_none() && fields.iter().any(is_value) {
        return Err(Error::new(format!(
            "line {line} looks like data, not column names; give the header's line with --header-line, or the names with --columns"
        )));
    }
    if line > first_line {
        eprintln!(
            "Took line {line} for the header and left out what is above it; --header-line chooses another."
        );
    }
    Ok((*line, fields.iter().map(|field| without_type(field.text.trim()).to_owned()).collect()))
}

/// Graph databases export headers such as `miles:int`.
fn without_type(name: &str) -> &str {
    const TYPES: [&str; 10] =
        ["string", "int", "long", "short", "byte", "float", "double", "bool", "boolean", "date"];
    name.rsplit_once(':')
        .filter(|(_, suffix)| TYPES.iter().any(|known| suffix.eq_ignore_ascii_case(known)))
        .map_or(name, |(name, _)| name)
}
