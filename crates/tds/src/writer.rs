//! The counted fields of MS-TDS 2.2.5.2, appended to a buffer.

use bytes::BufMut;
use hopsql_types::text::encode_utf16le;

/// Appends at most `limit` UTF-16 units of `text`, and returns how many.
fn put_utf16(out: &mut Vec<u8>, text: &str, limit: usize) -> usize {
    let start = out.len();
    encode_utf16le(text, out);
    out.truncate(start + 2 * limit);
    (out.len() - start) / 2
}

/// Text after a one-byte count of UTF-16 units, cut to what the count can say.
pub(crate) fn put_b_varchar(out: &mut Vec<u8>, text: &str) {
    let count_at = out.len();
    out.push(0);
    out[count_at] = put_utf16(out, text, u8::MAX.into()) as u8;
}

/// Text after a two-byte count of UTF-16 units, cut so that it leaves room in a token for other fields.
pub(crate) fn put_us_varchar(out: &mut Vec<u8>, text: &str) {
    const LONGEST: usize = 32000;
    let count_at = out.len();
    out.put_u16_le(0);
    let units = put_utf16(out, text, LONGEST) as u16;
    out[count_at..count_at + 2].copy_from_slice(&units.to_le_bytes());
}

pub(crate) fn put_b_varbyte(out: &mut Vec<u8>, bytes: &[u8]) {
    out.push(bytes.len() as u8);
    out.put_slice(bytes);
}

/// A token whose body follows a two-byte length.
pub(crate) fn put_sized_token(out: &mut Vec<u8>, token: u8, body: impl FnOnce(&mut Vec<u8>)) {
    out.put_slice(&[token, 0, 0]);
    let start = out.len();
    body(out);
    let length = (out.len() - start) as u16;
    out[start - 2..start].copy_from_slice(&length.to_le_bytes());
}
