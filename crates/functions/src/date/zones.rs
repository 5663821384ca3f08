//! The clock, offsets, and AT TIME ZONE.
//!
//! SQL Server takes its zones from Windows. Each Windows name is mapped to the IANA zone of its main city.

use std::sync::{LazyLock, OnceLock};

use hopsql_types::errors::offset_overflow;
use hopsql_types::temporal::TICKS_PER_SECOND;
use hopsql_types::{Date, DateTime, DateTimeOffset, Result, SqlType, TypeKind, Value};
use jiff::Timestamp;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use super::temporal;
use crate::call::Depends;
use crate::site::Site;
use crate::{Argument, Call, CallOptions, Function, errors};

pub(super) const FUNCTIONS: &[Function] = &[
    Function::new("current_timestamp", 0..=0, |site| clock(site, SqlType::DATETIME, local_time)),
    Function::new("current_timezone", 0..=0, |site| server_zone(site, server_zone_description)),
    Function::new("current_timezone_id", 0..=0, |site| server_zone(site, |_| server_zone_name().to_owned())),
    Function::new("getdate", 0..=0, |site| clock(site, SqlType::DATETIME, local_time)),
    Function::new("getutcdate", 0..=0, |site| clock(site, SqlType::DATETIME, DateTimeOffset::from)),
    Function::new("switchoffset", 2..=2, |site| {
        with_offset(site, |at, to| DateTimeOffset::from_utc(at.utc(), to))
    }),
    Function::new("sysdatetime", 0..=0, |site| clock(site, SqlType::datetime2(7), local_time)),
    Function::new("sysdatetimeoffset", 0..=0, |site| clock(site, SqlType::datetimeoffset(7), local_time)),
    Function::new("sysutcdatetime", 0..=0, |site| clock(site, SqlType::datetime2(7), DateTimeOffset::from)),
    Function::new("todatetimeoffset", 2..=2, |site| {
        with_offset(site, |at, to| DateTimeOffset::from_local(at.local(), to))
    }),
];

struct Zone {
    name: &'static str,
    source: &'static str,
    rules: OnceLock<TimeZone>,
}

static ZONES: LazyLock<Vec<Zone>> = LazyLock::new(|| {
    let rows = include_str!("zones.tsv").lines().skip(1).filter_map(|row| row.split_once('\t'));
    rows.map(|(name, source)| Zone { name, source, rules: OnceLock::new() }).collect()
});

static SERVER_ZONE: LazyLock<TimeZone> = LazyLock::new(|| TimeZone::try_system().unwrap_or(TimeZone::UTC));

impl Zone {
    fn rules(&self) -> &TimeZone {
        self.rules.get_or_init(|| {
            TimeZone::get(self.source).or_else(|_| TimeZone::posix(self.source)).unwrap_or(TimeZone::UTC)
        })
    }
}

/// The instant whose offset stands for this one's.
///
/// Windows has no history, and applies its oldest rule to all earlier years. To come close to that, an early
/// date borrows from a year around 2000 that has the same calendar.
fn timestamp(instant: DateTime) -> Timestamp {
    const FIRST_YEAR: i32 = 1996;
    let march = |year| Date::from_ymd(year, 3, 1).map_or(0, |date| i64::from(date.days()));
    let year = instant.date().ymd().0;
    let mut shifts = (FIRST_YEAR..=2006).rev().map(|later| march(later) - march(year));
    let days = if year < FIRST_YEAR { shifts.find(|days| days % 7 == 0).unwrap_or(0) } else { 0 };
    let seconds = (instant.ticks() - DateTime::UNIX_EPOCH.ticks()).div_euclid(TICKS_PER_SECOND);
    Timestamp::from_second(seconds + days * 86_400).unwrap_or(Timestamp::MAX)
}

fn minutes(offset: Offset) -> i16 {
    (offset.seconds() / 60) as i16
}

/// The instant as the zone shows it; at offset zero if the local time would be out of range.
fn shown_in(zone: &TimeZone, utc: DateTime) -> DateTimeOffset {
    DateTimeOffset::from_utc(utc, minutes(zone.to_offset(timestamp(utc)))).unwrap_or(utc.into())
}

/// The instant of a clock reading. One that is skipped or repeated is read at the offset before the change.
fn instant_of(zone: &TimeZone, local: DateTime) -> Option<DateTime> {
    let offset = match zone.to_ambiguous_timestamp(Offset::UTC.to_datetime(timestamp(local))).offset() {
        AmbiguousOffset::Unambiguous { offset } => offset,
        AmbiguousOffset::Gap { before, .. } | AmbiguousOffset::Fold { before, .. } => before,
    };
    DateTimeOffset::from_local(local, minutes(offset)).map(DateTimeOffset::utc)
}

/// An instant in the server's own time zone, as SYSDATETIMEOFFSET gives it.
pub fn local_time(utc: DateTime) -> DateTimeOffset {
    shown_in(&SERVER_ZONE, utc)
}

