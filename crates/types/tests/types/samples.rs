//! Seeded random values.

use hopsql_types::{Collation, Date, DateTime, DateTimeOffset, Decimal, Guid, SqlType, Time, Value};
use rand::prelude::*;

pub fn seeded(seed: u64) -> StdRng {
    StdRng::seed_from_u64(seed)
}

/// varchar and nvarchar in each kind of collation.
pub fn text_types() -> Vec<SqlType> {
    let names = [
        "SQL_Latin1_General_CP1_CI_AS",
        "SQL_Latin1_General_CP1_CS_AS",
        "SQL_Latin1_General_CP1_CI_AI",
        "Latin1_General_CI_AS",
        "Latin1_General_CS_AI_KS_WS",
        "Latin1_General_100_CI_AS_SC_UTF8",
        "Latin1_General_BIN2",
        "Latin1_General_100_BIN2_UTF8",
    ];
    let both =
        |name| [SqlType::VARCHAR_MAX, SqlType::NVARCHAR_MAX].map(|ty| ty.with_collation(collation(name)));
    names.into_iter().flat_map(both).collect()
}

pub fn collation(name: &str) -> Collation {
    Collation::from_name(name).unwrap()
}

/// Short text from few characters, so that ties and near ties are common.
pub fn text_from(random: &mut StdRng, alphabet: &str, longest: usize) -> String {
    let alphabet: Vec<char> = alphabet.chars().collect();
    (0..random.random_range(0..=longest)).map(|_| *alphabet.choose(random).unwrap()).collect()
}

pub fn text(random: &mut StdRng) -> String {
    let alphabets = ["aAb -'\t\0_9z", "aAeéÉ\u{301}sßæ -€Ａ", "aσΣςあアがЖж中😀\u{10F83D}\u{FFFF}\u{3000} "];
    let alphabet = alphabets.choose(random).unwrap();
    text_from(random, alphabet, 4)
}

/// Any magnitude is as likely as any other.
pub fn integer(random: &mut StdRng) -> i64 {
    random.random::<i64>() >> random.random_range(0..64)
}

pub fn decimal(random: &mut StdRng) -> Decimal {
    let mantissa = random.random::<i128>() % 10i128.pow(random.random_range(0..=36))
        * 10i128.pow(random.random_range(0..=2));
    Decimal::new(
        mantissa,
        if random.random() { random.random_range(0..=3) } else { random.random_range(0..=38) },
    )
}

pub fn datetime(random: &mut StdRng) -> DateTime {
    DateTime::from_ticks(random.random_range(0..=DateTime::MAX.ticks())).unwrap()
}

type Make = fn(&mut StdRng) -> Value;

/// Each family of types but text and sql_variant, with a way to make a value of it.
pub const FAMILIES: [(SqlType, Make); 10] = [
    (SqlType::BIGINT, |random| integer(random).into()),
    (SqlType::MONEY, |random| Value::Money(integer(random))),
    (SqlType::FLOAT, |random| (integer(random) as f64 * [1e-30, -0.0, 0.5].choose(random).unwrap()).into()),
    (SqlType::decimal(38, 0), |random| decimal(random).into()),
    (SqlType::varbinary(4), |random| text_from(random, "\0\u{1}\u{7F}", 4).into_bytes().into()),
    (SqlType::DATE, |random| Date::from_days(random.random_range(0..=Date::MAX.days())).into()),
    (SqlType::time(7), |random| Time::from_ticks(random.random_range(0..864_000_000_000)).into()),
    (SqlType::datetime2(7), |random| datetime(random).into()),
    (SqlType::datetimeoffset(7), |random| {
        DateTimeOffset::from_utc(datetime(random), random.random_range(-840..=840)).into()
    }),
    (SqlType::UNIQUEIDENTIFIER, |random| Guid(std::array::from_fn(|_| random.random_range(0..2))).into()),
];
