//! PARSE to a date or time, after .NET's `DateTime.Parse`.

use hopsql_types::{Date, DateTime, DateTimeOffset, SqlType, Time, TypeKind, Value};

use super::culture::{Culture, INVARIANT};
use crate::local_time;

/// What the text has been found to say.
#[derive(Default)]
struct Fields {
    /// The numbers of the date, each with whether it has the three or more digits that make it a year.
    numbers: Vec<(u32, bool)>,
    month: Option<u32>,
    weekday: Option<u32>,
    /// Hour, minute, second and ticks.
    clock: Option<[u32; 4]>,
    afternoon: Option<bool>,
    offset: Option<i16>,
}

/// `now` gives the date or the year where the text leaves them out.
pub(super) fn parse(text: &str, to: SqlType, culture: &Culture, now: DateTime) -> Option<Value> {
    let mut fields = Fields::default();
    let mut rest = text;
    while !rest.is_empty() {
        fields.read(&mut rest, culture)?;
    }
    let date = fields.date(culture, local_time(now).local().date())?;
    if fields.weekday.is_some_and(|weekday| weekday != date.iso_weekday()) {
        return None;
    }
    let written = DateTime::new(date, Time::MIDNIGHT).add_ticks(fields.ticks()?)?;
    let moment =
        DateTimeOffset::from_local(written, fields.offset.unwrap_or_else(|| local_time(written).offset()))?;
    // The other types show an instant in the server's own zone.
    let shown = if to.kind == TypeKind::DateTimeOffset || fields.offset.is_none() {
        moment
    } else {
        local_time(moment.utc())
    };
    Value::temporal(shown.local(), shown.offset(), to)
}

fn digits<'a>(rest: &mut &'a str) -> &'a str {
    let (digits, after) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
    *rest = after;
    digits
}

/// The digits that follow the separator, if it comes next.
fn digits_after<'a>(rest: &mut &'a str, separator: char) -> Option<&'a str> {
    *rest = rest.strip_prefix(separator)?;
    Some(digits(rest))
}

impl Fields {
    /// Reads one number, time, offset, word or separator.
    fn read(&mut self, rest: &mut &str, culture: &Culture) -> Option<()> {
        let first = rest.chars().next()?;
        if first.is_ascii_digit() {
            let number = digits(rest);
            if rest.starts_with(':') {
                return self.read_clock(number.parse().ok()?, rest);
            }
            self.numbers.push((number.parse().ok()?, number.len() > 2));
        } else if matches!(first, '+' | '-') && self.clock.is_some() {
            let number = digits_after(rest, first)?;
            let (hours, minutes) = match digits_after(rest, ':') {
                None if number.len() > 2 => number.split_at(number.len() - 2),
                minutes => (number, minutes.unwrap_or("0")),
            };
            let offset = i16::from(hours.parse::<u8>().ok()?) * 60
                + i16::from(minutes.parse::<u8>().ok().filter(|m| *m < 60)?);
            self.offset = Some(if first == '-' { -offset } else { offset });
        } else if first.is_whitespace() || "/-.,年月日년월일".contains(first) {
            *rest = &rest[first.len_utf8()..];
        } else {
            let (word, after) = rest.split_at(rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len()));
            *rest = after;
            self.read_word(&word.to_lowercase(), culture)?;
        }
        Some(())
    }

    fn read_clock(&mut self, hour: u32, rest: &mut &str) -> Option<()> {
        let minute = digits_after(rest, ':')?.parse().ok()?;
        let second = digits_after(rest, ':').unwrap_or("0").parse().ok()?;
        let fraction: u32 = format!("{:0<8.8}", digits_after(rest, '.').unwrap_or("0")).parse().ok()?;
        self.clock.replace([hour, minute, second, (fraction + 5) / 10]).is_none().then_some(())
    }

    fn read_word(&mut self, word: &str, culture: &Culture) -> Option<()> {
        let find = |lists: [&str; 4]| {
            let position = |names: &&str| {
                names.split(',').position(|name| name.trim_end_matches('.').to_lowercase() == word)
            };
            lists.iter().find_map(position).map(|index| index as u32 + 1)
        };
        let half = culture.am_pm.iter().chain(&INVARIANT.am_pm).position(|name| name.to_lowercase() == word);
        if word.is_empty() {
            return None;
        } else if let Some(month) =
            find([culture.months, culture.short_months, INVARIANT.months, INVARIANT.short_months])
        {
            return self.month.replace(month).is_none().then_some(());
        } else if let Some(half) = half {
            self.afternoon = Some(half % 2 == 1);
            // An hour may stand alone before AM or PM.
            if self.clock.is_none() && half >= usize::from(!word.is_ascii()) * 2 {
                self.clock = Some([self.numbers.pop()?.0, 0, 0, 0]);
            }
        } else if matches!(word, "z" | "gmt") {
            self.offset = Some(0);
        } else if word != "t" && !culture.long_date.contains(&format!("' {word} '")) {
            self.weekday =
                Some(find([culture.days, culture.short_days, INVARIANT.days, INVARIANT.short_days])?);
        }
        Some(())
    }

    fn ticks(&self) -> Option<i64> {
        let [hour, minute, second, fraction] = self.clock.unwrap_or_default();
        let hour = match (self.afternoon, hour) {
            (Some(false), 13..) => return None,
            (Some(false), _) => hour % 12,
            (Some(true), ..12) => hour + 12,
            _ => hour,
        };
        Some(Time::from_hms(hour, minute, second, 0)?.ticks() + i64::from(fraction))
    }

    fn date(&self, culture: &Culture, today: Date) -> Option<Date> {
        let year_first = culture.short_date.starts_with('y');
        let day_first = culture.short_date.starts_with('d');
        let in_order = |a: u32, b: u32| if day_first { (b, a) } else { (a, b) };
        let full = |(year, is_full): (u32, bool)| {
            if is_full { year } else { year + if year < 50 { 2000 } else { 1900 } }
        };
        let this_year = today.ymd().0 as u32;
        let (year, (month, day)) = match (self.month, &self.numbers[..]) {
            (None, []) => return self.clock.map(|_| today),
            (Some(month), &[(year, true)]) => (year, (month, 1)),
            (Some(month), &[(day, false)]) => (this_year, (month, day)),
            (Some(month), &[year @ (_, true), (day, false)] | &[(day, false), year]) => {
                (full(year), (month, day))
            }
            (None, &[(year, true), (month, false)] | &[(month, false), (year, true)]) => (year, (month, 1)),
            (None, &[(a, false), (b, false)]) => (this_year, in_order(a, b)),
            (None, &[year, (month, false), (day, false)]) if year.1 || year_first => {
                (full(year), (month, day))
            }
            (None, &[(a, false), (b, false), year]) => (full(year), in_order(a, b)),
            _ => return None,
        };
        Date::from_ymd(i32::try_from(year).ok()?, month, day)
    }
}
