//! Locks on databases, tables, keys, ranges of keys and names.
//!
//! A session has one [`Locker`]. Its locks come in sets, [`Locks`]: one that lasts as long as the
//! session, and one for each transaction. The sets of one session never block each other.

mod deadlock;
mod locker;
mod table;

use std::time::Duration;

pub use self::locker::{Locker, Locks};
pub(crate) use self::table::LockTable;

/// ```text
///                  Stability  IS  S  U  IX  X  Modification
/// Stability            +       +  +  +  +   +
/// IntentShared         +       +  +  +  +
/// Shared               +       +  +  +
/// Update               +       +  +
/// IntentExclusive      +       +        +
/// Exclusive            +
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum LockMode {
    /// The thing must go on existing: Sch-S on a table, a foreign key's reference on a key.
    Stability,
    IntentShared,
    Shared,
    Update,
    IntentExclusive,
    Exclusive,
    /// Sch-M on a table; on a key, that it is being inserted or deleted.
    Modification,
}

impl LockMode {
    const ALL: [Self; 7] = [
        Self::Stability,
        Self::IntentShared,
        Self::Shared,
        Self::Update,
        Self::IntentExclusive,
        Self::Exclusive,
        Self::Modification,
    ];

    /// One bit for each mode that this one cannot be held beside, `Stability` being the lowest.
    fn conflicts(self) -> u8 {
        match self {
            Self::Stability => 0b100_0000,
            Self::IntentShared => 0b110_0000,
            Self::Shared => 0b111_0000,
            Self::Update => 0b111_1000,
            Self::IntentExclusive => 0b110_1100,
            Self::Exclusive => 0b111_1110,
            Self::Modification => 0b111_1111,
        }
    }
}

/// The modes in which one set holds one thing.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Modes(u8);

impl Modes {
    fn of(mode: LockMode) -> Self {
        Self(1 << mode as u8)
    }

    fn add(&mut self, mode: LockMode) {
        self.0 |= Self::of(mode).0;
    }

    fn has(self, mode: LockMode) -> bool {
        self.0 & Self::of(mode).0 != 0
    }

    fn iter(self) -> impl Iterator<Item = LockMode> {
        LockMode::ALL.into_iter().filter(move |mode| self.has(*mode))
    }

    fn block(self, mode: LockMode) -> bool {
        self.0 & mode.conflicts() != 0
    }

    /// Whether they already keep out all that `mode` would.
    fn cover(self, mode: LockMode) -> bool {
        let excluded = self.iter().fold(0, |excluded, held| excluded | held.conflicts());
        mode.conflicts() & !excluded == 0
    }
}

/// What can be locked by name. Tables and keys are locked through a [`crate::View`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Resource {
    Database(i32),
    /// An object's name, an application lock, or whatever else the caller spells uniquely.
    Named(Vec<u8>),
}

/// How long to wait for a lock before error 1222.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wait {
    /// As SET LOCK_TIMEOUT says.
    SessionTimeout,
    Never,
    For(Duration),
    Forever,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conflicts_are_mutual() {
        for one in LockMode::ALL {
            for other in LockMode::ALL {
                assert_eq!(Modes::of(one).block(other), Modes::of(other).block(one), "{one:?}, {other:?}");
            }
        }
    }
}
