//! The hash table behind joins, grouping, DISTINCT and IN.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use hopsql_types::{Collation, MemoryBudget, Reservation, Result, Value};

/// The table's own share of memory for each key, with its spare room.
const ENTRY_SIZE: usize = 32;

/// Numbers distinct keys from 0, in order of arrival. NULL equals NULL here.
pub(crate) struct KeyTable {
    collations: Vec<Collation>,
    /// The keys, end to end.
    keys: Vec<Value>,
    entries: HashTable<Entry>,
    hasher: RandomState,
    memory: Reservation,
}

#[derive(Clone, Copy)]
struct Entry {
    print: Fingerprint,
    number: u32,
}

/// A key that is one integer, the commonest by far, is its own fingerprint, and is found without reading `keys`.
#[derive(Clone, Copy, PartialEq)]
struct Fingerprint {
    /// In halves, so that an entry has no padding.
    bits: [u32; 2],
    is_key: bool,
}

impl Fingerprint {
    #[inline]
    fn new(bits: u64, is_key: bool) -> Self {
        Self { bits: [bits as u32, (bits >> 32) as u32], is_key }
    }

    #[inline]
    fn hash(self, hasher: &RandomState) -> u64 {
        hasher.hash_one(u64::from(self.bits[0]) | u64::from(self.bits[1]) << 32)
    }
}

impl KeyTable {
    /// A table for keys that have one value for each collation.
    pub fn new(collations: impl IntoIterator<Item = Collation>, memory: &MemoryBudget) -> Self {
        Self {
            collations: collations.into_iter().collect(),
            keys: Vec::new(),
            entries: HashTable::new(),
            hasher: RandomState::default(),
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
        self.find_printed(self.fingerprint(key.clone()), key)
    }

    /// The key's number, and whether the key is new.
    #[inline]
    pub fn insert<'a>(&mut self, key: impl Iterator<Item = &'a Value> + Clone) -> Result<(usize, bool)> {
        let print = self.fingerprint(key.clone());
        match self.find_printed(print, key.clone()) {
            Some(number) => Ok((number, false)),
            None => Ok((self.add(print, key)?, true)),
        }
    }

    fn add<'a>(&mut self, print: Fingerprint, key: impl Iterator<Item = &'a Value> + Clone) -> Result<usize> {
        self.memory.grow(ENTRY_SIZE + key.clone().map(Value::memory_size).sum::<usize>())?;
        let number = self.entries.len();
        self.keys.extend(key.cloned());
        let hash = |entry: &Entry| entry.print.hash(&self.hasher);
        let entry = Entry { print, number: number as u32 };
        self.entries.insert_unique(hash(&entry), entry, hash);
        Ok(number)
    }

    pub fn clear(&mut self) {
        self.keys.clear();
        self.entries = HashTable::new();
        self.memory.clear();
    }

    #[inline(always)]
    fn fingerprint<'a>(&self, key: impl Iterator<Item = &'a Value> + Clone) -> Fingerprint {
        if let (1, Some(Value::Int(only))) = (self.collations.len(), key.clone().next()) {
            return Fingerprint::new(only.cast_unsigned(), true);
        }
        let mut hasher = self.hasher.build_hasher();
        for (value, collation) in key.zip(&self.collations) {
            hopsql_types::hash_value(value, *collation, &mut hasher);
        }
        Fingerprint::new(hasher.finish(), false)
    }

    #[inline(always)]
    fn find_printed<'a>(
        &self,
        print: Fingerprint,
        key: impl Iterator<Item = &'a Value> + Clone,
    ) -> Option<usize> {
        let has_key = |entry: &Entry| {
            let mut parts = key.clone().zip(self.key(entry.number as usize)).zip(&self.collations);
            parts.all(|((a, b), collation)| hopsql_types::equal(a, b, *collation))
        };
        let hash = print.hash(&self.hasher);
        let entry = match print.is_key {
            true => self.entries.find(hash, |entry| entry.print == print),
            false => self.entries.find(hash, |entry| entry.print == print && has_key(entry)),
        };
        entry.map(|entry| entry.number as usize)
    }
}
