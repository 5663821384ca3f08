//! How the algorithms read a graph: directly where it is plain, and always counting their work.

use crate::{Arcs, Graph, Plain, Result, Side, Vertex};

const WORK_BETWEEN_POLLS: usize = 8192;

/// How long a path is, by some [`Metric`]. Sums are exact, so they do not depend on their order.
pub(super) type Length = u128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Metric {
    Hops,
    Cost,
    /// The cost above the number of hops. Every arc is longer than zero, so no best path has a cycle.
    CostThenHops,
}

impl Metric {
    #[inline]
    pub(super) fn length(self, cost: u64) -> Length {
        match self {
            Metric::Hops => 1,
            Metric::Cost => Length::from(cost) << 32,
            Metric::CostThenHops => Length::from(cost) << 32 | 1,
        }
    }
}

pub(super) struct Reader<'g> {
    pub(super) graph: &'g mut dyn Graph,
    pub(super) plain: Option<Plain>,
    /// Vertices and arcs read so far.
    pub(super) work: usize,
    polled_at: usize,
}

impl<'g> Reader<'g> {
    pub(super) fn new(graph: &'g mut dyn Graph) -> Reader<'g> {
        Reader { plain: graph.plain(), graph, work: 0, polled_at: 0 }
    }

    #[inline]
    pub(super) fn neighbours(&mut self, side: Side, vertex: Vertex) -> Result<&[Vertex]> {
        Ok(self.arcs(side, vertex, Metric::Hops)?.vertices)
    }

    #[inline]
    pub(super) fn arcs(&mut self, side: Side, vertex: Vertex, metric: Metric) -> Result<Arcs<'_>> {
        let arcs = match &self.plain {
            Some(plain) if metric == Metric::Hops => {
                Arcs { vertices: plain.lists(side).neighbours(vertex), costs: &[] }
            }
            _ => self.graph.arcs(side, vertex)?,
        };
        self.work += 1 + arcs.vertices.len();
        Ok(arcs)
    }

    /// Polls the graph if enough work has been done since the last time.
    #[inline]
    pub(super) fn pace(&mut self, bytes: impl FnOnce() -> usize) -> Result<()> {
        self.work += 1;
        if self.work - self.polled_at < WORK_BETWEEN_POLLS {
            return Ok(());
        }
        self.polled_at = self.work;
        self.graph.poll(bytes())
    }
}
