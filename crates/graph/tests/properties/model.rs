//! Random graphs and patterns, and their paths by brute force.

use hopsql_graph::{EdgeRecord, Follow, NodeKey};
use rand::Rng;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;

/// A hop of a path: the node that it arrives at, the edge's table and the edge's id.
pub type Step = (NodeKey, u32, i64);
pub type Path = Vec<Step>;

pub struct Model {
    pub nodes: Vec<NodeKey>,
    pub edge_tables: Vec<Vec<EdgeRecord>>,
    pub hops: Vec<Follow>,
}

/// Small, so that there are ties, and sometimes zero.
pub fn cost(edge_id: i64) -> u64 {
    edge_id.rem_euclid(7) as u64 / 2
}

pub fn path_cost(path: &Path) -> u64 {
    path.iter().map(|&(_, _, id)| cost(id)).sum()
}

/// Whether no node recurs, except that the path may end at its source.
pub fn is_simple(source: NodeKey, nodes: &[NodeKey]) -> bool {
    let inner = &nodes[..nodes.len() - 1];
    !inner.contains(&source) && (1..nodes.len()).all(|index| !nodes[..index].contains(&nodes[index]))
}

/// Turns 0, 1, 2... into ids that are dense, sparse, negative or huge.
pub fn random_ids(rng: &mut StdRng) -> fn(i64) -> i64 {
    let spreads: [fn(i64) -> i64; 5] = [
        |n| n,
        |n| n,
        |n| n * 700 + 1,
        |n| (n - 3) * 1_000_000_007,
        |n| if n % 2 == 0 { i64::MAX - n } else { i64::MIN + n },
    ];
    *spreads.choose(rng).unwrap()
}

impl Model {
    pub fn random(rng: &mut StdRng, node_count: i64, edge_count: i64) -> Model {
        let (node_id, edge_id) = (random_ids(rng), random_ids(rng));
        let mut one_or_two = || if rng.random_bool(0.3) { 2 } else { 1 };
        let (node_tables, edge_tables, hop_count) = (one_or_two(), one_or_two(), one_or_two());
        let nodes: Vec<NodeKey> = (0..node_count)
            .map(|n| NodeKey { table: (n % node_tables) as i32, id: node_id(n / node_tables) })
            .collect();
        let mut edge = |n| EdgeRecord {
            from: *nodes.choose(rng).unwrap(),
            to: *nodes.choose(rng).unwrap(),
            id: edge_id(n),
        };
        let edge_tables =
            (0..edge_tables).map(|_| (0..edge_count / edge_tables).map(&mut edge).collect()).collect();
        let follows = [Follow::Outgoing, Follow::Outgoing, Follow::Incoming, Follow::Both];
        Model { nodes, edge_tables, hops: (0..hop_count).map(|_| *follows.choose(rng).unwrap()).collect() }
    }

    /// The steps from `node`, when `done` hops have been made.
    pub fn steps(&self, node: NodeKey, done: usize) -> Vec<Step> {
        let follow = self.hops[done % self.hops.len()];
        let mut steps = Vec::new();
        for (table, edges) in (0..).zip(&self.edge_tables) {
            for edge in edges {
                if edge.from == node && follow != Follow::Incoming {
                    steps.push((edge.to, table, edge.id));
                } else if edge.to == node && follow != Follow::Outgoing {
                    steps.push((edge.from, table, edge.id));
                }
            }
        }
        steps
    }

    /// Every path of whole repetitions on which no node recurs in the same place of the group, except that
    /// it may end at its source.
    pub fn paths(&self, source: NodeKey, max_hops: u32) -> Vec<Path> {
        let group = self.hops.len();
        let mut found = Vec::new();
        let mut open = vec![Path::new()];
        while let Some(path) = open.pop() {
            for step in self.steps(path.last().map_or(source, |step| step.0), path.len()) {
                if path.iter().skip(path.len() % group).step_by(group).any(|earlier| earlier.0 == step.0) {
                    continue;
                }
                let longer = [&path[..], &[step]].concat();
                let is_whole = longer.len().is_multiple_of(group);
                if is_whole {
                    found.push(longer.clone());
                }
                if longer.len() < max_hops as usize && !(is_whole && step.0 == source) {
                    open.push(longer);
                }
            }
        }
        found
    }
}

/// What paths that tie are ordered by: from the far end, each node before an edge and then that edge.
pub fn tie_order(source: NodeKey, path: &Path) -> Vec<Step> {
    let before = |index: usize| index.checked_sub(1).map_or(source, |index| path[index].0);
    (0..path.len()).rev().map(|index| (before(index), path[index].1, path[index].2)).collect()
}
