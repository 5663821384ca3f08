//! A small random graph that is kept both here and in a database.

use std::collections::BTreeMap;

use hopsql_testkit::Client;
use rand::Rng;
use rand::rngs::StdRng;
use rand::seq::IteratorRandom;

pub const NODES: i64 = 7;

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub from: i64,
    pub to: i64,
    pub cost: i64,
}

#[derive(Clone, Debug)]
pub struct Model {
    /// Whether each node is active. A node that is not here has been deleted, though its edges may remain.
    pub nodes: BTreeMap<i64, bool>,
    pub edges: BTreeMap<i64, Edge>,
    /// Whether odd ids are in tables of their own, so that `N` and `E` are UNION ALL views.
    pub is_union: bool,
    /// Makes graph ids dense, negative or huge.
    spread: i64,
    next_edge: i64,
}

impl Model {
    /// Creates `N (id, active)` and `E (id, cost)`, replacing those of an earlier model.
    pub fn create(rng: &mut StdRng, clients: &mut [Client]) -> Model {
        let is_union = rng.random_bool(0.3);
        let spread = [1, 1, -1, 1 << 40][rng.random_range(0..4)];
        let mut model =
            Model { nodes: BTreeMap::new(), edges: BTreeMap::new(), is_union, spread, next_edge: 0 };
        let mut batches = vec![
            "IF OBJECT_ID('N', 'V') IS NOT NULL DROP VIEW N, E; DROP TABLE IF EXISTS N, E, N0, N1, E0, E1"
                .to_owned(),
        ];
        for suffix in if is_union { &["0", "1"][..] } else { &[""] } {
            batches.push(format!("CREATE TABLE N{suffix} (id int PRIMARY KEY, active bit) AS NODE"));
            batches.push(format!("CREATE TABLE E{suffix} (id int, cost int) AS EDGE"));
        }
        if is_union {
            batches.push(
                "CREATE VIEW N AS SELECT id, active FROM N0 UNION ALL SELECT id, active FROM N1".to_owned(),
            );
            batches.push(
                "CREATE VIEW E AS SELECT id, cost FROM E0 UNION ALL SELECT id, cost FROM E1".to_owned(),
            );
        }
        batches.push((0..NODES).map(|id| model.insert_node(id, rng.random_bool(0.8))).collect());
        batches.push((0..rng.random_range(4..12)).map(|_| model.insert_edge(rng)).collect());
        for client in clients {
            batches.iter().for_each(|batch| drop(client.execute(batch)));
        }
        model
    }

    /// Makes a random change, and returns the statement that does the same.
    pub fn write(&mut self, rng: &mut StdRng) -> String {
        let node = rng.random_range(0..NODES);
        let (nodes, edge) = (self.table('N', node), self.edges.keys().copied().choose(rng));
        match (rng.random_range(0..8), edge) {
            (0..3, Some(id)) if self.edges.len() > 6 => {
                self.edges.remove(&id);
                format!("DELETE {} WHERE id = {id}", self.table('E', id))
            }
            (3, Some(id)) => {
                self.edges.entry(id).and_modify(|edge| edge.cost = 3 - edge.cost);
                format!("UPDATE {} SET cost = 3 - cost WHERE id = {id}", self.table('E', id))
            }
            (4 | 5, _) if !self.nodes.contains_key(&node) => self.insert_node(node, true),
            (4, _) => {
                self.nodes.remove(&node);
                format!("DELETE {nodes} WHERE id = {node}")
            }
            (5, _) => {
                self.nodes.entry(node).and_modify(|active| *active = !*active);
                format!("UPDATE {nodes} SET active = 1 - active WHERE id = {node}")
            }
            _ => self.insert_edge(rng),
        }
    }

    fn table(&self, prefix: char, id: i64) -> String {
        if self.is_union { format!("{prefix}{}", id % 2) } else { prefix.to_string() }
    }

    fn node_id(&self, id: i64) -> String {
        let graph_id = if self.spread == 1 { id } else { (id - 2) * self.spread };
        format!("NODE_ID_FROM_PARTS(OBJECT_ID('{}'), CAST({graph_id} AS bigint))", self.table('N', id))
    }

    fn insert_node(&mut self, id: i64, active: bool) -> String {
        self.nodes.insert(id, active);
        let (table, node) = (self.table('N', id), self.node_id(id));
        format!("INSERT {table} ($node_id, id, active) VALUES ({node}, {id}, {});", u8::from(active))
    }

    fn insert_edge(&mut self, rng: &mut StdRng) -> String {
        let edge = Edge {
            from: rng.random_range(0..NODES),
            to: rng.random_range(0..NODES),
            cost: rng.random_range(0..4),
        };
        let (id, from, to) = (self.next_edge, self.node_id(edge.from), self.node_id(edge.to));
        self.next_edge += 1;
        self.edges.insert(id, edge);
        format!(
            "INSERT {} ($from_id, $to_id, id, cost) VALUES ({from}, {to}, {id}, {});",
            self.table('E', id),
            edge.cost
        )
    }
}
