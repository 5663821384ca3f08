//! Ordered scans.

mod merge;
mod read_ahead;

use hopsql_types::Result;

pub(crate) use self::merge::Merge;
use self::read_ahead::ReadAhead;

/// A scan that has come this far, and at each multiple of it, asks for a thread to read ahead.
const LONG_SCAN: u32 = 16_384;

/// The entries of a range, in order. It owns all that it reads from.
pub struct Cursor {
    /// Empty once `ahead` has taken over.
    merge: Merge,
    ahead: Option<ReadAhead>,
    entries: u32,
}

impl Cursor {
    pub(crate) fn new(merge: Merge) -> Self {
        Self { merge, ahead: None, entries: 0 }
    }

    /// The next key and value.
    #[inline]
    pub fn next_entry(&mut self) -> Result<Option<(&[u8], &[u8])>> {
        self.entries = self.entries.wrapping_add(1);
        if self.entries.is_multiple_of(LONG_SCAN) && self.ahead.is_none() {
            self.ahead = ReadAhead::start(&mut self.merge);
        }
        match &mut self.ahead {
            Some(ahead) => ahead.next_entry(),
            None => self.merge.next_entry(),
        }
    }
}
