//! The best paths between two vertices: picks the search that measures them, and walks its marks back.

use super::reader::{Length, Metric, Reader};
use super::rounds::Rounds;
use super::ties::{Goal, Ties};
use super::two_ended_costs::TwoEndedCosts;
use super::two_ended_hops::TwoEndedHops;
use crate::{Link, Result};

#[derive(Default)]
pub(super) struct Pair {
    hops: TwoEndedHops,
    costs: TwoEndedCosts,
    rounds: Rounds,
    measured_by: Measure,
    ties: Ties,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Measure {
    #[default]
    Hops,
    Costs,
    Rounds,
}

impl Pair {
    pub(super) fn start(&mut self, reader: &mut Reader, goal: Goal) -> Result<()> {
        let length = self.measure(reader, goal)?;
        self.ties.forget(self.measured_by == Measure::Rounds);
        self.ties.start(goal, length);
        Ok(())
    }

    /// Puts the next of the paths that tie for best in `path`. Returns false when there are no more.
    pub(super) fn next(&mut self, reader: &mut Reader, path: &mut Vec<Link>) -> Result<bool> {
        match self.measured_by {
            Measure::Hops => {
                self.ties.next(reader, path, |vertex, _| self.hops.hops_from_source(vertex).map(Length::from))
            }
            Measure::Costs => self.ties.next(reader, path, |vertex, _| self.costs.length_from_source(vertex)),
            Measure::Rounds => self.ties.next(reader, path, |vertex, hops| self.rounds.least(vertex, hops)),
        }
    }

    fn measure(&mut self, reader: &mut Reader, goal: Goal) -> Result<Option<Length>> {
        let Goal { source, target, metric, max_hops } = goal;
        if metric == Metric::Hops {
            self.measured_by = Measure::Hops;
            return Ok(self.hops.measure(reader, source, target, max_hops)?.map(Length::from));
        }
        self.measured_by = Measure::Costs;
        let Some(length) = self.costs.measure(reader, source, target, metric)? else { return Ok(None) };
        // The low bits of such a length are its hops.
        if max_hops == u32::MAX || metric == Metric::CostThenHops && length as u32 <= max_hops {
            return Ok(Some(length));
        }
        self.measured_by = Measure::Rounds;
        self.rounds.run(reader, source, Some(target), metric, max_hops)?;
        Ok(self.rounds.least(target, max_hops))
    }
}
