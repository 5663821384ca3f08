//! Numbers as people write them: `1,234.5`, `1.234,5`, `1 234,5`, `1.2e3`.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum DecimalMark {
    Point,
    Comma,
}

#[derive(Debug, PartialEq)]
pub(super) struct Number<'a> {
    is_negative: bool,
    /// Without group separators.
    pub(super) whole: Cow<'a, str>,
    pub(super) fraction: &'a str,
    pub(super) exponent: Option<i32>,
    /// Written with a leading zero or plus sign, as postcodes and telephone numbers are.
    pub(super) looks_like_code: bool,
}

impl<'a> Number<'a> {
    pub(super) fn parse(text: &'a str, mark: DecimalMark) -> Option<Self> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (point, group) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
        let (whole, fraction, exponent) = if is_digits(unsigned) {
            (Cow::Borrowed(unsigned), "", None)
        } else {
            let (mantissa, exponent) = match unsigned.split_once(['e', 'E']) {
                Some((mantissa, exponent)) => (mantissa, Some(exponent.parse().ok()?)),
                None => (unsigned, None),
            };
            let (whole, fraction) = mantissa.split_once(point).unwrap_or((mantissa, ""));
            (ungroup(whole, group)?, is_digits(fraction).then_some(fraction)?, exponent)
        };
        // `1E5` is as likely a part number as a float; `1E+5` and `1.0E5` are not.
        let is_bare_exponent = exponent.is_some() && fraction.is_empty() && !unsigned.contains(['+', '-']);
        let looks_like_code =
            text.starts_with('+') || whole.len() > 1 && whole.starts_with('0') || is_bare_exponent;
        let number =
            Number { is_negative: text.starts_with('-'), whole, fraction, exponent, looks_like_code };
        (!number.whole.is_empty() || !fraction.is_empty()).then_some(number)
    }

    /// The number as T-SQL reads it for any numeric type: no exponent where that is short enough,
    /// and no fraction where it is zero.
    pub(super) fn plain(&self) -> String {
        let sign = if self.is_negative { "-" } else { "" };
        let digits = format!("{}{}", self.whole, self.fraction);
        let point = self.whole.len() as i64 + i64::from(self.exponent.unwrap_or(0));
        if self.exponent.is_some() && point.abs() > 38 {
            return format!("{sign}0.{digits}e{point}");
        }
        let padded = format!("{}{digits}{}", zeros(1 - point), zeros(point - digits.len() as i64));
        let (whole, fraction) = padded.split_at(point.max(1) as usize);
        match fraction.trim_end_matches('0') {
            "" => format!("{sign}{whole}"),
            fraction => format!("{sign}{whole}.{fraction}"),
        }
    }
}

fn zeros(count: i64) -> String {
    "0".repeat(count.max(0) as usize)
}

pub(super) fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// An ordinary space is no group separator: `555 123 456` is a telephone number.
fn ungroup(whole: &str, group: char) -> Option<Cow<'_, str>> {
    if is_digits(whole) {
        return Some(Cow::Borrowed(whole));
    }
    let separator =
        [group, '\u{A0}', '\u{202F}', '\''].into_iter().find(|&separator| whole.contains(separator))?;
    let (first, rest) = whole.split_once(separator)?;
    let is_grouped = (1..=3).contains(&first.len())
        && is_digits(first)
        && !first.starts_with('0')
        && rest.split(separator).all(|part| part.len() == 3 && is_digits(part));
    is_grouped.then(|| whole.replace(separator, "").into())
}

#[cfg(test)]
mod tests {
    use super::DecimalMark::{Comma, Point};
    use super::Number;

    #[test]
    fn spellings_give_plain_numbers() {
        let cases = [
            ("1,234.50", Point, "1234.5"),
            ("-1.234,5", Comma, "-1234.5"),
            ("1\u{A0}234,5", Comma, "1234.5"),
            ("12.0", Point, "12"),
            (".5", Point, "0.5"),
            ("1.2345E+03", Point, "1234.5"),
            ("5e-3", Point, "0.005"),
            ("2e3", Point, "2000"),
            ("1.5e300", Point, "0.15e301"),
        ];
        for (text, mark, plain) in cases {
            assert_eq!(Number::parse(text, mark).unwrap().plain(), plain);
        }
    }

    #[test]
    fn other_text_is_no_number() {
        for text in ["", "-", ".", "e5", "1,23", "0,123", "1.2.3", "555 123 456", "12a", "NaN", "1e"] {
            assert_eq!(Number::parse(text, Point), None, "{text}");
        }
    }
}
