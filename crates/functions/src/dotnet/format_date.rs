//! .NET's formats for dates and times. A `time` is a `TimeSpan` there, with stricter rules of its own.

use hopsql_types::{DateTimeOffset, SqlType, TypeKind};

use super::culture::{Culture, INVARIANT, nth};
use crate::local_time;

/// `None` for a format that the type does not take.
pub(super) fn format(moment: DateTimeOffset, ty: SqlType, format: &str, culture: &Culture) -> Option<String> {
    let has_offset = ty.kind == TypeKind::DateTimeOffset;
    let moment = if has_offset { moment } else { moment.local().for_display(ty).into() };
    let writer = Writer { moment, has_offset, is_span: false, culture };
    if ty.kind == TypeKind::Time {
        return span(writer, format);
    }
    let (in_utc, invariant) = (moment.utc().into(), Writer { culture: &INVARIANT, ..writer });
    let joined = |date: &str, time: &str| writer.write(&format!("{date} {time}"));
    match format {
        "" if has_offset => joined(culture.short_date, &format!("{} zzz", culture.long_time)),
        "" | "G" => joined(culture.short_date, culture.long_time),
        "g" => joined(culture.short_date, culture.short_time),
        "f" => joined(culture.long_date, culture.short_time),
        "F" => joined(culture.long_date, culture.long_time),
        "U" if !has_offset => joined(culture.long_date, culture.long_time),
        "d" => writer.write(culture.short_date),
        "D" => writer.write(culture.long_date),
        "t" => writer.write(culture.short_time),
        "T" => writer.write(culture.long_time),
        "m" | "M" => writer.write(culture.month_day),
        "y" | "Y" => writer.write(culture.year_month),
        "o" | "O" => invariant.write("yyyy-MM-dd'T'HH:mm:ss.fffffffK"),
        "s" => invariant.write("yyyy-MM-dd'T'HH:mm:ss"),
        "r" | "R" => Writer { moment: in_utc, ..invariant }.write("ddd, dd MMM yyyy HH:mm:ss 'GMT'"),
        "u" => Writer { moment: in_utc, ..invariant }.write("yyyy-MM-dd HH:mm:ss'Z'"),
        _ if format.chars().count() == 1 => None,
        _ => writer.write(format),
    }
}

fn span(writer: Writer<'_>, format: &str) -> Option<String> {
    let point = writer.culture.decimal;
    let is_whole = writer.moment.local().time().fraction() == 0;
    match format {
        "" | "c" | "t" | "T" => writer.write(if is_whole { "HH':'mm':'ss" } else { "HH':'mm':'ss.fffffff" }),
        "g" if is_whole => writer.write("H':'mm':'ss"),
        "g" => writer.write(&format!("H':'mm':'ss{point}FFFFFFF")),
        "G" => writer.write(&format!("'0:'HH':'mm':'ss{point}fffffff")),
        _ if format.chars().count() == 1 => None,
        _ => Writer { is_span: true, ..writer }.write(format),
    }
}

#[derive(Clone, Copy)]
struct Writer<'a> {
    moment: DateTimeOffset,
    has_offset: bool,
    is_span: bool,
    culture: &'a Culture,
}

impl Writer<'_> {
    fn write(&self, pattern: &str) -> Option<String> {
        let (mut text, mut rest) = (String::new(), pattern.chars().peekable());
        while let Some(c) = rest.next() {
            match c {
                '\'' | '"' => {
                    while let Some(inner) =
                        rest.next().map(|inner| Some(inner).filter(|&inner| inner != c))?
                    {
                        text.push(if inner == '\\' { rest.next()? } else { inner });
                    }
                }
                '\\' => text.push(rest.next()?),
                '%' => self.field(rest.next().filter(|&next| next != '%')?, 1, &mut text)?,
                _ => {
                    let repeats =
                        std::iter::from_fn(|| rest.next_if(|&next| next == c && "yMdhHmsfFtzg".contains(c)));
                    self.field(c, 1 + repeats.count(), &mut text)?;
                }
            }
        }
        Some(text)
    }

    /// Appends what a run of `count` of the same letter stands for.
    fn field(&self, letter: char, count: usize, text: &mut String) -> Option<()> {
        let (culture, local) = (self.culture, self.moment.local());
        let ((year, month, day), (hour, minute, second)) = (local.date().ymd(), local.time().hms());
        let padded = |number: u32| format!("{number:0width$}", width = count.min(2));
        let field = match (letter, count) {
            ('f' | 'F', 8..) => return None,
            ('f' | 'F', _) => {
                let digits = format!("{:07}", local.time().fraction());
                let digits =
                    if letter == 'F' { digits[..count].trim_end_matches('0') } else { &digits[..count] };
                if digits.is_empty() && !self.is_span && text.ends_with('.') {
                    text.pop();
                }
                digits.to_owned()
            }
            ('d', ..=8) if self.is_span => "0".repeat(count),
            ('h', ..=2) if self.is_span => padded(hour),
            _ if self.is_span && !(matches!(letter, 'm' | 's') && count <= 2) => return None,
            ('y', ..=2) => padded(year as u32 % 100),
            ('y', _) => "0".repeat(count.saturating_sub(year.to_string().len())) + &year.to_string(),
            ('M', ..=2) => padded(month),
            ('M', _) => nth(if count == 3 { culture.short_months } else { culture.months }, month).to_owned(),
            ('d', ..=2) => padded(day),
            ('d', _) => {
                nth(if count == 3 { culture.short_days } else { culture.days }, local.date().iso_weekday())
                    .to_owned()
            }
            ('h', _) => padded((hour + 11) % 12 + 1),
            ('H', _) => padded(hour),
            ('m', _) => padded(minute),
            ('s', _) => padded(second),
            ('t', _) => culture.am_pm[usize::from(hour >= 12)]
                .chars()
                .take(if count == 1 { 1 } else { usize::MAX })
                .collect(),
            ('z', _) => self.offset(count),
            ('K', _) if self.has_offset => self.offset(3),
            ('K', _) => String::new(),
            ('g', _) => "A.D.".to_owned(),
            ('/', _) => culture.date_separator.to_string(),
            _ => letter.to_string(),
        };
        text.push_str(&field);
        Some(())
    }

    /// A value that has no offset takes the server's.
    fn offset(&self, count: usize) -> String {
        let full = if self.has_offset { self.moment } else { local_time(self.moment.utc()) }.offset_text();
        match count {
            1 => format!("{}{}", &full[..1], full[1..3].strip_prefix('0').unwrap_or(&full[1..3])),
            2 => full[..3].to_owned(),
            _ => full,
        }
    }
}
