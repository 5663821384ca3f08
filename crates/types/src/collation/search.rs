//! Matching single characters, and finding text in text, under a collation.

use std::ops::Range;

use super::weights::{Element, Primary, UNWEIGHTED};
use super::{ACCENT, CASE, Collation, KANA, WIDTH};

/// Keeps the key of a character whose weight is zero apart from the code of one that has no weight.
const WEIGHTED: u64 = 0x80;

/// What must be the same, in turn, for two runs of text to match.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Token {
    Base(u32, u8),
    Accent(u8),
    /// A character with no weight matches only itself.
    Exact(char),
}

impl Collation {
    /// A number that equals and orders as the single character does, for LIKE and the searching functions.
    /// A character that comparison ignores still gets a number of its own.
    #[inline]
    pub fn char_key(self, c: char) -> u64 {
        match self.order().ascii().get(c as usize) {
            Some(&weight) if weight != UNWEIGHTED && !self.has(CASE) => u64::from(weight) << 56 | WEIGHTED,
            _ => self.any_char_key(c),
        }
    }

    fn any_char_key(self, c: char) -> u64 {
        let (mut primary, mut second, mut accents, mut later) = (None, 0u16, 0u16, 0);
        self.elements(c, &mut |element| match element {
            Element::Base(weight, form) if primary.is_none() => (primary, later) = (Some(weight), form),
            Element::Base(weight, _) => second = (weight.0 >> 8) as u16 | (weight.0 >> 24) as u16,
            Element::Accent(accent) if accents == 0 => accents = u16::from(accent) << 8,
            Element::Accent(accent) => accents |= u16::from(accent),
            Element::TieBreaker(_) => {}
        });
        let Some(primary) = primary else { return u64::from(c) };
        let accents = if self.has(ACCENT) { accents } else { 0 };
        let form = later & self.flags & (CASE | KANA | WIDTH);
        u64::from(primary.0 >> 8) << 40
            | u64::from(second) << 24
            | u64::from(accents) << 8
            | WEIGHTED
            | u64::from(form)
    }

    /// The byte range of the first run of `text` that matches `needle`. The run may be spelt differently:
    /// `ss` finds `ß`.
    pub fn find(self, text: &str, needle: &str) -> Option<Range<usize>> {
        if self.is_binary() || needle.is_empty() {
            return text.find(needle).map(|start| start..start + needle.len());
        }
        let (bytes, length) = (text.as_bytes(), needle.len());
        let mut start = 0;
        // Compare bytes up to the first one that needs the tables, which may be an accent just after the match.
        while needle.is_ascii() && bytes[start..bytes.len().min(start + length + 1)].is_ascii() {
            let window = bytes.get(start..start + length)?;
            if window == needle.as_bytes()
                || (!self.has(CASE) && window.eq_ignore_ascii_case(needle.as_bytes()))
            {
                return Some(start..start + length);
            }
            start += 1;
        }
        let mut wanted = Vec::new();
        needle.chars().for_each(|c| self.tokens(c, &mut |token| wanted.push(token)));
        // Most places can be ruled out by an ASCII character's weight alone.
        let may_start = |c: char| match (self.order().ascii().get(c as usize), wanted.first()) {
            (Some(&weight), Some(Token::Base(primary, _))) => Primary::short(weight).0 == *primary,
            _ => true,
        };
        text[start..].char_indices().filter(|(_, c)| may_start(*c)).find_map(|(offset, _)| {
            let from = start + offset;
            Some(from..from + self.match_length(&text[from..], &wanted)?)
        })
    }

    /// The length of the start of `text` that has just these tokens, with any accents that do not count.
    fn match_length(self, text: &str, wanted: &[Token]) -> Option<usize> {
        let mut matched = 0;
        for (length, c) in text.char_indices() {
            let (was_complete, mut differs, mut starts_letter) = (matched == wanted.len(), false, false);
            self.tokens(c, &mut |token| {
                differs |= wanted.get(matched) != Some(&token);
                starts_letter |= !matches!(token, Token::Accent(_));
                matched += 1;
            });
            if was_complete && starts_letter {
                return Some(length);
            } else if differs || matched == 0 {
                return None;
            }
        }
        (matched == wanted.len()).then_some(text.len())
    }

    fn tokens(self, c: char, emit: &mut impl FnMut(Token)) {
        let mut weighted = false;
        self.elements(c, &mut |element| {
            weighted |= !matches!(element, Element::TieBreaker(_));
            match element {
                Element::Base(primary, form) => emit(Token::Base(primary.0, form & self.flags)),
                Element::Accent(accent) if self.has(ACCENT) => emit(Token::Accent(accent)),
                _ => {}
            }
        });
        if !weighted {
            emit(Token::Exact(c));
        }
    }
}
