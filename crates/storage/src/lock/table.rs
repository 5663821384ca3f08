//! Who holds and who waits for each lock.
//!
//! Requests are granted in order of arrival, so that readers cannot starve a writer. The exception
//! is a session that already holds the thing: those in the queue may be waiting for it.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use foldhash::HashMap;
use hopsql_types::{Cancel, Result};
use parking_lot::{Condvar, Mutex, MutexGuard};
use smallvec::SmallVec;

use super::{LockMode, Modes, Resource};
use crate::errors;
use crate::handle::Handle;
use crate::range::KeyRange;

/// Most waits are over sooner than this, and never pay for a search for deadlocks.
const FIRST_DEADLOCK_CHECK: Duration = Duration::from_millis(20);
const DEADLOCK_CHECK_INTERVAL: Duration = Duration::from_millis(500);

pub(super) type Key = SmallVec<[u8; 24]>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Whole {
    Resource(Resource),
    Table(Handle),
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Target {
    Whole(Whole),
    Key(Handle, Key),
    Range(Handle, Box<KeyRange>),
}

impl Target {
    fn overlaps(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Range(one, range), Self::Range(other, keys)) => one == other && range.overlaps(keys),
            (Self::Range(one, range), Self::Key(other, key))
            | (Self::Key(other, key), Self::Range(one, range)) => one == other && range.contains(key),
            _ => self == other,
        }
    }
}

/// A set of locks, and the session that it belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Owner {
    pub set: u64,
    /// Unique, which a SPID is not over time.
    pub session: u64,
    pub spid: u16,
}

#[derive(Clone, Copy)]
struct Holder {
    owner: Owner,
    modes: Modes,
}

type Holders = SmallVec<[Holder; 1]>;

#[derive(Default)]
struct KeyLocks {
    keys: BTreeMap<Key, Holders>,
    ranges: Vec<(KeyRange, Holders)>,
}

pub(super) struct Waiter {
    pub ticket: u64,
    pub owner: Owner,
    /// The deadlock priority, then the work that a rollback would lose. The least is the victim.
    pub rank: (i32, usize),
    pub is_victim: bool,
    pub signal: Arc<Condvar>,
    target: Target,
    mode: LockMode,
}

#[derive(Default)]
pub(super) struct Ledger {
    wholes: HashMap<Whole, Holders>,
    keys: HashMap<Handle, KeyLocks>,
    /// In order of ticket.
    pub waiters: Vec<Waiter>,
}

impl Ledger {
    fn visit_holders(
        &self,
        target: &Target,
        visit: impl FnMut(&Holder) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let locks = match target {
            Target::Whole(whole) => return self.wholes.get(whole).into_iter().flatten().try_for_each(visit),
            Target::Key(handle, _) | Target::Range(handle, _) => self.keys.get(handle),
        };
        match (locks, target) {
            (Some(locks), Target::Key(_, key)) => {
                let ranges =
                    locks.ranges.iter().filter(|(range, _)| range.contains(key)).map(|(_, held)| held);
                locks.keys.get(key).into_iter().chain(ranges).flatten().try_for_each(visit)
            }
            (Some(locks), Target::Range(_, wanted)) => {
                let ranges =
                    locks.ranges.iter().filter(|(range, _)| range.overlaps(wanted)).map(|(_, held)| held);
                let keys = locks.keys.range::<[u8], _>(wanted.bounds()).map(|(_, held)| held);
                keys.chain(ranges).flatten().try_for_each(visit)
            }
            _ => ControlFlow::Continue(()),
        }
    }

    /// Visits those that a request must wait for, given how many waiters came before it.
    fn visit_blockers(
        &self,
        (owner, target, mode): (Owner, &Target, LockMode),
        ahead: usize,
        mut visit: impl FnMut(Owner) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut converting = false;
        self.visit_holders(target, |holder| {
            let own = holder.owner.session == owner.session;
            converting |= own;
            if !own && holder.modes.block(mode) { visit(holder.owner) } else { ControlFlow::Continue(()) }
        })?;
        self.waiters[..if converting { 0 } else { ahead }]
            .iter()
            .filter(|waiter| !waiter.is_victim && waiter.owner.session != owner.session)
            .filter(|waiter| Modes::of(waiter.mode).block(mode) && waiter.target.overlaps(target))
            .try_for_each(|waiter| visit(waiter.owner))
    }

