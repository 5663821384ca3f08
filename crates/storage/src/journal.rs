//! The file that makes small commits durable.
//!
//! Syncing a file that has grown also syncs the file system's journal, which takes about three
//! times as long as syncing bytes written in place, and RocksDB's log always grows. So a commit's
//! batch is synced here, over space written before, and RocksDB's log is synced only when this file
//! is full and starts again from its beginning.
//!
//! A record is a length, a CRC-32, a version and the batch. Versions rise, which tells the records
//! of this lap from those left over from the last.

use std::fs::File;
use std::io::{self, Read};
use std::os::unix::fs::FileExt;
use std::path::Path;

use crate::handle::Version;

const CAPACITY: u64 = 4 << 20;
const GROWTH: u64 = 256 << 10;

/// Writing a larger batch twice costs more than syncing RocksDB's log.
const MAX_BATCH: usize = 128 << 10;

const HEADER_LEN: usize = 16;

pub(crate) struct Journal {
    file: File,
    /// Where the next record goes.
    position: u64,
    /// How much of the file has been written at some time.
    length: u64,
    record: Vec<u8>,
}

impl Journal {
    /// Also returns the batches after version `applied`, in order. The caller must make those
    /// durable elsewhere before the first append.
    pub fn open(path: &Path, applied: Version) -> io::Result<(Self, Vec<Vec<u8>>)> {
        let existed = path.exists();
        let mut file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
        if !existed && let Some(folder) = path.parent() {
            File::open(folder)?.sync_all()?;
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        let (mut rest, mut last, mut missing) = (bytes.as_slice(), 0, Vec::new());
        while let Some((version, batch)) = take_record(&mut rest).filter(|(version, _)| *version > last) {
            if version > applied {
                missing.push(batch.to_vec());
            }
            last = version;
        }
        Ok((Self { file, position: 0, length: bytes.len() as u64, record: Vec::new() }, missing))
    }

    /// Starts a record on its way to the disk. False if the batch is too large or the file is full.
    pub fn append(&mut self, version: Version, batch: &[u8]) -> io::Result<bool> {
        let end = self.position + (HEADER_LEN + batch.len()) as u64;
        if batch.len() > MAX_BATCH || end > CAPACITY {
            return Ok(false);
        }
        self.record.clear();
        self.record.extend_from_slice(&(batch.len() as u32).to_le_bytes());
        self.record.extend_from_slice(&checksum(version, batch).to_le_bytes());
        self.record.extend_from_slice(&version.to_le_bytes());
        self.record.extend_from_slice(batch);
        while self.length < end {
            // A page at a time: a larger write is cached, and later written back, as one unit.
            for offset in (self.length..self.length + GROWTH).step_by(4096) {
                self.file.write_all_at(&[0; 4096], offset)?;
            }
            self.length += GROWTH;
        }
        self.file.write_all_at(&self.record, self.position)?;
        start_writing_back(&self.file);
        self.position = end;
        Ok(true)
    }

    /// Waits until the records so far are durable.
    pub fn sync(&self) -> io::Result<()> {
        self.file.sync_data()
    }

    /// Starts a new lap. Every batch so far must be durable elsewhere.
    pub fn rewind(&mut self) {
        self.position = 0;
    }

    /// Empties the file, as [`Self::rewind`] allows, so that the next start has nothing to read.
    pub fn clear(&mut self) -> io::Result<()> {
        (self.position, self.length) = (0, 0);
        self.file.set_len(0)
    }
}

#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "the standard library has no sync_file_range")]
fn start_writing_back(file: &File) {
    use std::os::fd::AsRawFd;
    // SAFETY: the call takes integers only. It waits for nothing, so a failed write is left for the sync to report.
    unsafe { libc::sync_file_range(file.as_raw_fd(), 0, 0, libc::SYNC_FILE_RANGE_WRITE) };
}

#[cfg(not(target_os = "linux"))]
fn start_writing_back(_: &File) {}

fn checksum(version: Version, batch: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&version.to_le_bytes());
    hasher.update(batch);
    hasher.finalize()
}

/// `None` at the end of the file, or at a record that was not written whole.
fn take_record<'a>(bytes: &mut &'a [u8]) -> Option<(Version, &'a [u8])> {
    let (length, rest) = bytes.split_first_chunk()?;
    let (crc, rest) = rest.split_first_chunk()?;
    let (version, rest) = rest.split_first_chunk()?;
    let (batch, rest) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
    let version = Version::from_le_bytes(*version);
    *bytes = rest;
    (checksum(version, batch) == u32::from_le_bytes(*crc)).then_some((version, batch))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn append(journal: &mut Journal, version: Version, batch: &[u8]) {
        assert!(journal.append(version, batch).unwrap());
        journal.sync().unwrap();
    }

    #[test]
    fn replays_only_the_current_lap() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("journal");
        let (mut journal, _) = Journal::open(&path, 0).unwrap();
        for version in 1..=3 {
            append(&mut journal, version, b"old");
        }
        journal.rewind();
        append(&mut journal, 4, b"new");
        assert_eq!(Journal::open(&path, 0).unwrap().1, [b"new"]);
        assert!(Journal::open(&path, 4).unwrap().1.is_empty());
    }

    #[test]
    fn a_record_torn_at_any_byte_is_absent() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("journal");
        let (mut journal, _) = Journal::open(&path, 0).unwrap();
        append(&mut journal, 1, b"one");
        append(&mut journal, 2, b"two");
        let record_len = HEADER_LEN as u64 + 3;
        for offset in (record_len..2 * record_len).rev() {
            journal.file.write_all_at(&[0xAA], offset).unwrap();
            assert_eq!(Journal::open(&path, 0).unwrap().1, [b"one"]);
        }
    }
}