fn clock(site: Site<'_>, ty: SqlType, show: fn(DateTime) -> DateTimeOffset) -> Result<Call> {
    let call = site.evaluates(ty, move |_, context| {
        let now = show(context.now);
        Ok(Value::temporal(now.local(), now.offset(), ty).into())
    });
    Ok(Call { can_fail: false, ..call.nullable_if(false).depending_on(Depends::Statement) })
}

fn server_zone(site: Site<'_>, describe: fn(DateTime) -> String) -> Result<Call> {
    let result = site.text_type(true, 256.into());
    Ok(site
        .evaluates(result, move |_, context| Ok(describe(context.now).into()))
        .depending_on(Depends::Statement))
}

fn server_zone_name() -> &'static str {
    let iana = SERVER_ZONE.iana_name().unwrap_or("UTC");
    ZONES.iter().find(|zone| zone.source == iana).map_or(iana, |zone| zone.name)
}

fn server_zone_description(now: DateTime) -> String {
    match server_zone_name() {
        "UTC" => "(UTC) Coordinated Universal Time".to_owned(),
        name => format!("(UTC{}) {name}", local_time(now).offset_text()),
    }
}

/// SWITCHOFFSET and TODATETIMEOFFSET, whose offset is minutes or `+hh:mm`.
fn with_offset(mut site: Site<'_>, apply: fn(DateTimeOffset, i16) -> Option<DateTimeOffset>) -> Result<Call> {
    let (name, ty) = (site.name, temporal(&mut site, 0, SqlType::datetimeoffset(7))?);
    if !site.kind(1).is_character() {
        site.coerce(1, SqlType::INT)?;
    }
    Ok(site.evaluates(SqlType::datetimeoffset(ty.scale), move |values, _| {
        let offset = values[1].as_int().or_else(|| parse_offset(values.text(1).trim_matches(' ')));
        let offset = offset.filter(|offset| offset.abs() <= DateTimeOffset::MAX_OFFSET.into());
        let offset = offset.ok_or_else(|| errors::invalid_offset(name))?;
        let moment = if ty.kind == TypeKind::DateTime {
            values.moment(0).utc().for_display(ty).into()
        } else {
            values.moment(0)
        };
        apply(moment, offset as i16).map(Value::from).ok_or_else(|| offset_overflow(name))
    }))
}

fn parse_offset(text: &str) -> Option<i64> {
    let (hours, minutes) = match text.as_bytes() {
        b"Z" => return Some(0),
        [b'+' | b'-', _, _, b':', _, _] => (text[1..3].parse::<u8>().ok()?, text[4..].parse::<u8>().ok()?),
        _ => return None,
    };
    let offset = i64::from(hours) * 60 + i64::from(minutes);
    (minutes < 60).then_some(if text.starts_with('-') { -offset } else { offset })
}

/// Resolves `value AT TIME ZONE name`, given those two arguments.
pub fn at_time_zone(arguments: &[Argument], options: CallOptions) -> Result<Call> {
    const AT_TIME_ZONE: Function = Function::new("AT TIME ZONE", 2..=2, convert_zone);
    AT_TIME_ZONE.resolve(arguments, options)
}

fn convert_zone(mut site: Site<'_>) -> Result<Call> {
    site.require(0, |kind| kind.is_temporal() && !matches!(kind, TypeKind::Date | TypeKind::Time))?;
    site.require(1, TypeKind::is_character)?;
    site.text(1)?;
    let ty = if site.is_null(0) { site.coerce(0, SqlType::datetime2(7))? } else { site.types[0] };
    let named = |name: &str| ZONES.iter().find(|zone| zone.name.eq_ignore_ascii_case(name));
    let constant = site.given[1].constant.as_ref().and_then(Value::as_str).and_then(named);
    let call = site.evaluates(SqlType::datetimeoffset(ty.scale), move |values, _| {
        let zone = constant.or_else(|| named(values.text(1)));
        let zone = zone.ok_or_else(|| errors::invalid_time_zone(values.text(1)))?.rules();
        let utc = match values[0] {
            Value::DateTime(local) => {
                instant_of(zone, local.for_display(ty)).ok_or_else(|| offset_overflow("AT TIME ZONE"))?
            }
            _ => values.moment(0).utc(),
        };
        Ok(shown_in(zone, utc).into())
    });
    Ok(call.depending_on(Depends::Settings))
}

/// A row of `sys.time_zone_info`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TimeZoneInfo {
    pub name: &'static str,
    /// As `+01:00`.
    pub current_utc_offset: String,
    pub is_currently_dst: bool,
}

/// Every zone that AT TIME ZONE knows, as it stands at the UTC time `now`.
pub fn time_zones(now: DateTime) -> impl Iterator<Item = TimeZoneInfo> {
    ZONES.iter().map(move |zone| TimeZoneInfo {
        name: zone.name,
        current_utc_offset: shown_in(zone.rules(), now).offset_text(),
        is_currently_dst: zone.rules().to_offset_info(timestamp(now)).dst().is_dst(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_zone_has_rules() {
        assert_eq!(ZONES.len(), 141);
        for zone in ZONES.iter() {
            assert!(
                TimeZone::get(zone.source).is_ok() || TimeZone::posix(zone.source).is_ok(),
                "{}",
                zone.name
            );
        }
    }
}
