//! Finding a cycle of waiting sessions, and choosing its victim.

use std::cmp::Reverse;
use std::collections::VecDeque;

use foldhash::HashMap;

use super::table::Ledger;

impl Ledger {
    /// If the waiter at `start` is in a deadlock, marks and wakes a victim: the session of lowest
    /// priority, then the one with least to undo, then the one that began to wait last.
    pub(super) fn break_deadlock(&mut self, start: usize) -> bool {
        let rank = |position: &usize| (self.waiters[*position].rank, Reverse(*position));
        let Some(victim) = self.shortest_cycle(start).into_iter().min_by_key(rank) else { return false };
        self.waiters[victim].is_victim = true;
        self.wake();
        true
    }

    /// The positions of the waiters on it; empty if there is none. The shortest, because a longer
    /// one may pass through a session that merely queues behind the deadlock.
    fn shortest_cycle(&self, start: usize) -> Vec<usize> {
        let waiting = self.waiters.iter().enumerate().filter(|(_, waiter)| !waiter.is_victim);
        let position_of: HashMap<u64, usize> =
            waiting.map(|(position, waiter)| (waiter.owner.session, position)).collect();
        let mut reached_from = vec![None; self.waiters.len()];
        let mut frontier = VecDeque::from([start]);
        while let Some(waiter) = frontier.pop_front() {
            for blocker in self.blockers(waiter) {
                match position_of.get(&blocker.session) {
                    Some(&next) if next == start => {
                        return std::iter::successors(Some(waiter), |at| reached_from[*at]).collect();
                    }
                    Some(&next) if reached_from[next].is_none() => {
                        reached_from[next] = Some(waiter);
                        frontier.push_back(next);
                    }
                    _ => {}
                }
            }
        }
        Vec::new()
    }
}
