//! The encoding of rows.
//!
//! A row is its values in order of slot, each a tag byte and a body whose length the tag gives. A
//! column keeps its slot for life, so the number of values is the row's schema version: a row that
//! ends before a slot was written before that column was added, and a dropped column's slot is
//! skipped. Neither change rewrites anything.

use hopsql_types::{Date, DateTime, DateTimeOffset, Decimal, Guid, Result, SqlType, Time, Value};

use crate::errors;

const NULL: u8 = 0;
/// Tags 1 to 8 are integers of that many bytes.
const LONGEST_INT: u8 = 8;
const FLOAT: u8 = 9;
const MONEY: u8 = 10;
const DATE: u8 = 11;
const TIME: u8 = 12;
const DATETIME: u8 = 13;
const DATETIMEOFFSET: u8 = 14;
const GUID: u8 = 15;
const SHORT_DECIMAL: u8 = 16;
const DECIMAL: u8 = 17;
/// These three have a varint length before the body.
const TEXT: u8 = 18;
const BINARY: u8 = 19;
const VARIANT: u8 = 20;
/// Plus the length, below 64.
const SHORT_TEXT: u8 = 64;
/// Plus the number, below 128.
const SMALL_INT: u8 = 128;

/// Appends the value of the next slot.
#[inline]
pub fn put(out: &mut Vec<u8>, value: &Value) {
    match value {
        Value::Null => out.push(NULL),
        Value::Int(int) => put_int(out, *int),
        Value::Text(text) if text.len() < usize::from(SMALL_INT - SHORT_TEXT) => {
            put_fixed(out, SHORT_TEXT + text.len() as u8, text.as_bytes());
        }
        Value::Text(text) => put_sized(out, TEXT, text.as_bytes()),
        Value::Binary(bytes) => put_sized(out, BINARY, bytes),
        Value::Float(float) => put_fixed(out, FLOAT, &float.to_le_bytes()),
        Value::Money(money) => put_fixed(out, MONEY, &money.to_le_bytes()),
        Value::Date(date) => put_fixed(out, DATE, &date.days().to_le_bytes()),
        Value::Time(time) => put_fixed(out, TIME, &time.ticks().to_le_bytes()),
        Value::DateTime(datetime) => put_fixed(out, DATETIME, &datetime.ticks().to_le_bytes()),
        Value::DateTimeOffset(datetime) => {
            put_fixed(out, DATETIMEOFFSET, &datetime.utc().ticks().to_le_bytes());
            out.extend_from_slice(&datetime.offset().to_le_bytes());
        }
        Value::Guid(guid) => put_fixed(out, GUID, &guid.0),
        Value::Decimal(decimal) => {
            match i64::try_from(decimal.mantissa()) {
                Ok(short) => put_fixed(out, SHORT_DECIMAL, &short.to_le_bytes()),
                Err(_) => put_fixed(out, DECIMAL, &decimal.mantissa().to_le_bytes()),
            }
            out.push(decimal.scale());
        }
        Value::Variant(variant) => {
            let mut body = variant.ty.to_bytes().to_vec();
            put(&mut body, &variant.value);
            put_sized(out, VARIANT, &body);
        }
    }
}

#[inline]
fn put_int(out: &mut Vec<u8>, int: i64) {
    if (0..128).contains(&int) {
        return out.push(SMALL_INT + int as u8);
    }
    let sign_bits = (int ^ int >> 63).leading_zeros() as usize;
    let length = 8 - (sign_bits - 1) / 8;
    put_fixed(out, length as u8, &int.to_le_bytes()[..length]);
}

#[inline]
fn put_fixed(out: &mut Vec<u8>, tag: u8, body: &[u8]) {
    out.push(tag);
    out.extend_from_slice(body);
}

fn put_sized(out: &mut Vec<u8>, tag: u8, body: &[u8]) {
    out.push(tag);
    put_bytes(out, body);
}

