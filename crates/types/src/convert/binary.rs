//! Conversion to the binary types, which shows how SQL Server stores each type.

use super::Conversion;
use crate::{Date, Decimal, Result, SqlType, Time, TypeKind, Value, errors, text};

pub(super) fn convert(conversion: &Conversion, value: &Value) -> Result<Value> {
    let Conversion { from, to, style } = *conversion;
    let mut bytes = match (value, style) {
        (Value::Text(text), Some(1)) => {
            let digits = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"));
            digits.and_then(parse_hex).ok_or_else(|| conversion.failed())?
        }
        (Value::Text(text), Some(2)) => parse_hex(text).ok_or_else(|| conversion.failed())?,
        (Value::Text(_), Some(style)) if style != 0 => return Err(conversion.unsupported_style()),
        (Value::Text(_), _) if from.kind == TypeKind::Xml => [&[0xFF, 0xFE], &*value.to_bytes(from)].concat(),
        _ => value.to_bytes(from),
    };
    let Some(limit) = to.length.limit() else { return Ok(bytes.into()) };
    // Numbers keep their low end, and are padded in front.
    let pads_front = from.kind.is_number() || from.kind.is_legacy_datetime();
    if bytes.len() > limit {
        match from.kind {
            TypeKind::Xml => return Err(errors::xml_does_not_fit()),
            TypeKind::Time | TypeKind::DateTime2 | TypeKind::DateTimeOffset => {
                return Err(errors::truncated().with_state(17));
            }
            kind if pads_front && !kind.is_decimal() => drop(bytes.drain(..bytes.len() - limit)),
            _ => bytes.truncate(limit),
        }
    } else if to.kind.is_padded() || to.kind == TypeKind::RowVersion {
        let missing = limit - bytes.len();
        bytes.resize(limit, 0);
        bytes.rotate_right(if pads_front { missing } else { 0 });
    }
    Ok(bytes.into())
}

fn parse_hex(digits: &str) -> Option<Vec<u8>> {
    let (pairs, rest) = digits.as_bytes().as_chunks::<2>();
    let digit = |byte: u8| char::from(byte).to_digit(16);
    rest.is_empty()
        .then(|| pairs.iter().map(|&[high, low]| Some((digit(high)? * 16 + digit(low)?) as u8)).collect())?
}

impl Value {
    /// The bytes that `CAST(value AS varbinary(max))` gives for a value of type `ty`.
    pub fn to_bytes(&self, ty: SqlType) -> Vec<u8> {
        match self {
            Value::Null => Vec::new(),
            Value::Int(value) | Value::Money(value) => {
                value.to_be_bytes()[8 - (ty.max_length() as usize).min(8)..].to_vec()
            }
            Value::Float(value) if ty.kind == TypeKind::Real => (*value as f32).to_be_bytes().to_vec(),
            Value::Float(value) => value.to_be_bytes().to_vec(),
            Value::Decimal(value) => decimal_bytes(*value, ty),
            Value::Text(text) if ty.kind.is_unicode() || ty.kind == TypeKind::Xml => {
                let mut bytes = Vec::new();
                text::encode_utf16le(text, &mut bytes);
                bytes
            }
            Value::Text(text) => ty.collation.encode(text).into_owned(),
            Value::Binary(bytes) => bytes.to_vec(),
            Value::Guid(guid) => guid.0.to_vec(),
            Value::Date(date) => date_bytes(*date),
            Value::Time(time) => time_bytes(*time, ty.scale),
            Value::DateTime(datetime) if ty.kind == TypeKind::DateTime => {
                let (days, steps) = datetime.to_datetime_parts();
                [days.to_be_bytes(), steps.to_be_bytes()].concat()
            }
            Value::DateTime(datetime) if ty.kind == TypeKind::SmallDateTime => {
                let (days, minutes) = datetime.to_smalldatetime_parts();
                [days.to_be_bytes(), minutes.to_be_bytes()].concat()
            }
            Value::DateTime(datetime) => {
                [time_bytes(datetime.time(), ty.scale), date_bytes(datetime.date())].concat()
            }
            Value::DateTimeOffset(datetime) => {
                [&Value::from(datetime.utc()).to_bytes(ty)[..], &datetime.offset().to_le_bytes()].concat()
            }
            Value::Variant(variant) => variant.value.to_bytes(variant.ty),
        }
    }
}

/// Precision, scale, a spare byte and the sign, then the magnitude in as few 32-bit words as hold it.
fn decimal_bytes(value: Decimal, ty: SqlType) -> Vec<u8> {
    let magnitude = value.mantissa().unsigned_abs();
    let words = (128 - magnitude.leading_zeros() as usize).div_ceil(32).max(1);
    [&[ty.precision, ty.scale, 0, u8::from(!value.is_negative())], &magnitude.to_le_bytes()[..4 * words]]
        .concat()
}

fn date_bytes(date: Date) -> Vec<u8> {
    date.days().to_le_bytes()[..3].to_vec()
}

fn time_bytes(time: Time, scale: u8) -> Vec<u8> {
    [&[scale], &time.scaled(scale).to_le_bytes()[..SqlType::time(scale).max_length() as usize]].concat()
}
