//! Functions of a value of any type, and those that make identifiers and random bytes.

use std::cmp::Ordering;
use std::sync::LazyLock;
use std::sync::atomic::{self, AtomicU64};

use hopsql_types::{
    Collation, Conversion, DateTime, Guid, Length, Result, SqlType, TypeKind, Value, Variant, common_type,
    compare, literal, text_length,
};

use crate::call::Depends;
use crate::site::{Site, position_type};
use crate::{Argument, Call, Function, message};

pub(crate) const FUNCTIONS: &[Function] = &[
    Function::new("collationproperty", 2..=2, collation_property),
    Function::new("crypt_gen_random", 1..=2, random_bytes),
    Function::new("datalength", 1..=1, data_length),
    Function::new("formatmessage", 1..=21, message::resolve),
    Function::new("greatest", 1..=254, |site| extreme(site, Ordering::Greater)),
    Function::new("isnumeric", 1..=1, is_numeric),
    Function::new("least", 1..=254, |site| extreme(site, Ordering::Less)),
    Function::new("newid", 0..=0, |site| identifier(site, random_guid)),
    Function::new("newsequentialid", 0..=0, |site| identifier(site, sequential_guid)),
    Function::new("sql_variant_property", 2..=2, variant_property),
];

fn data_length(site: Site<'_>) -> Result<Call> {
    let ty = site.types[0];
    Ok(site.computes(position_type(ty), move |values| size_of_value(&values[0], ty)))
}

fn size_of_value(value: &Value, ty: SqlType) -> i64 {
    match value {
        Value::Text(text) if ty.kind.is_unicode() || ty.kind == TypeKind::Xml => {
            2 * text_length(text, ty) as i64
        }
        Value::Text(text) => text_length(text, ty) as i64,
        Value::Binary(bytes) => bytes.len() as i64,
        // A decimal takes only the words that its value needs.
        Value::Decimal(_) => value.to_bytes(ty).len() as i64 - 3,
        Value::Variant(variant) => size_of_value(&variant.value, variant.ty),
        _ => ty.max_length().into(),
    }
}

/// GREATEST and LEAST, which pass over NULLs.
fn extreme(mut site: Site<'_>, wanted: Ordering) -> Result<Call> {
    if let Some(index) = site.types.iter().position(|ty| !ty.is_comparable()) {
        return Err(site.invalid(index).with_state(4));
    }
    let has_decimal = site.types.iter().any(|ty| ty.kind.is_decimal());
    let type_of = |argument: &Argument| match argument.constant {
        Some(Value::Int(number)) if has_decimal && argument.ty == SqlType::INT => {
            SqlType { kind: TypeKind::Decimal, ..literal::integer_as_decimal(number) }
        }
        _ => argument.ty,
    };
    let mut typed = site.given.iter().filter(|argument| !argument.untyped_null).map(type_of);
    let first = typed.next().unwrap_or(SqlType::INT);
    let common = typed.try_fold(first, common_type)?.with_collation(site.collation());
    let result =
        if common.is_max() { SqlType { length: common.kind.longest().into(), ..common } } else { common };
    let may_fail =
        |from: SqlType| Conversion::implicit(from, result).is_ok_and(|conversion| conversion.can_fail());
    let nullable = site.any_nullable() || site.given.iter().map(type_of).any(may_fail);
    site.coerce_all(0..site.len(), result)?;
    let call = site.computes(result, move |values| {
        let present = values.iter().filter(|value| !value.is_null());
        present
            .reduce(|best, next| if compare(next, best, result.collation) == wanted { next } else { best })
            .cloned()
    });
    Ok(call.seeing_nulls().nullable_if(nullable))
}

/// 1 for a number, or for text that converts to float or money.
fn is_numeric(site: Site<'_>) -> Result<Call> {
    let modern_date = |kind: TypeKind| kind.is_temporal() && !kind.is_legacy_datetime();
    site.require(0, |kind| {
        !kind.is_legacy_lob() && !modern_date(kind) && !matches!(kind, TypeKind::Xml | TypeKind::Variant)
    })?;
    let from = site.types[0];
    let call = site.evaluates(SqlType::INT, move |values, context| {
        let Value::Text(text) = &values[0] else { return Ok(values[0].as_f64().is_some().into()) };
        let trimmed = Value::from(text.trim_start_matches(|c: char| c.is_whitespace()));
        let converts = |to| Conversion { from, to, style: None }.apply(&trimmed, context.options).is_ok();
        Ok((!text.trim_matches(' ').is_empty() && (converts(SqlType::FLOAT) || converts(SqlType::MONEY)))
            .into())
    });
    Ok(Call { can_fail: false, ..call.seeing_nulls() })
}

