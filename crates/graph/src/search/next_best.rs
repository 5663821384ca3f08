//! The paths between two vertices that repeat none, from the best on (Yen's algorithm, in Lawler's form).
//!
//! A candidate is the best of a set of paths: those that share its first links and then avoid some arcs.
//! Taking it splits the rest of its set by where they first leave it, and a pair search finds the best of
//! each part. That is put off until another path is wanted.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use foldhash::HashSet;

use super::pair::Pair;
use super::reader::{Length, Reader};
use super::ties::Goal;
use crate::{Arcs, Graph, Link, Plain, Result, Side, Vertex};

#[derive(Default)]
pub(super) struct NextBest {
    goal: Option<Goal>,
    /// By length, and then in the order found.
    candidates: BTreeMap<(Length, usize), Candidate>,
    found: usize,
    bytes: usize,
    taken: Option<Candidate>,
}

struct Candidate {
    path: Vec<Link>,
    /// How many links all paths of its set share, and the links that none of them takes next.
    shared: usize,
    avoided: Vec<Link>,
}

impl NextBest {
    pub(super) fn start(&mut self, reader: &mut Reader, pair: &mut Pair, goal: Goal) -> Result<()> {
        *self = NextBest { goal: Some(goal), ..NextBest::default() };
        let mut path = Vec::new();
        pair.start(reader, goal)?;
        if pair.next(reader, &mut path)? {
            self.add(goal, Candidate { path, shared: 0, avoided: Vec::new() });
        }
        Ok(())
    }

    pub(super) fn next(
        &mut self,
        reader: &mut Reader,
        pair: &mut Pair,
        path: &mut Vec<Link>,
    ) -> Result<bool> {
        if let (Some(goal), Some(mut taken)) = (self.goal, self.taken.take()) {
            for shared in taken.shared..taken.path.len() {
                let mut avoided = std::mem::take(&mut taken.avoided);
                avoided.push(taken.path[shared]);
                self.add_best_of(reader, pair, goal, &taken.path[..shared], avoided)?;
            }
        }
        self.taken = self.candidates.pop_first().map(|(_, candidate)| candidate);
        let Some(taken) = &self.taken else { return Ok(false) };
        path.clone_from(&taken.path);
        Ok(true)
    }

    fn add_best_of(
        &mut self,
        reader: &mut Reader,
        pair: &mut Pair,
        goal: Goal,
        root: &[Link],
        avoided: Vec<Link>,
    ) -> Result<()> {
        reader.graph.poll(self.bytes)?;
        let spur = root.last().map_or(goal.source, |link| link.vertex);
        let passed = root.iter().map(|link| link.vertex).chain([goal.source]);
        let closed = passed.filter(|&vertex| vertex != spur && vertex != goal.target).collect();
        let (vertices, costs) = (Vec::new(), Vec::new());
        let mut masked = Masked {
            graph: reader.graph,
            closed,
            spur,
            avoided: &avoided,
            held: self.bytes,
            vertices,
            costs,
        };
        let mut masked = Reader::new(&mut masked);
        let max_hops = if goal.max_hops == u32::MAX { u32::MAX } else { goal.max_hops - root.len() as u32 };
        let mut rest = Vec::new();
        pair.start(&mut masked, Goal { source: spur, max_hops, ..goal })?;
        if pair.next(&mut masked, &mut rest)? {
            rest[0].nth = unmasked_nth(rest[0], &avoided);
            self.add(goal, Candidate { path: [root, &rest].concat(), shared: root.len(), avoided });
        }
        Ok(())
    }

    fn add(&mut self, goal: Goal, candidate: Candidate) {
        let length = candidate.path.iter().map(|link| goal.metric.length(link.cost)).sum();
        self.found += 1;
        self.bytes +=
            2 * size_of::<Candidate>() + (candidate.path.len() + candidate.avoided.len()) * size_of::<Link>();
        self.candidates.insert((length, self.found), candidate);
    }
}

/// Which of all parallel arcs `link` is, given which it is of those that are not avoided.
fn unmasked_nth(link: Link, avoided: &[Link]) -> u32 {
    let mut hidden: Vec<u32> =
        avoided.iter().filter(|other| other.vertex == link.vertex).map(|other| other.nth).collect();
    hidden.sort_unstable();
    hidden.into_iter().fold(link.nth, |nth, hidden| nth + u32::from(hidden <= nth))
}

/// A graph without the `closed` vertices, and without the `avoided` arcs from `spur`.
struct Masked<'a> {
    graph: &'a mut dyn Graph,
    closed: HashSet<Vertex>,
    spur: Vertex,
    avoided: &'a [Link],
    held: usize,
    vertices: Vec<Vertex>,
    costs: Vec<u64>,
}

impl Graph for Masked<'_> {
    fn arcs(&mut self, side: Side, vertex: Vertex) -> Result<Arcs<'_>> {
        self.vertices.clear();
        self.costs.clear();
        for link in self.graph.arcs(side, vertex)?.links() {
            let (from, to) =
                if side == Side::Forward { (vertex, link.vertex) } else { (link.vertex, vertex) };
            let avoided = from == self.spur
                && self.avoided.iter().any(|other| (other.vertex, other.nth) == (to, link.nth));
            if !avoided && !self.closed.contains(&link.vertex) {
                self.vertices.push(link.vertex);
                self.costs.push(link.cost);
            }
        }
        Ok(Arcs { vertices: &self.vertices, costs: &self.costs })
    }

    fn compare(&self, a: Vertex, b: Vertex) -> Ordering {
        self.graph.compare(a, b)
    }

    fn arc_count(&self) -> usize {
        self.graph.arc_count()
    }

    fn degree(&self, side: Side, vertex: Vertex) -> usize {
        self.graph.degree(side, vertex)
    }

    fn plain(&self) -> Option<Plain> {
        None
    }

    fn is_simple(&mut self, source: Vertex, path: &[Link]) -> Result<bool> {
        self.graph.is_simple(source, path)
    }

    fn poll(&mut self, bytes: usize) -> Result<()> {
        self.graph.poll(self.held + bytes)
    }
}
