//! Adding many rows at once: each map's entries are gathered, sorted, and written as a layer.
//!
//! The caller holds an exclusive lock on the table, so no key is locked.

use std::sync::atomic::{AtomicUsize, Ordering};

use hopsql_catalog::IndexId;
use hopsql_storage::{Direction, KeyRange, Layer, Store, View};
use hopsql_types::{Batch, Cancel, Result, Value, errors::internal};
use parking_lot::Mutex;

use super::layout::{Access, Kind, Layout, Row};
use super::projection::{Decoder, Origin, Source};
use super::writer::{Destination, Duplicate};

/// Fewer rows than this go through the write set: a layer costs a sync, and deepens the chain.
const MIN_LAYER_ROWS: usize = 5000;

#[derive(Clone, Copy)]
struct Entry {
    /// The first bytes in which the run's keys differ, which settle most comparisons on their own.
    head: u64,
    offset: usize,
    key_length: u32,
    value_length: u32,
}

const PADDED_LEN: usize = 32;

/// The start of a key, filled up with zeros, which keeps the order of any two that it tells apart.
fn padded(key: &[u8]) -> [u8; PADDED_LEN] {
    key.first_chunk().copied().unwrap_or_else(|| std::array::from_fn(|at| key.get(at).copied().unwrap_or(0)))
}

/// The entries for one map.
struct Run {
    access: Access,
    bytes: Vec<u8>,
    entries: Vec<Entry>,
}

impl Run {
    fn push(&mut self, key: &[u8], value: &[u8]) -> Result<()> {
        let length =
            |bytes: &[u8]| u32::try_from(bytes.len()).map_err(|_| hopsql_types::errors::value_too_large());
        let (key_length, value_length) = (length(key)?, length(value)?);
        self.entries.push(Entry { head: 0, offset: self.bytes.len(), key_length, value_length });
        self.bytes.extend_from_slice(key);
        self.bytes.extend_from_slice(value);
        Ok(())
    }

    fn key(&self, entry: &Entry) -> &[u8] {
        &self.bytes[entry.offset..][..entry.key_length as usize]
    }

    fn value(&self, entry: &Entry) -> &[u8] {
        &self.bytes[entry.offset + entry.key_length as usize..][..entry.value_length as usize]
    }

    /// Equal keys stay in the order of their rows.
    fn sort(&mut self) {
        if self.entries.is_sorted_by_key(|entry| self.key(entry)) {
            return;
        }
        let telling = self.telling_bytes();
        let mut entries = std::mem::take(&mut self.entries);
        for entry in &mut entries {
            let key = padded(self.key(entry));
            entry.head = telling.iter().fold(0, |head, position| head << 8 | u64::from(key[*position]));
        }
        entries.sort_unstable_by(|a, b| {
            a.head.cmp(&b.head).then_with(|| self.key(a).cmp(self.key(b)).then(a.offset.cmp(&b.offset)))
        });
        self.entries = entries;
    }

    /// The first eight positions at which not all keys agree. Most bytes of an integer key are zero.
    fn telling_bytes(&self) -> Vec<usize> {
        let mut keys = self.entries.iter().map(|entry| padded(self.key(entry)));
        let first = keys.next().unwrap_or_default();
        let differ = keys.fold([0; PADDED_LEN], |differ, key| {
            std::array::from_fn(|at| differ[at] | (key[at] ^ first[at]))
        });
        (0..PADDED_LEN).filter(|position| differ[*position] != 0).take(size_of::<u64>()).collect()
    }

    /// The earliest entry whose key is in the view, or is that of an earlier entry.
    fn first_duplicate(&self, view: &View, cancel: &Cancel) -> Result<Option<Entry>> {
        let is_unique = self.access.unique && self.access.kind != Kind::Adjacency;
        let (Some(first), Some(last), true) = (self.entries.first(), self.entries.last(), is_unique) else {
            return Ok(None);
        };
        let repeats = self.entries.windows(2).filter(|pair| self.key(&pair[0]) == self.key(&pair[1]));
        let mut earliest = repeats.map(|pair| pair[1]).min_by_key(|entry| entry.offset);
        let span = KeyRange { start: self.key(first).to_vec(), end: KeyRange::after_prefix(self.key(last)) };
        if view.scan(self.access.handle, &span, Direction::Forward).next_entry()?.is_some() {
            for entry in &self.entries {
                cancel.check()?;
                let is_earlier = earliest.is_none_or(|earliest| entry.offset < earliest.offset);
                if is_earlier && view.contains(self.access.handle, self.key(entry))? {
                    earliest = Some(*entry);
                }
            }
        }
        Ok(earliest)
    }

    fn write_layer(&self, store: &Store, cancel: &Cancel) -> Result<Layer> {
        store.layer_writer(self.access.handle.family()).write(|sink| {
            self.entries.chunks(Batch::TARGET_ROWS).try_for_each(|entries| {
                cancel.check()?;
                entries.iter().try_for_each(|entry| sink.add(self.key(entry), self.value(entry)))
            })
        })
    }
}

/// What sorting and writing a run came to.
enum Outcome {
    Duplicate(Entry),
    Layer(Layer),
    /// It is sorted and has no duplicate, and is to go through the write set.
    Checked,
}

