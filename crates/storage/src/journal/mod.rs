//! The file that makes small commits durable.
//!
//! Syncing a file that has grown also syncs the file system's journal, which takes about three
//! times as long as syncing bytes written in place, and RocksDB's log always grows. So a commit's
//! batch is synced here, over space written before, and RocksDB's log is synced only when this file
//! is full and starts again from its beginning.
//!
//! A record is a length, a CRC-32, a version and the batch. Versions rise, which tells the records
//! of this lap from those left over from the last.

mod disk;
mod os;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use self::disk::{BLOCK, Disk};
use crate::handle::Version;

const CAPACITY: u64 = 4 << 20;
const GROWTH: u64 = 256 << 10;

/// Writing a larger batch twice costs more than syncing RocksDB's log.
const MAX_BATCH: usize = 128 << 10;

const HEADER_LEN: usize = 16;

pub(crate) struct Journal {
    disk: Disk,
    /// Where the block starts in which the next record does, and the records from there on.
    block_start: u64,
    tail: Vec<u8>,
    /// How much of the file has been written at some time.
    length: u64,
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
        let (disk, length) = (Disk::new(path, file), bytes.len() as u64);
        Ok((Self { disk, block_start: 0, tail: Vec::new(), length }, missing))
    }

    /// Prepares a record for [`Self::sync`]. False if the batch is too large or the file is full.
    pub fn stage(&mut self, version: Version, batch: &[u8]) -> bool {
        if batch.len() > MAX_BATCH || self.end() + (HEADER_LEN + batch.len()) as u64 > CAPACITY {
            return false;
        }
        self.tail.extend_from_slice(&(batch.len() as u32).to_le_bytes());
        self.tail.extend_from_slice(&checksum(version, batch).to_le_bytes());
        self.tail.extend_from_slice(&version.to_le_bytes());
        self.tail.extend_from_slice(batch);
        true
    }

    /// Makes the staged record durable, and runs `meanwhile`, if it can while the disk works.
    pub fn sync(&mut self, meanwhile: impl FnOnce()) -> io::Result<()> {
        let padded_end =
            self.end().next_multiple_of(if self.end() > self.length { GROWTH } else { BLOCK as u64 });
        self.disk.write(&self.tail, self.block_start, (padded_end - self.block_start) as usize, meanwhile)?;
        self.length = self.length.max(padded_end);
        let whole_blocks = self.tail.len() / BLOCK * BLOCK;
        self.tail.drain(..whole_blocks);
        self.block_start += whole_blocks as u64;
        Ok(())
    }

    fn end(&self) -> u64 {
        self.block_start + self.tail.len() as u64
    }

    /// Starts a new lap. Every batch so far must be durable elsewhere.
    pub fn rewind(&mut self) {
        self.block_start = 0;
        self.tail.clear();
    }

    /// Empties the file, as [`Self::rewind`] allows, so that the next start has nothing to read.
    pub fn clear(&mut self) -> io::Result<()> {
        self.rewind();
        self.length = 0;
        self.disk.clear()
    }
}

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
    use std::os::unix::fs::FileExt;

    use super::*;

    fn append(journal: &mut Journal, version: Version, batch: &[u8]) {
        assert!(journal.stage(version, batch));
        journal.sync(|| ()).unwrap();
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
    fn records_of_any_size_fill_the_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("journal");
        let (mut journal, _) = Journal::open(&path, 0).unwrap();
        assert!(!journal.stage(1, &[0; MAX_BATCH + 1]));
        let mut written = Vec::new();
        for (version, length) in (1..).zip([BLOCK - HEADER_LEN, 1, BLOCK, 700, MAX_BATCH].into_iter().cycle())
        {
            let batch = vec![version as u8; length];
            if !journal.stage(version, &batch) {
                break;
            }
            journal.sync(|| written.push(batch)).unwrap();
        }
        assert_eq!(path.metadata().unwrap().len(), CAPACITY);
        assert!(Journal::open(&path, 0).unwrap().1 == written);
    }

    #[test]
    fn a_record_torn_at_any_byte_is_absent() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("journal");
        let (mut journal, _) = Journal::open(&path, 0).unwrap();
        append(&mut journal, 1, b"one");
        append(&mut journal, 2, b"two");
        let file = File::options().write(true).open(&path).unwrap();
        let record_len = HEADER_LEN as u64 + 3;
        for offset in (record_len..2 * record_len).rev() {
            file.write_all_at(&[0xAA], offset).unwrap();
            assert_eq!(Journal::open(&path, 0).unwrap().1, [b"one"]);
        }
    }
}
