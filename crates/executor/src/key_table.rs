//! The hash table behind joins, grouping, DISTINCT and IN.

use std::hash::{BuildHasher, Hasher};

use hashbrown::HashTable;
use hopsql_types::{Collation, MemoryBudget, Reservation, Result, Value};

/// The table's own share of memory for each key, with its spare room.
const ENTRY_SIZE: usize = 20;

/// Numbers distinct keys from 0, in order of arrival. NULL equals NULL here.
pub(crate) struct KeyTable {
    collations: Vec<Collation>,
    /// The keys, end to end.
    keys: Vec<Value>,
    entries: HashTable<Entry>,
    hasher: foldhash::fast::RandomState,
    memory: Reservation,
}

#[derive(Clone, Copy)]
struct Entry {
    hash: u32,
    number: u32,
}

/// The table takes its bucket from the low bits of a hash and its tag from the high ones.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

impl KeyTable {
    /// A table for keys that have one value for each collation.
    pub fn new(collations: impl IntoIterator<Item = Collation>, memory: &MemoryBudget) -> Self {
        Self {
            collations: collations.into_iter().collect(),
            keys: Vec::new(),
            entries: HashTable::new(),
            hasher: foldhash::fast::RandomState::default(),
            memory: memory.reservation(),
        }
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn key(&self, number: usize) -> &[Value] {
        &self.keys[number * self.collations.len()..][..self.collations.len()]
    }

    #[inline]
    pub fn find<'a>(&self, key: impl Iterator<Item = &'a Value> + Clone) -> Option<usize> {
        self.find_hashed(self.hash(key.clone()), key)
    }

    /// The key's number, and whether the key is new.
    #[inline]
    pub fn insert<'a>(&mut self, key: impl Iterator<Item = &'a Value> + Clone) -> Result<(usize, bool)> {
        let hash = self.hash(key.clone());
        if let Some(number) = self.find_hashed(hash, key.clone()) {
            return Ok((number, false));
        }
        self.memory.grow(ENTRY_SIZE + key.clone().map(Value::memory_size).sum::<usize>())?;
        let number = self.entries.len();
        self.keys.extend(key.cloned());
        self.entries
            .insert_unique(widen(hash), Entry { hash, number: number as u32 }, |entry| widen(entry.hash));
        Ok((number, true))
    }

    pub fn clear(&mut self) {
        self.keys.clear();
        self.entries = HashTable::new();
        self.memory.clear();
    }

    #[inline]
    fn hash<'a>(&self, key: impl Iterator<Item = &'a Value>) -> u32 {
        let mut hasher = self.hasher.build_hasher();
        key.zip(&self.collations)
            .for_each(|(value, collation)| hopsql_types::hash_value(value, *collation, &mut hasher));
        let hash = hasher.finish();
        (hash ^ hash >> 32) as u32
    }

    #[inline]
    fn find_hashed<'a>(&self, hash: u32, key: impl Iterator<Item = &'a Value> + Clone) -> Option<usize> {
        let is_equal = |entry: &Entry| {
            let mut parts = key.clone().zip(self.key(entry.number as usize)).zip(&self.collations);
            entry.hash == hash && parts.all(|((a, b), collation)| hopsql_types::equal(a, b, *collation))
        };
        self.entries.find(widen(hash), is_equal).map(|entry| entry.number as usize)
    }
}
