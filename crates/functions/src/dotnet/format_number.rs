//! .NET's standard numeric formats: a letter and up to two digits, such as `N2`.

use hopsql_types::{SqlType, TypeKind, Value};

use super::culture::Culture;
use super::custom_number;

/// A number as decimal digits, which every format rounds half away from zero: `0.digits × 10^point`.
#[derive(Clone)]
pub(super) struct Digits {
    pub negative: bool,
    /// Without leading zeros, and so empty for zero.
    digits: Vec<u8>,
    pub point: i32,
}

impl Digits {
    /// A float is taken to `float_digits` significant digits.
    fn of(value: &Value, float_digits: usize) -> Digits {
        let (negative, text, exponent) = match value.as_decimal() {
            Some(exact) => {
                (exact.is_negative(), exact.mantissa().unsigned_abs().to_string(), -i32::from(exact.scale()))
            }
            None => {
                let number = value.as_f64().unwrap_or_default();
                let scientific = format!("{:.*e}", float_digits - 1, number.abs());
                let (mantissa, exponent) = scientific.split_once('e').unwrap_or_default();
                (
                    number < 0.0,
                    mantissa.replace('.', ""),
                    exponent.parse().unwrap_or(0) + 1 - float_digits as i32,
                )
            }
        };
        let digits = text.trim_start_matches('0').as_bytes().to_vec();
        let point = if digits.is_empty() { 0 } else { digits.len() as i32 + exponent };
        Digits { negative, digits, point }
    }

    pub fn is_zero(&self) -> bool {
        self.digits.is_empty()
    }

    /// Multiplies by a power of ten.
    pub fn shift(&mut self, places: i32) {
        self.point += if self.is_zero() { 0 } else { places };
    }

    /// Keeps `count` significant digits, less any zeros at the end. What rounds to zero loses its sign.
    pub fn round(&mut self, count: i32) {
        let rounds_up = usize::try_from(count).is_ok_and(|count| self.digits.get(count) >= Some(&b'5'));
        self.digits.truncate(count.max(0) as usize);
        while self.digits.pop_if(|last| *last == if rounds_up { b'9' } else { b'0' }).is_some() {}
        match self.digits.last_mut() {
            Some(last) => *last += u8::from(rounds_up),
            None if rounds_up => (self.digits, self.point) = (vec![b'1'], self.point + 1),
            None => (self.negative, self.point) = (false, 0),
        }
    }

    /// The digit `index` places after the first; zero on either side of the significant ones.
    pub fn digit(&self, index: i32) -> char {
        usize::try_from(index)
            .ok()
            .and_then(|index| self.digits.get(index))
            .map_or('0', |&digit| char::from(digit))
    }

    /// The number of significant digits after the point.
    pub fn decimals(&self) -> i32 {
        (self.digits.len() as i32 - self.point).max(0)
    }

    fn sign(&self) -> &'static str {
        if self.negative { "-" } else { "" }
    }

    /// Rounds to `decimals` places, and writes the number without its sign.
    fn fixed(&mut self, decimals: i32, grouped: bool, culture: &Culture) -> String {
        self.round(self.point + decimals);
        let mut text = String::new();
        for place in (0..self.point.max(1)).rev() {
            text.push(self.digit(self.point - 1 - place));
            text.extend((grouped && place > 0 && place % 3 == 0).then_some(culture.group));
        }
        text.extend((decimals > 0).then_some(culture.decimal));
        text.extend((0..decimals).map(|place| self.digit(self.point + place)));
        text
    }

    fn scientific(mut self, decimals: i32, marker: char, width: usize, culture: &Culture) -> String {
        self.round(decimals + 1);
        let exponent = if self.is_zero() { 0 } else { self.point - 1 };
        self.shift(-exponent);
        let mantissa = self.fixed(decimals, false, culture);
        format!("{}{mantissa}{marker}{exponent:+0width$}", self.sign(), width = width + 1)
    }

    /// The shorter of the fixed and scientific forms, with at most `precision` digits.
    fn general(mut self, precision: i32, marker: char, culture: &Culture) -> String {
        self.round(precision);
        if self.point > precision || self.point < -3 {
            let decimals = self.digits.len() as i32 - 1;
            return self.scientific(decimals, marker, 2, culture);
        }
        let body = self.fixed(self.decimals(), false, culture);
        format!("{}{body}", self.sign())
    }
}

/// `None` for a format that the type does not take.
pub(super) fn format(value: &Value, ty: SqlType, format: &str, culture: &Culture) -> Option<String> {
    let (usual, full) = if ty.kind == TypeKind::Real { (7, 9) } else { (15, 17) };
    let mut number = Digits::of(value, usual);
    let (letter, precision) = match format.as_bytes() {
        [] => ('G', None),
        [letter, digits @ ..]
            if letter.is_ascii_alphabetic() && digits.len() <= 2 && digits.iter().all(u8::is_ascii_digit) =>
        {
            (char::from(*letter), format[1..].parse::<i32>().ok())
        }
        _ => return Some(custom_number::format(number, format, culture)),
    };
    let marker = if letter.is_ascii_lowercase() { 'e' } else { 'E' };
    let with_digits = |wanted: i32| Digits::of(value, if wanted > usual as i32 { full } else { usual });
    let width = precision.unwrap_or(0) as usize;
    Some(match (letter.to_ascii_uppercase(), precision) {
        ('C', _) => {
            let body = number.fixed(precision.unwrap_or(culture.currency_digits as i32), true, culture);
            culture.currency_patterns[usize::from(number.negative)]
                .replace('n', &body)
                .replace('$', culture.currency)
        }
        ('D', _) => format!("{}{:0width$}", number.sign(), value.as_int()?.unsigned_abs()),
        ('E', _) => {
            with_digits(precision.unwrap_or(6) + 1).scientific(precision.unwrap_or(6), marker, 3, culture)
        }
        (form @ ('F' | 'N' | 'P'), _) => {
            number.shift(if form == 'P' { 2 } else { 0 });
            let body = number.fixed(precision.unwrap_or(2), form != 'F', culture);
            format!(
                "{}{}",
                number.sign(),
                if form == 'P' { culture.percent_pattern.replace('n', &body) } else { body }
            )
        }
        ('G', Some(precision @ 1..)) => with_digits(precision).general(precision, marker, culture),
        ('G', _) if ty.kind.is_float() => number.general(usual as i32, marker, culture),
        ('G', Some(_)) => number.general(38, marker, culture),
        ('G', None) => value.to_string().replace('.', &culture.decimal.to_string()),
        ('R', _) if ty.kind.is_float() => {
            let exact = value.as_f64()?;
            let shortened: f64 = format!("{exact:.*e}", usual - 1).parse().ok()?;
            let survives =
                if ty.kind == TypeKind::Real { shortened as f32 == exact as f32 } else { shortened == exact };
            let count = if survives { usual } else { full } as i32;
            with_digits(count).general(count, 'E', culture)
        }
        ('X', _) => {
            let bits = value.as_int()? as u64 & u64::MAX >> (64 - 8 * ty.max_length());
            if letter == 'x' { format!("{bits:0width$x}") } else { format!("{bits:0width$X}") }
        }
        _ => return None,
    })
}
