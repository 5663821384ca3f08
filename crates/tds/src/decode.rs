//! Values from a client (MS-TDS 2.2.5.5), each checked to be a real value of its type.

use std::borrow::Cow;

use hopsql_types::{Date, DateTime, DateTimeOffset, Decimal, Guid, SqlType, Text, Time, TypeKind, Value};

use crate::error::{ProtocolError, Result};
use crate::reader::Reader;
use crate::type_info::{self, Framing, TypeInfo, time_width};

const UNKNOWN_TOTAL: u64 = u64::MAX - 1;

pub(crate) fn read_value(reader: &mut Reader, info: &TypeInfo) -> Result<Value> {
    let length = match info.framing {
        Framing::Fixed(width) => Some(usize::from(width)).filter(|&width| width != 0),
        Framing::Byte => Some(usize::from(reader.u8()?)).filter(|&length| length != 0),
        Framing::Short => Some(usize::from(reader.u16()?)).filter(|&length| length != usize::from(u16::MAX)),
        Framing::Long => Some(reader.u32()? as usize).filter(|&length| length != u32::MAX as usize),
        Framing::Variant => Some(reader.u32()? as usize).filter(|&length| length != 0),
        Framing::TextPointer if reader.b_varbyte()?.is_empty() => None,
        Framing::TextPointer => {
            let _timestamp = reader.u64()?;
            Some(reader.u32()? as usize)
        }
        Framing::Chunked => {
            return read_chunks(reader, info.token)?.map_or(Ok(Value::Null), |data| decode(&data, info));
        }
    };
    length.map_or(Ok(Value::Null), |length| decode(reader.bytes(length)?, info))
}

fn read_chunks<'a>(reader: &mut Reader<'a>, token: u8) -> Result<Option<Cow<'a, [u8]>>> {
    let total = reader.u64()?;
    if total == u64::MAX {
        return Ok(None);
    }
    let mut data = Cow::Borrowed(&[][..]);
    loop {
        let length = reader.u32()?;
        match reader.bytes(length as usize)? {
            [] if total == UNKNOWN_TOTAL || total == data.len() as u64 => return Ok(Some(data)),
            [] => return Err(ProtocolError::InvalidLength(token)),
            chunk if data.is_empty() => data = Cow::Borrowed(chunk),
            chunk => data.to_mut().extend_from_slice(chunk),
        }
    }
}

/// Turns the bytes of a value that is not NULL into the value.
fn decode(data: &[u8], info: &TypeInfo) -> Result<Value> {
    let ty = info.ty;
    let wrong_length = || Err(ProtocolError::InvalidLength(info.token));
    let value = match ty.kind {
        TypeKind::Variant => return decode_variant(data),
        TypeKind::Xml => Some(Value::Text(decode_xml(data))),
        kind if kind.is_character() || kind.is_binary() => {
            let too_long = ty.length.limit().is_some() && data.len() > ty.max_length() as usize;
            if too_long || (kind.is_unicode() && data.len() % 2 == 1) {
                return wrong_length();
            }
            Some(decode_string(data, ty))
        }
        TypeKind::Decimal | TypeKind::Numeric => match data {
            [sign, magnitude @ ..] if magnitude.len() <= 16 => decode_decimal(*sign, magnitude, ty),
            _ => return wrong_length(),
        },
        _ if data.len() != ty.max_length() as usize => return wrong_length(),
        TypeKind::UniqueIdentifier => data.try_into().ok().map(Guid).map(Value::Guid),
        kind if kind.is_temporal() => decode_temporal(data, ty),
        kind => decode_number(unsigned(data), kind),
    };
    value.ok_or_else(|| ProtocolError::InvalidValue(ty.kind.name()))
}

/// At most eight little-endian bytes.
fn unsigned(data: &[u8]) -> u64 {
    data.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
}

