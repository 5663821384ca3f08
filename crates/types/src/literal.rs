//! The values and types of literals.

use crate::{Collation, Decimal, Length, Result, SqlType, TypeKind, Value, errors, text};

/// `1` is int, `3000000000` and `1.50` are numeric with just the digits written, and `1e3` is float.
pub fn number(text: &str) -> Result<(Value, SqlType)> {
    if text.contains(['e', 'E']) {
        // `1e` is valid, and means `1e0`.
        let value = text.trim_end_matches(['+', '-']).trim_end_matches(['e', 'E']).parse::<f64>();
        let value =
            value.ok().filter(|value| value.is_finite()).ok_or_else(|| errors::float_out_of_range(text))?;
        return Ok((Value::Float(value), SqlType::FLOAT));
    }
    if let Ok(value) = text.parse::<i32>() {
        return Ok((value.into(), SqlType::INT));
    }
    let value = Decimal::parse(text).ok_or_else(|| errors::number_out_of_range(text))?;
    Ok((value.into(), SqlType::numeric(value.digits().max(value.scale()), value.scale())))
}

/// `$1.50`, with or without its currency sign.
pub fn money(text: &str) -> Result<(Value, SqlType)> {
    let units =
        crate::convert::parse_money(text).flatten().ok_or_else(|| errors::invalid_money_literal(text))?;
    Ok((Value::Money(units), SqlType::MONEY))
}

/// `'abc'` or `N'abc'`, given without quotes. A varchar literal loses what its code page lacks.
pub fn string(content: &str, unicode: bool, collation: Collation) -> (Value, SqlType) {
    let (value, kind) = if unicode {
        (content.into(), TypeKind::NVarChar)
    } else {
        (collation.restrict(content), TypeKind::VarChar)
    };
    let length = if !unicode && collation.is_utf8() { value.len() } else { text::utf16_len(&value) };
    (Value::from(value.as_ref()), fitting(kind, length).with_collation(collation))
}

pub fn binary(bytes: &[u8]) -> (Value, SqlType) {
    (bytes.into(), fitting(TypeKind::VarBinary, bytes.len()))
}

/// The type that an int literal takes beside a decimal: in `1.0 / 3`, the 3 is `numeric(1,0)`.
pub fn integer_as_decimal(value: i64) -> SqlType {
    SqlType::numeric(Decimal::from(value).digits(), 0)
}

fn fitting(kind: TypeKind, length: usize) -> SqlType {
    let length = u16::try_from(length.max(1)).ok().filter(|&length| length <= kind.longest());
    SqlType::sized(kind, length.map_or(Length::Max, Length::Limited))
}
