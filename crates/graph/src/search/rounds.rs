//! The cheapest paths from one source within a number of hops, by Bellman and Ford's rounds.
//!
//! Dijkstra's search cannot honour the limit: the cheapest way to a vertex may leave too few hops to go
//! on. So a vertex gets an entry for each round that makes it cheaper.

use super::Entry;
use super::marks::Marks;
use super::reader::{Length, Metric, Reader};
use crate::{Result, Side, Vertex};

#[derive(Default)]
pub(super) struct Rounds {
    pub(super) tree: Vec<Entry>,
    /// For each entry: its length, and the same vertex's entry from an earlier round.
    labels: Vec<(Length, Option<u32>)>,
    latest: Marks<u32>,
}

impl Rounds {
    /// With a `target`, paths that are already longer than the best one to it are abandoned.
    pub(super) fn run(
        &mut self,
        reader: &mut Reader,
        source: Vertex,
        target: Option<Vertex>,
        metric: Metric,
        max_hops: u32,
    ) -> Result<()> {
        self.tree.clear();
        self.labels.clear();
        self.latest.clear();
        self.tree.push(Entry::root(source));
        self.labels.push((0, None));
        let mut frontier = vec![0];
        for hops in 1..=max_hops {
            let round_start = self.tree.len() as u32;
            for &parent in &frontier {
                reader.pace(|| self.bytes())?;
                let bound = target.and_then(|target| self.least(target, hops)).unwrap_or(Length::MAX);
                let length = self.labels[parent as usize].0;
                for link in reader.arcs(Side::Forward, self.tree[parent as usize].vertex, metric)?.links() {
                    let through = length + metric.length(link.cost);
                    if through <= bound {
                        self.offer(Entry { vertex: link.vertex, parent, nth: link.nth, hops }, through);
                    }
                }
            }
            // In this order, the first of several equal offers is from the least predecessor.
            frontier = (round_start..self.tree.len() as u32).collect();
            frontier.sort_by(|&a, &b| {
                reader.graph.compare(self.tree[a as usize].vertex, self.tree[b as usize].vertex)
            });
            if frontier.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// The length of the best path to `vertex` of at most `hops`.
    pub(super) fn least(&self, vertex: Vertex, hops: u32) -> Option<Length> {
        let mut index = self.latest.get(vertex)? as usize;
        while self.tree[index].hops > hops {
            index = self.labels[index].1? as usize;
        }
        Some(self.labels[index].0)
    }

    /// Whether no later entry is a cheaper way to the same vertex.
    pub(super) fn is_final(&self, index: u32) -> bool {
        self.latest.at(self.tree[index as usize].vertex) == index
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.tree[..]) + size_of_val(&self.labels[..]) + self.latest.bytes()
    }

    fn offer(&mut self, entry: Entry, length: Length) {
        match self.latest.get(entry.vertex) {
            Some(known) if self.labels[known as usize].0 <= length => {}
            Some(known) if self.tree[known as usize].hops == entry.hops => {
                self.tree[known as usize] = entry;
                self.labels[known as usize].0 = length;
            }
            earlier => {
                self.latest.set(entry.vertex, self.tree.len() as u32);
                self.tree.push(entry);
                self.labels.push((length, earlier));
            }
        }
    }
}
