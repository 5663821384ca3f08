//! The patterns of LIKE and PATINDEX: `%`, `_`, `[a-f]`, `[^abc]` and an escape character.

use std::borrow::Cow;

use crate::{Collation, Result, SqlType, Value, errors, text};

/// What one character must be. Characters are held as [`Collation::char_key`] gives them.
#[derive(Clone, Debug, PartialEq)]
enum Piece {
    Literal(u64),
    Any,
    Class { negated: bool, ranges: Vec<(u64, u64)> },
}

/// A pattern compiled for one collation. Matching never backtracks past a `%`, so it takes at most the text's
/// length times the pattern's.
#[derive(Clone, Debug, PartialEq)]
pub struct LikePattern {
    /// The runs between the `%` signs; so there is one more of them than there are signs.
    runs: Vec<Vec<Piece>>,
    /// The literal characters before the first wildcard.
    prefix: String,
    collation: Collation,
    /// varchar ignores trailing spaces in the text; nvarchar does not.
    ignores_padding: bool,
}

impl LikePattern {
    /// `operand` is the type, collation included, in which text and pattern meet: nvarchar if either is.
    pub fn new(pattern: &str, escape: Option<&str>, operand: SqlType) -> Result<Self> {
        let escape = match escape {
            Some(escape) if text::utf16_len(escape) != 1 => return Err(errors::invalid_escape(escape)),
            _ => escape.and_then(|escape| escape.chars().next()),
        };
        text::check_short(pattern, operand)?;
        let collation = operand.collation;
        let (mut runs, mut run, mut prefix) = (Vec::new(), Vec::new(), String::new());
        let pattern = split_pairs(pattern, collation);
        let mut rest = pattern.chars();
        while let Some(c) = rest.next() {
            let (literal, piece) = match c {
                _ if Some(c) == escape => (rest.next(), Piece::NOTHING),
                '%' => {
                    runs.push(std::mem::take(&mut run));
                    continue;
                }
                '_' => (None, Piece::Any),
                '[' => (None, class(&mut rest, escape, collation).unwrap_or(Piece::NOTHING)),
                _ => (Some(c), Piece::NOTHING),
            };
            let in_prefix = runs.is_empty() && matches!(run.last(), None | Some(Piece::Literal(_)));
            prefix.extend(literal.filter(|_| in_prefix && prefix.len() == run.len()).filter(char::is_ascii));
            run.push(literal.map_or(piece, |c| Piece::Literal(collation.char_key(c))));
        }
        runs.push(run);
        Ok(Self { runs, prefix, collation, ignores_padding: !operand.kind.is_unicode() })
    }

    pub fn matches(&self, text: &str) -> bool {
        self.match_start(&split_pairs(text, self.collation)).is_some()
    }

    /// PATINDEX: the count of characters before the place where what follows a leading `%` matches.
    pub fn position(&self, text: &str) -> Option<usize> {
        let text = split_pairs(text, self.collation);
        self.match_start(&text).map(|start| text[..start].chars().count())
    }

    /// If the text matches, the byte at which the first run that is not empty does.
    fn match_start(&self, text: &str) -> Option<usize> {
        let (first, others) = self.runs.split_first()?;
        let mut rest = self.strip_run(first, text)?;
        let Some((last, middle)) = others.split_last() else { return self.is_end(rest).then_some(0) };
        let mut start = (!first.is_empty()).then_some(0);
        for run in middle.iter().filter(|run| !run.is_empty()) {
            let (found, after) = suffixes(rest).find_map(|tail| Some((tail, self.strip_run(run, tail)?)))?;
            start = start.or(Some(text.len() - found.len()));
            rest = after;
        }
        if last.is_empty() {
            return Some(start.unwrap_or(0));
        }
        let found =
            suffixes(rest).find(|tail| self.strip_run(last, tail).is_some_and(|after| self.is_end(after)))?;
        Some(start.unwrap_or(text.len() - found.len()))
    }

    fn is_end(&self, rest: &str) -> bool {
        rest.is_empty() || (self.ignores_padding && rest.bytes().all(|byte| byte == b' '))
    }

    /// What follows the run, if the text starts with it.
    #[inline]
    fn strip_run<'a>(&self, run: &[Piece], text: &'a str) -> Option<&'a str> {
        let mut rest = text.chars();
        let matched =
            run.iter().all(|piece| rest.next().is_some_and(|c| piece.accepts(self.collation.char_key(c))));
        matched.then_some(rest.as_str())
    }

    /// Inclusive bounds between which every match sorts, if the pattern starts with a letter or digit. Other
    /// text lies between them too, so the pattern must still be applied.
    pub fn range(&self) -> Option<(Value, Value)> {
        let last = self.prefix.rfind(|c: char| c.is_ascii_alphanumeric())?;
        let (head, byte) = (&self.prefix[..last], self.prefix.as_bytes()[last]);
        let (before, after) = match byte.to_ascii_lowercase() {
            _ if self.collation.is_binary() => (char::from(byte - 1), char::from(byte + 1)),
            b'0' => ('~', '1'),
            b'9' => ('8', 'a'),
            b'a' => ('9', 'b'),
            b'z' => ('y', '\u{FFFF}'),
            byte => (char::from(byte - 1), char::from(byte + 1)),
        };
        Some((format!("{head}{before}\u{FFFF}").into(), format!("{head}{after}").into()))
    }
}

impl Piece {
    /// What an unclosed `[` or a trailing escape character stands for.
    const NOTHING: Piece = Piece::Class { negated: false, ranges: Vec::new() };

    #[inline]
    fn accepts(&self, key: u64) -> bool {
        match self {
            Piece::Literal(literal) => *literal == key,
            Piece::Any => true,
            Piece::Class { negated, ranges } => {
                ranges.iter().any(|(low, high)| (*low..=*high).contains(&key)) != *negated
            }
        }
    }
}

/// Reads a class after its `[`. A `-` that comes first or last is itself.
fn class(rest: &mut std::str::Chars<'_>, escape: Option<char>, collation: Collation) -> Option<Piece> {
    let negated = rest.as_str().starts_with('^');
    if negated {
        rest.next();
    }
    let mut ranges = Vec::new();
    let unescaped =
        |c: char, rest: &mut std::str::Chars<'_>| if Some(c) == escape { rest.next() } else { Some(c) };
    loop {
        let low = match rest.next()? {
            ']' => return Some(Piece::Class { negated, ranges }),
            c => unescaped(c, rest)?,
        };
        let is_range = rest.as_str().starts_with('-') && !rest.as_str().starts_with("-]");
        let high = if is_range { unescaped(rest.nth(1)?, rest)? } else { low };
        ranges.push((collation.char_key(low), collation.char_key(high)));
    }
}

fn suffixes(text: &str) -> impl Iterator<Item = &str> {
    text.char_indices().map(|(start, _)| &text[start..])
}

/// Makes each half of a surrogate pair a character of its own, unless the collation counts the pair as one.
fn split_pairs(text: &str, collation: Collation) -> Cow<'_, str> {
    if collation.counts_supplementary() { Cow::Borrowed(text) } else { text::split_surrogate_pairs(text) }
}
