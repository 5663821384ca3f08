//! A topology whose vertices are the slots of its adjacencies, plus an offset for each layer and table.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Edge, EdgeSource, Hop, cross};
use crate::adjacency::Adjacency;
use crate::{NodeKey, Numbering, Plain, Side, Vertex};

pub(super) struct Direct {
    /// In order of layer, table and so of vertex.
    segments: Vec<Segment>,
    layers: usize,
}

/// The vertices of one node table in one layer.
struct Segment {
    layer: usize,
    table: i32,
    first: Vertex,
    /// Of the arms' adjacencies, the one that numbers most nodes. All number them alike.
    numbered_by: (Arc<Adjacency>, Side),
    /// By side.
    arms: [Vec<Arm>; 2],
}

/// One adjacency's share of a segment's arcs.
struct Arm {
    adjacency: Arc<Adjacency>,
    side: Side,
    source: u32,
    /// The layer and table at the far end, and that segment's first vertex.
    far: (usize, i32),
    far_first: Vertex,
    /// A hop that follows edges both ways meets a self-loop in two arms, but it is one arc.
    skips_loops: bool,
}

impl Arm {
    fn numbering(&self) -> &Numbering {
        self.adjacency.nodes(self.side)
    }
}

impl Segment {
    #[inline]
    fn numbering(&self) -> &Numbering {
        self.numbered_by.0.nodes(self.numbered_by.1)
    }
}

impl Direct {
    /// `None` unless every source is a table and their slots agree, in the order of their ids.
    pub(super) fn new(hops: &[Hop]) -> Option<Direct> {
        let mut segments: Vec<Segment> = Vec::new();
        let mut first: Vertex = 0;
        for ((layer, table), arms) in arms_by_segment(hops)? {
            let widest = arms.iter().flatten().max_by_key(|arm| arm.numbering().slot_count())?;
            let agrees = |arm: &Arm| {
                let (ours, theirs) = (arm.numbering(), widest.numbering());
                arm.adjacency.is_ordered()
                    && (std::ptr::eq(ours, theirs) || ours.is_identity() && theirs.is_identity())
            };
            if !arms.iter().flatten().all(agrees) {
                return None;
            }
            let (slots, numbered_by) =
                (widest.numbering().slot_count(), (widest.adjacency.clone(), widest.side));
            segments.push(Segment { layer, table, first, numbered_by, arms });
            first = first.checked_add(u32::try_from(slots).ok()?)?;
        }
        let firsts: BTreeMap<_, _> =
            segments.iter().map(|segment| ((segment.layer, segment.table), segment.first)).collect();
        for arm in segments.iter_mut().flat_map(|segment| &mut segment.arms).flatten() {
            arm.far_first = *firsts.get(&arm.far)?;
        }
        Some(Direct { segments, layers: hops.len() })
    }

    pub(super) fn vertex(&self, node: NodeKey) -> Option<Vertex> {
        let segment =
            self.segments.iter().find(|segment| segment.layer == 0 && segment.table == node.table)?;
        Some(segment.first + segment.numbering().slot(node.id)?)
    }

    #[inline]
    pub(super) fn node(&self, vertex: Vertex) -> NodeKey {
        let segment = self.segment(vertex);
        NodeKey { table: segment.table, id: segment.numbering().id(vertex - segment.first) }
    }

    pub(super) fn starts(&self, table: i32) -> Vec<i64> {
        let segments = self.segments.iter().filter(|segment| segment.layer == 0 && segment.table == table);
        let arms = segments.flat_map(|segment| &segment.arms[Side::Forward as usize]);
        arms.flat_map(|arm| arm.adjacency.linked(arm.side)).collect()
    }

    pub(super) fn hop(&self, side: Side, vertex: Vertex) -> usize {
        cross(self.segment(vertex).layer, side, self.layers).0
    }

    pub(super) fn degree(&self, side: Side, vertex: Vertex) -> usize {
        let segment = self.segment(vertex);
        let arms = segment.arms[side as usize].iter();
        arms.map(|arm| arm.adjacency.lists(arm.side).neighbours(vertex - segment.first).len()).sum()
    }

    pub(super) fn neighbours(&self, side: Side, vertex: Vertex, found: &mut Vec<Vertex>) {
        let segment = self.segment(vertex);
        let (arms, slot) = (&segment.arms[side as usize], vertex - segment.first);
        for arm in arms {
            let slots = arm.adjacency.lists(arm.side).neighbours(slot).iter();
            if arm.skips_loops {
                found.extend(slots.filter(|&&far| far != slot).map(|far| arm.far_first + far));
            } else {
                found.extend(slots.map(|far| arm.far_first + far));
            }
        }
        if arms.len() > 1 {
            // A stable sort merges the sorted runs in linear time.
            found.sort();
        }
    }

    /// The edges on `side` of `vertex`: all of them, or those that lead to `only`.
    pub(super) fn edges(&self, side: Side, vertex: Vertex, only: Option<Vertex>, found: &mut Vec<Edge>) {
        let segment = self.segment(vertex);
        let arms = &segment.arms[side as usize];
        for arm in arms {
            let (lists, slot) = (arm.adjacency.lists(arm.side), vertex - segment.first);
            let neighbours = lists.neighbours(slot);
            let range = only.map_or(0..neighbours.len(), |only| {
                neighbours.partition_point(|far| arm.far_first + far < only)
                    ..neighbours.partition_point(|far| arm.far_first + far <= only)
            });
            let arcs = neighbours[range.clone()].iter().zip(&lists.edges(slot)[range]);
            found.extend(arcs.map(|(far, &edge)| Edge {
                vertex: arm.far_first + far,
                source: arm.source,
                id: arm.adjacency.edges.id(edge),
            }));
        }
        if arms.len() > 1 {
            found.sort();
            found.dedup();
        }
    }

    pub(super) fn plain(&self) -> Option<Plain> {
        let [segment] = &self.segments[..] else { return None };
        let [arm] = &segment.arms[Side::Forward as usize][..] else { return None };
        Some(Plain { adjacency: arm.adjacency.clone(), forward: arm.side })
    }

    #[inline]
    fn segment(&self, vertex: Vertex) -> &Segment {
        &self.segments[self.segments.partition_point(|segment| segment.first <= vertex) - 1]
    }
}

type ArmsBySegment = BTreeMap<(usize, i32), [Vec<Arm>; 2]>;

fn arms_by_segment(hops: &[Hop]) -> Option<ArmsBySegment> {
    let mut segments = ArmsBySegment::new();
    for (layer, hop) in hops.iter().enumerate() {
        for (source, edges) in (0..).zip(&hop.sources) {
            let EdgeSource::Table(table) = edges else { return None };
            let sides = hop.follow.sides(Side::Forward);
            for (adjacency, &side) in
                table.parts.iter().flat_map(|part| sides.iter().map(move |side| (part, side)))
            {
                let near = (layer, adjacency.tables[side as usize]);
                let far = ((layer + 1) % hops.len(), adjacency.tables[side.opposite() as usize]);
                if hop.tables[0].contains(&near.1) && hop.tables[1].contains(&far.1) {
                    let skips_loops = side != sides[0] && near.1 == far.1;
                    let arm = |side, far| Arm {
                        adjacency: adjacency.clone(),
                        side,
                        source,
                        far,
                        far_first: 0,
                        skips_loops,
                    };
                    segments.entry(near).or_default()[Side::Forward as usize].push(arm(side, far));
                    segments.entry(far).or_default()[Side::Backward as usize]
                        .push(arm(side.opposite(), near));
                }
            }
        }
    }
    Some(segments)
}
