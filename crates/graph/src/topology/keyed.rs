//! A topology that numbers nodes as it meets them, and so works over any source of edges.

use foldhash::HashMap;

use super::{Edge, EdgeSource, Hop, cross};
use crate::{NodeKey, Result, Side, Vertex};

pub(super) struct Keyed {
    hops: Vec<Hop>,
    /// The layer and node of each vertex.
    nodes: Vec<(u32, NodeKey)>,
    vertices: HashMap<(u32, NodeKey), Vertex>,
    looked_up: Vec<(NodeKey, i64)>,
    merged: Vec<(NodeKey, u32, i64)>,
}

impl Keyed {
    pub(super) fn new(hops: Vec<Hop>) -> Keyed {
        Keyed {
            hops,
            nodes: Vec::new(),
            vertices: HashMap::default(),
            looked_up: Vec::new(),
            merged: Vec::new(),
        }
    }

    pub(super) fn vertex(&mut self, layer: usize, node: NodeKey) -> Vertex {
        let key = (layer as u32, node);
        *self.vertices.entry(key).or_insert_with(|| {
            self.nodes.push(key);
            self.nodes.len() as Vertex - 1
        })
    }

    #[inline]
    pub(super) fn node(&self, vertex: Vertex) -> NodeKey {
        self.nodes[vertex as usize].1
    }

    pub(super) fn starts(&mut self, table: i32) -> Result<Vec<i64>> {
        let (mut ids, first) = (Vec::new(), &mut self.hops[0]);
        for edges in &mut first.sources {
            for &side in first.follow.sides(Side::Forward) {
                match edges {
                    EdgeSource::Table(edges) => edges.nodes(table, side, &mut ids),
                    EdgeSource::Lookup(lookup) => lookup.nodes(table, side, &mut ids)?,
                }
            }
        }
        Ok(ids)
    }

    pub(super) fn hop(&self, side: Side, vertex: Vertex) -> usize {
        cross(self.nodes[vertex as usize].0 as usize, side, self.hops.len()).0
    }

    pub(super) fn edges(&mut self, side: Side, vertex: Vertex, found: &mut Vec<Edge>) -> Result<()> {
        let (layer, node) = self.nodes[vertex as usize];
        let (hop, far_layer) = cross(layer as usize, side, self.hops.len());
        let hop = &mut self.hops[hop];
        if !hop.tables[side as usize].contains(&node.table) {
            return Ok(());
        }
        let far_tables = &hop.tables[side.opposite() as usize];
        self.merged.clear();
        for (source, edges) in (0..).zip(&mut hop.sources) {
            self.looked_up.clear();
            for &side in hop.follow.sides(side) {
                match edges {
                    EdgeSource::Table(table) => table.edges(node, side, &mut self.looked_up),
                    EdgeSource::Lookup(lookup) => lookup.edges(node, side, &mut self.looked_up)?,
                }
            }
            let wanted = self.looked_up.iter().filter(|(far, _)| far_tables.contains(&far.table));
            self.merged.extend(wanted.map(|&(far, id)| (far, source, id)));
        }
        self.merged.sort();
        // A hop that follows edges both ways meets a self-loop twice.
        self.merged.dedup();
        for index in 0..self.merged.len() {
            let (far, source, id) = self.merged[index];
            found.push(Edge { vertex: self.vertex(far_layer, far), source, id });
        }
        Ok(())
    }

    pub(super) fn bytes(&self) -> usize {
        self.nodes.capacity() * size_of::<(u32, NodeKey)>()
            + self.vertices.capacity() * size_of::<((u32, NodeKey), Vertex)>()
    }
}
