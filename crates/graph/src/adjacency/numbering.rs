//! Small array indexes for 64-bit graph ids.

use std::sync::Arc;

use foldhash::HashMap;

/// Gives each graph id a slot. Ids that are small and not negative, as generated ones are, are their
/// own slots; any others are numbered by rank.
#[derive(Clone, Debug)]
pub struct Numbering {
    base: Base,
    /// Ids that arrived later and have no place in the base. They take the slots after it.
    added: Vec<i64>,
    added_slots: HashMap<i64, u32>,
    ordered: bool,
}

#[derive(Clone, Debug)]
enum Base {
    /// Every id below this one.
    Identity(u32),
    Ranked(Arc<[i64]>),
}

impl Numbering {
    /// Numbers `ids`, which may repeat. They are their own slots if all lie in `0..limit`.
    pub fn new(ids: impl Iterator<Item = i64> + Clone, limit: usize) -> Numbering {
        let (least, most) = ids.clone().fold((0, -1), |(least, most), id| (id.min(least), id.max(most)));
        let base = if least >= 0 && most < clamp(limit) {
            Base::Identity((most + 1) as u32)
        } else {
            let mut sorted: Vec<i64> = ids.collect();
            sorted.sort_unstable();
            sorted.dedup();
            Base::Ranked(sorted.into())
        };
        Numbering { base, added: Vec::new(), added_slots: HashMap::default(), ordered: true }
    }

    /// One more than the highest slot.
    pub fn slot_count(&self) -> usize {
        self.base_len() + self.added.len()
    }

    #[inline]
    pub fn slot(&self, id: i64) -> Option<u32> {
        let in_base = match &self.base {
            Base::Identity(len) => u32::try_from(id).ok().filter(|slot| slot < len),
            Base::Ranked(ids) => ids.binary_search(&id).ok().map(|slot| slot as u32),
        };
        in_base.or_else(|| self.added_slot(id))
    }

    #[inline(never)]
    fn added_slot(&self, id: i64) -> Option<u32> {
        self.added_slots.get(&id).copied()
    }

    #[inline]
    pub fn id(&self, slot: u32) -> i64 {
        match &self.base {
            Base::Identity(len) if slot < *len => i64::from(slot),
            Base::Ranked(ids) if (slot as usize) < ids.len() => ids[slot as usize],
            _ => self.added[slot as usize - self.base_len()],
        }
    }

    /// The slot of `id`, which is given one if it has none. `limit` is as for [`Numbering::new`].
    pub fn insert(&mut self, id: i64, limit: usize) -> u32 {
        if let Some(slot) = self.slot(id) {
            return slot;
        }
        if let Base::Identity(len) = &mut self.base
            && self.added.is_empty()
            && (0..clamp(limit)).contains(&id)
        {
            *len = id as u32 + 1;
            return id as u32;
        }
        let slot = self.slot_count() as u32;
        self.ordered &= slot == 0 || self.id(slot - 1) < id;
        self.added.push(id);
        self.added_slots.insert(id, slot);
        slot
    }

    pub fn is_identity(&self) -> bool {
        matches!(self.base, Base::Identity(_)) && self.added.is_empty()
    }

    /// Whether slots are in the order of their ids.
    pub fn is_ordered(&self) -> bool {
        self.ordered
    }

    pub fn bytes(&self) -> usize {
        let ranked = match &self.base {
            Base::Identity(_) => 0,
            Base::Ranked(ids) => size_of_val(&**ids),
        };
        ranked
            + self.added.capacity() * size_of::<i64>()
            + self.added_slots.capacity() * size_of::<(i64, u32)>()
    }

    fn base_len(&self) -> usize {
        match &self.base {
            Base::Identity(len) => *len as usize,
            Base::Ranked(ids) => ids.len(),
        }
    }
}

/// Leaves half of the slots for ids that are added later.
fn clamp(limit: usize) -> i64 {
    limit.min(1 << 31) as i64
}
