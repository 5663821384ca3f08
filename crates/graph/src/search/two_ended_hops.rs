//! Breadth-first search from both ends of a pair, always extending the side with less to read.

use super::marks::Marks;
use super::reader::Reader;
use crate::{Result, Side, Vertex};

#[derive(Default)]
pub(super) struct TwoEndedHops {
    /// Hops from the source and to the target. The source has none from itself, so that it can be the target.
    hops: [Marks<u32>; 2],
    /// Where each side's last level starts among its marks.
    level_starts: [usize; 2],
    meetings: Vec<Vertex>,
}

impl TwoEndedHops {
    /// The hops on a shortest path. Afterwards [`Self::hops_from_source`] knows every vertex on any such path.
    pub(super) fn measure(
        &mut self,
        reader: &mut Reader,
        source: Vertex,
        target: Vertex,
        max_hops: u32,
    ) -> Result<Option<u32>> {
        self.hops.iter_mut().for_each(Marks::clear);
        self.meetings.clear();
        self.level_starts = [0, 0];
        self.hops[Side::Backward as usize].set(target, 0);
        self.expand(reader, Side::Forward, source, 1)?;
        let mut depths = [1, 0];
        let mut loads = [self.load(reader, Side::Forward), self.load(reader, Side::Backward)];
        while self.meetings.is_empty() {
            let side = if loads[0] <= loads[1] { Side::Forward } else { Side::Backward };
            if loads[side as usize] == 0 || depths[0] + depths[1] >= max_hops {
                return Ok(None);
            }
            depths[side as usize] += 1;
            let end = self.hops[side as usize].touched().len();
            for index in std::mem::replace(&mut self.level_starts[side as usize], end)..end {
                self.expand(reader, side, self.hops[side as usize].touched()[index], depths[side as usize])?;
            }
            if self.meetings.is_empty() {
                loads[side as usize] = self.load(reader, side);
            }
        }
        let total = depths[0] + depths[1];
        self.extend_to_target(reader, total)?;
        Ok((total <= max_hops).then_some(total))
    }

    #[inline]
    pub(super) fn hops_from_source(&self, vertex: Vertex) -> Option<u32> {
        self.hops[Side::Forward as usize].get(vertex)
    }

    fn bytes(&self) -> usize {
        self.hops.iter().map(Marks::bytes).sum()
    }

    /// How many arcs it would take to extend `side`.
    fn load(&self, reader: &Reader, side: Side) -> usize {
        let level = &self.hops[side as usize].touched()[self.level_starts[side as usize]..];
        match &reader.plain {
            Some(plain) => level.iter().map(|&vertex| plain.lists(side).neighbours(vertex).len()).sum(),
            None => level.iter().map(|&vertex| reader.graph.degree(side, vertex)).sum(),
        }
    }

    fn expand(&mut self, reader: &mut Reader, side: Side, vertex: Vertex, depth: u32) -> Result<()> {
        reader.pace(|| self.bytes())?;
        let [forward, backward] = &mut self.hops;
        let (ours, theirs) = if side == Side::Forward { (forward, backward) } else { (backward, forward) };
        for &next in reader.neighbours(side, vertex)? {
            // The level is finished even so, since the choice among ties needs every meeting, but it is the
            // last one and only the meetings need marks.
            let meets = theirs.get(next).is_some();
            if (meets || self.meetings.is_empty()) && ours.get(next).is_none() {
                ours.set(next, depth);
                if meets {
                    self.meetings.push(next);
                }
            }
        }
        Ok(())
    }

    /// Carries the forward marks from the meetings along every shortest way to the target.
    fn extend_to_target(&mut self, reader: &mut Reader, total: u32) -> Result<()> {
        while let Some(vertex) = self.meetings.pop() {
            reader.pace(|| self.bytes())?;
            let [forward, backward] = &mut self.hops;
            let Some(left) = backward.at(vertex).checked_sub(1) else { continue };
            for &next in reader.neighbours(Side::Forward, vertex)? {
                if backward.at(next) == left && forward.get(next).is_none() {
                    forward.set(next, total - left);
                    self.meetings.push(next);
                }
            }
        }
        Ok(())
    }
}
