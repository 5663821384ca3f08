//! The shortest paths from everywhere to one target, by one breadth-first search against the arcs.
//!
//! Sorted lists and a first-in, first-out queue find for each vertex the path that is least when read from
//! the target, which is the one that a search from that vertex picks.

use super::marks::Marks;
use super::reader::Reader;
use crate::{Link, Result, Side, Vertex};

pub(super) struct Towards {
    target: Vertex,
    /// The next vertex on the way. The target has one only if it is on a cycle.
    next: Marks<u32>,
}

impl Towards {
    /// `held` is the memory that the search holds already.
    pub(super) fn new(reader: &mut Reader, target: Vertex, max_hops: u32, held: usize) -> Result<Towards> {
        let mut next = Marks::<u32>::default();
        let mut level = vec![target];
        for _ in 0..max_hops {
            let level_start = next.touched().len();
            for vertex in level {
                reader.pace(|| held + next.bytes())?;
                for &near in reader.neighbours(Side::Backward, vertex)? {
                    if next.get(near).is_none() {
                        next.set(near, vertex);
                    }
                }
            }
            level = next.touched()[level_start..].to_vec();
            if level.is_empty() {
                break;
            }
        }
        Ok(Towards { target, next })
    }

    /// Returns false if there is no path from `source`.
    pub(super) fn path(&self, source: Vertex, path: &mut Vec<Link>) -> bool {
        path.clear();
        let mut at = source;
        while let Some(vertex) = self.next.get(at) {
            path.push(Link { vertex, nth: 0, cost: 0 });
            if vertex == self.target {
                return true;
            }
            at = vertex;
        }
        false
    }

    pub(super) fn bytes(&self) -> usize {
        self.next.bytes()
    }
}
