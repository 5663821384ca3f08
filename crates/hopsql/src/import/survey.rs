//! One pass over the file, to learn how each column is written and which type would hold it.
//!
//! A column is read one way throughout. Where two ways fit every cell and disagree, the user chooses.

use hopsql_types::text::utf16_len;
use hopsql_types::{Conversion, Guid, SessionOptions, SqlType, Value};

use super::ImportArguments;
use super::dates::{DateOrder, WrittenDate};
use super::numbers::{DecimalMark, Number, is_digits};
use super::sheet::{Sheet, same_name};
use crate::error::{Error, Result};

const MARKS: [DecimalMark; 2] = [DecimalMark::Point, DecimalMark::Comma];
const ORDERS: [DateOrder; 2] = [DateOrder::Dmy, DateOrder::Mdy];

/// A cell's line and text, to show the user.
type Example = (usize, String);

#[derive(Default)]
pub(super) struct ColumnSurvey {
    pub(super) name: String,
    pub(super) position: usize,
    is_named: bool,
    must_be_text: bool,
    given_mark: Option<DecimalMark>,
    given_order: Option<DateOrder>,
    /// In a file separated by semicolons, `1.234` may well be over a thousand.
    doubts_points: bool,

    values: usize,
    longest: usize,
    /// By [`MARKS`].
    numbers: [NumberSurvey; 2],
    two_way_number: Option<Example>,
    has_codes: bool,
    /// How many cells are dates in each of [`ORDERS`].
    dates: [usize; 2],
    two_way_date: Option<Example>,
    has_times: bool,
    has_offsets: bool,
    booleans: usize,
    guids: usize,
    /// The first cell that is neither number nor date, and how many there are.
    first_word: Option<Example>,
    words: usize,
    /// The lines of the first and last rows, where units and totals stand.
    outer_lines: [usize; 2],
}

#[derive(Clone, Copy, Default)]
struct NumberSurvey {
    count: usize,
    whole_digits: usize,
    scale: usize,
    has_exponent: bool,
}

/// Every column's survey, and the number of rows.
pub(super) fn survey(sheet: &Sheet<'_>, arguments: &ImportArguments) -> Result<(Vec<ColumnSurvey>, usize)> {
    arguments.text.iter().try_for_each(|name| sheet.position(name).map(drop))?;
    let columns = sheet.names.iter().enumerate().map(|(position, name)| ColumnSurvey {
        name: if name.is_empty() { format!("column{}", position + 1) } else { name.clone() },
        position,
        is_named: !name.is_empty(),
        must_be_text: arguments.text.iter().any(|text| same_name(text, name)),
        given_mark: arguments.decimal,
        given_order: arguments.date_order,
        doubts_points: sheet.separator() == ";",
        ..ColumnSurvey::default()
    });
    let mut columns: Vec<ColumnSurvey> = columns.collect();
    let (mut rows, mut count) = (sheet.rows(), 0);
    while let Some((line, fields)) = rows.next_row()? {
        for (column, field) in columns.iter_mut().zip(fields) {
            column.outer_lines = [if count == 0 { line } else { column.outer_lines[0] }, line];
            column.longest = column.longest.max(utf16_len(&field.text));
            if !field.trimmed().is_empty() {
                column.add(line, field.trimmed());
            }
        }
        count += 1;
    }
    Ok((columns, count))
}

impl ColumnSurvey {
    fn add(&mut self, line: usize, text: &str) {
        self.values += 1;
        if self.add_digits(text) || self.add_number(line, text) || self.add_date(line, text) {
            return;
        }
        self.booleans += usize::from(text.eq_ignore_ascii_case("true") || text.eq_ignore_ascii_case("false"));
        self.guids += usize::from(text.len() == 36 && Guid::parse(text).is_some());
        self.words += 1;
        self.first_word.get_or_insert_with(|| (line, text.to_owned()));
    }

    /// The commonest kind of cell, which reads the same with either mark.
    fn add_digits(&mut self, text: &str) -> bool {
        let is_plain = is_digits(text) && (text.len() == 1 || !text.starts_with('0'));
        for survey in self.numbers.iter_mut().filter(|_| is_plain) {
            survey.count += 1;
            survey.whole_digits = survey.whole_digits.max(text.len());
        }
        is_plain
    }

    fn add_number(&mut self, line: usize, text: &str) -> bool {
        let readings = MARKS.map(|mark| Number::parse(text, mark));
        for (survey, number) in self.numbers.iter_mut().zip(&readings) {
            let Some(number) = number else { continue };
            survey.count += 1;
            survey.whole_digits = survey.whole_digits.max(number.whole.len());
            survey.scale = survey.scale.max(number.fraction.len());
            survey.has_exponent |= number.exponent.is_some();
            self.has_codes |= number.looks_like_code;
        }
        if let [Some(point), Some(comma)] = &readings
            && point.fraction.len() != comma.fraction.len()
            && (self.doubts_points || text.contains(','))
        {
            self.two_way_number.get_or_insert_with(|| (line, text.to_owned()));
        }
        readings.iter().any(Option::is_some)
    }

