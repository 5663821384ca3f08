//! Dijkstra's search from one source, settling a batch of vertices at a time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Entry;
use super::marks::{Marks, slot};
use super::reader::{Length, Metric, Reader};
use crate::{Result, Side, Vertex};

const BATCH: usize = 1024;

#[derive(Default)]
pub(super) struct Dijkstra {
    pub(super) tree: Vec<Entry>,
    /// The source has none until a cycle returns to it.
    pub(super) lengths: Marks<Length>,
    /// For a vertex with a length: the entry that it is best reached from, and by which arc.
    arrivals: Vec<(u32, u32)>,
    queue: BinaryHeap<Reverse<(Length, Vertex)>>,
    ties: Vec<(Vertex, u32)>,
}

impl Dijkstra {
    pub(super) fn start(&mut self, reader: &mut Reader, source: Vertex, metric: Metric) -> Result<()> {
        self.tree.clear();
        self.lengths.clear();
        self.queue.clear();
        self.settle(reader, Entry::root(source), 0, metric)
    }

    /// Adds the next nearest vertices to the tree, if there are any.
    pub(super) fn grow(&mut self, reader: &mut Reader, metric: Metric) -> Result<()> {
        let before = self.tree.len();
        while self.tree.len() < before + BATCH
            && let Some(Reverse((length, vertex))) = self.queue.pop()
        {
            reader.pace(|| self.bytes())?;
            if length == self.lengths.at(vertex) {
                let (parent, nth) = self.arrivals[vertex as usize];
                let hops = self.tree[parent as usize].hops + 1;
                self.settle(reader, Entry { vertex, parent, nth, hops }, length, metric)?;
            }
        }
        Ok(())
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.tree[..]) + self.lengths.bytes() + self.queue.len() * size_of::<(Length, Vertex)>()
    }

    fn settle(&mut self, reader: &mut Reader, entry: Entry, length: Length, metric: Metric) -> Result<()> {
        let index = self.tree.len() as u32;
        self.tree.push(entry);
        self.ties.clear();
        for link in reader.arcs(Side::Forward, entry.vertex, metric)?.links() {
            let (through, known) = (length + metric.length(link.cost), self.lengths.at(link.vertex));
            if through < known {
                self.lengths.set(link.vertex, through);
                *slot(&mut self.arrivals, link.vertex as usize, (0, 0)) = (index, link.nth);
                self.queue.push(Reverse((through, link.vertex)));
            } else if through == known {
                self.ties.push((link.vertex, link.nth));
            }
        }
        for &(vertex, nth) in &self.ties {
            let arrival = &mut self.arrivals[vertex as usize];
            if reader.graph.compare(entry.vertex, self.tree[arrival.0 as usize].vertex).is_lt() {
                *arrival = (index, nth);
            }
        }
        Ok(())
    }
}
