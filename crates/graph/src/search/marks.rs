//! Arrays by vertex that are reused between searches, so that a search costs what it visits.

use crate::Vertex;

pub(super) trait Mark: Copy + Eq {
    const UNSET: Self;
}

impl Mark for u32 {
    const UNSET: u32 = u32::MAX;
}

impl Mark for u128 {
    const UNSET: u128 = u128::MAX;
}

/// A value for some vertices. The rest read as the type's greatest value.
#[derive(Default)]
pub(super) struct Marks<T> {
    values: Vec<T>,
    touched: Vec<Vertex>,
}

impl<T: Mark> Marks<T> {
    #[inline]
    pub(super) fn at(&self, vertex: Vertex) -> T {
        self.values.get(vertex as usize).copied().unwrap_or(T::UNSET)
    }

    #[inline]
    pub(super) fn get(&self, vertex: Vertex) -> Option<T> {
        Some(self.at(vertex)).filter(|&value| value != T::UNSET)
    }

    #[inline]
    pub(super) fn set(&mut self, vertex: Vertex, value: T) {
        if std::mem::replace(slot(&mut self.values, vertex as usize, T::UNSET), value) == T::UNSET {
            self.touched.push(vertex);
        }
    }

    /// The marked vertices, in the order of their first marks.
    pub(super) fn touched(&self) -> &[Vertex] {
        &self.touched
    }

    pub(super) fn clear(&mut self) {
        for vertex in self.touched.drain(..) {
            self.values[vertex as usize] = T::UNSET;
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.touched.len() * (size_of::<T>() + size_of::<Vertex>())
    }
}

/// A set of vertices. Its user remembers which they are, to remove them.
#[derive(Default)]
pub(super) struct Bits {
    words: Vec<u64>,
}

impl Bits {
    /// The members among the 64 vertices from `64 * index`.
    #[inline]
    pub(super) fn word(&self, index: usize) -> u64 {
        self.words.get(index).copied().unwrap_or(0)
    }

    #[inline]
    pub(super) fn contains(&self, vertex: Vertex) -> bool {
        self.word(vertex as usize / 64) >> (vertex % 64) & 1 != 0
    }

    /// Returns whether the vertex was new.
    #[inline]
    pub(super) fn insert(&mut self, vertex: Vertex) -> bool {
        let (word, bit) = (slot(&mut self.words, vertex as usize / 64, 0), 1 << (vertex % 64));
        let new = *word & bit == 0;
        *word |= bit;
        new
    }

    #[inline]
    pub(super) fn remove(&mut self, vertex: Vertex) {
        if let Some(word) = self.words.get_mut(vertex as usize / 64) {
            *word &= !(1 << (vertex % 64));
        }
    }

    /// Empties a set whose members are all among `members`.
    pub(super) fn clear(&mut self, members: impl ExactSizeIterator<Item = Vertex>) {
        if members.len() > self.words.len() / 4 {
            self.words.fill(0);
        } else {
            members.for_each(|vertex| self.remove(vertex));
        }
    }
}

/// The positions of the ones in `word`, from the lowest.
#[inline]
pub(super) fn ones(mut word: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let position = (word != 0).then(|| word.trailing_zeros());
        word &= word.wrapping_sub(1);
        position
    })
}

/// An element of an array that grows, with `filler`, to hold it.
#[inline]
pub(super) fn slot<T: Copy>(values: &mut Vec<T>, index: usize, filler: T) -> &mut T {
    if index >= values.len() {
        grow(values, index, filler);
    }
    &mut values[index]
}

#[cold]
fn grow<T: Copy>(values: &mut Vec<T>, index: usize, filler: T) {
    values.resize(index + 1 + index / 8, filler);
}
