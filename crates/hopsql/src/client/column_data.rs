//! Between tiberius's values and ours.

use std::borrow::Cow;

use hopsql_types::{Date, DateTime, DateTimeOffset, Decimal, Guid, SqlType, Time, TypeKind, Value};
use tiberius::numeric::Numeric;
use tiberius::xml::XmlData;
use tiberius::{ColumnData, ColumnType, Uuid, time};

/// The value, and enough of its type to print it.
pub(crate) fn from_column_data(data: &ColumnData<'_>, column_type: ColumnType) -> (Value, SqlType) {
    let int = |value: Option<i64>| (value.map(Value::Int), SqlType::BIGINT);
    let text = |value: Option<&str>| (value.map(|text| Value::Text(text.into())), SqlType::NVARCHAR_MAX);
    let scale = |time: Option<time::Time>| time.map_or(7, time::Time::scale);
    let (value, sql_type) = match data {
        ColumnData::Bit(value) => int(value.map(i64::from)),
        ColumnData::U8(value) => int(value.map(i64::from)),
        ColumnData::I16(value) => int(value.map(i64::from)),
        ColumnData::I32(value) => int(value.map(i64::from)),
        ColumnData::I64(value) => int(*value),
        ColumnData::F32(value) => (value.map(|value| Value::Float(value.into())), SqlType::REAL),
        ColumnData::F64(value) if matches!(column_type, ColumnType::Money | ColumnType::Money4) => {
            (value.map(|value| Value::Money((value * 1e4).round() as i64)), SqlType::MONEY)
        }
        ColumnData::F64(value) => (value.map(Value::Float), SqlType::FLOAT),
        ColumnData::Numeric(value) => (
            value.map(|value| Value::Decimal(Decimal::new(value.value(), value.scale()))),
            SqlType::decimal(38, 0),
        ),
        ColumnData::String(value) => text(value.as_deref()),
        ColumnData::Xml(value) => text(value.as_deref().map(XmlData::as_ref)),
        ColumnData::Binary(value) => {
            (value.as_deref().map(|bytes| Value::Binary(bytes.into())), SqlType::VARBINARY_MAX)
        }
        ColumnData::Guid(value) => {
            (value.map(|uuid| Value::Guid(Guid(uuid.to_bytes_le()))), SqlType::UNIQUEIDENTIFIER)
        }
        ColumnData::Date(value) => (value.and_then(date).map(Value::Date), SqlType::DATE),
        ColumnData::Time(value) => {
            (value.and_then(time_of_day).map(Value::Time), SqlType::time(scale(*value)))
        }
        ColumnData::DateTime(value) => {
            let moment = value
                .and_then(|value| DateTime::from_datetime_parts(value.days(), value.seconds_fragments()));
            (moment.map(Value::DateTime), SqlType::DATETIME)
        }
        ColumnData::SmallDateTime(value) => {
            let moment = value.and_then(|value| {
                DateTime::from_smalldatetime_parts(value.days(), value.seconds_fragments())
            });
            (moment.map(Value::DateTime), SqlType::SMALLDATETIME)
        }
        ColumnData::DateTime2(value) => (
            value.and_then(datetime2).map(Value::DateTime),
            SqlType::datetime2(scale(value.map(time::DateTime2::time))),
        ),
        ColumnData::DateTimeOffset(value) => {
            let moment = value
                .and_then(|value| DateTimeOffset::from_utc(datetime2(value.datetime2())?, value.offset()));
            let sql_type = SqlType::datetimeoffset(scale(value.map(|value| value.datetime2().time())));
            (moment.map(Value::DateTimeOffset), sql_type)
        }
    };
    (value.unwrap_or_default(), sql_type)
}

fn date(date: time::Date) -> Option<Date> {
    Date::from_days(date.days() as i32)
}

fn time_of_day(time: time::Time) -> Option<Time> {
    Time::from_scaled(time.increments(), time.scale())
}

fn datetime2(moment: time::DateTime2) -> Option<DateTime> {
    Some(DateTime::new(date(moment.date())?, time_of_day(moment.time())?))
}

/// A value of `sql_type`, as a bulk load sends it to a column of that type.
pub(crate) fn to_column_data(value: &Value, sql_type: SqlType) -> ColumnData<'static> {
    let wire_date = |date: Date| time::Date::new(date.days() as u32);
    let wire_time = |time: Time| time::Time::new(time.scaled(sql_type.scale), sql_type.scale);
    let wire_moment =
        |moment: DateTime| time::DateTime2::new(wire_date(moment.date()), wire_time(moment.time()));
    let moment = if let Value::DateTime(moment) = value { Some(*moment) } else { None };
    match sql_type.kind {
        TypeKind::Bit => ColumnData::Bit(value.as_int().map(|value| value != 0)),
        TypeKind::TinyInt => ColumnData::U8(value.as_int().map(|value| value as u8)),
        TypeKind::SmallInt => ColumnData::I16(value.as_int().map(|value| value as i16)),
        TypeKind::Int => ColumnData::I32(value.as_int().map(|value| value as i32)),
        TypeKind::BigInt => ColumnData::I64(value.as_int()),
        TypeKind::Real => ColumnData::F32(value.as_f64().map(|value| value as f32)),
        TypeKind::Float => ColumnData::F64(value.as_f64()),
        TypeKind::Decimal | TypeKind::Numeric | TypeKind::Money | TypeKind::SmallMoney => {
            ColumnData::Numeric(
                value.as_decimal().map(|value| Numeric::new_with_scale(value.mantissa(), value.scale())),
            )
        }
        TypeKind::Binary | TypeKind::VarBinary | TypeKind::Image | TypeKind::RowVersion => {
            ColumnData::Binary(value.as_bytes().map(|bytes| bytes.to_vec().into()))
        }
        TypeKind::UniqueIdentifier => ColumnData::Guid(if let Value::Guid(guid) = value {
            Some(Uuid::from_bytes_le(guid.0))
        } else {
            None
        }),
        TypeKind::Date => {
            ColumnData::Date(if let Value::Date(date) = value { Some(wire_date(*date)) } else { None })
        }
        TypeKind::Time => {
            ColumnData::Time(if let Value::Time(time) = value { Some(wire_time(*time)) } else { None })
        }
        TypeKind::SmallDateTime => ColumnData::SmallDateTime(
            moment
                .map(DateTime::to_smalldatetime_parts)
                .map(|(days, minutes)| time::SmallDateTime::new(days, minutes)),
        ),
        TypeKind::DateTime => ColumnData::DateTime(
            moment.map(DateTime::to_datetime_parts).map(|(days, ticks)| time::DateTime::new(days, ticks)),
        ),
        TypeKind::DateTime2 => ColumnData::DateTime2(moment.map(wire_moment)),
        TypeKind::DateTimeOffset => ColumnData::DateTimeOffset(match value {
            Value::DateTimeOffset(moment) => {
                Some(time::DateTimeOffset::new(wire_moment(moment.utc()), moment.offset()))
            }
            _ => None,
        }),
        TypeKind::Xml => ColumnData::Xml(value.as_str().map(|text| Cow::Owned(XmlData::new(text)))),
        TypeKind::Variant => match value {
            Value::Variant(variant) => to_column_data(&variant.value, variant.ty),
            _ => ColumnData::String(None),
        },
        TypeKind::Char
        | TypeKind::VarChar
        | TypeKind::Text
        | TypeKind::NChar
        | TypeKind::NVarChar
        | TypeKind::NText => ColumnData::String(value.as_str().map(|text| text.to_owned().into())),
    }
}
