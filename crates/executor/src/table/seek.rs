//! From conditions on an index's keys to a range of bytes.

use std::ops::Bound;

use hopsql_storage::KeyRange;
use hopsql_types::Value;

use super::layout::{Access, Encoding, KeyPart};

/// Which entries of an index to read. Values have the representation of their columns.
#[derive(Clone, Copy, Debug)]
pub struct Seek<'a> {
    /// The leading keys. NULL finds the entries whose key is NULL.
    pub equal: &'a [Value],
    /// Bounds on the next key, in order of value whichever way the index runs. With either one, no
    /// entry whose key is NULL is read.
    pub low: Bound<&'a Value>,
    pub high: Bound<&'a Value>,
    /// Against the index's order.
    pub backward: bool,
}

pub(super) enum Span {
    /// One whole key.
    Key(Vec<u8>),
    Range(KeyRange),
}

impl<'a> Seek<'a> {
    pub const ALL: Self = Self::equal(&[]);

    pub const fn equal(equal: &'a [Value]) -> Self {
        Self { equal, low: Bound::Unbounded, high: Bound::Unbounded, backward: false }
    }

    pub(super) fn span(&self, access: &Access) -> Span {
        let mut prefix = Vec::new();
        if !access.parts.iter().zip(self.equal).all(|(part, value)| part.encode(value, &mut prefix)) {
            return Span::Range(KeyRange::none());
        }
        match access.parts.get(self.equal.len()) {
            None if access.unique => Span::Key(prefix),
            Some(part) if (self.low, self.high) != (Bound::Unbounded, Bound::Unbounded) => {
                Span::Range(self.bounded(*part, &prefix).unwrap_or_else(KeyRange::none))
            }
            _ => Span::Range(KeyRange::prefix(&prefix)),
        }
    }

    /// `None` if the range is empty.
    fn bounded(&self, part: KeyPart, prefix: &[u8]) -> Option<KeyRange> {
        let low = if self.low == Bound::Unbounded { Bound::Excluded(&Value::Null) } else { self.low };
        let (first, last) = match part.encoding {
            Encoding::Ordered { descending: true, .. } => (self.high, low),
            Encoding::Ordered { .. } => (low, self.high),
            Encoding::ObjectId | Encoding::GraphId => return integer_range(part, prefix, low, self.high),
        };
        let key = |value: &Value| {
            let mut key = prefix.to_vec();
            part.encode(value, &mut key);
            key
        };
        let start = match first {
            Bound::Unbounded => prefix.to_vec(),
            Bound::Included(value) => key(value),
            Bound::Excluded(value) => KeyRange::after_prefix(&key(value))?,
        };
        let end = match last {
            Bound::Unbounded => KeyRange::after_prefix(prefix),
            Bound::Included(value) => KeyRange::after_prefix(&key(value)),
            Bound::Excluded(value) => Some(key(value)),
        };
        Some(KeyRange { start, end })
    }
}

/// The range over a fixed-width part, which holds neither NULL nor every integer.
fn integer_range(part: KeyPart, prefix: &[u8], low: Bound<&Value>, high: Bound<&Value>) -> Option<KeyRange> {
    let (least, most) = match part.encoding {
        Encoding::ObjectId => (i32::MIN.into(), i32::MAX.into()),
        _ => (i64::MIN, i64::MAX),
    };
    let low = match low {
        Bound::Included(Value::Int(low)) => least.max(*low),
        Bound::Excluded(Value::Int(low)) => least.max(low.checked_add(1)?),
        _ => least,
    };
    let high = match high {
        Bound::Included(high) => most.min(high.as_int()?),
        Bound::Excluded(high) => most.min(high.as_int()?.checked_sub(1)?),
        Bound::Unbounded => most,
    };
    let (mut start, mut last) = (prefix.to_vec(), prefix.to_vec());
    (part.encode(&Value::Int(low), &mut start) && part.encode(&Value::Int(high), &mut last))
        .then(|| KeyRange { start, end: KeyRange::after_prefix(&last) })
}
