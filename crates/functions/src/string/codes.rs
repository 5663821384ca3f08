//! Functions between characters and their codes, numeric or phonetic.

use hopsql_types::{Result, SqlType, text};

use super::by_character;
use crate::site::Site;
use crate::{Call, Function};

pub(super) const FUNCTIONS: &[Function] = &[
    Function::new("ascii", 1..=1, ascii),
    Function::new("char", 1..=1, narrow_character),
    Function::new("difference", 2..=2, difference),
    Function::new("nchar", 1..=1, wide_character),
    Function::new("soundex", 1..=1, soundex),
    Function::new("unicode", 1..=1, unicode),
];

fn ascii(mut site: Site<'_>) -> Result<Call> {
    let collation = site.text(0)?.collation;
    Ok(site.computes(SqlType::INT, move |values| {
        collation.encode(values.text(0).chars().next()?.encode_utf8(&mut [0; 4])).first().copied()
    }))
}

fn unicode(mut site: Site<'_>) -> Result<Call> {
    let collation = site.text(0)?.collation;
    Ok(site.computes(SqlType::INT, move |values| {
        let first = by_character(values.text(0).chars().next()?.encode_utf8(&mut [0; 4]), collation)
            .chars()
            .next()?;
        if text::is_lone_surrogate(first) {
            text::units_of_char(first).next().map(u32::from)
        } else {
            Some(first.into())
        }
    }))
}

fn narrow_character(mut site: Site<'_>) -> Result<Call> {
    site.coerce(0, SqlType::INT)?;
    let collation = site.collation();
    Ok(site.computes(SqlType::char(1).with_collation(collation), move |values| {
        let byte = u8::try_from(values.int(0)).ok().filter(|byte| byte.is_ascii() || !collation.is_utf8())?;
        Some(collation.decode(&[byte]).into_owned())
    }))
}

fn wide_character(mut site: Site<'_>) -> Result<Call> {
    site.coerce(0, SqlType::INT)?;
    let takes_pairs = site.collation().counts_supplementary();
    let result =
        if takes_pairs { SqlType::nvarchar(2) } else { SqlType::nchar(1) }.with_collation(site.collation());
    Ok(site.computes(result, move |values| match u16::try_from(values.int(0)) {
        Ok(unit) => Some(text::char_of_unit(unit).to_string()),
        Err(_) => {
            let c = char::from_u32(u32::try_from(values.int(0)).ok()?).filter(|_| takes_pairs)?;
            Some(text::decode_utf16(c.encode_utf16(&mut [0; 2]).iter().copied()))
        }
    }))
}

fn soundex(mut site: Site<'_>) -> Result<Call> {
    site.text(0)?;
    let result = site.text_type(false, 5.into());
    Ok(site.computes(result, |values| soundex_code(values.text(0))))
}

/// The first letter and three digits. It stops at the first character that is no letter. As of compatibility
/// level 110, a capital H or W does not part two consonants of one code, but a small one does.
fn soundex_code(word: &str) -> String {
    const CODES: &[u8; 26] = b"01230120022455012623010202";
    let code_of = |letter: u8| char::from(CODES[usize::from(letter.to_ascii_uppercase() - b'A')]);
    let mut letters = word.bytes().take_while(u8::is_ascii_alphabetic);
    let Some(first) = letters.next() else { return "0000".to_owned() };
    let (mut code, mut previous) = (char::from(first.to_ascii_uppercase()).to_string(), code_of(first));
    for digit in letters.filter(|letter| !matches!(letter, b'H' | b'W')).map(code_of) {
        code.extend((digit != '0' && digit != previous).then_some(digit));
        previous = digit;
    }
    format!("{code:0<4.4}")
}

/// A point for the same first letter, and up to three for the first code's digits that the second has too.
fn difference(mut site: Site<'_>) -> Result<Call> {
    site.long_texts(&[0, 1])?;
    Ok(site.computes(SqlType::INT, |values| {
        let (first, second) = (soundex_code(values.text(0)), soundex_code(values.text(1)));
        let (digits, others) = (&first[1..], &second[1..]);
        let shared = match digits {
            _ if digits == others => 3,
            _ if others.contains(&digits[1..]) || others.contains(&digits[..2]) => 2,
            _ => digits.chars().filter(|&digit| others.contains(digit)).count(),
        };
        shared as i64 + i64::from(first[..1] == second[..1])
    }))
}
