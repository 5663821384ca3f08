//! Breadth-first search from one source, a level at a time.
//!
//! A small level pushes along its arcs. When a level holds much of a plain graph, each unvisited vertex
//! looks for a visited predecessor instead, and stops at the first (Beamer's direction-optimising search).
//! Levels and lists are sorted, so both ways give a vertex its least predecessor as its parent.

use super::Entry;
use super::marks::{Bits, ones, slot};
use super::pull::{Arrival, Level, arrival};
use super::reader::Reader;
use crate::{Plain, Result, Side, Vertex};

/// Pulling pays once the level's arcs are this fraction of those that no level has used.
const PULL_FRACTION: usize = 6;
/// A level with less than this fraction of the vertices is too small to pull, or to sort by a bitmap.
const SMALL_FRACTION: usize = 256;
/// So many lists are located before any is read, which lets their cache misses overlap.
const LISTS_AT_ONCE: usize = 64;

#[derive(Default)]
pub(super) struct BreadthFirst {
    pub(super) tree: Vec<Entry>,
    /// The source is not among them until a cycle returns to it.
    visited: Bits,
    /// The entry of each vertex among the first `indexed` of the tree. Only some searches need it.
    entries: Vec<u32>,
    indexed: usize,
    /// The first `found_count` are the next level.
    found: Vec<Arrival>,
    found_count: usize,
    level_start: usize,
    pulled_from: Level,
    used_arcs: usize,
}

#[inline]
fn vertex_of(arrival: Arrival) -> Vertex {
    (arrival >> 32) as Vertex
}

impl BreadthFirst {
    pub(super) fn start(&mut self, source: Vertex) {
        self.visited.clear(self.tree.iter().map(|entry| entry.vertex));
        // Only a search that was stopped leaves any.
        self.visited.clear(self.found[..self.found_count].iter().map(|&found| vertex_of(found)));
        self.tree.clear();
        self.tree.push(Entry::root(source));
        (self.indexed, self.found_count, self.level_start, self.used_arcs) = (1, 0, 0, 0);
    }

    /// Adds the next level to the tree, if there is one within `max_hops`.
    pub(super) fn grow(&mut self, reader: &mut Reader, max_hops: u32, threads: usize) -> Result<()> {
        let Some(level) = self.tree.get(self.level_start).filter(|entry| entry.hops < max_hops) else {
            return Ok(());
        };
        let hops = level.hops + 1;
        match reader.plain.clone() {
            Some(plain) if self.should_pull(&plain) => self.pull(reader, &plain, threads)?,
            Some(plain) => self.push_plain(reader, &plain)?,
            None => self.push(reader)?,
        }
        self.level_start = self.tree.len();
        let found = &self.found[..std::mem::take(&mut self.found_count)];
        self.tree.extend(found.iter().map(|&found| Entry {
            vertex: vertex_of(found),
            parent: found as u32,
            nth: 0,
            hops,
        }));
        Ok(())
    }

    /// Makes [`BreadthFirst::hops`] know the vertices that are in the tree so far.
    pub(super) fn index(&mut self) {
        for (index, entry) in (self.indexed as u32..).zip(&self.tree[self.indexed..]) {
            *slot(&mut self.entries, entry.vertex as usize, 0) = index;
        }
        self.indexed = self.tree.len();
    }

    pub(super) fn hops(&self, vertex: Vertex) -> Option<u32> {
        self.visited.contains(vertex).then(|| self.tree[self.entries[vertex as usize] as usize].hops)
    }

    fn bytes(&self) -> usize {
        (self.tree.len() + self.found_count) * (size_of::<Entry>() + size_of::<u32>())
    }