pub(crate) struct Bulk {
    runs: Vec<Run>,
    rows: usize,
    key: Vec<u8>,
    value: Vec<u8>,
}

impl Bulk {
    /// For the rows and all the indexes, or for one index alone.
    pub fn new(layout: &Layout<'_>, only: Option<IndexId>) -> Self {
        let wanted = |access: &&Access| {
            only.is_none_or(|only| access.kind != Kind::Rows && access.index == Some(only))
        };
        let run = |access: &Access| Run { access: access.clone(), bytes: Vec::new(), entries: Vec::new() };
        let runs = [&layout.rows].into_iter().chain(&layout.indexes).filter(wanted).map(run).collect();
        Self { runs, rows: 0, key: Vec::new(), value: Vec::new() }
    }

    pub fn add(&mut self, layout: &Layout<'_>, row: &Row) -> Result<()> {
        for run in self.runs.iter_mut().filter(|run| run.access.holds(row)) {
            if run.access.kind == Kind::Rows {
                layout.encode_row(&row.values, &mut self.value);
                run.push(&row.key, &self.value)?;
            } else {
                run.access.entry_key(row, &mut self.key);
                run.access.entry_value(row, &mut self.value);
                run.push(&self.key, &self.value)?;
            }
        }
        self.rows += 1;
        Ok(())
    }

    /// The rows added since the last flush.
    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn memory_size(&self) -> usize {
        self.runs.iter().map(|run| run.bytes.len() + run.entries.len() * size_of::<Entry>()).sum()
    }

    /// Writes what has been added. A duplicate comes with the ordinal of its row among those, if that
    /// is known; the statement must then be undone.
    pub fn flush(
        &mut self,
        layout: &Layout<'_>,
        destination: &mut Destination<'_>,
        cancel: &Cancel,
    ) -> Result<Option<(Duplicate, Option<usize>)>> {
        let store = match destination {
            Destination::Transaction(transaction) if self.rows >= MIN_LAYER_ROWS => {
                Some(transaction.store().clone())
            }
            _ => None,
        };
        let view = destination.latest();
        let finish = |run: &mut Run| {
            run.sort();
            match (run.first_duplicate(&view, cancel)?, &store) {
                (Some(entry), _) => Ok(Outcome::Duplicate(entry)),
                (None, Some(store)) => run.write_layer(store, cancel).map(Outcome::Layer),
                (None, None) => Ok(Outcome::Checked),
            }
        };
        let outcomes = match store {
            Some(_) => in_parallel(&mut self.runs, finish)?,
            None => self.runs.iter_mut().map(finish).collect::<Result<_>>()?,
        };
        for (run, outcome) in self.runs.iter_mut().zip(outcomes) {
            let handle = run.access.handle;
            match outcome {
                Outcome::Duplicate(entry) => {
                    return describe(layout, run, &entry, &view, self.rows).map(Some);
                }
                Outcome::Layer(layer) => destination.writes(handle).add_layer(handle, layer)?,
                Outcome::Checked => {
                    let writes = destination.writes(handle);
                    run.entries
                        .iter()
                        .for_each(|entry| writes.insert(handle, run.key(entry), run.value(entry)));
                }
            }
            (run.bytes, run.entries) = Default::default();
        }
        self.rows = 0;
        Ok(None)
    }
}

fn describe(
    layout: &Layout<'_>,
    run: &Run,
    entry: &Entry,
    view: &View,
    rows: usize,
) -> Result<(Duplicate, Option<usize>)> {
    let (table, access) = (layout.table, &run.access);
    let origin = |at| (at, Origin::of(table, access, hopsql_planner::logical::ScanColumn::Stored(at), at));
    let mut values = vec![Value::Null; table.columns.len()];
    let source = Source { view, rows: table.data, access };
    Decoder::new(access.key_positions().map(origin)).decode(
        source,
        run.key(entry),
        run.value(entry),
        &mut values,
    )?;
    // A filtered index lacks some rows, so its entries do not count them.
    let ordinal = (run.entries.len() == rows)
        .then(|| run.entries.iter().filter(|other| other.offset < entry.offset).count());
    Ok((Duplicate::new(access, &values), ordinal))
}

/// Does the work on each run, on up to a thread for each, and gives the outcomes in order.
fn in_parallel(runs: &mut [Run], work: impl Fn(&mut Run) -> Result<Outcome> + Sync) -> Result<Vec<Outcome>> {
    // One more than the cores, since a thread waits for the disk at the end of each run.
    let threads = runs.len().min(std::thread::available_parallelism().map_or(1, usize::from) + 1);
    let jobs: Vec<_> = runs.iter_mut().map(|run| Mutex::new((run, None))).collect();
    let next = AtomicUsize::new(0);
    let worker = || {
        while let Some(job) = jobs.get(next.fetch_add(1, Ordering::Relaxed)) {
            let (run, outcome) = &mut *job.lock();
            *outcome = Some(work(run));
        }
    };
    std::thread::scope(|scope| {
        // If a thread cannot start, the others do its share.
        (1..threads).for_each(|_| drop(std::thread::Builder::new().spawn_scoped(scope, worker)));
        worker();
    });
    jobs.into_iter()
        .map(|job| job.into_inner().1.unwrap_or_else(|| Err(internal("a run was not written"))))
        .collect()
}