    fn is_free(&self, request: (Owner, &Target, LockMode), ahead: usize) -> bool {
        self.visit_blockers(request, ahead, |_| ControlFlow::Break(())).is_continue()
    }

    /// Those that the waiter at this position waits for.
    pub fn blockers(&self, position: usize) -> Vec<Owner> {
        let Waiter { owner, target, mode, .. } = &self.waiters[position];
        let mut blockers = Vec::new();
        let _ = self.visit_blockers((*owner, target, *mode), position, |blocker| {
            blockers.push(blocker);
            ControlFlow::Continue(())
        });
        blockers
    }

    /// Whether the owner did not hold the target before.
    fn grant(&mut self, owner: Owner, target: &Target, mode: LockMode) -> bool {
        let holders = match target {
            Target::Whole(whole) => self.wholes.entry(whole.clone()).or_default(),
            Target::Key(handle, key) => {
                self.keys.entry(*handle).or_default().keys.entry(key.clone()).or_default()
            }
            Target::Range(handle, range) => {
                let ranges = &mut self.keys.entry(*handle).or_default().ranges;
                let position = ranges.iter().position(|(other, _)| other == &**range).unwrap_or_else(|| {
                    ranges.push((KeyRange::clone(range), Holders::new()));
                    ranges.len() - 1
                });
                &mut ranges[position].1
            }
        };
        if let Some(holder) = holders.iter_mut().find(|holder| holder.owner == owner) {
            holder.modes.add(mode);
            return false;
        }
        holders.push(Holder { owner, modes: Modes::of(mode) });
        true
    }

    fn release(&mut self, owner: Owner, target: &Target) {
        let is_unheld_without = |holders: &mut Holders| {
            holders.retain(|holder| holder.owner != owner);
            holders.is_empty()
        };
        let handle = match target {
            Target::Key(handle, _) | Target::Range(handle, _) => handle,
            Target::Whole(whole) => {
                if self.wholes.get_mut(whole).is_some_and(is_unheld_without) {
                    self.wholes.remove(whole);
                }
                return;
            }
        };
        let Some(locks) = self.keys.get_mut(handle) else { return };
        if let Target::Key(_, key) = target {
            if locks.keys.get_mut(key).is_some_and(is_unheld_without) {
                locks.keys.remove(key);
            }
        } else {
            // Ranges are only ever released all together.
            locks.ranges.retain_mut(|(_, holders)| !is_unheld_without(holders));
        }
        if locks.keys.is_empty() && locks.ranges.is_empty() {
            self.keys.remove(handle);
        }
    }

    /// The signals of the waiters that can now go on. Each takes its own lock.
    fn signals_due(&self) -> Vec<Arc<Condvar>> {
        let can_go_on = |(position, waiter): &(usize, &Waiter)| {
            waiter.is_victim || self.is_free((waiter.owner, &waiter.target, waiter.mode), *position)
        };
        self.waiters
            .iter()
            .enumerate()
            .filter(can_go_on)
            .map(|(_, waiter)| Arc::clone(&waiter.signal))
            .collect()
    }

    pub fn wake(&self) {
        notify(self.signals_due());
    }
}

fn notify(signals: Vec<Arc<Condvar>>) {
    for signal in signals {
        signal.notify_one();
    }
}

/// How a request waits.
pub(super) struct Patience<'a> {
    pub timeout: Option<Duration>,
    pub cancel: &'a Cancel,
    pub rank: (i32, usize),
}

#[derive(Default)]
pub(crate) struct LockTable {
    ledger: Mutex<Ledger>,
    last_number: AtomicU64,
}

impl LockTable {
    /// For sessions, sets and tickets.
    pub(super) fn new_number(&self) -> u64 {
        self.last_number.fetch_add(1, Ordering::Relaxed)
    }