    fn should_pull(&mut self, plain: &Plain) -> bool {
        let (level, unvisited) = (&self.tree[self.level_start..], plain.vertex_count() + 1 - self.tree.len());
        // Pulling reads every unvisited vertex, and cannot see the source.
        if self.level_start == 0 || level.len() < plain.vertex_count() / SMALL_FRACTION {
            return false;
        }
        let lists = plain.lists(Side::Forward);
        let arcs: usize = level.iter().map(|entry| lists.neighbours(entry.vertex).len()).sum();
        self.used_arcs += arcs;
        arcs > unvisited + plain.vertex_count() / 64
            && arcs > plain.arc_count().saturating_sub(self.used_arcs) / PULL_FRACTION
    }

    /// Whether a vertex is new is as good as random, so this does not branch on it.
    #[inline]
    fn discover(&mut self, neighbours: &[Vertex], parent: usize) {
        slot(&mut self.found, self.found_count + neighbours.len(), 0);
        let mut count = self.found_count;
        for &vertex in neighbours {
            self.found[count] = arrival(vertex, parent as u32);
            count += usize::from(self.visited.insert(vertex));
        }
        self.found_count = count;
    }

    fn push(&mut self, reader: &mut Reader) -> Result<()> {
        for parent in self.level_start..self.tree.len() {
            reader.pace(|| self.bytes())?;
            self.discover(reader.neighbours(Side::Forward, self.tree[parent].vertex)?, parent);
        }
        let mut sorted: Vec<Vertex> =
            self.found[..self.found_count].iter().map(|&found| vertex_of(found)).collect();
        reader.graph.sort(&mut sorted);
        self.reorder(sorted.into_iter());
        Ok(())
    }

    fn push_plain(&mut self, reader: &mut Reader, plain: &Plain) -> Result<()> {
        let mut lists: [&[Vertex]; LISTS_AT_ONCE] = [&[]; LISTS_AT_ONCE];
        for first in (self.level_start..self.tree.len()).step_by(LISTS_AT_ONCE) {
            reader.pace(|| self.bytes())?;
            let lists = &mut lists[..LISTS_AT_ONCE.min(self.tree.len() - first)];
            for (list, entry) in lists.iter_mut().zip(&self.tree[first..]) {
                *list = plain.lists(Side::Forward).neighbours(entry.vertex);
            }
            std::hint::black_box(lists.iter().fold(0, |touched, list| touched ^ list.first().unwrap_or(&0)));
            for (parent, list) in (first..).zip(lists) {
                reader.work += 1 + list.len();
                self.discover(list, parent);
            }
        }
        if self.found_count < plain.vertex_count() / SMALL_FRACTION {
            self.found[..self.found_count].sort_unstable();
            return Ok(());
        }
        let mut words = vec![0u64; plain.vertex_count().div_ceil(64)];
        for vertex in self.found[..self.found_count].iter().map(|&found| vertex_of(found)) {
            words[vertex as usize / 64] |= 1 << (vertex % 64);
        }
        self.reorder(
            (0..).step_by(64).zip(words).flat_map(|(first, word)| ones(word).map(move |bit| first + bit)),
        );
        Ok(())
    }

    /// Puts the next level in the order of `vertices`. Their places in `entries` are free to hold their parents.
    fn reorder(&mut self, vertices: impl Iterator<Item = Vertex>) {
        for &found in &self.found[..self.found_count] {
            *slot(&mut self.entries, vertex_of(found) as usize, 0) = found as u32;
        }
        vertices
            .enumerate()
            .for_each(|(index, vertex)| self.found[index] = arrival(vertex, self.entries[vertex as usize]));
    }

    fn pull(&mut self, reader: &mut Reader, plain: &Plain, threads: usize) -> Result<()> {
        reader.work += plain.vertex_count();
        reader.pace(|| self.bytes())?;
        self.pulled_from.set(&self.tree, self.level_start, plain.vertex_count());
        self.found_count =
            self.pulled_from.pull(plain.lists(Side::Backward), &self.visited, threads, &mut self.found);
        for &found in &self.found[..self.found_count] {
            self.visited.insert(vertex_of(found));
        }
        Ok(())
    }
}
