//! The tabular Islamic calendar (the "Kuwaiti algorithm") of styles 130 and 131.

use crate::Date;

/// 0622-07-18, the first day of year 1.
const EPOCH: i32 = 227_013;

pub(super) const MONTHS: [&str; 12] = [
    "محرم",
    "صفر",
    "ربيع الاول",
    "ربيع الثاني",
    "جمادى الاولى",
    "جمادى الثانية",
    "رجب",
    "شعبان",
    "رمضان",
    "شوال",
    "ذو القعدة",
    "ذو الحجة",
];

/// Days from the epoch to the first of the month. Eleven years in thirty have a leap day.
fn days_before(year: i32, month: u32) -> i32 {
    (year - 1) * 354 + (3 + 11 * year) / 30 + ((month as i32 - 1) * 59 + 1) / 2
}

pub(super) fn to_date(year: i32, month: u32, day: u32) -> Option<Date> {
    if !(1..=9999).contains(&year) || !(1..=12).contains(&month) || !(1..=30).contains(&day) {
        return None;
    }
    let date = Date::from_days(EPOCH + days_before(year, month) + day as i32 - 1)?;
    (from_date(date)? == (year, month, day)).then_some(date)
}

pub(super) fn from_date(date: Date) -> Option<(i32, u32, u32)> {
    let days = Some(date.days() - EPOCH).filter(|days| *days >= 0)?;
    let year = (30 * days + 10_646) / 10_631;
    let month = (1..=12).rev().find(|&month| days_before(year, month) <= days)?;
    Some((year, month, (days - days_before(year, month)) as u32 + 1))
}