/// Appends bytes with their length, outside any slot.
pub fn put_bytes(out: &mut Vec<u8>, bytes: &[u8]) {
    put_varint(out, bytes.len() as u64);
    out.extend_from_slice(bytes);
}

/// What [`put_bytes`] wrote at the start, and the rest.
#[inline]
pub fn split_bytes(mut bytes: &[u8]) -> Result<(&[u8], &[u8])> {
    let length = take_varint(&mut bytes).and_then(|length| usize::try_from(length).ok());
    length.and_then(|length| bytes.split_at_checked(length)).ok_or_else(|| errors::damaged("an index entry"))
}

pub(crate) fn put_varint(out: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

#[inline]
pub(crate) fn take_varint(bytes: &mut &[u8]) -> Option<u64> {
    let mut number = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let byte = *bytes.split_off_first()?;
        number |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return Some(number);
        }
    }
    None
}

/// The next value's tag and body.
#[inline]
fn take_field<'a>(bytes: &mut &'a [u8]) -> Option<(u8, &'a [u8])> {
    let tag = *bytes.split_off_first()?;
    let length = match tag {
        SMALL_INT.. => 0,
        SHORT_TEXT.. => usize::from(tag - SHORT_TEXT),
        NULL..=LONGEST_INT => usize::from(tag),
        DATE => 4,
        FLOAT | MONEY | TIME | DATETIME => 8,
        SHORT_DECIMAL => 9,
        DATETIMEOFFSET => 10,
        GUID => 16,
        DECIMAL => 17,
        TEXT | BINARY | VARIANT => usize::try_from(take_varint(bytes)?).ok()?,
        _ => return None,
    };
    Some((tag, bytes.split_off(..length)?))
}

#[inline]
fn take_value(bytes: &mut &[u8]) -> Option<Value> {
    let (tag, body) = take_field(bytes)?;
    Some(match tag {
        SMALL_INT.. => Value::Int((tag - SMALL_INT).into()),
        SHORT_TEXT.. | TEXT => str::from_utf8(body).ok()?.into(),
        NULL => Value::Null,
        1..=LONGEST_INT => {
            let (high, rest) = body.split_last()?;
            Value::Int(rest.iter().rfold(i64::from(*high as i8), |int, byte| int << 8 | i64::from(*byte)))
        }
        _ => decode_other(tag, body)?,
    })
}

fn decode_other(tag: u8, body: &[u8]) -> Option<Value> {
    let long = || body.first_chunk().copied().map(i64::from_le_bytes);
    Some(match tag {
        BINARY => body.into(),
        FLOAT => Value::Float(f64::from_le_bytes(*body.first_chunk()?)),
        MONEY => Value::Money(long()?),
        DATE => Date::from_days(i32::from_le_bytes(*body.first_chunk()?))?.into(),
        TIME => Time::from_ticks(long()?)?.into(),
        DATETIME => DateTime::from_ticks(long()?)?.into(),
        DATETIMEOFFSET => {
            let offset = i16::from_le_bytes(*body.last_chunk()?);
            DateTimeOffset::from_utc(DateTime::from_ticks(long()?)?, offset)?.into()
        }
        GUID => Guid(*body.first_chunk()?).into(),
        SHORT_DECIMAL => Decimal::new(long()?.into(), *body.last()?).into(),
        DECIMAL => Decimal::new(i128::from_le_bytes(*body.first_chunk()?), *body.last()?).into(),
        VARIANT => {
            let (ty, mut value) = body.split_first_chunk()?;
            Value::variant(SqlType::from_bytes(*ty)?, take_value(&mut value)?)
        }
        _ => return None,
    })
}

/// A slot to read, and where its value goes.
#[derive(Clone, Debug)]
pub struct Field {
    pub slot: usize,
    /// A position in the decoded row.
    pub position: usize,
    /// The value of a row that ends before the slot.
    pub missing: Value,
}