fn identifier(site: Site<'_>, make: fn() -> Guid) -> Result<Call> {
    Ok(site.computes(SqlType::UNIQUEIDENTIFIER, move |_| make()).depending_on(Depends::Row))
}

/// Version 4 of RFC 4122.
fn random_guid() -> Guid {
    let mut bytes: [u8; 16] = rand::random();
    bytes[7] = bytes[7] & 0x0F | 0x40;
    bytes[8] = bytes[8] & 0x3F | 0x80;
    Guid(bytes)
}

/// Each sorts after the one before: the time at which the first was made, then a counter.
fn sequential_guid() -> Guid {
    static START: LazyLock<u64> = LazyLock::new(|| DateTime::now().ticks() as u64);
    static COUNTER: LazyLock<AtomicU64> = LazyLock::new(|| AtomicU64::new(rand::random::<u64>() >> 1));
    let count = COUNTER.fetch_add(1, atomic::Ordering::Relaxed);
    Guid::from_sort_key((u128::from(*START) << 64 | u128::from(count)).to_be_bytes())
}

/// The seed only adds entropy, of which the system's generator has enough.
fn random_bytes(mut site: Site<'_>) -> Result<Call> {
    site.coerce(0, SqlType::INT)?;
    site.require(1, TypeKind::is_binary)?;
    let call = site.computes(SqlType::varbinary(8000), |values| {
        let length = usize::try_from(values.int(0)).ok().filter(|length| (1..=8000).contains(length))?;
        let seed_is_short = values.len() > 1 && values.bytes(1).len() < length;
        (!seed_is_short).then(|| rand::random_iter().take(length).collect::<Vec<u8>>())
    });
    Ok(call.depending_on(Depends::Row))
}

fn variant_property(mut site: Site<'_>) -> Result<Call> {
    site.coerce(0, SqlType::VARIANT)?;
    site.text(1)?;
    let name_type = SqlType::SYSNAME.with_collation(site.collation());
    Ok(site.computes(SqlType::VARIANT, move |values| match &values[0] {
        Value::Variant(variant) => property_of(variant, &values.text(1).to_ascii_lowercase(), name_type),
        _ => Value::Null,
    }))
}

fn property_of(variant: &Variant, property: &str, name_type: SqlType) -> Value {
    let (ty, size) = (variant.ty, size_of_value(&variant.value, variant.ty));
    let header = match ty.kind {
        kind if kind.is_character() => 8,
        kind if kind.is_decimal() || kind.is_binary() => 4,
        TypeKind::Time | TypeKind::DateTime2 | TypeKind::DateTimeOffset => 3,
        _ => 2,
    };
    let number = |number: i64| Value::variant(SqlType::INT, number.into());
    match property {
        "basetype" => Value::variant(name_type, ty.kind.name().into()),
        "collation" if ty.kind.is_character() => Value::variant(name_type, ty.collation.name().into()),
        "precision" => number(ty.precision.into()),
        "scale" => number(ty.scale.into()),
        "totalbytes" => number(header + size),
        "maxlength" if ty.length == Length::Limited(0) => number(size),
        "maxlength" => number(ty.max_length().into()),
        _ => Value::Null,
    }
}

fn collation_property(mut site: Site<'_>) -> Result<Call> {
    site.texts(&[0, 1])?;
    Ok(site.computes(SqlType::VARIANT, |values| {
        let collation = Collation::from_name(values.text(0)).ok()?;
        let (ty, value): (_, Value) = match values.text(1).to_ascii_lowercase().as_str() {
            "codepage" => (SqlType::INT, collation.code_page().into()),
            "lcid" => (SqlType::INT, collation.lcid().into()),
            "comparisonstyle" => (SqlType::INT, collation.comparison_style().into()),
            "version" => (SqlType::TINYINT, collation.version().into()),
            "sortid" => (SqlType::TINYINT, collation.sort_id().into()),
            "tdscollation" => (SqlType::binary(5), collation.to_tds().to_vec().into()),
            _ => return None,
        };
        Some(Value::variant(ty, value))
    }))
}
