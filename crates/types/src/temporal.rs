//! Dates and times, counted in days and 100-nanosecond ticks from 0001-01-01 in the Gregorian calendar.
//!
//! datetime counts three-hundredths of a second; such a value is held as the nearest tick, `.0033333`, which is
//! also what SQL Server converts it to. The types print in ISO form with as many fractional digits as the
//! format's precision asks (`{:.3}`), or seven.

use std::fmt;
use std::time::{SystemTime, UNIX_EPOCH};

use serde::{Deserialize, Serialize};

use crate::{SqlType, TypeKind};

pub const TICKS_PER_MILLISECOND: i64 = 10_000;
pub const TICKS_PER_SECOND: i64 = 1000 * TICKS_PER_MILLISECOND;
pub const TICKS_PER_MINUTE: i64 = 60 * TICKS_PER_SECOND;
pub const TICKS_PER_HOUR: i64 = 60 * TICKS_PER_MINUTE;
pub const TICKS_PER_DAY: i64 = 24 * TICKS_PER_HOUR;
/// The steps of a datetime in one day.
pub(crate) const STEPS_PER_DAY: i64 = 300 * 86_400;

/// The ticks in the last digit of a time with `scale` fractional digits.
fn ticks_per_unit(scale: u8) -> i64 {
    10i64.pow(7 - u32::from(scale.min(7)))
}

fn round_to_multiple(ticks: i64, unit: i64) -> i64 {
    (ticks + unit / 2) / unit * unit
}

