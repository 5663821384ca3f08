//! Counters. They change at once, outside any transaction, and are saved with the next commit, so
//! the saved value is never behind one that a committed row holds.

use foldhash::{HashMap, HashSet};

use crate::handle::CounterId;

pub(crate) struct Counters {
    values: HashMap<CounterId, i128>,
    unsaved: HashSet<CounterId>,
}

impl Counters {
    pub fn new(values: HashMap<CounterId, i128>) -> Self {
        Self { values, unsaved: HashSet::default() }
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

    /// The counters that changed since the last call.
    pub fn take_unsaved(&mut self) -> impl Iterator<Item = (CounterId, Option<i128>)> {
        self.unsaved.drain().map(|id| (id, self.values.get(&id).copied()))
    }
}
