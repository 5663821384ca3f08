//! Writes the journal's blocks durably, by the quickest way that the system allows.
//!
//! On a fast disk, the page cache and waking a core that has slept are each a good part of a small commit. So
//! blocks go straight to the disk. And while one thread makes all the commits and they are quick, the kernel writes
//! in the background while that thread does its other work and then polls.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use super::os::{self, Background};

/// Direct writes are whole blocks, from memory that is aligned alike.
pub(super) const BLOCK: usize = 4096;

const PATIENCE: Duration = Duration::from_micros(400);
/// How many quick writes in a row show that polling will pay.
const STREAK: u32 = 16;

pub(super) struct Disk {
    file: File,
    /// The same file, if a write to it can go round the page cache and be durable when it ends.
    direct: Option<File>,
    /// Asked for when first wanted, since giving it back makes a stop take longer. The system may refuse.
    background: Option<Option<Background>>,
    buffer: Vec<u8>,
    last_thread: Option<ThreadId>,
    quick_writes: u32,
}

impl Disk {
    /// `file` is `path`, open for writing.
    pub fn new(path: &Path, file: File) -> Self {
        let direct = os::open_direct(path);
        Self { file, direct, background: None, buffer: Vec::new(), last_thread: None, quick_writes: 0 }
    }

    /// Makes `bytes` durable at `offset`, filled up with zeros to `length`. Both numbers are multiples of
    /// [`BLOCK`]. `meanwhile` runs before it returns, whatever the outcome.
    pub fn write(
        &mut self,
        bytes: &[u8],
        offset: u64,
        length: usize,
        meanwhile: impl FnOnce(),
    ) -> io::Result<()> {
        let mut buffer = std::mem::take(&mut self.buffer);
        buffer.clear();
        buffer.resize(length + BLOCK, 0);
        let skipped = buffer.as_ptr().addr().wrapping_neg() % BLOCK;
        let blocks = &mut buffer[skipped..skipped + length];
        blocks[..bytes.len()].copy_from_slice(bytes);

        let (start, own) = (Instant::now(), Some(thread::current().id()));
        let streak = if std::mem::replace(&mut self.last_thread, own) == own { self.quick_writes } else { 0 };
        let direct = self.direct.as_ref().filter(|_| streak >= STREAK);
        let background = direct.and_then(|_| self.background.get_or_insert_with(Background::new).as_mut());
        let is_written = match background.zip(direct) {
            Some((background, file)) => background.write(file, blocks, offset, start + PATIENCE, meanwhile),
            None => {
                meanwhile();
                false
            }
        };
        let result = if is_written { Ok(()) } else { self.write_and_wait(blocks, offset) };
        self.quick_writes = if start.elapsed() < PATIENCE { STREAK.min(streak + 1) } else { 0 };
        self.buffer = buffer;
        result
    }

    fn write_and_wait(&mut self, blocks: &[u8], offset: u64) -> io::Result<()> {
        match self.direct.as_ref().map(|direct| direct.write_all_at(blocks, offset)) {
            // Some file systems open a file for direct writes and then refuse them.
            Some(Err(error)) if error.kind() == io::ErrorKind::InvalidInput => self.direct = None,
            Some(result) => return result,
            None => {}
        }
        // A block at a time: a larger write is cached, and later written back, as one unit.
        for (offset, block) in (offset..).step_by(BLOCK).zip(blocks.chunks(BLOCK)) {
            self.file.write_all_at(block, offset)?;
        }
        self.file.sync_data()
    }

    pub fn clear(&mut self) -> io::Result<()> {
        self.file.set_len(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_writing_leaves_the_same_bytes() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("blocks");
        let mut disk = Disk::new(&path, File::create(&path).unwrap());
        let (mut expected, mut calls) = (Vec::new(), 0);
        for (byte, quick_writes, is_direct) in [(1, 0, true), (2, STREAK, true), (3, STREAK, false)] {
            disk.direct = disk.direct.take().filter(|_| is_direct);
            disk.quick_writes = quick_writes;
            disk.write(&[byte; BLOCK + 1], expected.len() as u64, 2 * BLOCK, || calls += 1).unwrap();
            expected.extend([byte; BLOCK + 1].into_iter().chain([0; BLOCK - 1]));
        }
        assert!(std::fs::read(&path).unwrap() == expected);
        assert_eq!(calls, 3);
    }

    #[test]
    fn a_background_write_that_fails_is_an_error() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("blocks");
        let mut disk = Disk::new(&path, File::create(&path).unwrap());
        disk.write(b"first", 0, BLOCK, || ()).unwrap();
        (disk.direct, disk.quick_writes) = (Some(File::open(&path).unwrap()), STREAK);
        assert!(disk.write(b"to a file that is open for reading", 0, BLOCK, || ()).is_err());
    }
}