pub fn days_in_month(year: i32, month: u32) -> u32 {
    match month {
        2 if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// A day from 0001-01-01 to 9999-12-31.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Date(i32);

impl Date {
    pub const MIN: Date = Date(0);
    pub const MAX: Date = Date(3_652_058);
    /// 1900-01-01: day zero of datetime, and the date of a time that has none.
    pub const BASE: Date = Date(693_595);
    pub const UNIX_EPOCH: Date = Date(719_162);
    /// 1753-01-01.
    const FIRST_OF_DATETIME: Date = Date(639_905);

    /// From days since 0001-01-01, as on the wire.
    pub fn from_days(days: i32) -> Option<Date> {
        (0..=Self::MAX.0).contains(&days).then_some(Date(days))
    }

    #[inline]
    pub fn days(self) -> i32 {
        self.0
    }

    pub fn from_ymd(year: i32, month: u32, day: u32) -> Option<Date> {
        if !(1..=9999).contains(&year)
            || !(1..=12).contains(&month)
            || !(1..=days_in_month(year, month)).contains(&day)
        {
            return None;
        }
        // Years that start in March put the leap day last; 0001-01-01 is day 306 of such a year 0.
        let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
        let day_of_year = ((153 * month + 2) / 5 + day - 1) as i32;
        Some(Date(year * 365 + year / 4 - year / 100 + year / 400 + day_of_year - 306))
    }

    pub fn ymd(self) -> (i32, u32, u32) {
        let days = self.0 + 306;
        let (era, day) = (days / 146_097, days % 146_097);
        let year = (day - day / 1460 + day / 36_524 - day / 146_096) / 365;
        let day_of_year = (day - (365 * year + year / 4 - year / 100)) as u32;
        let month = (5 * day_of_year + 2) / 153;
        let (year, day) = (era * 400 + year, day_of_year - (153 * month + 2) / 5 + 1);
        if month < 10 { (year, month + 3, day) } else { (year + 1, month - 9, day) }
    }

    /// 1 for Monday to 7 for Sunday.
    pub fn iso_weekday(self) -> u32 {
        (self.0 % 7) as u32 + 1
    }

    /// 1 for the first of January.
    pub fn day_of_year(self) -> u32 {
        let (year, month, day) = self.ymd();
        (1..month).map(|month| days_in_month(year, month)).sum::<u32>() + day
    }

    pub fn add_days(self, days: i64) -> Option<Date> {
        Self::from_days(i32::try_from(days.checked_add(self.0.into())?).ok()?)
    }

    /// A day that the new month lacks becomes its last.
    pub fn add_months(self, months: i64) -> Option<Date> {
        let (year, month, day) = self.ymd();
        let months = months.checked_add(i64::from(year) * 12 + i64::from(month) - 1)?;
        let (year, month) = (i32::try_from(months.div_euclid(12)).ok()?, months.rem_euclid(12) as u32 + 1);
        Self::from_ymd(year, month, day.min(days_in_month(year, month)))
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (year, month, day) = self.ymd();
        write!(f, "{year:04}-{month:02}-{day:02}")
    }
}

/// A time of day.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Time(i64);

impl Time {
    pub const MIDNIGHT: Time = Time(0);

    pub fn from_ticks(ticks: i64) -> Option<Time> {
        (0..TICKS_PER_DAY).contains(&ticks).then_some(Time(ticks))
    }

    #[inline]
    pub fn ticks(self) -> i64 {
        self.0
    }

    /// `fraction` is in ticks.
    pub fn from_hms(hour: u32, minute: u32, second: u32, fraction: u32) -> Option<Time> {
        let valid = hour < 24 && minute < 60 && second < 60 && i64::from(fraction) < TICKS_PER_SECOND;
        valid.then(|| {
            Time(i64::from(hour * 3600 + minute * 60 + second) * TICKS_PER_SECOND + i64::from(fraction))
        })
    }

    pub fn hms(self) -> (u32, u32, u32) {
        let seconds = (self.0 / TICKS_PER_SECOND) as u32;
        (seconds / 3600, seconds / 60 % 60, seconds % 60)
    }

    /// The ticks past the second.
    pub fn fraction(self) -> u32 {
        (self.0 % TICKS_PER_SECOND) as u32
    }

    /// From units of `10^-scale` seconds, as on the wire.
    pub fn from_scaled(units: u64, scale: u8) -> Option<Time> {
        Self::from_ticks(i64::try_from(units).ok()?.checked_mul(ticks_per_unit(scale))?)
    }

    pub fn scaled(self, scale: u8) -> u64 {
        (self.0 / ticks_per_unit(scale)) as u64
    }

    /// Rounds to `scale` digits, but never up to the next midnight.
    pub fn round_to(self, scale: u8) -> Time {
        let unit = ticks_per_unit(scale);
        Time(round_to_multiple(self.0, unit).min(TICKS_PER_DAY - unit))
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (hour, minute, second) = self.hms();
        write!(f, "{hour:02}:{minute:02}:{second:02}")?;
        match f.precision().unwrap_or(7).min(7) {
            0 => Ok(()),
            digits => write!(f, ".{:0digits$}", i64::from(self.fraction()) / ticks_per_unit(digits as u8)),
        }
    }
}

/// A date and time with no zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct DateTime(i64);

impl DateTime {
    /// 1900-01-01 00:00.
    pub const BASE: DateTime = DateTime::new(Date::BASE, Time::MIDNIGHT);
    pub const UNIX_EPOCH: DateTime = DateTime::new(Date::UNIX_EPOCH, Time::MIDNIGHT);
    pub const MAX: DateTime = DateTime::new(Date::MAX, Time(TICKS_PER_DAY - 1));

    pub const fn new(date: Date, time: Time) -> DateTime {
        DateTime(date.0 as i64 * TICKS_PER_DAY + time.0)
    }

    /// The system clock, in UTC.
    pub fn now() -> DateTime {
        let elapsed = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        Self::UNIX_EPOCH.add_ticks((elapsed.as_nanos() / 100) as i64).unwrap_or(Self::MAX)
    }

    pub fn from_ticks(ticks: i64) -> Option<DateTime> {
        (0..=Self::MAX.0).contains(&ticks).then_some(DateTime(ticks))
    }

    #[inline]
    pub fn ticks(self) -> i64 {
        self.0
    }

    pub fn date(self) -> Date {
        Date((self.0 / TICKS_PER_DAY) as i32)
    }

    pub fn time(self) -> Time {
        Time(self.0 % TICKS_PER_DAY)
    }

    pub fn add_ticks(self, ticks: i64) -> Option<DateTime> {
        Self::from_ticks(self.0.checked_add(ticks)?)
    }

    /// From a datetime's stored form: days since 1900 and three-hundredths of a second.
    pub fn from_datetime_parts(days: i32, steps: u32) -> Option<DateTime> {
        let date = Date::BASE.add_days(days.into()).filter(|date| *date >= Date::FIRST_OF_DATETIME)?;
        Some(Self::new(date, Time::from_ticks((i64::from(steps) * 100_000 + 1) / 3)?))
    }

    /// Rounds to a datetime's stored form.
    pub fn to_datetime_parts(self) -> (i32, u32) {
        let steps = (self.time().0 * 3 + 50_000) / 100_000;
        (self.date().0 - Date::BASE.0 + (steps / STEPS_PER_DAY) as i32, (steps % STEPS_PER_DAY) as u32)
    }

    /// From a smalldatetime's stored form: days since 1900 and minutes.
    pub fn from_smalldatetime_parts(days: u16, minutes: u16) -> Option<DateTime> {
        let time = Time::from_ticks(i64::from(minutes) * TICKS_PER_MINUTE)?;
        Some(Self::new(Date::BASE.add_days(days.into())?, time))
    }

    pub fn to_smalldatetime_parts(self) -> (u16, u16) {
        ((self.date().0 - Date::BASE.0) as u16, (self.time().0 / TICKS_PER_MINUTE) as u16)
    }

    /// The nearest value of a smalldatetime, datetime, datetime2 or datetimeoffset type; `None` outside its range.
    pub fn round_to(self, ty: SqlType) -> Option<DateTime> {
        match ty.kind {
            TypeKind::DateTime => {
                let (days, steps) = self.to_datetime_parts();
                Self::from_datetime_parts(days, steps)
            }
            TypeKind::SmallDateTime => {
                // By way of datetime, so that 29.999 seconds round up.
                let rounded = Self::from_ticks(round_to_multiple(
                    self.round_to(SqlType::DATETIME)?.0,
                    TICKS_PER_MINUTE,
                ))?;
                u16::try_from(rounded.date().0 - Date::BASE.0).is_ok().then_some(rounded)
            }
            _ => {
                let unit = ticks_per_unit(ty.scale);
                Some(DateTime(round_to_multiple(self.0, unit).min(Self::MAX.0 + 1 - unit)))
            }
        }
    }

    /// The value whose digits are shown: a datetime's `.0066667` reads `.007`.
    pub fn for_display(self, ty: SqlType) -> DateTime {
        if ty.kind == TypeKind::DateTime {
            DateTime(round_to_multiple(self.0, TICKS_PER_MILLISECOND))
        } else {
            self
        }
    }
}

impl fmt::Display for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = f.precision().unwrap_or(7);
        write!(f, "{} {:.digits$}", self.date(), self.time())
    }
}

