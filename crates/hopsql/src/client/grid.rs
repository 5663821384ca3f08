//! Prints a result set as an aligned table.

use std::io::{self, Write};

use hopsql_types::Value;
use tiberius::{Column, Row};
use unicode_width::UnicodeWidthStr;

use super::from_column_data;

/// Widths come from the first rows, so that a long result streams.
const ROWS_MEASURED: u64 = 1000;

pub(super) struct Grid {
    /// The heading and the rows that are not printed yet.
    waiting: Vec<Vec<String>>,
    widths: Vec<usize>,
    is_number: Vec<bool>,
    row_count: u64,
}

pub(super) fn rows(count: u64) -> String {
    format!("{count} {}", if count == 1 { "row" } else { "rows" })
}

impl Grid {
    pub(super) fn new(columns: &[Column]) -> Self {
        let heading: Vec<String> = columns.iter().map(|column| column.name().to_owned()).collect();
        let widths = heading.iter().map(|name| name.width().max(1)).collect();
        Self { waiting: vec![heading], widths, is_number: vec![false; columns.len()], row_count: 0 }
    }

    pub(super) fn push(&mut self, row: &Row, out: &mut impl Write) -> io::Result<()> {
        self.row_count += 1;
        let mut cells = Vec::with_capacity(self.widths.len());
        for (position, (column, data)) in row.cells().enumerate() {
            let (value, sql_type) = from_column_data(data, column.column_type());
            let text =
                if value == Value::Null { "NULL".to_owned() } else { visible(&value.display(sql_type)) };
            if self.row_count <= ROWS_MEASURED {
                self.widths[position] = self.widths[position].max(text.width());
                self.is_number[position] |= value.as_f64().is_some();
            }
            cells.push(text);
        }
        if self.row_count > ROWS_MEASURED {
            self.print_waiting(out)?;
            return self.print(&cells, out);
        }
        self.waiting.push(cells);
        Ok(())
    }

    pub(super) fn finish(mut self, out: &mut impl Write) -> io::Result<()> {
        self.print_waiting(out)?;
        writeln!(out, "({})\n", rows(self.row_count))
    }

    fn print_waiting(&mut self, out: &mut impl Write) -> io::Result<()> {
        if !self.waiting.is_empty() {
            self.waiting.insert(1, self.widths.iter().map(|&width| "-".repeat(width)).collect());
        }
        std::mem::take(&mut self.waiting).iter().try_for_each(|cells| self.print(cells, out))
    }

    fn print(&self, cells: &[String], out: &mut impl Write) -> io::Result<()> {
        let padded =
            cells.iter().zip(&self.widths).zip(&self.is_number).map(|((cell, width), &is_number)| {
                let padding = " ".repeat(width.saturating_sub(cell.width()));
                if is_number { format!("{padding}{cell}") } else { format!("{cell}{padding}") }
            });
        writeln!(out, "{}", padded.collect::<Vec<_>>().join("  ").trim_end())
    }
}

/// Stored text must not break the table or steer the terminal.
fn visible(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}
