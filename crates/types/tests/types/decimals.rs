//! Decimal arithmetic against identities that hold whatever the digits.

use hopsql_types::{Arithmetic, ArithmeticOp, Decimal, SqlType, Value};
use rand::prelude::*;

use crate::samples;

#[test]
fn text_round_trips() {
    let mut random = samples::seeded(8);
    for _ in 0..2000 {
        let number = samples::decimal(&mut random);
        let read = Decimal::parse(&number.to_string()).unwrap();
        assert_eq!((read.mantissa(), read.scale()), (number.mantissa(), number.scale()));
    }
}

#[test]
fn quotient_and_remainder_make_the_dividend() {
    let mut random = samples::seeded(9);
    let mut checked = 0;
    for _ in 0..4000 {
        let (a, b) = (samples::decimal(&mut random), samples::decimal(&mut random));
        let scale = a.scale().max(b.scale());
        let product = a.divided_by(b, 0).and_then(|quotient| quotient.times(b, scale));
        if let Some(rebuilt) = product.and_then(|product| product.plus(a.modulo(b, scale)?, scale)) {
            assert_eq!(rebuilt, a, "{a} / {b}");
            checked += 1;
        }
    }
    assert!(checked > 1000, "only {checked} cases stayed in range");
}

/// Only a result whose precision was capped at 38 may overflow.
#[test]
fn results_fit_their_types() {
    use ArithmeticOp::{Add, Divide, Modulo, Multiply, Subtract};
    let mut random = samples::seeded(10);
    let type_of = |number: Decimal| SqlType::decimal(number.digits().max(number.scale()), number.scale());
    for _ in 0..5000 {
        let (a, b) = (samples::decimal(&mut random), samples::decimal(&mut random));
        let op = *[Add, Subtract, Multiply, Divide, Modulo].choose(&mut random).unwrap();
        let arithmetic = Arithmetic::resolve(op, type_of(a), type_of(b)).unwrap();
        match arithmetic.apply(&a.into(), &b.into()) {
            Ok(Value::Decimal(result)) => assert_eq!(result.scale(), arithmetic.result.scale, "{a} {op} {b}"),
            Err(error) if b.is_zero() => assert_eq!(error.number, 8134, "{a} {op} {b}"),
            other => {
                assert!(other.is_err() && arithmetic.result.precision == 38, "{a} {op} {b} gave {other:?}")
            }
        }
    }
}

#[test]
fn floats_convert_by_their_exact_value() {
    assert_eq!(Decimal::from_f64(0.1, 20).unwrap().to_string(), "0.10000000000000000555");
    assert_eq!(Decimal::from_f64(-2.5, 0).unwrap().to_string(), "-3");
    assert_eq!(Decimal::from_f64(1e28, 0).unwrap().to_string(), "9999999999999999583119736832");
    assert_eq!(Decimal::from_f64(5e-324, 38).unwrap(), Decimal::from(0));
    assert_eq!(Decimal::from_f64(1.5, 38), None);
}
