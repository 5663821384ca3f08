//! Comparison, hashing and index keys must agree, or an index or a hash join would change an answer.

use std::hash::{DefaultHasher, Hasher};

use hopsql_types::{Collation, Decimal, Guid, SqlType, Value, compare, equal, hash_value, key};

use crate::samples::{self, FAMILIES};

fn hash_of(value: &Value, collation: Collation) -> u64 {
    let mut hasher = DefaultHasher::new();
    hash_value(value, collation, &mut hasher);
    hasher.finish()
}

fn assert_agreement(mut values: Vec<Value>, collation: Collation) {
    values.push(Value::Null);
    let encode = |value: &Value, descending| {
        let mut bytes = Vec::new();
        key::encode(value, collation, descending, &mut bytes);
        bytes
    };
    let forms: Vec<_> = values
        .iter()
        .map(|value| (encode(value, false), encode(value, true), hash_of(value, collation)))
        .collect();
    for (a, (a_up, a_down, a_hash)) in values.iter().zip(&forms) {
        for (b, (b_up, b_down, b_hash)) in values.iter().zip(&forms) {
            let order = compare(a, b, collation);
            assert_eq!(a_up.cmp(b_up), order, "keys of {a:?} and {b:?} in {collation}");
            assert_eq!(b_down.cmp(a_down), order, "descending keys of {a:?} and {b:?} in {collation}");
            assert_eq!(equal(a, b, collation), order.is_eq(), "{a:?} = {b:?} in {collation}");
            assert!(order.is_ne() || a_hash == b_hash, "hashes of {a:?} and {b:?} in {collation}");
            assert!(
                order.is_eq() || !a_up.starts_with(b_up),
                "the key of {b:?} starts that of {a:?} in {collation}"
            );
        }
    }
}

#[test]
fn text_agrees_in_every_collation() {
    let mut random = samples::seeded(1);
    for ty in samples::text_types() {
        assert_agreement((0..120).map(|_| samples::text(&mut random).into()).collect(), ty.collation);
    }
}

#[test]
fn other_families_agree() {
    let mut random = samples::seeded(2);
    for (_, make) in FAMILIES {
        assert_agreement((0..120).map(|_| make(&mut random)).collect(), Collation::DEFAULT);
    }
}

#[test]
fn variants_agree() {
    let mut random = samples::seeded(3);
    let mut values: Vec<_> =
        FAMILIES.iter().cycle().take(80).map(|(ty, make)| Value::variant(*ty, make(&mut random))).collect();
    values.extend(
        samples::text_types().into_iter().map(|ty| Value::variant(ty, samples::text(&mut random).into())),
    );
    assert_agreement(values, Collation::DEFAULT);
}

#[test]
fn variants_go_by_family_and_then_value() {
    let ascending = [
        Value::variant(SqlType::UNIQUEIDENTIFIER, Guid::default().into()),
        Value::variant(SqlType::varbinary(1), vec![9].into()),
        Value::variant(SqlType::varchar(1), "9".into()),
        Value::variant(SqlType::MONEY, Value::Money(15_000)),
        Value::variant(SqlType::INT, 2.into()),
        Value::variant(SqlType::decimal(2, 1), Decimal::new(25, 1).into()),
        Value::variant(SqlType::FLOAT, 0.0.into()),
        Value::variant(SqlType::DATE, hopsql_types::Date::MIN.into()),
    ];
    assert!(ascending.is_sorted_by(|a, b| compare(a, b, Collation::DEFAULT).is_lt()));
}
