//! Reads dates and times from text.
//!
//! SQL Server has two readers. The *legacy* one serves datetime and smalldatetime: it takes the parts in almost
//! any order, but no offset and at most three fractional digits, and it applies DATEFORMAT even to `2024-03-04`.
//! The newer types want the date before the time, and always read a leading four-digit year as year-month-day.

use super::date_tokens::{Number, Token, tokenize};
use super::hijri;
use crate::{Date, DateFormat, DateTime, DateTimeOffset, SessionOptions, SqlType, Time};

use Token::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Failure {
    /// Not the shape of a date.
    Syntax,
    /// The shape of a date, but no real one.
    Value,
    /// A numeric date under a style that takes none.
    StyleMismatch,
    UnknownStyle,
}

type Parsed<T> = Result<T, Failure>;

/// The year from which two digits mean the twentieth century.
const TWO_DIGIT_YEAR_CUTOFF: u32 = 50;

struct Reader {
    legacy: bool,
    style: i32,
    /// The order of a numeric date; `None` if the style takes none.
    order: Option<DateFormat>,
}

/// The local time and its offset in minutes. Missing parts are those of 1900-01-01 00:00 +00:00.
pub(super) fn parse(
    text: &str,
    to: SqlType,
    style: Option<i32>,
    options: &SessionOptions,
) -> Parsed<(DateTime, i16)> {
    let (legacy, style) = (to.kind.is_legacy_datetime(), style.unwrap_or(0));
    let order = match style {
        0 => Some(options.date_format),
        22 | 23 | 25 if legacy => None,
        1 | 10 | 22 | 101 | 110 => Some(DateFormat::Mdy),
        3..=5 | 103..=105 | 130 | 131 => Some(DateFormat::Dmy),
        2 | 11 | 20 | 21 | 23 | 25 | 102 | 111 | 120 | 121 | 126 | 127 => Some(DateFormat::Ymd),
        6..=9 | 12..=14 | 24 | 100 | 106..=109 | 112..=114 => None,
        _ if legacy => None,
        _ => return Err(Failure::UnknownStyle),
    };
    let tokens = tokenize(text, options.language, !legacy).ok_or(Failure::Syntax)?;
    let reader = Reader { legacy, style, order };
    if tokens.contains(&Token::T) { reader.iso_8601(&tokens, text) } else { reader.free_form(&tokens) }
}

fn require(condition: bool) -> Parsed<()> {
    if condition { Ok(()) } else { Err(Failure::Syntax) }
}

impl Reader {
    /// `yyyy-mm-ddThh:mi:ss[.fff][Z]`, which means the same in every language.
    fn iso_8601(&self, tokens: &[Token], text: &str) -> Parsed<(DateTime, i16)> {
        let [
            Token::Number(year),
            Symbol('-'),
            Token::Number(month),
            Symbol('-'),
            Token::Number(day),
            Token::T,
            clock @ ..,
        ] = tokens
        else {
            return Err(Failure::Syntax);
        };
        let [Token::Number(hour), Symbol(':'), _, Symbol(':'), ..] = clock else {
            return Err(Failure::Syntax);
        };
        require(year.digits == 4 && hour.digits == 2 && !text.contains(" T") && !text.contains("T "))?;
        require(!self.legacy || (month.digits == 2 && day.digits == 2))?;
        if self.legacy && !matches!(self.style, 0 | 126 | 127) {
            return Err(if self.style > 100 && self.order.is_some() {
                Failure::Value
            } else {
                Failure::Syntax
            });
        }
        let (ticks, mut rest) = self.time(clock)?;
        let offset = self.offset(&mut rest)?;
        require(rest.is_empty())?;
        let date = Date::from_ymd(year.value as i32, month.value, day.value).ok_or(Failure::Value)?;
        Ok((at(date, ticks), offset))
    }