fn decode_number(bits: u64, kind: TypeKind) -> Option<Value> {
    let finite = |value: f64| value.is_finite().then_some(Value::Float(value));
    Some(match kind {
        TypeKind::Bit => (bits != 0).into(),
        TypeKind::SmallInt => (bits as i16).into(),
        TypeKind::Int => (bits as i32).into(),
        TypeKind::Real => finite(f32::from_bits(bits as u32).into())?,
        TypeKind::Float => finite(f64::from_bits(bits))?,
        TypeKind::SmallMoney => Value::Money((bits as i32).into()),
        // The high half comes first.
        TypeKind::Money => Value::Money(bits.rotate_left(32) as i64),
        _ => Value::Int(bits as i64),
    })
}

fn decode_decimal(sign: u8, magnitude: &[u8], ty: SqlType) -> Option<Value> {
    let mut bytes = [0; 16];
    bytes[..magnitude.len()].copy_from_slice(magnitude);
    let magnitude = u128::from_le_bytes(bytes);
    (magnitude < 10u128.pow(ty.precision.into())).then(|| {
        let mantissa = magnitude as i128;
        Decimal::new(if sign == 0 { -mantissa } else { mantissa }, ty.scale).into()
    })
}

/// `data` has the length that `ty` calls for.
fn decode_temporal(data: &[u8], ty: SqlType) -> Option<Value> {
    let date = |bytes: &[u8]| Date::from_days(unsigned(&bytes[..3]) as i32);
    let time = || Time::from_scaled(unsigned(&data[..time_width(ty.scale)]), ty.scale);
    let datetime2 = || Some(DateTime::new(date(&data[time_width(ty.scale)..])?, time()?));
    Some(match ty.kind {
        TypeKind::Date => date(data)?.into(),
        TypeKind::Time => time()?.into(),
        TypeKind::DateTime2 => datetime2()?.into(),
        TypeKind::DateTimeOffset => {
            DateTimeOffset::from_utc(datetime2()?, i16::from_le_bytes(*data.last_chunk()?))?.into()
        }
        TypeKind::DateTime => {
            DateTime::from_datetime_parts(unsigned(&data[..4]) as i32, unsigned(&data[4..]) as u32)?.into()
        }
        _ => DateTime::from_smalldatetime_parts(unsigned(&data[..2]) as u16, unsigned(&data[2..]) as u16)?
            .into(),
    })
}

fn decode_string(data: &[u8], ty: SqlType) -> Value {
    let mut data = Cow::Borrowed(data);
    if ty.kind.is_padded() && data.len() < ty.max_length() as usize {
        let pad: &[u8] = match ty.kind {
            TypeKind::NChar => b" \0",
            TypeKind::Char => b" ",
            _ => b"\0",
        };
        let missing = ty.max_length() as usize - data.len();
        data.to_mut().extend(pad.iter().cycle().take(missing));
    }
    if ty.kind.is_unicode() {
        Value::Text(Text::from_utf16le(&data))
    } else if ty.kind.is_character() {
        Value::Text(ty.collation.decode(&data).into())
    } else {
        Value::Binary(data.as_ref().into())
    }
}

/// xml is UTF-16, with or without a byte-order mark, unless the client passes on a UTF-8 document's bytes.
fn decode_xml(data: &[u8]) -> Text {
    match data {
        [0xFF, 0xFE, text @ ..] => Text::from_utf16le(text),
        [0xEF, 0xBB, 0xBF, text @ ..] | text @ [b'<', 1..=0xFF, ..] => String::from_utf8_lossy(text).into(),
        _ => Text::from_utf16le(data),
    }
}

