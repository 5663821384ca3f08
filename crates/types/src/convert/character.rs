//! Conversion to the character types.

use std::borrow::Cow;

use super::number::with_six_places;
use super::{Conversion, date_styles};
use crate::{Decimal, Result, SessionOptions, SqlType, Text, TypeKind, Value, errors, text};

pub(super) fn convert(conversion: &Conversion, value: &Value, options: &SessionOptions) -> Result<Value> {
    let Conversion { from, to, style } = *conversion;
    let style = style.unwrap_or(0);
    let full: Text = match value {
        Value::Text(text) => text.clone(),
        Value::Float(value) => {
            format_float(*value, if style == 126 && from == SqlType::REAL { 1 } else { style }).into()
        }
        Value::Money(units) => format_money(*units, style).into(),
        Value::Binary(bytes) => from_binary(conversion, bytes)?,
        Value::Int(_) | Value::Decimal(_) | Value::Guid(_) => value.to_string().into(),
        _ => date_styles::format(conversion, value, options.language)?.into(),
    };
    let full =
        if to.kind.is_unicode() || full.is_ascii() { full } else { to.collation.restrict(&full).into() };
    let fitted = match cut_text(&full, to) {
        None => full,
        Some(cut) => too_long(conversion, value, cut)?,
    };
    Ok(Value::Text(match to.length.limit() {
        Some(length) if to.kind.is_padded() => match length - text_length(&fitted, to) {
            0 => fitted,
            missing => Text::concat(&fitted, &" ".repeat(missing)),
        },
        _ => fitted,
    }))
}

/// Text and dates are cut to fit, but a number never is.
fn too_long(conversion: &Conversion, value: &Value, cut: Cow<'_, str>) -> Result<Text> {
    let Conversion { from, to, .. } = *conversion;
    // Messages name the varying type whichever was asked for.
    let varying = if to.kind.is_unicode() { TypeKind::NVarChar } else { TypeKind::VarChar };
    match from.kind {
        TypeKind::Xml => Err(errors::xml_does_not_fit()),
        kind if kind.is_money() => Err(errors::money_text_does_not_fit(varying)),
        kind if !kind.is_number() && kind != TypeKind::UniqueIdentifier => Ok(cut.into()),
        kind if to.kind.is_unicode() || kind == TypeKind::BigInt => {
            Err(errors::overflow("expression", varying))
        }
        TypeKind::UniqueIdentifier => Err(errors::guid_text_does_not_fit()),
        kind if kind.is_decimal() => Err(errors::overflow("numeric", varying).with_state(5)),
        kind if kind.is_float() => {
            Err(errors::float_overflow(varying, with_six_places(value.as_f64().unwrap_or_default()))
                .with_state(2))
        }
        _ => Ok("*".into()),
    }
}

/// The length of text in the units that the type declares: bytes of UTF-8 varchar, else UTF-16 units.
pub fn text_length(text: &str, ty: SqlType) -> usize {
    if counts_bytes(ty) { text.len() } else { text::utf16_len(text) }
}

fn counts_bytes(ty: SqlType) -> bool {
    ty.collation.is_utf8() && !ty.kind.is_unicode()
}

/// As much of the text as the type holds; `None` if it holds all.
#[inline]
pub fn cut_text(text: &str, ty: SqlType) -> Option<Cow<'_, str>> {
    let limit = ty.length.limit().filter(|&limit| text.len() > limit && text_length(text, ty) > limit)?;
    if counts_bytes(ty) {
        return Some(Cow::Borrowed(&text[..text.floor_char_boundary(limit)]));
    }
    let cut = text::utf16_slice(text, 0, limit);
    let splits_pair = ty.collation.counts_supplementary() && !text.starts_with(cut.as_ref());
    Some(if splits_pair { text::utf16_slice(text, 0, limit - 1) } else { cut })
}

/// Whether storing the text in the type would lose more than trailing spaces.
pub(super) fn loses_text(text: &str, ty: SqlType) -> bool {
    cut_text(text.trim_end_matches(' '), ty).is_some()
}

fn from_binary(conversion: &Conversion, bytes: &[u8]) -> Result<Text> {
    let Conversion { from, to, style } = *conversion;
    match style.filter(|_| from.kind != TypeKind::RowVersion).unwrap_or(0) {
        0 if to.kind.is_unicode() => Ok(Text::from_utf16le(bytes)),
        0 => Ok(to.collation.decode(bytes).into()),
        style @ (1 | 2) => {
            let hex = Value::from(bytes).to_string();
            let hex = if style == 1 { &hex } else { &hex[2..] };
            // Only whole bytes are shown.
            Ok(hex[..to.length.limit().map_or(hex.len(), |limit| hex.len().min(limit & !1))].into())
        }
        _ => Err(conversion.unsupported_style()),
    }
}

fn format_money(units: i64, style: i32) -> String {
    let exact = Decimal::new(units.into(), 4);
    let rounded = exact.rescale(2).unwrap_or(exact);
    match style {
        2 | 126 => exact.to_string(),
        1 => {
            let mut text = rounded.to_string();
            let first_digit = usize::from(rounded.is_negative());
            for position in (first_digit + 1..text.len() - 3).rev().skip(2).step_by(3) {
                text.insert(position, ',');
            }
            text
        }
        _ => rounded.to_string(),
    }
}

/// A float in a style of CONVERT: 8, 16 or 17 digits with an exponent for styles 1, 2 (or 126) and 3, and
/// otherwise at most six digits.
pub fn format_float(value: f64, style: i32) -> String {
    let (count, always_scientific) = match style {
        1 => (8, true),
        2 | 126 => (16, true),
        3 => (17, true),
        _ => (6, false),
    };
    let (digits, exponent) = significant_digits(value.abs(), count);
    let sign = if value.is_sign_negative() { "-" } else { "" };
    let trimmed = |text: String| text.trim_end_matches('0').trim_end_matches('.').to_owned();
    if !always_scientific && (-4..6).contains(&exponent) {
        let scale = (5 - exponent) as u8;
        let plain = Decimal::new(digits.into(), scale).to_string();
        return format!("{sign}{}", if scale == 0 { plain } else { trimmed(plain) });
    }
    let mantissa = Decimal::new(digits.into(), count - 1).to_string();
    format!("{sign}{}e{exponent:+04}", if always_scientific { mantissa } else { trimmed(mantissa) })
}

/// The first `count` digits and the exponent. SQL Server takes seventeen digits and rounds those half up, so
/// 1.234575 gives 1.23458 although the float is a little less.
fn significant_digits(magnitude: f64, count: u8) -> (u64, i32) {
    let scientific = format!("{magnitude:.16e}");
    let (digits, exponent) = scientific.split_once('e').unwrap_or_default();
    let digits: u64 = digits.replace('.', "").parse().unwrap_or_default();
    let exponent = exponent.parse().unwrap_or_default();
    let dropped = 10u64.pow(17 - u32::from(count));
    let rounded = (digits + dropped / 2) / dropped;
    if rounded == 10u64.pow(count.into()) { (rounded / 10, exponent + 1) } else { (rounded, exponent) }
}
