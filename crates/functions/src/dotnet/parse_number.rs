//! PARSE to a number: .NET's `Number`, `Float` and `Currency` styles.

use hopsql_types::{Conversion, SessionOptions, SqlType, Value};

use super::culture::Culture;

pub(super) fn parse(text: &str, to: SqlType, culture: &Culture) -> Option<Value> {
    let (negative, digits) = strip_decoration(text, to, culture)?;
    let (mantissa, exponent) =
        digits.split_at(digits.find(['e', 'E']).filter(|_| to.kind.is_float()).unwrap_or(digits.len()));
    let (whole, fraction) = mantissa.split_once(culture.decimal).unwrap_or((mantissa, ""));
    let is_group = |c: char| c == culture.group || (c == ' ' && culture.group == '\u{A0}');
    let takes_groups = !to.kind.is_float() && !whole.starts_with(is_group);
    let whole: String = whole.chars().filter(|&c| !(takes_groups && is_group(c))).collect();
    let all_digits = whole.chars().chain(fraction.chars()).all(|c| c.is_ascii_digit());
    if !all_digits
        || whole.len() + fraction.len() == 0
        || (to.kind.is_integer() && !fraction.trim_matches('0').is_empty())
    {
        return None;
    }
    let sign = if negative { "-" } else { "" };
    let plain = if to.kind.is_integer() {
        format!("{sign}{whole}")
    } else {
        format!("{sign}{whole}.{fraction}{exponent}")
    };
    let conversion = Conversion { from: SqlType::VARCHAR_MAX, to, style: None };
    conversion.apply(&plain.into(), &SessionOptions::default()).ok()
}

/// Takes off the whitespace, the sign and, for money, the currency symbol and parentheses.
fn strip_decoration<'a>(text: &'a str, to: SqlType, culture: &Culture) -> Option<(bool, &'a str)> {
    let trim = |text: &'a str| text.trim_matches(|c: char| matches!(c, ' ' | '\t'..='\r'));
    let without_currency = |text: &'a str| {
        let stripped = text.strip_prefix(culture.currency).or_else(|| text.strip_suffix(culture.currency));
        stripped.filter(|_| to.kind.is_money()).map(trim)
    };
    let text = trim(text);
    let (outer, text) = (without_currency(text).is_some(), without_currency(text).unwrap_or(text));
    let (negative, text) = match text.as_bytes() {
        [b'(', .., b')'] if to.kind.is_money() => (true, &text[1..text.len() - 1]),
        [sign @ (b'+' | b'-'), ..] => (*sign == b'-', &text[1..]),
        [.., sign @ (b'+' | b'-')] if !to.kind.is_float() => (*sign == b'-', trim(&text[..text.len() - 1])),
        [] => return None,
        _ => (false, text),
    };
    Some((negative, without_currency(text).filter(|_| !outer).unwrap_or(text)))
}
