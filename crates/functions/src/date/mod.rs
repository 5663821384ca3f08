//! The date and time functions.

mod arithmetic;
mod construct;
mod parts;
mod zones;

use hopsql_types::temporal::{
    TICKS_PER_DAY, TICKS_PER_HOUR, TICKS_PER_MILLISECOND, TICKS_PER_MINUTE, TICKS_PER_SECOND,
};
use hopsql_types::{Result, SqlError, SqlType, TypeKind};

pub use zones::{TimeZoneInfo, at_time_zone, local_time, time_zones};

use crate::site::Site;
use crate::{Function, errors};

pub(crate) const TABLES: &[&[Function]] =
    &[arithmetic::FUNCTIONS, construct::FUNCTIONS, parts::FUNCTIONS, zones::FUNCTIONS];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Year,
    Quarter,
    Month,
    DayOfYear,
    Day,
    Week,
    Weekday,
    IsoWeek,
    Hour,
    Minute,
    Second,
    Millisecond,
    Microsecond,
    Nanosecond,
    Offset,
}

/// Each part's name and abbreviations, in the order of [`Part`].
const PARTS: [(Part, &[&str]); 15] = [
    (Part::Year, &["year", "yy", "yyyy"]),
    (Part::Quarter, &["quarter", "qq", "q"]),
    (Part::Month, &["month", "mm", "m"]),
    (Part::DayOfYear, &["dayofyear", "dy", "y"]),
    (Part::Day, &["day", "dd", "d"]),
    (Part::Week, &["week", "wk", "ww"]),
    (Part::Weekday, &["weekday", "dw", "w"]),
    (Part::IsoWeek, &["iso_week", "isowk", "isoww"]),
    (Part::Hour, &["hour", "hh"]),
    (Part::Minute, &["minute", "mi", "n"]),
    (Part::Second, &["second", "ss", "s"]),
    (Part::Millisecond, &["millisecond", "ms"]),
    (Part::Microsecond, &["microsecond", "mcs"]),
    (Part::Nanosecond, &["nanosecond", "ns"]),
    (Part::Offset, &["tzoffset", "tz"]),
];

impl Part {
    /// The part that the call's first argument names.
    fn of(site: &Site<'_>) -> Result<Part> {
        let word = site.keyword(0)?;
        let found = PARTS.iter().find(|(_, names)| names.iter().any(|name| name.eq_ignore_ascii_case(word)));
        found.map(|(part, _)| *part).ok_or_else(|| errors::unrecognized_option(word, site.name))
    }

    fn name(self) -> &'static str {
        PARTS[self as usize].1[0]
    }

    /// Whether the part is of a time and the type has none, or of a date likewise.
    fn is_missing_from(self, kind: TypeKind) -> bool {
        match kind {
            TypeKind::Date => self >= Part::Hour,
            TypeKind::Time => self < Part::Hour || self == Part::Offset,
            _ => false,
        }
    }

    /// The length of a part that is counted in months.
    fn months(self) -> Option<i64> {
        match self {
            Part::Year => Some(12),
            Part::Quarter => Some(3),
            Part::Month => Some(1),
            _ => None,
        }
    }

    /// The length of a part from week to microsecond; one tick for any other.
    fn ticks(self) -> i64 {
        match self {
            Part::Week | Part::IsoWeek => 7 * TICKS_PER_DAY,
            Part::Day | Part::DayOfYear | Part::Weekday => TICKS_PER_DAY,
            Part::Hour => TICKS_PER_HOUR,
            Part::Minute => TICKS_PER_MINUTE,
            Part::Second => TICKS_PER_SECOND,
            Part::Millisecond => TICKS_PER_MILLISECOND,
            Part::Microsecond => 10,
            _ => 1,
        }
    }

    fn unsupported(self, function: &str, kind: TypeKind, state: u8) -> SqlError {
        errors::unsupported_date_part(self.name(), function, kind).with_state(state)
    }
}

/// Has an argument converted to a date or time type: text to `text_as`, and anything else to datetime.
fn temporal(site: &mut Site<'_>, index: usize, text_as: SqlType) -> Result<SqlType> {
    match site.kind(index) {
        kind if kind.is_temporal() => Ok(site.types[index]),
        kind if kind.is_character() => site.coerce(index, text_as),
        _ => site.coerce(index, SqlType::DATETIME),
    }
}
