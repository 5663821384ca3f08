//! TYPE_INFO (MS-TDS 2.2.5.4 to 2.2.5.6): a type as the wire declares it, and how its values are delimited.

use std::cell::Cell;
use std::sync::LazyLock;

use bytes::BufMut;
use hopsql_types::{Collation, Length, SqlType, TypeKind};

use crate::error::{ProtocolError, Result};
use crate::login::Capabilities;
use crate::reader::Reader;

const NULL_TYPE: u8 = 0x1F;
const INT_N: u8 = 0x26;
const BIT_N: u8 = 0x68;
const FLOAT_N: u8 = 0x6D;
const MONEY_N: u8 = 0x6E;
const DATETIME_N: u8 = 0x6F;
const USER_DEFINED: u8 = 0xF0;

/// The maximum length that declares a `max` type.
const UNLIMITED: u16 = 0xFFFF;
const LONGEST_VARIANT: u32 = 8009;
const LONGEST_DECIMAL: u8 = 17;
/// In the fourth byte of a collation.
const UTF8_FLAG: u8 = 0x04;

/// The kinds that have both a fixed form, which cannot be NULL, and a nullable one: each with its token for
/// the first, its token for the second, and its width.
const FIXED_KINDS: [(TypeKind, u8, u8, u8); 11] = [
    (TypeKind::Int, 0x38, INT_N, 4),
    (TypeKind::BigInt, 0x7F, INT_N, 8),
    (TypeKind::SmallInt, 0x34, INT_N, 2),
    (TypeKind::TinyInt, 0x30, INT_N, 1),
    (TypeKind::Bit, 0x32, BIT_N, 1),
    (TypeKind::Float, 0x3E, FLOAT_N, 8),
    (TypeKind::Real, 0x3B, FLOAT_N, 4),
    (TypeKind::Money, 0x3C, MONEY_N, 8),
    (TypeKind::SmallMoney, 0x7A, MONEY_N, 4),
    (TypeKind::DateTime, 0x3D, DATETIME_N, 8),
    (TypeKind::SmallDateTime, 0x3A, DATETIME_N, 4),
];

/// How the end of a value is found, and how NULL is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Framing {
    /// This many bytes, never NULL. With no bytes, always NULL.
    Fixed(u8),
    /// A one-byte length; 0 is NULL.
    Byte,
    /// A two-byte length; all ones is NULL.
    Short,
    /// A four-byte length; all ones is NULL. How text, ntext and image travel as parameters.
    Long,
    /// A pointer (empty for NULL), a timestamp and a four-byte length. How they travel in rows.
    TextPointer,
    /// Partially length-prefixed: an eight-byte total (all ones is NULL), then chunks.
    Chunked,
    /// A four-byte length; 0 is NULL.
    Variant,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TypeInfo {
    pub token: u8,
    pub ty: SqlType,
    pub framing: Framing,
}

/// The kind that a token names on its own, which the nullable forms of the fixed kinds do not.
pub(crate) fn kind_of_token(token: u8) -> Result<TypeKind> {
    static KINDS: LazyLock<[Option<TypeKind>; 256]> = LazyLock::new(|| {
        let mut kinds = [None; 256];
        for kind in TypeKind::all().filter(|&kind| kind != TypeKind::RowVersion) {
            kinds[usize::from(TypeInfo::of_column(SqlType::of(kind), false).token)] = Some(kind);
        }
        kinds
    });
    KINDS[usize::from(token)].ok_or(ProtocolError::UnknownType(token))
}

/// The bytes that a time of day takes at this scale.
pub(crate) fn time_width(scale: u8) -> usize {
    match scale {
        0..=2 => 3,
        3..=4 => 4,
        _ => 5,
    }
}

impl TypeInfo {
    /// Reads a parameter's or bulk column's type.
    pub fn read(reader: &mut Reader) -> Result<Self> {
        let token = reader.u8()?;
        let (ty, framing) = match token {
            NULL_TYPE => (SqlType::INT, Framing::Fixed(0)),
            USER_DEFINED => return Err(ProtocolError::Unsupported("A CLR user-defined type")),
            INT_N | BIT_N | FLOAT_N | MONEY_N | DATETIME_N => {
                let width = reader.u8()?;
                let row = FIXED_KINDS.iter().find(|row| (row.2, row.3) == (token, width));
                (SqlType::of(row.ok_or(ProtocolError::InvalidLength(token))?.0), Framing::Byte)
            }
            _ => read_properties(reader, kind_of_token(token)?)?,
        };
        Ok(Self { token, ty, framing })
    }

    /// How a result column of type `ty` is declared.
    pub fn of_column(ty: SqlType, nullable: bool) -> Self {
        let ty = if ty.kind == TypeKind::RowVersion { SqlType::binary(8) } else { ty };
        let own_token = ty.kind.system_type_id();
        let (token, framing) = match FIXED_KINDS.iter().find(|row| row.0 == ty.kind) {
            Some(&(_, _, nullable_token, _)) if nullable => (nullable_token, Framing::Byte),
            Some(&(_, fixed_token, _, width)) => (fixed_token, Framing::Fixed(width)),
            None if ty.kind.is_legacy_lob() => (own_token, Framing::TextPointer),
            None if ty.length == Length::Max => (own_token, Framing::Chunked),
            None if ty.kind.has_length() => (own_token, Framing::Short),
            None if ty.kind == TypeKind::Variant => (own_token, Framing::Variant),
            None => (own_token, Framing::Byte),
        };
        Self { token, ty, framing }
    }

