//! The recent commits to a handle, from which a cache of it can be brought to any recent version.

use std::collections::VecDeque;
use std::sync::{Arc, Weak};

use foldhash::HashMap;
use parking_lot::Mutex;

use crate::handle::{Handle, Version};
use crate::write_set::{Delta, entry_size};

/// About how many bytes of commits a feed remembers.
const CAPACITY: usize = 16 << 20;

/// What a commit holds beyond its entries: even one takes a whole node of the tree.
const COMMIT_OVERHEAD: usize = 512;

struct Commit {
    /// The handle's version before.
    from: Version,
    to: Version,
    delta: Delta,
    size: usize,
}

#[derive(Default)]
struct Log {
    /// Consecutive commits, oldest first.
    commits: VecDeque<Commit>,
    size: usize,
}

/// Commits to the handle are recorded for as long as a clone of this lives.
#[derive(Clone)]
pub struct Feed(Arc<Mutex<Log>>);

impl Feed {
    /// What was written after the older of two versions up to the newer, oldest commit first. Both
    /// come from [`crate::View::version`], and may be given in either order.
    ///
    /// `None` if the feed does not reach that far back, or the data was loaded or cleared in bulk.
    pub fn between(&self, one: Version, other: Version) -> Option<Vec<Delta>> {
        let (from, to) = (one.min(other), one.max(other));
        if from == to {
            return Some(Vec::new());
        }
        let log = self.0.lock();
        let first = log.commits.partition_point(|commit| commit.to <= from);
        let end = log.commits.partition_point(|commit| commit.to <= to);
        let covered = first < end && log.commits[first].from == from && log.commits[end - 1].to == to;
        covered.then(|| log.commits.range(first..end).map(|commit| commit.delta.clone()).collect())
    }
}

#[derive(Default)]
pub(crate) struct Feeds(HashMap<Handle, Weak<Mutex<Log>>>);

impl Feeds {
    pub fn watch(&mut self, handle: Handle) -> Feed {
        self.0.retain(|_, log| log.strong_count() > 0);
        let slot = self.0.entry(handle).or_default();
        let log = slot.upgrade().unwrap_or_default();
        *slot = Arc::downgrade(&log);
        Feed(log)
    }

    /// `delta` is `None` for a change that keys do not describe. The commits of one group share
    /// their version, so all but the first have `from == to`.
    pub fn record(&self, handle: Handle, from: Version, to: Version, delta: Option<Delta>) {
        let Some(log) = self.0.get(&handle).and_then(Weak::upgrade) else { return };
        let mut log = log.lock();
        let Some(delta) = delta else {
            *log = Log::default();
            return;
        };
        let size = COMMIT_OVERHEAD + delta.iter().map(|(key, value)| entry_size(key, value)).sum::<usize>();
        log.size += size;
        log.commits.push_back(Commit { from, to, delta, size });
        while log.size > CAPACITY
            && let Some(oldest) = log.commits.pop_front()
        {
            log.size -= oldest.size;
        }
    }
}