    fn free_form(&self, tokens: &[Token]) -> Parsed<(DateTime, i16)> {
        let starts_time =
            |pair: &[Token]| matches!(pair, [Token::Number(_), Symbol(':') | Token::Am | Token::Pm]);
        let Some(start) = tokens.windows(2).position(starts_time) else {
            let date = match tokens {
                [Token::Number(Number { digits: 4, .. }), Symbol('-'), _, Symbol('-'), _, Token::Z] => {
                    require(!self.legacy || matches!(self.style, 0 | 127))?;
                    Reader { style: 0, order: Some(DateFormat::Ymd), ..*self }.date(&tokens[..5])?
                }
                _ => self.date(tokens)?,
            };
            return Ok((at(date, 0), 0));
        };
        let (before, (ticks, mut after)) = (&tokens[..start], self.time(&tokens[start..])?);
        let offset = if self.legacy && start > 0 { 0 } else { self.offset(&mut after)? };
        require(
            after.is_empty()
                || (self.legacy && !after.iter().any(|token| matches!(token, Symbol('+' | ':') | Token::Z))),
        )?;
        let date = if after.is_empty() { self.date(before)? } else { self.date(&[before, after].concat())? };
        Ok((at(date, ticks), offset))
    }

    /// `h[:mi[:ss]][.fraction | :milliseconds][AM | PM]`, as ticks, with the tokens that follow it.
    fn time<'a>(&self, tokens: &'a [Token]) -> Parsed<(i64, &'a [Token])> {
        let [Token::Number(hour), rest @ ..] = tokens else { return Err(Failure::Syntax) };
        let mut rest = rest;
        let mut field = |separator: char| match rest {
            [Symbol(found), Token::Number(number), after @ ..] if *found == separator => {
                rest = after;
                Some(*number)
            }
            _ => None,
        };
        let (minute, second, milliseconds) = (field(':'), field(':'), field(':'));
        let fraction = match (milliseconds, if milliseconds.is_none() { field('.') } else { None }) {
            (Some(Number { value, digits: ..=3 }), _) => value * 10_000,
            (_, Some(Number { value, digits: digits @ ..=3 })) if self.legacy => {
                value * 10u32.pow(7 - digits as u32)
            }
            (_, Some(Number { value, digits })) if !self.legacy && second.is_some() => {
                (value * 10u32.pow(9 - digits.min(9) as u32) + 50) / 100
            }
            (None, None) => 0,
            _ => return Err(Failure::Syntax),
        };
        let widest = if self.legacy { 3 } else { 2 };
        require([Some(*hour), minute, second].iter().flatten().all(|field| field.digits <= widest))?;
        require(!matches!(rest, [Symbol(':' | '.'), ..]))?;
        let (hour, rest) = match (hour.value, rest) {
            (13.., [Token::Am, ..]) | (0, [Token::Pm, ..]) => return Err(Failure::Value),
            (hour, [Token::Am, after @ ..]) => (hour % 12, after),
            (hour, [Token::Pm, after @ ..]) => (if hour < 12 { hour + 12 } else { hour }, after),
            other => other,
        };
        let value = |field: Option<Number>| field.map_or(0, |field| field.value);
        let time = Time::from_hms(hour, value(minute), value(second), 0).ok_or(Failure::Value)?;
        Ok((time.ticks() + i64::from(fraction), rest))
    }

    /// Takes `Z` or `+hh:mi` off the front, if it is there.
    fn offset(&self, rest: &mut &[Token]) -> Parsed<i16> {
        match *rest {
            [Token::Z, after @ ..] => {
                *rest = after;
                require(!self.legacy || matches!(self.style, 0 | 127)).map(|()| 0)
            }
            [
                Symbol(sign @ ('+' | '-')),
                Token::Number(hours),
                Symbol(':'),
                Token::Number(minutes),
                after @ ..,
            ] => {
                *rest = after;
                require(!self.legacy && hours.digits <= 2 && minutes.digits <= 2 && minutes.value < 60)?;
                let offset = (hours.value * 60 + minutes.value) as i16;
                require(offset <= DateTimeOffset::MAX_OFFSET)?;
                Ok(if *sign == '-' { -offset } else { offset })
            }
            _ => Ok(0),
        }
    }

    fn date(&self, tokens: &[Token]) -> Parsed<Date> {
        let is_separator = |symbol: &char| matches!(symbol, '/' | '-' | '.');
        let (year, month, day) = match tokens {
            [] => (1900, 1, 1),
            [Token::Number(Number { value, digits })] => match digits {
                4 => (*value, 1, 1),
                6 => (full_year(value / 10_000), value / 100 % 100, value % 100),
                8 => (value / 10_000, value / 100 % 100, value % 100),
                _ => return Err(Failure::Syntax),
            },
            [Token::Number(a), Symbol(first), middle, Symbol(second), Token::Number(c), rest @ ..]
                if is_separator(first) && is_separator(second) =>
            {
                require(self.legacy || first == second)?;
                match (middle, rest) {
                    (Token::Number(b), []) => self.numeric_date([*a, *b, *c])?,
                    (Token::Month(month), []) => self.named_date(*month, &[*a, *c])?,
                    _ => return Err(Failure::Value),
                }
            }
            _ => self.date_in_words(tokens)?,
        };
        let make = if matches!(self.style, 130 | 131) { hijri::to_date } else { Date::from_ymd };
        make(year as i32, month, day).ok_or(Failure::Value)
    }

    fn numeric_date(&self, parts: [Number; 3]) -> Parsed<(u32, u32, u32)> {
        let order = self.order.ok_or(Failure::StyleMismatch)?.name();
        let long_year = parts.iter().position(|part| part.digits == 4);
        let place = |letter: char| order.find(letter).unwrap_or(0);
        let (year, month_first) = match long_year {
            Some(0) if !self.legacy && self.style == 0 => (0, true),
            _ if !self.legacy && self.order == Some(DateFormat::Ydm) => return Err(Failure::Syntax),
            Some(index) if self.legacy || self.style == 0 => (index, place('m') < place('d')),
            _ => (place('y'), place('m') < place('d')),
        };
        let (first, second) = (parts[usize::from(year == 0)], parts[if year == 2 { 1 } else { 2 }]);
        let (month, day) = if month_first { (first, second) } else { (second, first) };
        let widest = if self.legacy { 3 } else { 2 };
        require(month.digits <= widest && day.digits <= widest)?;
        require(self.legacy || year != 1 || place('y') == 1)?;
        // Each style has its own width of year.
        require(match self.style {
            0 => true,
            1..=11 | 22 => parts[year].digits <= 2,
            _ => parts[year].digits == 4,
        })?;
        Ok((self.year(parts[year])?, month.value, day.value))
    }

    /// A month's name with a day and a year in any order, or with a four-digit year alone.
    fn date_in_words(&self, tokens: &[Token]) -> Parsed<(u32, u32, u32)> {
        let (mut month, mut numbers) = (None, Vec::new());
        for (index, token) in tokens.iter().enumerate() {
            match token {
                Token::Month(_) if month.is_some() => return Err(Failure::Value),
                Token::Month(found) => month = Some(*found),
                Token::Number(number) => numbers.push(*number),
                Symbol(',') if self.legacy || index + 2 == tokens.len() => {}
                Token::Am | Token::Pm => return Err(Failure::Value),
                _ => return Err(Failure::Syntax),
            }
        }
        self.named_date(month.ok_or(Failure::Syntax)?, &numbers)
    }

    fn named_date(&self, month: u32, numbers: &[Number]) -> Parsed<(u32, u32, u32)> {
        match *numbers {
            [year] if year.digits == 4 => Ok((year.value, month, 1)),
            [year @ Number { digits: 4, .. }, day] | [day, year] => Ok((self.year(year)?, month, day.value)),
            [] | [_] => Err(Failure::Syntax),
            _ => Err(Failure::Value),
        }
    }

    fn year(&self, year: Number) -> Parsed<u32> {
        match year.digits {
            1 | 2 => Ok(full_year(year.value)),
            3 if self.legacy => Ok(full_year(year.value)),
            4 => Ok(year.value),
            _ => Err(Failure::Syntax),
        }
    }
}

fn full_year(year: u32) -> u32 {
    match year {
        ..TWO_DIGIT_YEAR_CUTOFF => 2000 + year,
        TWO_DIGIT_YEAR_CUTOFF..100 => 1900 + year,
        _ => year,
    }
}

/// Rounding a long fraction can carry `ticks` into the next day.
fn at(date: Date, ticks: i64) -> DateTime {
    DateTime::new(date, Time::MIDNIGHT).add_ticks(ticks).unwrap_or(DateTime::MAX)
}
