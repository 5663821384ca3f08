//! The best paths from one source to everywhere: picks the search that grows their tree.

use std::ops::Range;

use super::breadth_first::BreadthFirst;
use super::dijkstra::Dijkstra;
use super::reader::{Length, Metric, Reader};
use super::rounds::Rounds;
use crate::{Result, Vertex};

/// The end of a path in a search tree. Entry 0 is the source, and parents come before their children.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    pub vertex: Vertex,
    /// The entry of the path without its last hop.
    pub parent: u32,
    /// Which of the arcs from the parent's vertex the last hop takes.
    pub nth: u32,
    pub hops: u32,
}

impl Entry {
    pub fn root(vertex: Vertex) -> Entry {
        Entry { vertex, parent: 0, nth: 0, hops: 0 }
    }
}

#[derive(Default)]
pub(super) struct Tree {
    breadth_first: BreadthFirst,
    dijkstra: Dijkstra,
    rounds: Rounds,
    grower: Grower,
    /// How many entries [`Tree::grow`] has accounted for.
    reported: usize,
}

#[derive(Clone, Copy)]
enum Grower {
    BreadthFirst { max_hops: u32, threads: usize },
    Dijkstra(Metric),
    Rounds,
}

impl Default for Grower {
    fn default() -> Grower {
        Grower::BreadthFirst { max_hops: 0, threads: 1 }
    }
}

impl Tree {
    pub(super) fn start(
        &mut self,
        reader: &mut Reader,
        source: Vertex,
        metric: Metric,
        max_hops: u32,
        threads: usize,
    ) -> Result<()> {
        self.reported = 1;
        if metric == Metric::Hops {
            self.grower = Grower::BreadthFirst { max_hops, threads };
            self.breadth_first.start(source);
            Ok(())
        } else if max_hops == u32::MAX {
            self.grower = Grower::Dijkstra(metric);
            self.dijkstra.start(reader, source, metric)
        } else {
            self.grower = Grower::Rounds;
            self.rounds.run(reader, source, None, metric, max_hops)
        }
    }

    /// Adds entries and returns their positions: none when the tree is whole.
    pub(super) fn grow(&mut self, reader: &mut Reader) -> Result<Range<u32>> {
        match self.grower {
            Grower::BreadthFirst { max_hops, threads } => {
                self.breadth_first.grow(reader, max_hops, threads)?
            }
            Grower::Dijkstra(metric) => self.dijkstra.grow(reader, metric)?,
            Grower::Rounds => {}
        }
        let end = self.entries().len();
        Ok(std::mem::replace(&mut self.reported, end) as u32..end as u32)
    }

    /// Grows the whole tree, and readies it for [`Tree::least`].
    pub(super) fn complete(&mut self, reader: &mut Reader) -> Result<()> {
        while !self.grow(reader)?.is_empty() {}
        if let Grower::BreadthFirst { .. } = self.grower {
            self.breadth_first.index();
        }
        Ok(())
    }

    pub(super) fn entries(&self) -> &[Entry] {
        match self.grower {
            Grower::BreadthFirst { .. } => &self.breadth_first.tree,
            Grower::Dijkstra(_) => &self.dijkstra.tree,
            Grower::Rounds => &self.rounds.tree,
        }
    }

    /// Whether a vertex may have several entries, of which only the [final](Tree::is_final) one is best.
    pub(super) fn has_rounds(&self) -> bool {
        matches!(self.grower, Grower::Rounds)
    }

    pub(super) fn is_final(&self, index: u32) -> bool {
        !self.has_rounds() || self.rounds.is_final(index)
    }

    /// The length of the best path to `vertex` within `hops`, once the tree is complete.
    pub(super) fn least(&self, vertex: Vertex, hops: u32) -> Option<Length> {
        match self.grower {
            Grower::BreadthFirst { .. } => self.breadth_first.hops(vertex).map(Length::from),
            Grower::Dijkstra(_) => self.dijkstra.lengths.get(vertex),
            Grower::Rounds => self.rounds.least(vertex, hops),
        }
    }
}
