//! Stepping through RocksDB on a spare core, while the scan's own thread works on the entries.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread::{self, JoinHandle};

use hopsql_types::{Result, errors::internal};

use super::Merge;
use crate::row::{put_bytes, split_bytes};

/// Large enough that handing a chunk over costs little beside reading it.
const CHUNK_SIZE: usize = 256 << 10;
const CHUNKS_AHEAD: usize = 3;

/// How many more threads may read ahead, in the whole process.
static SPARE_CORES: LazyLock<AtomicUsize> =
    LazyLock::new(|| AtomicUsize::new(thread::available_parallelism().map_or(1, usize::from) - 1));

struct Core;

impl Core {
    fn take() -> Option<Self> {
        SPARE_CORES
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |spare| spare.checked_sub(1))
            .ok()
            .map(|_| Self)
    }
}

impl Drop for Core {
    fn drop(&mut self) {
        SPARE_CORES.fetch_add(1, Ordering::Relaxed);
    }
}

/// Keys and values by turns, each with its length. An empty chunk ends the scan.
type Chunk = Vec<u8>;

/// Waits for the thread when dropped, since the thread keeps the database open.
struct Joined(Option<JoinHandle<()>>);

impl Drop for Joined {
    fn drop(&mut self) {
        drop(self.0.take().map(JoinHandle::join));
    }
}

pub(super) struct ReadAhead {
    chunk: Chunk,
    position: usize,
    /// `None` after the last. Dropping it stops the thread, so it comes before `_thread`.
    chunks: Option<Receiver<Result<Chunk>>>,
    _thread: Joined,
}

impl ReadAhead {
    /// Takes the merge, unless no core or no thread is to be had.
    #[cold]
    pub fn start(merge: &mut Merge) -> Option<Self> {
        let core = Core::take()?;
        let ((give, take), (send, chunks)) = (sync_channel(1), sync_channel(CHUNKS_AHEAD));
        let work = move || {
            take.recv().into_iter().for_each(|merge| read(merge, &send));
            drop(core);
        };
        let thread = thread::Builder::new().name("read-ahead".into()).spawn(work).ok()?;
        // If the thread is gone, the first `next_entry` says so.
        drop(give.send(std::mem::take(merge)));
        Some(Self { chunk: Chunk::new(), position: 0, chunks: Some(chunks), _thread: Joined(Some(thread)) })
    }

    #[inline]
    pub fn next_entry(&mut self) -> Result<Option<(&[u8], &[u8])>> {
        if self.position == self.chunk.len() && !self.receive()? {
            return Ok(None);
        }
        let (key, rest) = split_bytes(&self.chunk[self.position..])?;
        let (value, rest) = split_bytes(rest)?;
        self.position = self.chunk.len() - rest.len();
        Ok(Some((key, value)))
    }

    fn receive(&mut self) -> Result<bool> {
        let Some(chunks) = &self.chunks else { return Ok(false) };
        self.chunk = chunks.recv().map_err(|_| internal("a scan's read-ahead stopped"))??;
        self.position = 0;
        if self.chunk.is_empty() {
            self.chunks = None;
        }
        Ok(self.chunks.is_some())
    }
}

fn read(mut merge: Merge, send: &SyncSender<Result<Chunk>>) {
    loop {
        let chunk = read_chunk(&mut merge);
        let is_last = !chunk.as_ref().is_ok_and(|chunk| !chunk.is_empty());
        if send.send(chunk).is_err() || is_last {
            return;
        }
    }
}

fn read_chunk(merge: &mut Merge) -> Result<Chunk> {
    let mut chunk = Chunk::with_capacity(CHUNK_SIZE + CHUNK_SIZE / 8);
    while chunk.len() < CHUNK_SIZE
        && let Some((key, value)) = merge.next_entry()?
    {
        put_bytes(&mut chunk, key);
        put_bytes(&mut chunk, value);
    }
    Ok(chunk)
}