    fn add_date(&mut self, line: usize, text: &str) -> bool {
        let Some(written) = WrittenDate::parse(text) else { return false };
        if !written.time.is_empty() {
            let time = Value::Text(written.time.into());
            let to_time = Conversion::explicit(SqlType::NVARCHAR_MAX, SqlType::time(7), None);
            if to_time.and_then(|conversion| conversion.apply(&time, &SessionOptions::default())).is_err() {
                return false;
            }
            self.has_times = true;
            self.has_offsets |= written.time.contains(['+', '-', 'Z']);
        }
        let readings = ORDERS.map(|order| written.date(order));
        self.dates.iter_mut().zip(readings).for_each(|(count, date)| *count += usize::from(date.is_some()));
        if matches!(readings, [Some(day_first), Some(month_first)] if day_first != month_first) {
            self.two_way_date.get_or_insert_with(|| (line, text.to_owned()));
        }
        readings.iter().any(Option::is_some)
    }

    /// False for the nameless, empty column that a separator at the end of each line makes.
    pub(super) fn is_real(&self) -> bool {
        self.is_named || self.values > 0
    }

    /// The mark that fits the most cells.
    pub(super) fn decimal_mark(&self) -> Result<DecimalMark> {
        let [point, comma] = self.numbers.map(|survey| survey.count);
        match (self.given_mark, &self.two_way_number) {
            (Some(mark), _) => Ok(mark),
            (None, Some(example)) if point == comma => {
                Err(self
                    .error(example, "can be read two ways; choose with --decimal point or --decimal comma"))
            }
            (None, _) => Ok(MARKS[usize::from(comma > point)]),
        }
    }

    pub(super) fn date_order(&self) -> Result<DateOrder> {
        let [day_first, month_first] = self.dates;
        match (self.given_order, &self.two_way_date) {
            (Some(order), _) => Ok(order),
            (None, Some(example)) if day_first == month_first => {
                Err(self
                    .error(example, "can be read two ways; choose with --date-order dmy or --date-order mdy"))
            }
            (None, _) => Ok(ORDERS[usize::from(month_first > day_first)]),
        }
    }

    /// The type of a new column: text, unless every cell is plainly something else.
    pub(super) fn inferred_type(&self) -> Result<SqlType> {
        let numbers = self.numbers[0].count.max(self.numbers[1].count);
        let dates = self.dates[0].max(self.dates[1]);
        if self.must_be_text || self.values == 0 {
            return Ok(self.text_type());
        }
        if let Some(word @ (line, _)) = &self.first_word
            && self.words == 1
            && self.outer_lines.contains(line)
            && numbers.max(dates) == self.values - 1
            && self.values > 2
        {
            let advice = format!(
                "is unlike the rest of its column. --skip-line {line} leaves out a row of units or totals, --null reads it as missing, and --text makes the column text"
            );
            return Err(self.error(word, &advice));
        }
        Ok(match self.values {
            all if all == numbers && !self.has_codes => self.number_type(self.decimal_mark()?),
            all if all == dates && self.has_offsets => SqlType::datetimeoffset(7),
            all if all == dates && self.has_times => SqlType::datetime2(7),
            all if all == dates => SqlType::DATE,
            all if all == self.booleans => SqlType::BIT,
            all if all == self.guids => SqlType::UNIQUEIDENTIFIER,
            _ => self.text_type(),
        })
    }

    fn number_type(&self, mark: DecimalMark) -> SqlType {
        let NumberSurvey { whole_digits, scale, has_exponent, .. } =
            self.numbers[usize::from(mark == DecimalMark::Comma)];
        match whole_digits + scale {
            _ if has_exponent => SqlType::FLOAT,
            0..=9 if scale == 0 => SqlType::INT,
            0..=18 if scale == 0 => SqlType::BIGINT,
            0..=18 => SqlType::decimal(18, scale as u8),
            19..=38 => SqlType::decimal(38, scale as u8),
            _ => self.text_type(),
        }
    }

    /// Leaves room for later rows.
    fn text_type(&self) -> SqlType {
        let length = [100, 450, 4000].into_iter().find(|&length| self.longest <= usize::from(length));
        length.map_or(SqlType::NVARCHAR_MAX, SqlType::nvarchar)
    }

    fn error(&self, (line, text): &Example, complaint: &str) -> Error {
        Error::new(format!("line {line}, column {}: '{text}' {complaint}", self.name))
    }
}
