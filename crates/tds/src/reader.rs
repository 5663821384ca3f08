//! A cursor over a message, for the primitive fields of MS-TDS 2.2.5.1 and 2.2.5.2.

use hopsql_types::text::decode_utf16le;

use crate::error::{ProtocolError, Result};

/// Every read checks the bytes that remain, and fails with `Truncated`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    pub fn rest(&self) -> &'a [u8] {
        self.0
    }

    pub fn peek(&self) -> Option<u8> {
        self.0.first().copied()
    }

    pub fn bytes(&mut self, count: usize) -> Result<&'a [u8]> {
        let Some((taken, rest)) = self.0.split_at_checked(count) else {
            return Err(ProtocolError::Truncated);
        };
        self.0 = rest;
        Ok(taken)
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let Some((taken, rest)) = self.0.split_first_chunk() else { return Err(ProtocolError::Truncated) };
        self.0 = rest;
        Ok(*taken)
    }

    pub fn u8(&mut self) -> Result<u8> {
        self.array().map(u8::from_le_bytes)
    }

    pub fn u16(&mut self) -> Result<u16> {
        self.array().map(u16::from_le_bytes)
    }

    pub fn u32(&mut self) -> Result<u32> {
        self.array().map(u32::from_le_bytes)
    }

    pub fn u64(&mut self) -> Result<u64> {
        self.array().map(u64::from_le_bytes)
    }

    pub fn utf16(&mut self, units: usize) -> Result<String> {
        self.bytes(2 * units).map(decode_utf16le)
    }

    /// Text after a one-byte count of UTF-16 units.
    pub fn b_varchar(&mut self) -> Result<String> {
        let units = self.u8()?;
        self.utf16(units.into())
    }

    /// Text after a two-byte count of UTF-16 units.
    pub fn us_varchar(&mut self) -> Result<String> {
        let units = self.u16()?;
        self.utf16(units.into())
    }

    /// Bytes after a one-byte count.
    pub fn b_varbyte(&mut self) -> Result<&'a [u8]> {
        let count = self.u8()?;
        self.bytes(count.into())
    }
}