    /// `None` if the lock would need a wait; else whether it is new to the owner.
    pub(super) fn try_acquire(&self, owner: Owner, target: &Target, mode: LockMode) -> Option<bool> {
        let mut ledger = self.ledger.lock();
        ledger.is_free((owner, target, mode), ledger.waiters.len()).then(|| ledger.grant(owner, target, mode))
    }

    pub(super) fn is_free(&self, owner: Owner, target: &Target, mode: LockMode) -> bool {
        let ledger = self.ledger.lock();
        ledger.is_free((owner, target, mode), ledger.waiters.len())
    }

    /// Joins the queue. Returns whether the lock is new to the owner.
    pub(super) fn acquire(
        self: &Arc<Self>,
        owner: Owner,
        target: &Target,
        mode: LockMode,
        patience: &Patience<'_>,
    ) -> Result<bool> {
        let signal = Arc::new(Condvar::new());
        let (table, wake) = (Arc::clone(self), Arc::clone(&signal));
        let _wake_on_cancel = patience.cancel.on_cancel(move || {
            let _ledger = table.ledger.lock();
            wake.notify_one();
        });
        let mut ledger = self.ledger.lock();
        let (ticket, rank) = (self.new_number(), patience.rank);
        ledger.waiters.push(Waiter {
            ticket,
            owner,
            rank,
            is_victim: false,
            signal,
            target: target.clone(),
            mode,
        });
        let outcome = Self::wait(&mut ledger, ticket, patience);
        ledger.waiters.retain(|waiter| waiter.ticket != ticket);
        if outcome.is_err() {
            ledger.wake();
        }
        outcome.map(|()| ledger.grant(owner, target, mode))
    }

    fn wait(ledger: &mut MutexGuard<'_, Ledger>, ticket: u64, patience: &Patience<'_>) -> Result<()> {
        let start = Instant::now();
        let deadline = patience.timeout.and_then(|timeout| start.checked_add(timeout));
        let mut next_check = start + FIRST_DEADLOCK_CHECK;
        loop {
            let position = ledger.waiters.partition_point(|waiter| waiter.ticket < ticket);
            let waiter = &ledger.waiters[position];
            patience.cancel.check()?;
            if waiter.is_victim {
                return Err(errors::deadlock(waiter.owner.spid));
            }
            if ledger.is_free((waiter.owner, &waiter.target, waiter.mode), position) {
                return Ok(());
            }
            let now = Instant::now();
            if deadline.is_some_and(|deadline| deadline <= now) {
                return Err(errors::lock_timeout());
            }
            if next_check <= now {
                if !ledger.break_deadlock(position) {
                    next_check = now + DEADLOCK_CHECK_INTERVAL;
                }
                continue;
            }
            let signal = Arc::clone(&waiter.signal);
            signal.wait_until(ledger, deadline.map_or(next_check, |deadline| deadline.min(next_check)));
        }
    }

    pub(super) fn release<'a>(&self, owner: Owner, targets: impl IntoIterator<Item = &'a Target>) {
        let mut ledger = self.ledger.lock();
        targets.into_iter().for_each(|target| ledger.release(owner, target));
        let signals = ledger.signals_due();
        // A waiter that is woken under the mutex may be handed it, and then stops everybody until it is scheduled.
        drop(ledger);
        notify(signals);
    }

    pub(super) fn modes(&self, owner: Owner, whole: &Whole) -> Modes {
        let ledger = self.ledger.lock();
        let holder = ledger.wholes.get(whole).into_iter().flatten().find(|holder| holder.owner == owner);
        holder.map(|holder| holder.modes).unwrap_or_default()
    }

    pub fn blocked_sessions(&self) -> Vec<(u16, u16)> {
        let ledger = self.ledger.lock();
        let blocked = |(position, waiter): (usize, &Waiter)| {
            Some((waiter.owner.spid, ledger.blockers(position).first()?.spid))
        };
        ledger.waiters.iter().enumerate().filter_map(blocked).collect()
    }
}
