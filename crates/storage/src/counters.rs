//! Counters. They change at once, outside any transaction, and are saved with the next commit, so
//! the saved value is never behind one that a committed row holds.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use crate::handle::CounterId;

pub(crate) struct Counters {
    values: HashMap<CounterId, i128>,
    unsaved: HashSet<CounterId>,
    /// The first value that each open transaction has drawn from a counter.
    active: BTreeSet<(CounterId, i128)>,
}

impl Counters {
    pub fn new(values: HashMap<CounterId, i128>) -> Self {
        Self { values, unsaved: HashSet::default(), active: BTreeSet::new() }
    }

    pub fn get(&self, id: CounterId) -> Option<i128> {
        self.values.get(&id).copied()
    }

    pub fn set(&mut self, id: CounterId, value: Option<i128>) {
        let old = match value {
            Some(value) => self.values.insert(id, value),
            None => self.values.remove(&id),
        };
        if old != value && !id.is_temporary() {
            self.unsaved.insert(id);
        }
    }

    pub fn activate(&mut self, id: CounterId, value: i128) {
        self.active.insert((id, value));
    }

    pub fn deactivate(&mut self, id: CounterId, value: i128) {
        self.active.remove(&(id, value));
    }

    /// The least value that is active, or else the one after the last.
    pub fn least_active(&self, id: CounterId) -> Option<i128> {
        let active = self.active.range((id, i128::MIN)..=(id, i128::MAX)).next();
        active.map(|(_, value)| *value).or_else(|| Some(self.get(id)? + 1))
    }

    /// The counters that changed since the last call.
    pub fn take_unsaved(&mut self) -> impl Iterator<Item = (CounterId, Option<i128>)> {
        self.unsaved.drain().map(|id| (id, self.values.get(&id).copied()))
    }
}
