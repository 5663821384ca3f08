//! Backup files. A file is one or more backup sets, each a database as of one snapshot:
//!
//! ```text
//! "HOPSQLBK"  format: u32  length of the rest: u64
//! a chunk of JSON: the header, then a chunk with the catalog records and counters
//! for each handle, in the order of the records: (key chunk, value chunk)*, END
//! CRC-32 of all after the length
//! ```
//!
//! A chunk is a `u32` length and that many bytes. Numbers are little-endian.

mod read;
mod write;

use hopsql_storage::CounterId;
use hopsql_types::Decimal;
use serde::{Deserialize, Serialize};

pub use self::read::BackupSet;
pub use self::write::{Existing, write};
use crate::record::{Part, Record};
use crate::{DatabaseSettings, Timestamp};

const MAGIC: &[u8; 8] = b"HOPSQLBK";
const FORMAT: u32 = 1;
/// The magic, the format and the length.
const PREAMBLE: u64 = 20;
/// In place of a key's length.
const END: u32 = u32::MAX;

/// What `RESTORE HEADERONLY` tells of a backup set.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Header {
    pub name: Option<String>,
    pub description: Option<String>,
    pub user: String,
    pub server: String,
    pub started: Timestamp,
    pub copy_only: bool,
    pub settings: DatabaseSettings,
}

#[derive(Serialize, Deserialize)]
struct Contents {
    records: Vec<(Part, Record)>,
    /// Those that have a value.
    counters: Vec<(CounterId, Decimal)>,
}
