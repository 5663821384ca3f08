//! Group commit.
//!
//! Transactions queue their write sets. One of them leads: it turns the whole queue into one batch,
//! makes that durable with one sync, and publishes the new state. Those that arrived meanwhile form
//! the next group. Nobody reads RocksDB but through a published snapshot, so a batch is invisible
//! until it is durable.

mod group;
mod queue;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use foldhash::HashMap;
use hopsql_types::{Result, SqlError};
use parking_lot::Mutex;
use rocksdb::WriteBatch;

use self::group::Group;
use self::queue::{Queue, Ticket};
use crate::errors;
use crate::handle::{Handle, StorageId, Version};
use crate::ingest::Layer;
use crate::journal::Journal;
use crate::rocks::{Logging, Rocks};
use crate::state::{Attachment, Chain, State};
use crate::store::Shared;
use crate::write_set::WriteSet;

/// Makes the next attachment from the current one. It runs in commit order, and an error from it
/// fails the commit.
pub type Publish = Box<dyn FnOnce(&Attachment) -> Result<Attachment> + Send>;

pub(crate) enum Request {
    Transaction {
        writes: Arc<WriteSet>,
        /// The tables whose definition the transaction may have changed.
        altered: Vec<Handle>,
        publish: Option<Publish>,
    },
    /// Puts one layer in place of a run of layers of the handle that hold the same data.
    Merge {
        handle: Handle,
        run: Chain,
        merged: Layer,
    },
    SaveCounters,
}

/// How many chains hold each layer. Only a layer held once may be written.
type References = HashMap<StorageId, u32>;

/// What only the leader touches.
struct Writer {
    journal: Option<Journal>,
    references: References,
    /// After a failed write the files may hold more than was published, so nothing more is written
    /// until a restart has recovered them.
    failure: Option<SqlError>,
}

pub(crate) struct Committer {
    queue: Queue<Request>,
    writer: Mutex<Writer>,
}

impl Committer {
    pub fn new(journal: Option<Journal>, state: &State) -> Self {
        let mut references = References::default();
        for id in state.handles.values().flat_map(|entry| &entry.chain) {
            *references.entry(*id).or_default() += 1;
        }
        let writer = Mutex::new(Writer { journal, references, failure: None });
        Self { queue: Queue::default(), writer }
    }

    pub fn checkpoint(&self, rocks: &Rocks) -> Result<()> {
        let mut writer = self.writer.lock();
        rocks.flush_log()?;
        rocks.flush_memtables()?;
        writer.journal.as_mut().map_or(Ok(()), Journal::clear).map_err(errors::write_failed)
    }
}

impl Shared {
    pub fn commit(&self, request: Request) -> Result<()> {
        self.committer.queue.submit(request, |requests| self.lead(requests))
    }

    /// Gives the outcome of every request that was not refused by itself.
    fn lead(&self, requests: Vec<(Request, Ticket)>) -> Result<()> {
        let mut writer = self.committer.writer.lock();
        let result = match &writer.failure {
            Some(failure) => Err(errors::read_only_after_failure(failure)),
            None => catch_unwind(AssertUnwindSafe(|| self.write_group(&mut writer, requests)))
                .unwrap_or_else(|_| Err(errors::write_failed("the commit panicked"))),
        };
        if let Err(error) = &result
            && writer.failure.is_none()
        {
            tracing::error!("refusing writes until a restart: {error}");
            writer.failure = Some(error.clone());
        }
        result
    }

    fn write_group(&self, writer: &mut Writer, requests: Vec<(Request, Ticket)>) -> Result<()> {
        let mut group = Group::new(self, &mut writer.references);
        for (mut request, ticket) in requests {
            match group.admit(&mut request) {
                Ok(()) => group.add(request)?,
                Err(refusal) => ticket.refuse(refusal),
            }
        }
        let (logged, unlogged) = group.take_batches();
        if !unlogged.is_empty() {
            self.rocks.write(unlogged, Logging::None)?;
        }
        if let Some(batch) = logged {
            self.write_durably(writer.journal.as_mut(), group.version(), batch)?;
        }
        group.publish();
        Ok(())
    }

    fn write_durably(
        &self,
        journal: Option<&mut Journal>,
        version: Version,
        batch: WriteBatch,
    ) -> Result<()> {
        let Some(journal) = journal else { return self.rocks.write(batch, Logging::None) };
        if journal.stage(version, batch.data()) {
            let mut written = Ok(());
            journal
                .sync(|| written = self.rocks.write(batch, Logging::Buffered))
                .map_err(errors::write_failed)?;
            return written;
        }
        self.rocks.write(batch, Logging::Buffered)?;
        self.rocks.flush_log()?;
        journal.rewind();
        Ok(())
    }
}
