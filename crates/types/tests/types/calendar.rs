//! The calendar, and dates through text and back.

use hopsql_types::temporal::days_in_month;
use hopsql_types::{Conversion, Date, DateTime, SessionOptions, SqlType, TypeKind, Value};
use rand::prelude::*;

use crate::samples;

#[test]
fn months_follow_one_another() {
    let mut days = 0;
    for (year, month) in (1..=9999).flat_map(|year| (1..=12).map(move |month| (year, month))) {
        let last = days_in_month(year, month);
        days += last as i32;
        let date = Date::from_ymd(year, month, last).unwrap();
        assert_eq!((date.days(), date.ymd()), (days - 1, (year, month, last)));
    }
    assert_eq!(days - 1, Date::MAX.days());
    assert_eq!([Date::BASE, Date::UNIX_EPOCH].map(|date| date.to_string()), ["1900-01-01", "1970-01-01"]);
}

#[test]
fn every_step_of_datetime_survives_its_stored_form() {
    for steps in (0..600).chain([25_919_999]) {
        assert_eq!(
            DateTime::from_datetime_parts(-53_690, steps).unwrap().to_datetime_parts(),
            (-53_690, steps)
        );
    }
    assert_eq!(DateTime::from_datetime_parts(-53_691, 0), None);
}

#[test]
fn what_a_style_writes_it_reads() {
    let (mut random, options) = (samples::seeded(11), SessionOptions::default());
    let convert =
        |value: &Value, from, to, style| Conversion::explicit(from, to, style)?.apply(value, &options);
    let dates =
        [101, 102, 103, 104, 105, 106, 107, 110, 111, 112, 23, 131].map(|style| (SqlType::DATE, style));
    let types = [SqlType::DATETIME, SqlType::datetime2(7), SqlType::datetimeoffset(3)];
    let times = types.into_iter().flat_map(|ty| [109, 113, 121, 126].map(|style| (ty, style)));
    for (ty, style) in dates.into_iter().chain(times) {
        for _ in 0..50 {
            let Some(instant) = samples::datetime(&mut random).round_to(SqlType::DATETIME) else { continue };
            let value = Value::temporal(instant, random.random_range(-840..=840), ty).unwrap();
            for (through, style) in [(SqlType::varchar(50), Some(style)), (SqlType::VARBINARY_MAX, None)] {
                let written = convert(&value, ty, through, style).unwrap();
                assert_eq!(
                    convert(&written, through, ty, style),
                    Ok(value.clone()),
                    "{written} as {ty} in style {style:?}"
                );
            }
        }
    }
}

/// Also checks what the optimiser relies on: `is_identity` and `can_fail`.
#[test]
fn no_conversion_panics_or_leaves_its_type() {
    let (mut random, options) = (samples::seeded(12), SessionOptions::default());
    let sized = [
        SqlType::decimal(38, 38),
        SqlType::varchar(8),
        SqlType::NVARCHAR_MAX,
        SqlType::varbinary(12),
        SqlType::time(0),
    ];
    let types: Vec<SqlType> = TypeKind::all().map(SqlType::of).chain(sized).collect();
    for _ in 0..6000 {
        let (mut from, mut value) = match samples::FAMILIES.choose(&mut random).unwrap() {
            (ty, make) if !ty.kind.is_decimal() => (*ty, make(&mut random)),
            _ => {
                (SqlType::NVARCHAR_MAX, samples::text_from(&mut random, "0122999-/:. TZ+e$,<&é😀", 12).into())
            }
        };
        for _ in 0..4 {
            let style = random.random_bool(0.3).then(|| random.random_range(-1..=132));
            let Ok(conversion) = Conversion::explicit(from, *types.choose(&mut random).unwrap(), style)
            else {
                continue;
            };
            match conversion.apply(&value, &options) {
                Ok(converted) => {
                    assert!(
                        !conversion.is_identity() || converted == value,
                        "{conversion:?} changed {value:?}"
                    );
                    (from, value) = (conversion.to, converted);
                }
                Err(error) => assert!(
                    conversion.can_fail() && error.number != 8624,
                    "{conversion:?} of {value:?}: {error}"
                ),
            }
        }
    }
}
