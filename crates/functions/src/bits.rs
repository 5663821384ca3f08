//! The bit manipulation functions. They see an integer or a binary value as one big-endian string of bits.

use hopsql_types::{Conversion, Result, SqlType, TypeKind, Value};

use crate::call::Values;
use crate::site::Site;
use crate::{Call, Function, errors};

pub(crate) const FUNCTIONS: &[Function] = &[
    Function::new("bit_count", 1..=1, bit_count),
    Function::new("get_bit", 2..=2, get_bit),
    Function::new("left_shift", 2..=2, |site| {
        rewrite(site, |bytes, values| Ok(shifted(&bytes, values.int(1).into())))
    }),
    Function::new("right_shift", 2..=2, |site| {
        rewrite(site, |bytes, values| Ok(shifted(&bytes, -i128::from(values.int(1)))))
    }),
    Function::new("set_bit", 2..=3, |site| rewrite(site, set_bit)),
];

/// Checks the arguments, and returns the first one's type.
fn operand(site: &mut Site<'_>) -> Result<SqlType> {
    let ty = site.types[0];
    if let Some(index) = (0..site.len()).find(|&index| site.is_null(index)) {
        return Err(site.invalid(index));
    }
    if !(ty.kind.is_integer() || (ty.kind.is_binary() && ty.kind.has_length() && !ty.is_max())) {
        return Err(site.invalid(0));
    }
    for index in 1..site.len() {
        site.require(index, |kind| kind.is_integer() || (index == 2 && kind == TypeKind::Bit))?;
        site.coerce(index, SqlType::BIGINT)?;
    }
    Ok(ty)
}

fn bit_count(mut site: Site<'_>) -> Result<Call> {
    let ty = if site.kind(0).is_binary() { site.types[0] } else { operand(&mut site)? };
    Ok(site.computes(SqlType::BIGINT, move |values| {
        values[0].to_bytes(ty).iter().map(|byte| i64::from(byte.count_ones())).sum::<i64>()
    }))
}

fn get_bit(mut site: Site<'_>) -> Result<Call> {
    let ty = operand(&mut site)?;
    Ok(site.evaluates(SqlType::BIT, move |values, _| {
        let bytes = values[0].to_bytes(ty);
        let (index, mask) = locate(&bytes, values.int(1), "get_bit")?;
        Ok((bytes[index] & mask != 0).into())
    }))
}

/// A function that turns the operand's bytes into as many others.
fn rewrite(mut site: Site<'_>, change: fn(Vec<u8>, Values<'_>) -> Result<Vec<u8>>) -> Result<Call> {
    let ty = operand(&mut site)?;
    let back = Conversion::explicit(SqlType::VARBINARY_MAX, ty, None)?;
    Ok(site.evaluates(ty, move |values, context| {
        back.apply(&Value::from(change(values[0].to_bytes(ty), values)?), context.options)
    }))
}

fn set_bit(mut bytes: Vec<u8>, values: Values<'_>) -> Result<Vec<u8>> {
    let (index, mask) = locate(&bytes, values.int(1), "set_bit").map_err(|error| error.with_state(2))?;
    match values.int_or(2, 1) {
        0 => bytes[index] &= !mask,
        1 => bytes[index] |= mask,
        _ => return Err(errors::invalid_bit_value()),
    }
    Ok(bytes)
}

/// The byte and the mask of the bit that is `offset` places from the right.
fn locate(bytes: &[u8], offset: i64, name: &str) -> Result<(usize, u8)> {
    let bits = 8 * bytes.len() as i64;
    if !(0..bits).contains(&offset) {
        return Err(errors::bit_offset_out_of_range(name, bits - 1));
    }
    Ok((bytes.len() - 1 - offset as usize / 8, 1 << (offset % 8)))
}

/// A logical shift to the left, or to the right by a negative amount.
fn shifted(bytes: &[u8], amount: i128) -> Vec<u8> {
    let (whole, part) = (amount.div_euclid(8), amount.rem_euclid(8));
    let byte =
        |index: i128| usize::try_from(index).ok().and_then(|index| bytes.get(index)).copied().unwrap_or(0);
    let pair = |index: i128| u16::from_be_bytes([byte(index + whole), byte(index + whole + 1)]);
    (0..bytes.len() as i128).map(|index| (pair(index) << part >> 8) as u8).collect()
}
