//! Functions that read a part of a date, or cut a date down to one.

use hopsql_types::{Conversion, Date, DateTime, DateTimeOffset, Result, SqlType, Time, TypeKind, Value};

use super::{Part, temporal};
use crate::call::Depends;
use crate::site::Site;
use crate::{Call, Function, errors};

pub(super) const FUNCTIONS: &[Function] = &[
    Function::new("datename", 2..=2, date_name).with_keyword(0),
    Function::new("datepart", 2..=2, |site| Part::of(&site).and_then(|part| date_part(site, part)))
        .with_keyword(0),
    Function::new("datetrunc", 2..=2, date_trunc).with_keyword(0),
    Function::new("day", 1..=1, |site| date_part(site, Part::Day)),
    Function::new("eomonth", 1..=2, end_of_month),
    Function::new("isdate", 1..=1, is_date),
    Function::new("month", 1..=1, |site| date_part(site, Part::Month)),
    Function::new("year", 1..=1, |site| date_part(site, Part::Year)),
];

/// Resolves the last argument as the date to read `part` from. `states` are those of error 9810 for date, time
/// and the two older types.
fn source(site: &mut Site<'_>, part: Part, name: &str, states: [u8; 3]) -> Result<SqlType> {
    let ty = temporal(site, site.len() - 1, SqlType::datetimeoffset(7))?;
    match ty.kind {
        kind if part.is_missing_from(kind) => {
            Err(part.unsupported(name, kind, states[usize::from(kind == TypeKind::Time)]))
        }
        kind if kind.is_legacy_datetime() && part == Part::Offset => {
            Err(part.unsupported(name, kind, states[2]))
        }
        _ => Ok(ty),
    }
}

/// Weeks start on the day that SET DATEFIRST names.
fn dependence(part: Part) -> Depends {
    if matches!(part, Part::Week | Part::Weekday) { Depends::Settings } else { Depends::Nothing }
}

fn date_part(mut site: Site<'_>, part: Part) -> Result<Call> {
    let (ty, index) = (source(&mut site, part, "datepart", [2, 3, 6])?, site.len() - 1);
    let call = site.evaluates(SqlType::INT, move |values, context| {
        Ok(number(part, values.moment(index), ty, context.options.date_first).into())
    });
    Ok(Call { can_fail: false, ..call.depending_on(dependence(part)) })
}

fn date_name(mut site: Site<'_>) -> Result<Call> {
    let part = Part::of(&site)?;
    let (ty, result) = (source(&mut site, part, "datename", [4, 5, 7])?, site.text_type(true, 30.into()));
    let call = site.evaluates(result, move |values, context| {
        let (moment, language) = (values.moment(1), context.options.language);
        Ok(match part {
            Part::Month => language.month_name(moment.local().date().ymd().1).into(),
            Part::Weekday => language.day_name(moment.local().date().iso_weekday()).into(),
            Part::Offset => moment.offset_text().into(),
            _ => number(part, moment, ty, context.options.date_first).to_string().into(),
        })
    });
    Ok(Call { can_fail: false, ..call.depending_on(Depends::Settings) })
}

/// The days since the week began.
fn days_into_week(date: Date, first_day: u8) -> u32 {
    (date.iso_weekday() + 7 - u32::from(first_day)) % 7
}

fn number(part: Part, moment: DateTimeOffset, ty: SqlType, first_day: u8) -> i64 {
    let (date, time) = (moment.local().date(), moment.local().time());
    i64::from(match part {
        Part::Year => date.ymd().0 as u32,
        Part::Quarter => date.ymd().1.div_ceil(3),
        Part::Month => date.ymd().1,
        Part::DayOfYear => date.day_of_year(),
        Part::Day => date.ymd().2,
        Part::Week => (date.day_of_year() + 12 - days_into_week(date, first_day)) / 7,
        Part::Weekday => days_into_week(date, first_day) + 1,
        // A week belongs to the year of its Thursday.
        Part::IsoWeek => {
            date.add_days(4 - i64::from(date.iso_weekday())).unwrap_or(date).day_of_year().div_ceil(7)
        }
        Part::Hour => time.hms().0,
        Part::Minute => time.hms().1,
        Part::Second => time.hms().2,
        Part::Millisecond => moment.local().for_display(ty).time().fraction() / 10_000,
        Part::Microsecond => time.fraction() / 10,
        Part::Nanosecond if ty.kind == TypeKind::DateTime => {
            (u64::from(moment.local().to_datetime_parts().1 % 300) * 10_000_000 / 3) as u32
        }
        Part::Nanosecond => time.fraction() * 100,
        Part::Offset => return moment.offset().into(),
    })
}

