//! Gathers requests into groups, each of which one of its own threads serves.
//!
//! Waking a thread costs as much as a small commit does, so each is woken once: with its outcome, or to lead.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread::{self, Thread};

use hopsql_types::{Result, SqlError};
use parking_lot::Mutex;

/// The place of one request, and the thread that waits for it.
#[derive(Clone)]
pub(super) struct Ticket(Arc<Waiter>);

struct Waiter {
    thread: Thread,
    outcome: OnceLock<Result<()>>,
    leads: AtomicBool,
}

impl Ticket {
    /// Fails this request, whatever becomes of its group.
    pub fn refuse(&self, error: SqlError) {
        self.0.outcome.get_or_init(|| Err(error));
    }
}

pub(super) struct Queue<R>(Mutex<Line<R>>);

struct Line<R> {
    waiting: Vec<(R, Ticket)>,
    has_leader: bool,
}

impl<R> Default for Queue<R> {
    fn default() -> Self {
        Self(Mutex::new(Line { waiting: Vec::new(), has_leader: false }))
    }
}

impl<R> Queue<R> {
    /// Returns once the request has been served, by this call's `serve` or by another's. Groups are served one
    /// at a time, in order of arrival. `serve` must not panic.
    pub fn submit(&self, request: R, serve: impl FnOnce(Vec<(R, Ticket)>) -> Result<()>) -> Result<()> {
        let own = {
            let mut line = self.0.lock();
            let leads = AtomicBool::new(!std::mem::replace(&mut line.has_leader, true));
            let own = Arc::new(Waiter { thread: thread::current(), outcome: OnceLock::new(), leads });
            line.waiting.push((request, Ticket(Arc::clone(&own))));
            own
        };
        while !own.leads.load(Ordering::Acquire) {
            match own.outcome.get() {
                Some(outcome) => return outcome.clone(),
                None => thread::park(),
            }
        }

        let group = std::mem::take(&mut self.0.lock().waiting);
        // A leader is the first of its group.
        let followers: Vec<Ticket> = group.iter().skip(1).map(|(_, ticket)| ticket.clone()).collect();
        let outcome = serve(group);
        self.hand_on();
        for Ticket(follower) in followers {
            follower.outcome.get_or_init(|| outcome.clone());
            follower.thread.unpark();
        }
        own.outcome.get().cloned().unwrap_or(outcome)
    }

    fn hand_on(&self) {
        let mut line = self.0.lock();
        let next = line.waiting.first().map(|(_, ticket)| ticket.clone());
        line.has_leader = next.is_some();
        drop(line);
        if let Some(Ticket(next)) = next {
            next.leads.store(true, Ordering::Release);
            next.thread.unpark();
        }
    }
}

#[cfg(test)]
mod tests {
    use hopsql_types::errors::internal;

    use super::*;

    #[test]
    fn every_request_is_served_once_and_gets_its_own_outcome() {
        let (queue, served) = (Queue::default(), Mutex::new(Vec::new()));
        let serve = |group: Vec<(u32, Ticket)>| {
            let mut served = served.try_lock().expect("one group is served at a time");
            for (number, ticket) in group {
                served.push(number);
                if number % 3 == 0 {
                    ticket.refuse(internal("refused"));
                }
                thread::yield_now();
            }
            Ok(())
        };
        let submit_from = |first: u32| {
            for number in first..first + 200 {
                assert_eq!(queue.submit(number, serve).is_err(), number % 3 == 0);
            }
        };
        thread::scope(|scope| {
            for first in (0..1600).step_by(200) {
                scope.spawn(move || submit_from(first));
            }
        });
        let mut served = served.into_inner();
        served.sort_unstable();
        assert_eq!(served, Vec::from_iter(0..1600));
    }
}
