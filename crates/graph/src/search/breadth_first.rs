//! Breadth-first search from one source, a level at a time.
//!
//! A small level pushes along its arcs. When a level holds much of a plain graph, each unvisited vertex
//! looks for a visited predecessor instead, and stops at the first (Beamer's direction-optimising search).
//! Levels and lists are sorted, so both ways give a vertex its least predecessor as its parent.

use super::Entry;
use super::marks::{Bits, ones, slot};
use super::reader::Reader;
use crate::{Plain, Result, Side, Vertex};

/// Pulling pays once the level's arcs are this fraction of those that no level has used.
const PULL_FRACTION: usize = 6;

#[derive(Default)]
pub(super) struct BreadthFirst {
    pub(super) tree: Vec<Entry>,
    /// The source is not among them until a cycle returns to it.
    visited: Bits,
    /// For a visited vertex its entry; for one in `found`, its parent's.
    entries: Vec<u32>,
    found: Vec<Vertex>,
    level_start: usize,
    used_arcs: usize,
}

impl BreadthFirst {
    pub(super) fn start(&mut self, source: Vertex) {
        self.visited.clear(self.tree.iter().map(|entry| entry.vertex));
        // Only a search that was stopped leaves any.
        self.visited.clear(self.found.drain(..));
        self.tree.clear();
        self.tree.push(Entry::root(source));
        self.level_start = 0;
        self.used_arcs = 0;
    }

    /// Adds the next level to the tree, if there is one within `max_hops`.
    pub(super) fn grow(&mut self, reader: &mut Reader, max_hops: u32) -> Result<()> {
        let Some(level) = self.tree.get(self.level_start).filter(|entry| entry.hops < max_hops) else {
            return Ok(());
        };
        let hops = level.hops + 1;
        match reader.plain.clone().filter(|plain| self.should_pull(plain)) {
            Some(plain) => self.pull(reader, &plain)?,
            None => self.push(reader)?,
        }
        self.level_start = self.tree.len();
        let entries = &mut self.entries;
        self.tree.extend(self.found.drain(..).zip(self.level_start as u32..).map(|(vertex, index)| {
            let parent = std::mem::replace(&mut entries[vertex as usize], index);
            Entry { vertex, parent, nth: 0, hops }
        }));
        Ok(())
    }

    pub(super) fn hops(&self, vertex: Vertex) -> Option<u32> {
        self.visited.contains(vertex).then(|| self.tree[self.entries[vertex as usize] as usize].hops)
    }

    fn bytes(&self) -> usize {
        (self.tree.len() + self.found.len()) * (size_of::<Entry>() + size_of::<u32>())
    }

    fn should_pull(&mut self, plain: &Plain) -> bool {
        let level = &self.tree[self.level_start..];
        // Pulling reads every unvisited vertex, and cannot see the source.
        if self.level_start == 0 || level.len() < (plain.vertex_count() - (self.tree.len() - 1)) / 256 {
            return false;
        }
        let lists = plain.lists(Side::Forward);
        let arcs: usize = level.iter().map(|entry| lists.neighbours(entry.vertex).len()).sum();
        self.used_arcs += arcs;
        let unvisited = plain.vertex_count() + 1 - self.tree.len();
        arcs > unvisited + plain.vertex_count() / 64
            && arcs > plain.arc_count().saturating_sub(self.used_arcs) / PULL_FRACTION
    }

    fn push(&mut self, reader: &mut Reader) -> Result<()> {
        for parent in self.level_start..self.tree.len() {
            reader.pace(|| self.bytes())?;
            for &vertex in reader.neighbours(Side::Forward, self.tree[parent].vertex)? {
                if self.visited.insert(vertex) {
                    *slot(&mut self.entries, vertex as usize, 0) = parent as u32;
                    self.found.push(vertex);
                }
            }
        }
        match &reader.plain {
            Some(plain) if self.found.len() > plain.vertex_count() / 256 => {
                sort_by_bitmap(&mut self.found, plain)
            }
            _ => reader.graph.sort(&mut self.found),
        }
        Ok(())
    }

    fn pull(&mut self, reader: &mut Reader, plain: &Plain) -> Result<()> {
        let (lists, vertex_count) = (plain.lists(Side::Backward), plain.vertex_count());
        slot(&mut self.entries, vertex_count, 0);
        for word in 0..vertex_count.div_ceil(64) {
            reader.work += 64;
            reader.pace(|| self.bytes())?;
            for vertex in ones(!self.visited.word(word)).map(|bit| word as Vertex * 64 + bit) {
                // A visited predecessor of an unvisited vertex can only be in the last level.
                if let Some(&parent) =
                    lists.neighbours(vertex).iter().find(|&&near| self.visited.contains(near))
                {
                    self.entries[vertex as usize] = self.entries[parent as usize];
                    self.found.push(vertex);
                }
            }
        }
        for &vertex in &self.found {
            self.visited.insert(vertex);
        }
        Ok(())
    }
}

fn sort_by_bitmap(vertices: &mut Vec<Vertex>, plain: &Plain) {
    let mut words = vec![0u64; plain.vertex_count().div_ceil(64)];
    for vertex in vertices.drain(..) {
        words[vertex as usize / 64] |= 1 << (vertex % 64);
    }
    for (first, word) in (0..).step_by(64).zip(words) {
        vertices.extend(ones(word).map(|bit| first + bit));
    }
}