fn date_trunc(mut site: Site<'_>) -> Result<Call> {
    let part = Part::of(&site)?;
    site.require(1, |kind| kind.is_temporal() || kind.is_character())?;
    let ty = if site.is_null(1) {
        site.coerce(1, SqlType::datetime2(7))?
    } else {
        temporal(&mut site, 1, SqlType::datetime2(7))?
    };
    let too_fine = (part == Part::Millisecond && ty.scale < 3) || (part == Part::Microsecond && ty.scale < 6);
    if too_fine
        || part.is_missing_from(ty.kind)
        || matches!(part, Part::Weekday | Part::Nanosecond | Part::Offset)
    {
        let state = match ty.kind {
            TypeKind::SmallDateTime => 8,
            TypeKind::DateTime => 9,
            kind if part.is_missing_from(kind) => 10,
            _ => 11,
        };
        return Err(part.unsupported("datetrunc", ty.kind, state));
    }
    let call = site.evaluates(ty, move |values, context| {
        let moment = values.moment(1);
        let start = start_of(part, moment.local().for_display(ty), context.options.date_first);
        start
            .and_then(|start| Value::temporal(start, moment.offset(), ty))
            .ok_or_else(|| errors::truncated_date_too_early(ty.kind))
    });
    Ok(call.depending_on(dependence(part)))
}

fn start_of(part: Part, local: DateTime, first_day: u8) -> Option<DateTime> {
    let date = match (part, part.months()) {
        (_, Some(months)) => {
            let (year, month, _) = local.date().ymd();
            Date::from_ymd(year, month - (month - 1) % months as u32, 1)?
        }
        (Part::Week, _) => local.date().add_days(-i64::from(days_into_week(local.date(), first_day)))?,
        // Ticks count from a Monday, which serves the ISO week too.
        _ => return local.add_ticks(-(local.ticks() % part.ticks())),
    };
    Some(DateTime::new(date, Time::MIDNIGHT))
}

fn end_of_month(mut site: Site<'_>) -> Result<Call> {
    site.require(0, |kind| kind.is_character() || (kind.is_temporal() && kind != TypeKind::Time))?;
    site.coerce(0, SqlType::DATE)?;
    site.coerce(1, SqlType::INT)?;
    let call = site.evaluates(SqlType::DATE, |values, _| {
        // NULL months count as none.
        let Value::Date(date) = values[0] else { return Ok(Value::Null) };
        let (year, month, _) = date.ymd();
        let months = i64::from(month) - 1 + values.int(1);
        let last = Date::from_ymd(year, 1, 31).and_then(|january| january.add_months(months));
        last.map(Value::from).ok_or_else(|| hopsql_types::errors::datetime_overflow("date"))
    });
    Ok(call.seeing_nulls())
}

fn is_date(mut site: Site<'_>) -> Result<Call> {
    site.require(0, |kind| kind.is_legacy_datetime() || !kind.is_temporal())?;
    let is_date_already = site.kind(0).is_legacy_datetime();
    let conversion = Conversion::implicit(site.text(0)?, SqlType::DATETIME)?;
    let call = site.evaluates(SqlType::INT, move |values, context| {
        let converts = || is_date_already || conversion.apply(&values[0], context.options).is_ok();
        Ok((!values.text(0).trim_matches(' ').is_empty() && converts()).into())
    });
    Ok(Call { can_fail: false, ..call.seeing_nulls().depending_on(Depends::Settings) })
}
