//! Dijkstra's search from both ends of a pair, always extending the side that has read less.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::marks::Marks;
use super::reader::{Length, Metric, Reader};
use crate::{Result, Side, Vertex};

#[derive(Default)]
pub(super) struct TwoEndedCosts {
    /// Lengths from the source and to the target. The source has none from itself, so that it can be the target.
    lengths: [Marks<Length>; 2],
    queues: [BinaryHeap<Reverse<(Length, Vertex)>>; 2],
    /// The least length of a path so far, and the vertices at which the two sides add up to it.
    best: Length,
    meetings: Vec<Vertex>,
}

impl TwoEndedCosts {
    /// The length of a best path. Afterwards [`Self::length_from_source`] is exact for every vertex on any
    /// such path, and no less than the truth for the rest.
    pub(super) fn measure(
        &mut self,
        reader: &mut Reader,
        source: Vertex,
        target: Vertex,
        metric: Metric,
    ) -> Result<Option<Length>> {
        self.lengths.iter_mut().for_each(Marks::clear);
        self.queues.iter_mut().for_each(BinaryHeap::clear);
        self.meetings.clear();
        self.best = Length::MAX;
        self.lengths[Side::Backward as usize].set(target, 0);
        self.queues[Side::Backward as usize].push(Reverse((0, target)));
        let mut work = [self.relax(reader, Side::Forward, source, 0, metric)?, 0];
        // Going on through equal lengths finds every tie.
        while let (Some(ahead), Some(behind)) = (self.nearest(Side::Forward), self.nearest(Side::Backward))
            && ahead + behind <= self.best
        {
            let side = if work[0] <= work[1] { Side::Forward } else { Side::Backward };
            if let Some(Reverse((length, vertex))) = self.queues[side as usize].pop()
                && length == self.lengths[side as usize].at(vertex)
            {
                work[side as usize] += self.relax(reader, side, vertex, length, metric)?;
            }
        }
        let found = (!self.meetings.is_empty()).then_some(self.best);
        self.extend_to_target(reader, metric)?;
        Ok(found)
    }

    #[inline]
    pub(super) fn length_from_source(&self, vertex: Vertex) -> Option<Length> {
        self.lengths[Side::Forward as usize].get(vertex)
    }

    fn bytes(&self) -> usize {
        let queued: usize = self.queues.iter().map(BinaryHeap::len).sum();
        self.lengths.iter().map(Marks::bytes).sum::<usize>() + queued * size_of::<(Length, Vertex)>()
    }

    fn nearest(&self, side: Side) -> Option<Length> {
        self.queues[side as usize].peek().map(|Reverse((length, _))| *length)
    }

    /// Returns the work that it took.
    fn relax(
        &mut self,
        reader: &mut Reader,
        side: Side,
        vertex: Vertex,
        length: Length,
        metric: Metric,
    ) -> Result<usize> {
        reader.pace(|| self.bytes())?;
        let least_rest = self.nearest(side.opposite()).unwrap_or(0);
        let [forward, backward] = &mut self.lengths;
        let (ours, theirs) = if side == Side::Forward { (forward, backward) } else { (backward, forward) };
        let arcs = reader.arcs(side, vertex, metric)?;
        for (&next, &cost) in arcs.vertices.iter().zip(arcs.costs) {
            let through = length + metric.length(cost);
            if through > self.best {
                continue;
            }
            // What the other side has not settled is at least as far from it as the head of its queue.
            let rest = theirs.at(next);
            if through + rest.min(least_rest) > self.best || through >= ours.at(next) {
                continue;
            }
            ours.set(next, through);
            self.queues[side as usize].push(Reverse((through, next)));
            if rest != Length::MAX && through + rest <= self.best {
                if through + rest < self.best {
                    self.best = through + rest;
                    self.meetings.clear();
                }
                self.meetings.push(next);
            }
        }
        Ok(1 + arcs.vertices.len())
    }

    /// Carries the forward lengths from the meetings along every best way to the target.
    fn extend_to_target(&mut self, reader: &mut Reader, metric: Metric) -> Result<()> {
        while let Some(vertex) = self.meetings.pop() {
            reader.pace(|| self.bytes())?;
            let [forward, backward] = &mut self.lengths;
            let arcs = reader.arcs(Side::Forward, vertex, metric)?;
            for (&next, &cost) in arcs.vertices.iter().zip(arcs.costs) {
                if let Some(left) = backward.at(vertex).checked_sub(metric.length(cost))
                    && backward.at(next) == left
                    && forward.at(next) != self.best - left
                {
                    forward.set(next, self.best - left);
                    self.meetings.push(next);
                }
            }
        }
        Ok(())
    }
}
