//! The build side of a hash join: edges of any origin, hashed by each end for a frontier to probe.

use foldhash::HashMap;

use super::EdgeLookup;
use crate::{EdgeRecord, NodeKey, Result, Side};

#[derive(Debug, Default)]
pub struct HashedEdges {
    edges: Vec<Chained>,
    /// For each side, the latest edge at each node.
    latest: [HashMap<NodeKey, usize>; 2],
}

#[derive(Debug)]
struct Chained {
    record: EdgeRecord,
    /// For each side, the edge before this one at the same node.
    earlier: [Option<usize>; 2],
}

impl HashedEdges {
    /// What [`HashedEdges::push`] takes, at most, on average.
    pub const BYTES_PER_EDGE: usize = size_of::<Chained>() + 2 * size_of::<(NodeKey, usize)>();

    pub fn push(&mut self, record: EdgeRecord) {
        let index = self.edges.len();
        let earlier = [self.latest[0].insert(record.from, index), self.latest[1].insert(record.to, index)];
        self.edges.push(Chained { record, earlier });
    }
}

impl EdgeLookup for HashedEdges {
    fn edges(&mut self, node: NodeKey, side: Side, found: &mut Vec<(NodeKey, i64)>) -> Result<()> {
        let mut next = self.latest[side as usize].get(&node).copied();
        while let Some(index) = next {
            let Chained { record, earlier } = &self.edges[index];
            found.push((if side == Side::Forward { record.to } else { record.from }, record.id));
            next = earlier[side as usize];
        }
        Ok(())
    }

    fn nodes(&mut self, table: i32, side: Side, found: &mut Vec<i64>) -> Result<()> {
        found
            .extend(self.latest[side as usize].keys().filter(|node| node.table == table).map(|node| node.id));
        Ok(())
    }

    fn edge_count(&self) -> usize {
        self.edges.len()
    }
}