    pub fn write(&self, capabilities: Capabilities, out: &mut Vec<u8>) {
        let ty = self.ty;
        out.push(self.token);
        match (self.framing, ty.kind) {
            (Framing::Fixed(_), _) | (_, TypeKind::Date) => {}
            (_, TypeKind::Time | TypeKind::DateTime2 | TypeKind::DateTimeOffset) => out.push(ty.scale),
            (_, TypeKind::Decimal | TypeKind::Numeric) => {
                out.put_slice(&[LONGEST_DECIMAL, ty.precision, ty.scale])
            }
            // No schema collection follows.
            (_, TypeKind::Xml) => out.push(0),
            (Framing::Byte, _) => out.push(ty.max_length() as u8),
            (Framing::Short, _) => {
                out.put_u16_le(ty.max_length().max(1 << u8::from(ty.kind.is_unicode())) as u16)
            }
            (Framing::Chunked, _) => out.put_u16_le(UNLIMITED),
            (Framing::Variant, _) => out.put_u32_le(LONGEST_VARIANT),
            (Framing::Long | Framing::TextPointer, kind) => {
                out.put_i32_le(i32::MAX - i32::from(kind.is_unicode()))
            }
        }
        if ty.kind.is_character() {
            out.put_slice(&collation_bytes(ty.collation, capabilities));
        }
    }
}

/// A client that did not ask for UTF-8 never sees its flag.
pub(crate) fn collation_bytes(collation: Collation, capabilities: Capabilities) -> [u8; 5] {
    let mut bytes = collation.to_tds();
    if !capabilities.utf8 {
        bytes[3] &= !UTF8_FLAG;
    }
    bytes
}

fn read_properties(reader: &mut Reader, kind: TypeKind) -> Result<(SqlType, Framing)> {
    let plain = SqlType::of(kind);
    if let Some(&(_, _, _, width)) = FIXED_KINDS.iter().find(|row| row.0 == kind) {
        return Ok((plain, Framing::Fixed(width)));
    }
    Ok(match kind {
        TypeKind::Date => (plain, Framing::Byte),
        TypeKind::UniqueIdentifier => reader.u8().map(|_length| (plain, Framing::Byte))?,
        TypeKind::Variant => reader.u32().map(|_length| (plain, Framing::Variant))?,
        TypeKind::Time | TypeKind::DateTime2 | TypeKind::DateTimeOffset => {
            (read_scale(reader, kind)?, Framing::Byte)
        }
        TypeKind::Decimal | TypeKind::Numeric => {
            let _length = reader.u8()?;
            (read_precision_and_scale(reader, kind)?, Framing::Byte)
        }
        TypeKind::Xml => {
            if reader.u8()? != 0 {
                let _schema_collection = [reader.b_varchar()?, reader.b_varchar()?, reader.us_varchar()?];
            }
            (plain, Framing::Chunked)
        }
        TypeKind::Text | TypeKind::NText | TypeKind::Image => {
            let _length = reader.u32()?;
            (plain.with_collation(read_collation(reader, kind)?), Framing::Long)
        }
        _ => {
            let ty = sized_type(kind, reader.u16()?)?.with_collation(read_collation(reader, kind)?);
            (ty, if ty.is_max() { Framing::Chunked } else { Framing::Short })
        }
    })
}

pub(crate) fn read_scale(reader: &mut Reader, kind: TypeKind) -> Result<SqlType> {
    match reader.u8()? {
        scale @ 0..=7 => Ok(SqlType::with_fraction(kind, scale)),
        other => Err(ProtocolError::invalid("scale", other)),
    }
}

pub(crate) fn read_precision_and_scale(reader: &mut Reader, kind: TypeKind) -> Result<SqlType> {
    match reader.array()? {
        [precision @ 1..=38, scale] if scale <= precision => {
            Ok(SqlType { precision, scale, ..SqlType::of(kind) })
        }
        [1..=38, scale] => Err(ProtocolError::invalid("scale", scale)),
        [precision, _] => Err(ProtocolError::invalid("precision", precision)),
    }
}

/// A character or binary type whose values take at most `bytes`.
pub(crate) fn sized_type(kind: TypeKind, bytes: u16) -> Result<SqlType> {
    let length = match bytes {
        UNLIMITED if !kind.is_padded() => Length::Max,
        ..=8000 if kind.is_unicode() => Length::Limited(bytes.div_ceil(2).max(1)),
        ..=8000 => Length::Limited(bytes.max(1)),
        _ => return Err(ProtocolError::InvalidLength(kind.system_type_id())),
    };
    Ok(SqlType::sized(kind, length))
}

/// Reads nothing for a binary kind. A collation that we lack is an error only where it names the code page.
pub(crate) fn read_collation(reader: &mut Reader, kind: TypeKind) -> Result<Collation> {
    if !kind.is_character() {
        return Ok(Collation::DEFAULT);
    }
    let bytes = reader.array()?;
    if bytes == [0; 5] {
        return Ok(Collation::DEFAULT);
    }
    let can_do_without = kind.is_unicode().then_some(Collation::DEFAULT);
    find_collation(bytes).or(can_do_without).ok_or(ProtocolError::InvalidCollation)
}

/// Finding a collation means trying each, and a client sends the same one with every string.
fn find_collation(bytes: [u8; 5]) -> Option<Collation> {
    thread_local! {
        static LAST: Cell<([u8; 5], Option<Collation>)> = const { Cell::new(([0; 5], None)) };
    }
    if LAST.get().0 != bytes {
        LAST.set((bytes, Collation::from_tds(bytes)));
    }
    LAST.get().1
}