/// Reads some slots of rows, skips those between them, and stops after the last.
#[derive(Clone, Debug, Default)]
pub struct Projection(Vec<Field>);

impl Projection {
    pub fn new(mut fields: Vec<Field>) -> Self {
        fields.sort_by_key(|field| field.slot);
        Self(fields)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Sets the fields' positions of `out`, and leaves its others alone.
    #[inline]
    pub fn decode(&self, row: &[u8], out: &mut [Value]) -> Result<()> {
        self.try_decode(row, out).ok_or_else(|| errors::damaged("a row"))
    }

    #[inline]
    fn try_decode(&self, mut row: &[u8], out: &mut [Value]) -> Option<()> {
        let (mut slot, mut last_position) = (0, 0);
        for field in &self.0 {
            while slot < field.slot && !row.is_empty() {
                take_field(&mut row)?;
                slot += 1;
            }
            out[field.position] = if slot > field.slot {
                out[last_position].clone()
            } else if row.is_empty() {
                field.missing.clone()
            } else {
                slot += 1;
                take_value(&mut row)?
            };
            last_position = field.position;
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn samples() -> Vec<Value> {
        let datetime = DateTime::from_ticks(630_000_000_000_000_001).unwrap();
        let mut values = vec![
            Value::Null,
            Value::Float(-1.5),
            Value::Money(i64::MIN),
            Decimal::new(-12345, 2).into(),
            Decimal::new(10_i128.pow(37), 5).into(),
            datetime.date().into(),
            datetime.time().into(),
            datetime.into(),
            DateTimeOffset::from_utc(datetime, -330).unwrap().into(),
            Guid([7; 16]).into(),
            vec![0_u8; 300].into(),
            Value::variant(SqlType::nvarchar(5), "été".into()),
        ];
        values.extend([0, 1, 63, 64, 200].map(|length| Value::from("x".repeat(length))));
        let edges = (0..64).map(|bit| 1_i64 << bit).flat_map(|power| [power, power.wrapping_sub(1)]);
        values.extend(edges.flat_map(|int| [int, !int]).map(Value::Int));
        values
    }

    fn encode(values: &[Value]) -> Vec<u8> {
        let mut row = Vec::new();
        values.iter().for_each(|value| put(&mut row, value));
        row
    }

    fn decode(row: &[u8], slots: &[usize]) -> Result<Vec<Value>> {
        let fields =
            slots.iter().enumerate().map(|(position, &slot)| Field { slot, position, missing: 9.into() });
        let mut out = vec![Value::Null; slots.len()];
        Projection::new(fields.collect()).decode(row, &mut out).map(|()| out)
    }

    #[test]
    fn every_value_is_read_back_and_can_be_skipped() {
        let values = samples();
        let row = encode(&values);
        for (slot, value) in values.iter().enumerate() {
            assert_eq!(decode(&row, &[slot]).unwrap(), std::slice::from_ref(value));
        }
    }

    #[test]
    fn slots_may_repeat_and_lie_past_the_end() {
        let row = encode(&[1.into(), "a".into()]);
        let expected = [9.into(), "a".into(), 1.into(), "a".into(), 9.into(), Value::from(9)];
        assert_eq!(decode(&row, &[2, 1, 0, 1, 5, 2]).unwrap(), expected);
    }

    #[test]
    fn the_bytes_do_not_change() {
        let row = encode(&[Value::Null, 5.into(), (-200).into(), "hi".into(), Value::Money(1)]);
        assert_eq!(row, [0, 133, 2, 0x38, 0xFF, 66, b'h', b'i', 10, 1, 0, 0, 0, 0, 0, 0, 0]);
    }

    #[test]
    fn a_damaged_row_is_an_error() {
        assert_eq!(decode(&[TEXT, 200], &[0]).unwrap_err().number, 824);
        assert_eq!(decode(&[40], &[0]).unwrap_err().number, 824);
    }
}
