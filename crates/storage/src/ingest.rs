//! Bulk loads: sorted entries written straight to table files, as a layer under a fresh storage id.
//!
//! Nothing refers to the layer until a commit puts it in a chain, so a load is all or nothing.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use hopsql_types::Result;
use rocksdb::{SstFileWriter, WriteBatch};

use crate::errors;
use crate::folder::LOAD_EXTENSION;
use crate::handle::{Family, StorageId};
use crate::maintenance::{Task, Tasks};
use crate::rocks::{Logging, Rocks, Snapshot};
use crate::state::stamp_value;
use crate::store::Shared;

/// A layer of less than this goes through the memtable, since tiny files slow every later read.
const MIN_FILE_SIZE: usize = 256 << 10;

/// Files are cut at about this many bytes of entries, so that a compaction need not rewrite them all.
const MAX_FILE_SIZE: usize = 256 << 20;

/// Deletes the layer unless a commit has taken it.
struct Claim {
    family: Family,
    id: StorageId,
    kept: AtomicBool,
    tasks: Arc<Tasks>,
}

impl Drop for Claim {
    fn drop(&mut self) {
        if !*self.kept.get_mut() {
            self.tasks.add(Task::Delete(self.family, self.id));
        }
    }
}

/// Loaded entries, for [`crate::WriteSet::add_layer`].
#[derive(Clone)]
pub struct Layer {
    claim: Arc<Claim>,
    /// Taken after the load, which the transaction's own snapshot may not be.
    snapshot: Snapshot,
    entries: u64,
}

impl Layer {
    pub fn entries(&self) -> u64 {
        self.entries
    }

    pub(crate) fn location(&self) -> (&Snapshot, StorageId) {
        (&self.snapshot, self.claim.id)
    }

    pub(crate) fn contains(&self, key: &[u8]) -> Result<bool> {
        Ok(self.snapshot.get(self.claim.family, &self.claim.id.key(key), |_| ())?.is_some())
    }

    /// Hands the layer over to a chain.
    pub(crate) fn keep(&self) -> StorageId {
        self.claim.kept.store(true, Ordering::Relaxed);
        self.claim.id
    }
}

/// Writes one layer. It may be sent to another thread.
pub struct LayerWriter {
    rocks: Arc<Rocks>,
    claim: Claim,
}

/// Takes a layer's entries, in strictly rising order of key.
pub struct LayerSink<'a> {
    rocks: &'a Rocks,
    options: &'a rocksdb::Options,
    id: StorageId,
    /// The entries so far, until there are enough for a file.
    pending: Vec<(Vec<u8>, Vec<u8>)>,
    file: Option<SstFileWriter<'a>>,
    files: Vec<PathBuf>,
    /// Of `pending`, or of the open file.
    size: usize,
    entries: u64,
    value: Vec<u8>,
}

impl LayerWriter {
    pub(crate) fn new(shared: &Shared, family: Family) -> Self {
        let id = StorageId::new(family, shared.new_id());
        let claim = Claim { family, id, kept: AtomicBool::new(false), tasks: Arc::clone(&shared.tasks) };
        Self { rocks: Arc::clone(&shared.rocks), claim }
    }

    /// Writes the entries that `fill` adds.
    pub fn write(self, fill: impl FnOnce(&mut LayerSink<'_>) -> Result<()>) -> Result<Layer> {
        let options = self.rocks.table_options(self.claim.family);
        let mut sink = LayerSink {
            rocks: &self.rocks,
            options: &options,
            id: self.claim.id,
            pending: Vec::new(),
            file: None,
            files: Vec::new(),
            size: 0,
            entries: 0,
            value: Vec::new(),
        };
        let written = fill(&mut sink).and_then(|()| sink.finish(self.claim.family));
        if written.is_err() {
            sink.abandon(self.claim.family);
        }
        let entries = sink.entries;
        drop(sink);
        written.map(|()| Layer { snapshot: self.rocks.snapshot(), claim: Arc::new(self.claim), entries })
    }
}

impl LayerSink<'_> {
    pub fn add(&mut self, key: &[u8], value: &[u8]) -> Result<()> {
        let mut stored = std::mem::take(&mut self.value);
        stamp_value(&mut stored, 0, value);
        let added = self.add_stored(key, &stored);
        self.value = stored;
        added
    }

    pub(crate) fn add_stored(&mut self, key: &[u8], stored: &[u8]) -> Result<()> {
        let key = self.id.key(key);
        self.entries += 1;
        self.size += key.len() + stored.len();
        let Some(file) = &mut self.file else {
            self.pending.push((key.to_vec(), stored.to_vec()));
            return if self.size < MIN_FILE_SIZE { Ok(()) } else { self.open_file() };
        };
        file.put(key, stored).map_err(errors::write_failed)?;
        if self.size < MAX_FILE_SIZE { Ok(()) } else { self.close_file() }
    }

    fn open_file(&mut self) -> Result<()> {
        let path = self.rocks.folder.join(format!("{}-{}.{LOAD_EXTENSION}", self.id.0, self.files.len()));
        self.files.push(path.clone());
        let mut file = SstFileWriter::create(self.options);
        file.open(path).map_err(errors::write_failed)?;
        for (key, stored) in self.pending.drain(..) {
            file.put(key, stored).map_err(errors::write_failed)?;
        }
        self.file = Some(file);
        Ok(())
    }

    fn close_file(&mut self) -> Result<()> {
        self.size = 0;
        self.file.take().map_or(Ok(()), |mut file| file.finish()).map_err(errors::write_failed)
    }

    /// Gets rid of the files. One that stays on disk is removed at the next start.
    fn abandon(&mut self, family: Family) {
        if self.rocks.in_memory {
            // Only RocksDB can delete a file in memory, so they go the way of an unclaimed layer.
            return drop(self.finish(family));
        }
        self.files.iter().for_each(|file| drop(std::fs::remove_file(file)));
    }

    fn finish(&mut self, family: Family) -> Result<()> {
        self.close_file()?;
        if !self.files.is_empty() {
            self.rocks.ingest(family, self.files.clone())?;
        }
        if self.pending.is_empty() {
            return Ok(());
        }
        let mut batch = WriteBatch::default();
        for (key, stored) in &self.pending {
            batch.put_cf(self.rocks.family(family), key, stored);
        }
        if family == Family::Temporary {
            return self.rocks.write(batch, Logging::None);
        }
        // The commit that names the layer may reach only the journal, so these must be durable first.
        self.rocks.write(batch, Logging::Buffered)?;
        self.rocks.flush_log()
    }
}