/// An instant, with the offset from UTC at which it is shown. SQL compares only the instants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct DateTimeOffset {
    utc: DateTime,
    offset: i16,
}

impl DateTimeOffset {
    /// The greatest offset either way, in minutes.
    pub const MAX_OFFSET: i16 = 14 * 60;

    /// `None` unless the offset is valid and the local time is in range too.
    pub fn from_utc(utc: DateTime, offset: i16) -> Option<Self> {
        utc.add_ticks(i64::from(offset) * TICKS_PER_MINUTE)?;
        (-Self::MAX_OFFSET..=Self::MAX_OFFSET).contains(&offset).then_some(Self { utc, offset })
    }

    pub fn from_local(local: DateTime, offset: i16) -> Option<Self> {
        Self::from_utc(local.add_ticks(-i64::from(offset) * TICKS_PER_MINUTE)?, offset)
    }

    #[inline]
    pub fn utc(self) -> DateTime {
        self.utc
    }

    pub fn local(self) -> DateTime {
        DateTime(self.utc.0 + i64::from(self.offset) * TICKS_PER_MINUTE)
    }

    /// Minutes east of UTC.
    pub fn offset(self) -> i16 {
        self.offset
    }

    /// The offset as `+05:30`.
    pub fn offset_text(self) -> String {
        let sign = if self.offset < 0 { '-' } else { '+' };
        format!("{sign}{:02}:{:02}", self.offset.abs() / 60, self.offset.abs() % 60)
    }
}

/// The same clock reading at offset zero.
impl From<DateTime> for DateTimeOffset {
    fn from(utc: DateTime) -> Self {
        Self { utc, offset: 0 }
    }
}

impl fmt::Display for DateTimeOffset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = f.precision().unwrap_or(7);
        write!(f, "{:.digits$} {}", self.local(), self.offset_text())
    }
}
