//! The string functions. A "character" is a UTF-16 unit, unless the collation counts a surrogate pair as one.

mod build;
mod codes;
mod plus;
mod search;
mod slice;

use std::borrow::Cow;

use hopsql_types::{Collation, Length, SqlType, Value, cut_text, text};

use crate::Function;

pub use plus::concatenate_past_nulls;

pub(crate) const TABLES: &[&[Function]] =
    &[build::FUNCTIONS, codes::FUNCTIONS, search::FUNCTIONS, slice::FUNCTIONS];

fn count_characters(content: &str, collation: Collation) -> usize {
    if collation.counts_supplementary() { content.chars().count() } else { text::utf16_len(content) }
}

/// Up to `count` characters after the first `skip`.
fn characters(content: &str, skip: usize, count: usize, collation: Collation) -> Cow<'_, str> {
    if collation.counts_supplementary() && !content.is_ascii() {
        return content.chars().skip(skip).take(count).collect();
    }
    text::utf16_slice(content, skip, count)
}

/// The text with one `char` for each of the collation's characters.
fn by_character(content: &str, collation: Collation) -> Cow<'_, str> {
    if collation.counts_supplementary() { content.into() } else { text::split_surrogate_pairs(content) }
}

/// Text that was put together from pieces, cut to its type.
fn finished(content: String, ty: SqlType) -> Value {
    let content = text::rejoin_surrogates(content);
    cut_text(&content, ty).as_deref().unwrap_or(&content).into()
}

/// The longest type of the same kind: `max` if it already is, and otherwise 8,000 bytes.
fn widest(ty: SqlType) -> SqlType {
    if ty.is_max() { ty } else { SqlType { length: ty.kind.longest().into(), ..ty } }
}

/// The same kind of type with a length between 1 and 8,000 bytes.
fn with_length(ty: SqlType, length: i64) -> SqlType {
    SqlType { length: Length::Limited(length.clamp(1, ty.kind.longest().into()) as u16), ..ty }
}

/// A count from an argument; nothing for a negative one.
fn as_count(number: i64) -> usize {
    number.max(0) as usize
}
