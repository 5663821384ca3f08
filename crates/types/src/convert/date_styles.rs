//! Dates and times as text, in the styles of CONVERT.

use std::fmt::Write;

use super::{Conversion, hijri};
use crate::{DateTime, Language, Result, SqlType, Time, TypeKind, Value, errors};

/// The layouts of a style's date and time; either may be empty.
///
/// In a date `Y` and `y` are the year in four and two digits, `m` and `b` the month's number and short name, and
/// `d` and `e` the day padded with a zero and a space. In a time `H` and `I` are the hour of 24 and of 12, `M`,
/// `S` and `p` the minute, second and AM or PM, `f` the fraction, `F` the same but after a colon for datetime,
/// and `o` the fraction unless it is zero.
fn layouts(style: i32) -> Option<(&'static str, &'static str)> {
    const DATES: [(&str, &str); 12] = [
        ("m/d/y", "m/d/Y"),
        ("y.m.d", "Y.m.d"),
        ("d/m/y", "d/m/Y"),
        ("d.m.y", "d.m.Y"),
        ("d-m-y", "d-m-Y"),
        ("d b y", "d b Y"),
        ("b d, y", "b d, Y"),
        ("", ""),
        ("", ""),
        ("m-d-y", "m-d-Y"),
        ("y/m/d", "Y/m/d"),
        ("ymd", "Ymd"),
    ];
    const REORDERED: [&str; 5] = ["Y-d-m", "m-d-Y", "m-Y-d", "d-m-Y", "d-Y-m"];
    let index = |first: i32| (style - first) as usize;
    Some(match style {
        0 | 100 => ("b e Y", "I:Mp"),
        8 | 24 | 108 => ("", "H:M:S"),
        9 | 109 => ("b e Y", "I:M:SFp"),
        1..=12 => (DATES[index(1)].0, ""),
        101..=112 => (DATES[index(101)].1, ""),
        13 | 113 => ("d b Y", "H:M:SF"),
        14 | 114 => ("", "H:M:SF"),
        20 | 120 => ("Y-m-d", "H:M:S"),
        21 | 25 | 121 => ("Y-m-d", "H:M:Sf"),
        22 => ("m/d/y", "I:M:S p"),
        23 => ("Y-m-d", ""),
        26..=30 => (REORDERED[index(26)], "H:M:Sf"),
        31..=35 => (REORDERED[index(31)], ""),
        115 => ("", "HMS"),
        126 | 127 => ("Y-m-d", "H:M:So"),
        130 => ("e b Y", "I:M:SFp"),
        131 => ("e/m/Y", "I:M:SFp"),
        _ => return None,
    })
}

pub(super) fn format(conversion: &Conversion, value: &Value, language: Language) -> Result<String> {
    let from = conversion.from;
    let moment = value.as_moment().ok_or_else(|| conversion.mismatch(value))?;
    let style = conversion.style.unwrap_or(if from.kind.is_legacy_datetime() { 0 } else { 121 });
    let (date, time) = match (layouts(style), from.kind, style) {
        (None, ..) | (_, TypeKind::Date, 14 | 114) => return Err(errors::bad_date_style(style, from.kind)),
        (_, TypeKind::Time, 115) => ("", ""),
        (Some((date, _)), TypeKind::Date, _) if style != 115 => (date, ""),
        (Some((_, time)), TypeKind::Time, _) => ("", time),
        (Some(both), ..) => both,
    };
    if date.is_empty() && time.is_empty() {
        return Err(conversion.failed());
    }
    let shown = if style == 127 { moment.utc() } else { moment.local() }.for_display(from);
    let mut text = String::with_capacity(40);
    write_date(&mut text, date, shown, style, language)?;
    if !date.is_empty() && !time.is_empty() {
        text.push(if matches!(style, 126 | 127) { 'T' } else { ' ' });
    }
    write_time(&mut text, time, shown.time(), from);
    if from.kind == TypeKind::DateTimeOffset && !time.is_empty() {
        match style {
            115 => {}
            126 => text += &moment.offset_text(),
            127 => text.push('Z'),
            _ => text.extend([" ", &moment.offset_text()]),
        }
    }
    let drops_padding = from.kind == TypeKind::Time && matches!(style, 0 | 9 | 100 | 109);
    Ok(if drops_padding { text.trim_start().to_owned() } else { text })
}

fn write_date(
    text: &mut String,
    layout: &str,
    shown: DateTime,
    style: i32,
    language: Language,
) -> Result<()> {
    let (year, month, day) = match style {
        130 | 131 => hijri::from_date(shown.date()).ok_or_else(errors::before_hijri_calendar)?,
        _ => shown.date().ymd(),
    };
    for code in layout.chars() {
        // Writing to a string cannot fail.
        let _ = match code {
            'Y' => write!(text, "{year:04}"),
            'y' => write!(text, "{:02}", year % 100),
            'm' => write!(text, "{month:02}"),
            'b' if style == 130 => text.write_str(hijri::MONTHS[month as usize - 1]),
            'b' => text.write_str(language.short_month_name(month)),
            'd' => write!(text, "{day:02}"),
            'e' => write!(text, "{day:2}"),
            _ => text.write_char(code),
        };
    }
    Ok(())
}

fn write_time(text: &mut String, layout: &str, time: Time, ty: SqlType) {
    let (hour, minute, second) = time.hms();
    let legacy = ty.kind.is_legacy_datetime();
    let digits = if legacy { 3 } else { usize::from(ty.scale) };
    let fraction = time.fraction() / 10u32.pow(7 - digits as u32);
    for code in layout.chars() {
        let _ = match code {
            'H' => write!(text, "{hour:02}"),
            'I' => write!(text, "{:2}", (hour + 11) % 12 + 1),
            'M' => write!(text, "{minute:02}"),
            'S' => write!(text, "{second:02}"),
            'p' => text.write_str(if hour < 12 { "AM" } else { "PM" }),
            'f' | 'F' | 'o' if digits == 0 || (code == 'o' && fraction == 0) => Ok(()),
            'F' if legacy => write!(text, ":{fraction:03}"),
            'f' | 'F' | 'o' => write!(text, ".{fraction:0digits$}"),
            _ => text.write_char(code),
        };
    }
}