/// A base type's token, that type's properties, then its value (MS-TDS 2.2.5.5.4).
fn decode_variant(data: &[u8]) -> Result<Value> {
    let decoded = || {
        let mut reader = Reader::new(data);
        let token = reader.u8()?;
        let properties = &mut Reader::new(reader.b_varbyte()?);
        let ty = match type_info::kind_of_token(token)? {
            kind @ (TypeKind::Time | TypeKind::DateTime2 | TypeKind::DateTimeOffset) => {
                type_info::read_scale(properties, kind)?
            }
            kind if kind.is_decimal() => type_info::read_precision_and_scale(properties, kind)?,
            kind if kind.has_length() => {
                let collation = type_info::read_collation(properties, kind)?;
                type_info::sized_type(kind, properties.u16()?)?.with_collation(collation)
            }
            kind => SqlType::of(kind),
        };
        if ty.kind == TypeKind::Variant || ty.length.limit().is_none() {
            return Err(ProtocolError::InvalidValue(TypeKind::Variant.name()));
        }
        Ok(Value::variant(ty, decode(reader.rest(), &TypeInfo { token, ty, framing: Framing::Variant })?))
    };
    // The variant itself is all here, so running short inside it is no reason to wait for more.
    decoded().map_err(|fault| match fault {
        ProtocolError::Truncated => ProtocolError::InvalidLength(TypeKind::Variant.system_type_id()),
        _ => fault,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::hex;

    const LATIN: &str = "09 04 D0 00 34";

    /// A parameter's type and value, as text.
    fn read(text: &str) -> Result<String> {
        let bytes = hex(text);
        let mut reader = Reader::new(&bytes);
        let info = TypeInfo::read(&mut reader)?;
        let value = read_value(&mut reader, &info)?;
        assert_eq!(reader.rest(), []);
        Ok(format!("{} {}", info.ty, value.display(info.ty)))
    }

    #[test]
    fn forms_that_only_clients_send_decode() {
        let cases = [
            ("1F".to_owned(), "int NULL"),
            ("6C 11 26 02 03 00 39 30".to_owned(), "numeric(38,2) -123.45"),
            (format!("AF 03 00 {LATIN} 01 00 E9"), "char(3) é  "),
            ("EF 04 00 00 00 00 00 00 02 00 'a'".to_owned(), "nchar(2) a "),
            ("AD 02 00 01 00 AB".to_owned(), "binary(2) 0xAB00"),
            (format!("63 04 00 00 00 {LATIN} 04 00 00 00 'ab'"), "ntext ab"),
            ("22 00 00 00 00 FF FF FF FF".to_owned(), "image NULL"),
            // Chunks of unknown total, cut inside a UTF-16 unit.
            (
                format!(
                    "E7 FF FF {LATIN} FE FF FF FF FF FF FF FF 01 00 00 00 61 03 00 00 00 00 'b' 00 00 00 00"
                ),
                "nvarchar(max) ab",
            ),
            ("F1 00 0A 00 00 00 00 00 00 00 0A 00 00 00 FF FE '<a/>' 00 00 00 00".to_owned(), "xml <a/>"),
            ("F1 00 04 00 00 00 00 00 00 00 04 00 00 00 3C 61 2F 3E 00 00 00 00".to_owned(), "xml <a/>"),
        ];
        for (bytes, expected) in cases {
            assert_eq!(read(&bytes).as_deref(), Ok(expected), "{bytes}");
        }
    }

    #[test]
    fn values_outside_their_type_are_refused() {
        use ProtocolError::{InvalidLength, InvalidValue, Truncated};
        let cases = [
            ("26 03 00", InvalidLength(0x26)),
            ("26 04 02 00 00", InvalidLength(0x26)),
            ("6D 08 08 00 00 00 00 00 00 F8 7F", InvalidValue("float")),
            ("6A 05 02 00 05 01 64 00 00 00", InvalidValue("decimal")),
            ("6A 05 27 00 00", ProtocolError::invalid("precision", 39u8)),
            ("28 03 FF FF FF", InvalidValue("date")),
            ("29 00 03 80 51 01", InvalidValue("time")),
            ("29 08 00", ProtocolError::invalid("scale", 8u8)),
            ("A7 01 00 FF FF 0F 00 00 00 00", ProtocolError::InvalidCollation),
            ("A5 41 1F 00 00", InvalidLength(0xA5)),
            ("E7 04 00 00 00 00 00 00 01 00 61", InvalidLength(0xE7)),
            ("A5 FF FF 05 00 00 00 00 00 00 00 01 00 00 00 01 00 00 00 00", InvalidLength(0xA5)),
            ("A5 FF FF FF FF FF FF FF FF FF 7F FF FF FF 7F 00", Truncated),
            ("62 49 1F 00 00 02 00 00 00 62 00", InvalidValue("sql_variant")),
            ("62 49 1F 00 00 02 00 00 00 6A 02", InvalidLength(0x62)),
        ];
        for (bytes, expected) in cases {
            assert_eq!(read(bytes), Err(expected), "{bytes}");
        }
    }
}
