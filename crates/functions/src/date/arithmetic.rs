//! Functions that move dates and measure the distance between them.

use hopsql_types::errors::datetime_overflow;
use hopsql_types::temporal::TICKS_PER_DAY;
use hopsql_types::{DateTime, DateTimeOffset, Result, SqlType, TypeKind, Value};

use super::{Part, temporal};
use crate::site::Site;
use crate::{Call, Function, errors};

pub(super) const FUNCTIONS: &[Function] = &[
    Function::new("Date_Bucket", 3..=4, date_bucket).with_keyword(0),
    Function::new("dateadd", 3..=3, date_add).with_keyword(0),
    Function::new("datediff", 3..=3, |site| date_diff(site, SqlType::INT)).with_keyword(0),
    Function::new("datediff_big", 3..=3, |site| date_diff(site, SqlType::BIGINT)).with_keyword(0),
];

fn date_add(mut site: Site<'_>) -> Result<Call> {
    let part = Part::of(&site)?;
    site.require(1, TypeKind::is_number)?;
    site.coerce(1, SqlType::INT)?;
    let ty = temporal(&mut site, 2, SqlType::DATETIME)?;
    let refused = match ty.kind {
        _ if matches!(part, Part::IsoWeek | Part::Offset) => Some(2),
        TypeKind::DateTime if part > Part::Millisecond => Some(0),
        TypeKind::SmallDateTime if part > Part::Millisecond => Some(3),
        kind => part.is_missing_from(kind).then_some(1),
    };
    if let Some(state) = refused {
        return Err(part.unsupported("dateadd", ty.kind, state));
    }
    let state = match ty.kind {
        TypeKind::DateTime => 1,
        TypeKind::SmallDateTime => 2,
        _ => 3,
    };
    Ok(site.evaluates(ty, move |values, _| {
        let moment = values.moment(2);
        let moved = moved(moment.local(), part, values.int(1), ty.kind == TypeKind::Time);
        let value = match (moved, ty.kind) {
            // A time that rounds up to midnight wraps round too.
            (Some(moved), TypeKind::Time) => moved.round_to(ty).map(|rounded| rounded.time().into()),
            _ => moved.and_then(|moved| Value::temporal(moved, moment.offset(), ty)),
        };
        value.ok_or_else(|| datetime_overflow(ty.kind).with_state(state))
    }))
}

/// `wraps` is for a time, which has no date to overflow.
fn moved(local: DateTime, part: Part, count: i64, wraps: bool) -> Option<DateTime> {
    if let Some(months) = part.months() {
        return Some(DateTime::new(local.date().add_months(count.checked_mul(months)?)?, local.time()));
    }
    let ticks = match part {
        Part::Nanosecond => i128::from((count + 50 * count.signum()) / 100),
        _ => i128::from(count) * i128::from(part.ticks()),
    };
    local.add_ticks(i64::try_from(if wraps { ticks % i128::from(TICKS_PER_DAY) } else { ticks }).ok()?)
}

fn date_diff(mut site: Site<'_>, result: SqlType) -> Result<Call> {
    let (part, name) = (Part::of(&site)?, site.name);
    temporal(&mut site, 1, SqlType::datetimeoffset(7))?;
    temporal(&mut site, 2, SqlType::datetimeoffset(7))?;
    if matches!(part, Part::IsoWeek | Part::Offset) {
        return Err(errors::unsupported_difference(part.name(), name));
    }
    let (least, greatest) = result.kind.integer_range();
    Ok(site.evaluates(result, move |values, _| {
        let count = |index: usize| boundaries_before(values.moment(index).utc(), part);
        let difference = (count(2) - count(1)).checked_mul(if part == Part::Nanosecond { 100 } else { 1 });
        let difference = difference.filter(|difference| (least..=greatest).contains(difference));
        difference.map(Value::Int).ok_or_else(|| errors::difference_overflow(name))
    }))
}

/// DATEDIFF counts the boundaries crossed, not the time passed. Its weeks always start on Sunday.
fn boundaries_before(instant: DateTime, part: Part) -> i64 {
    match (part, part.months()) {
        (_, Some(months)) => month_number(instant) / months,
        (Part::Week, _) => i64::from(instant.date().days() + 1) / 7,
        _ => instant.ticks() / part.ticks(),
    }
}

fn month_number(instant: DateTime) -> i64 {
    let (year, month, _) = instant.date().ymd();
    i64::from(year) * 12 + i64::from(month) - 1
}

fn date_bucket(mut site: Site<'_>) -> Result<Call> {
    let part = Part::of(&site)?;
    site.require(1, TypeKind::is_number)?;
    site.coerce(1, SqlType::INT)?;
    let kind = site.kind(2);
    if !kind.is_temporal() {
        return Err(site.invalid(2));
    }
    site.require(3, |origin| origin == kind)?;
    let result = site.types[2..]
        .iter()
        .copied()
        .filter(|ty| ty.kind == kind)
        .max_by_key(|ty| ty.scale)
        .unwrap_or(site.types[2]);
    site.coerce(3, result)?;
    if part.is_missing_from(kind)
        || part > Part::Millisecond
        || matches!(part, Part::DayOfYear | Part::Weekday | Part::IsoWeek)
    {
        return Err(part.unsupported("Date_Bucket", kind, 1));
    }
    let call = site.evaluates(result, move |values, _| {
        let (Some(width), Some(moment)) = (values[1].as_int(), values[2].as_moment()) else {
            return Ok(Value::Null);
        };
        if width <= 0 {
            return Err(errors::invalid_bucket_width());
        }
        let start = bucket_start(moment.utc(), values.moment(3).utc(), part, width);
        let local = start
            .and_then(|start| DateTimeOffset::from_utc(start, moment.offset()))
            .map(DateTimeOffset::local);
        local
            .and_then(|local| Value::temporal(local, moment.offset(), result))
            .ok_or_else(|| errors::bucket_overflow(kind))
    });
    Ok(call.seeing_nulls())
}

/// The last of the instants a whole number of widths from `origin` that is not after `instant`.
fn bucket_start(instant: DateTime, origin: DateTime, part: Part, width: i64) -> Option<DateTime> {
    let distance = match part.months() {
        Some(months) => (month_number(instant) - month_number(origin)).div_euclid(months),
        None => (instant.ticks() - origin.ticks()).div_euclid(part.ticks()),
    };
    let count = distance.div_euclid(width) * width;
    let start = moved(origin, part, count, false)?;
    if start > instant { moved(origin, part, count - width, false) } else { Some(start) }
}
