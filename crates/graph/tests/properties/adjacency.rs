//! An edge table that is changed holds what a set of its edges does.

use std::collections::BTreeSet;

use hopsql_graph::{EdgeRecord, EdgeTable, EdgeTableBuilder, NodeKey, Side};
use rand::rngs::StdRng;
use rand::seq::IteratorRandom;
use rand::{Rng, SeedableRng};

use crate::model::random_ids;

fn assert_holds(table: &EdgeTable, edges: &BTreeSet<EdgeRecord>, nodes: &[NodeKey]) {
    assert_eq!(table.edge_count(), edges.len());
    for side in [Side::Forward, Side::Backward] {
        let mut held = Vec::new();
        for &node in nodes {
            let mut found = Vec::new();
            table.edges(node, side, &mut found);
            held.extend(found.into_iter().map(|(far, id)| match side {
                Side::Forward => EdgeRecord { from: node, to: far, id },
                Side::Backward => EdgeRecord { from: far, to: node, id },
            }));
        }
        held.sort();
        assert!(held.iter().eq(edges));
    }
}

#[test]
fn changes_reach_one_version_only() {
    for seed in 0..20 {
        let rng = &mut StdRng::seed_from_u64(seed);
        let (node_id, edge_id) = (random_ids(rng), random_ids(rng));
        let nodes: Vec<NodeKey> = (0..20).map(|n| NodeKey { table: n as i32 % 2, id: node_id(n) }).collect();
        let (mut table, mut edges) = (EdgeTable::default(), BTreeSet::new());
        let mut versions = Vec::new();
        for change in 0..200 {
            let (from, to) = (nodes[rng.random_range(0..20)], nodes[rng.random_range(0..20)]);
            let new = EdgeRecord { from, to, id: edge_id(change) };
            let edge = edges.iter().copied().choose(rng).filter(|_| rng.random_bool(0.4)).unwrap_or(new);
            if rng.random_bool(0.6) {
                table.insert(edge);
                edges.insert(edge);
            } else {
                table.remove(edge);
                edges.remove(&edge);
            }
            if change % 20 == 19 {
                versions.push((table.clone(), edges.clone()));
            }
        }
        versions.iter().for_each(|(table, edges)| assert_holds(table, edges, &nodes));
    }
}

#[test]
fn an_edge_takes_at_most_24_bytes() {
    let rng = &mut StdRng::seed_from_u64(0);
    let mut node = || NodeKey { table: 0, id: rng.random_range(0..20_000) };
    let mut edges = (0..60_000).map(|id| EdgeRecord { from: node(), to: node(), id });
    let mut builder = EdgeTableBuilder::default();
    edges.by_ref().take(55_000).for_each(|edge| builder.push(edge));
    let mut table = builder.finish();
    edges.for_each(|edge| table.insert(edge));
    assert!((16..=24).contains(&table.bytes().div_ceil(table.edge_count())));
}
