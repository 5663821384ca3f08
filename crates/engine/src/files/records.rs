//! Splits delimited text into records.
//!
//! CSV crates forgive an unclosed quote by swallowing the rest of the file, and know only one-byte
//! terminators; a load must do neither.

use std::borrow::Cow;
use std::fmt;

#[derive(Clone, Debug)]
pub struct Dialect {
    /// Not empty.
    pub field_terminator: String,
    /// Not empty; `None` for any line end.
    pub row_terminator: Option<String>,
    pub quote: Option<char>,
    /// Drops the spaces around unquoted fields and outside quoted ones.
    pub trims: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field<'a> {
    pub text: Cow<'a, str>,
    /// Tells an empty string from a missing value.
    pub is_quoted: bool,
}

impl Field<'_> {
    #[inline]
    pub fn trimmed(&self) -> &str {
        trim(&self.text)
    }
}

/// As [`str::trim`], which is slow to find that there is nothing to do.
#[inline]
fn trim(text: &str) -> &str {
    let is_plain = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
    if is_plain(text.as_bytes().first()) && is_plain(text.as_bytes().last()) { text } else { text.trim() }
}

/// A quoted field that does not end properly. Both positions count from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BadQuote {
    pub line: usize,
    pub column: usize,
}

impl fmt::Display for BadQuote {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "line {}, column {}: a quoted value is not closed before its separator",
            self.line, self.column
        )
    }
}

#[derive(Clone)]
pub struct Records<'a> {
    dialect: &'a Dialect,
    rest: &'a str,
    line: usize,
}

enum Terminator {
    Field,
    Row,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, dialect: &'a Dialect) -> Self {
        Self { dialect, rest: text, line: 1 }
    }

    /// Replaces `fields` with the next record's, and gives the line that it starts on.
    pub fn read(&mut self, fields: &mut Vec<Field<'a>>) -> Result<Option<usize>, BadQuote> {
        fields.clear();
        if self.rest.is_empty() {
            return Ok(None);
        }
        let (start, first_line) = (self.rest, self.line);
        loop {
            let offset = start.len() - self.rest.len();
            let bad_quote =
                |column| BadQuote { line: first_line + super::line_of(start, offset) - 1, column };
            let field = match self.opening_quote() {
                Some((quote, inside)) => self.quoted_field(inside, quote),
                None => Some(self.plain_field()),
            };
            let (field, (terminator, length)) = field
                .zip(self.terminator(self.rest.as_bytes()))
                .ok_or_else(|| bad_quote(fields.len() + 1))?;
            fields.push(field);
            self.advance(length);
            if let Terminator::Row = terminator {
                let is_one_line =
                    self.dialect.row_terminator.is_none() && fields.iter().all(|field| !field.is_quoted);
                self.line +=
                    if is_one_line { 1 } else { super::line_of(start, start.len() - self.rest.len()) - 1 };
                return Ok(Some(first_line));
            }
        }
    }

    /// The quote that the next field opens with, and what follows it.
    #[inline]
    fn opening_quote(&self) -> Option<(char, &'a str)> {
        let quote = self.dialect.quote?;
        let mut characters =
            if self.rest.as_bytes().first() == Some(&b' ') { self.skip_spaces() } else { self.rest }.chars();
        (characters.next()? == quote).then_some((quote, characters.as_str()))
    }

    fn plain_field(&mut self) -> Field<'a> {
        let bytes = self.rest.as_bytes();
        let field = self.dialect.field_terminator.as_bytes()[0];
        let row = self.dialect.row_terminator.as_ref().map_or(b'\n', |row| row.as_bytes()[0]);
        let is_end = |(at, &byte): (usize, &u8)| {
            (byte == field || byte == row || byte == b'\r') && self.terminator(&bytes[at..]).is_some()
        };
        let length = bytes.iter().enumerate().position(is_end).unwrap_or(bytes.len());
        let text = self.advance(length);
        Field { text: Cow::Borrowed(if self.dialect.trims { trim(text) } else { text }), is_quoted: false }
    }

    fn quoted_field(&mut self, inside: &'a str, quote: char) -> Option<Field<'a>> {
        let mut end = inside.find(quote)?;
        let mut has_doubled = false;
        while inside[end + quote.len_utf8()..].starts_with(quote) {
            end += 2 * quote.len_utf8();
            end += inside[end..].find(quote)?;
            has_doubled = true;
        }
        self.advance(self.rest.len() - inside.len() + end + quote.len_utf8());
        self.rest = self.skip_spaces();
        let text = &inside[..end];
        let text = if has_doubled {
            text.replace(&format!("{quote}{quote}"), &quote.to_string()).into()
        } else {
            text.into()
        };
        Some(Field { text, is_quoted: true })
    }

    fn skip_spaces(&self) -> &'a str {
        let skips = self.dialect.trims && !self.dialect.field_terminator.starts_with(' ');
        if skips { self.rest.trim_start_matches(' ') } else { self.rest }
    }

    /// The terminator that `bytes` starts with, and its length. The end of the text ends a row.
    #[inline]
    fn terminator(&self, bytes: &[u8]) -> Option<(Terminator, usize)> {
        let starts = |terminator: &str| {
            bytes.first() == terminator.as_bytes().first()
                && (terminator.len() == 1 || bytes.starts_with(terminator.as_bytes()))
        };
        match (&self.dialect.row_terminator, bytes) {
            (_, []) => Some((Terminator::Row, 0)),
            (None, [b'\r', b'\n', ..]) => Some((Terminator::Row, 2)),
            (None, [b'\r' | b'\n', ..]) => Some((Terminator::Row, 1)),
            (Some(row), _) if starts(row) => Some((Terminator::Row, row.len())),
            _ => starts(&self.dialect.field_terminator)
                .then_some((Terminator::Field, self.dialect.field_terminator.len())),
        }
    }

    fn advance(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn csv() -> Dialect {
        Dialect { field_terminator: ",".into(), row_terminator: None, quote: Some('"'), trims: true }
    }

    fn read_all(text: &str, dialect: &Dialect) -> Result<Vec<String>, BadQuote> {
        let (mut records, mut fields, mut all) = (Records::new(text, dialect), Vec::new(), Vec::new());
        while let Some(line) = records.read(&mut fields)? {
            all.push(format!(
                "{line}:{}",
                fields.iter().map(|field| &*field.text).collect::<Vec<_>>().join("/")
            ));
        }
        Ok(all)
    }

    #[test]
    fn quotes_hold_separators_and_line_breaks() {
        let records = read_all("a, \"b,\"\"c\"\"\" ,\r\n\"d\ne\",é\rf", &csv()).unwrap();
        assert_eq!(records, ["1:a/b,\"c\"/", "2:d\ne/é", "4:f"]);
    }

    #[test]
    fn a_bad_quote_is_located() {
        assert_eq!(read_all("a,b\nc,\"d\ne,f\n", &csv()), Err(BadQuote { line: 2, column: 2 }));
        assert_eq!(read_all("\"a\"b", &csv()), Err(BadQuote { line: 1, column: 1 }));
    }

    #[test]
    fn terminators_may_be_long() {
        let dialect = Dialect {
            field_terminator: "||".into(),
            row_terminator: Some("||\n".into()),
            quote: None,
            trims: false,
        };
        assert_eq!(read_all("a|b|| \"c||\nd||\n", &dialect).unwrap(), ["1:a|b/ \"c", "2:d"]);
    }
}
