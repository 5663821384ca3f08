//! uniqueidentifier.

use std::cmp::Ordering;
use std::fmt;

use serde::{Deserialize, Serialize};

/// Where each byte of the text form is stored: the first three groups are little-endian.
const TEXT_ORDER: [usize; 16] = [3, 2, 1, 0, 5, 4, 7, 6, 8, 9, 10, 11, 12, 13, 14, 15];
/// SQL Server sorts by the last group first.
const SORT_ORDER: [usize; 16] = [10, 11, 12, 13, 14, 15, 8, 9, 6, 7, 4, 5, 0, 1, 2, 3];

/// The sixteen bytes as they are on the wire and as `binary(16)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Guid(pub [u8; 16]);

impl Guid {
    /// Reads the 36-character form, braced or not. As in SQL Server, whatever follows it is ignored.
    pub fn parse(text: &str) -> Option<Guid> {
        let text = match text.as_bytes() {
            [b'{', rest @ ..] if rest.get(36) == Some(&b'}') => rest,
            text => text,
        };
        let mut rest = text.iter();
        let mut bytes = [0; 16];
        for (index, position) in TEXT_ORDER.into_iter().enumerate() {
            if starts_group(index) && rest.next() != Some(&b'-') {
                return None;
            }
            let mut digit = || char::from(*rest.next()?).to_digit(16);
            bytes[position] = (digit()? * 16 + digit()?) as u8;
        }
        Some(Guid(bytes))
    }

    /// The bytes from most to least significant in SQL Server's order.
    pub fn sort_key(self) -> [u8; 16] {
        SORT_ORDER.map(|position| self.0[position])
    }

    pub fn from_sort_key(key: [u8; 16]) -> Guid {
        let mut bytes = [0; 16];
        SORT_ORDER.into_iter().zip(key).for_each(|(position, byte)| bytes[position] = byte);
        Guid(bytes)
    }
}

fn starts_group(index: usize) -> bool {
    matches!(index, 4 | 6 | 8 | 10)
}

impl Ord for Guid {
    fn cmp(&self, other: &Self) -> Ordering {
        self.sort_key().cmp(&other.sort_key())
    }
}

impl PartialOrd for Guid {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Guid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        TEXT_ORDER.into_iter().enumerate().try_for_each(|(index, position)| {
            write!(f, "{}{:02X}", if starts_group(index) { "-" } else { "" }, self.0[position])
        })
    }
}
