//! The functions that make a date or time from its parts.

use hopsql_types::{Date, DateTime, Result, SqlType, Time, TypeKind, Value};

use crate::site::Site;
use crate::{Call, Function, errors};

pub(super) const FUNCTIONS: &[Function] = &[
    Function::new("datefromparts", 3..=3, |site| from_parts(site, TypeKind::Date, 1)),
    Function::new("datetime2fromparts", 8..=8, |site| from_parts(site, TypeKind::DateTime2, 5)),
    Function::new("datetimefromparts", 7..=7, |site| from_parts(site, TypeKind::DateTime, 3)),
    Function::new("datetimeoffsetfromparts", 10..=10, |site| from_parts(site, TypeKind::DateTimeOffset, 6)),
    Function::new("smalldatetimefromparts", 5..=5, |site| from_parts(site, TypeKind::SmallDateTime, 4)),
    Function::new("timefromparts", 5..=5, |site| from_parts(site, TypeKind::Time, 2)),
];

/// `state` is that of error 289.
fn from_parts(mut site: Site<'_>, kind: TypeKind, state: u8) -> Result<Call> {
    let has_scale = matches!(kind, TypeKind::Time | TypeKind::DateTime2 | TypeKind::DateTimeOffset);
    let count = site.len() - usize::from(has_scale);
    let ty = match site.constant_int(count) {
        _ if !has_scale => SqlType::of(kind),
        Some(scale @ 0..=7) => SqlType::with_fraction(kind, scale as u8),
        Some(scale) => return Err(hopsql_types::errors::invalid_scale(scale)),
        None => return Err(errors::invalid_scale_argument(kind)),
    };
    let nullable = site.any_nullable() || site.types.iter().any(|ty| !ty.kind.is_integer());
    site.coerce_all(0..site.len(), SqlType::INT)?;
    let call = site.evaluates(ty, move |values, _| {
        // Every function takes a run of: year, month, day, hour, minute, second, fraction, and an offset's two.
        let mut parts = [1900, 1, 1, 0, 0, 0, 0, 0, 0];
        let first = if kind == TypeKind::Time { 3 } else { 0 };
        (0..count).for_each(|index| parts[first + index] = values.int(index));
        assemble(parts, ty).ok_or_else(|| errors::cannot_construct(kind).with_state(state))
    });
    Ok(call.nullable_if(nullable))
}

fn assemble(parts: [i64; 9], ty: SqlType) -> Option<Value> {
    let [year, month, day, hour, minute, second, fraction, offset_hours, offset_minutes] = parts;
    let unsigned = |part: i64| u32::try_from(part).ok();
    let date = Date::from_ymd(year as i32, unsigned(month)?, unsigned(day)?)?;
    let fraction = unsigned(fraction * 10i64.pow(7 - u32::from(ty.scale)))?;
    let time = Time::from_hms(unsigned(hour)?, unsigned(minute)?, unsigned(second)?, fraction)?;
    if offset_minutes.abs() > 59 || offset_hours * offset_minutes < 0 {
        return None;
    }
    Value::temporal(DateTime::new(date, time), i16::try_from(offset_hours * 60 + offset_minutes).ok()?, ty)
}
