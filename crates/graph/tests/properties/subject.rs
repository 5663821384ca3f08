//! A model's graph as the searches see it.

use std::cmp::Ordering;
use std::sync::Arc;

use hopsql_graph::{
    Arcs, EdgeRecord, EdgeSource, EdgeTableBuilder, Found, Graph, HashedEdges, Hop, Link, NodeKey, Plain,
    Request, Result, Search, Side, Topology, Vertex,
};

use crate::model::{Model, Path, cost, is_simple};

/// Where the edges are kept.
#[derive(Clone, Copy, Debug)]
pub enum Storage {
    Built,
    /// Half built at once, and half inserted.
    Updated,
    Hashed,
}

pub struct Subject {
    pub topology: Topology,
    /// Fails the search when it runs out.
    pub polls_left: usize,
    vertices: Vec<Vertex>,
    costs: Vec<u64>,
}

fn source(edges: &[EdgeRecord], storage: Storage) -> EdgeSource {
    let at_once = match storage {
        Storage::Built => edges.len(),
        Storage::Updated => edges.len() / 2,
        Storage::Hashed => {
            let mut hashed = HashedEdges::default();
            edges.iter().for_each(|&edge| hashed.push(edge));
            return EdgeSource::Lookup(Box::new(hashed));
        }
    };
    let mut builder = EdgeTableBuilder::default();
    edges[..at_once].iter().for_each(|&edge| builder.push(edge));
    let mut table = builder.finish();
    edges[at_once..].iter().for_each(|&edge| table.insert(edge));
    EdgeSource::Table(Arc::new(table))
}

impl Subject {
    pub fn new(model: &Model, storage: Storage) -> Subject {
        let hop = |&follow| Hop {
            tables: [vec![0, 1], vec![0, 1]],
            follow,
            sources: model.edge_tables.iter().map(|edges| source(edges, storage)).collect(),
        };
        let topology = Topology::new(model.hops.iter().map(hop).collect());
        Subject { topology, polls_left: usize::MAX, vertices: Vec::new(), costs: Vec::new() }
    }

    pub fn prepare(&mut self, search: &mut Search, request: Request, targets: Option<&[NodeKey]>) {
        let targets: Option<Vec<Vertex>> =
            targets.map(|nodes| nodes.iter().filter_map(|&node| self.topology.vertex(node)).collect());
        search.prepare(self, request, targets.as_deref()).unwrap();
    }

    /// The first `limit` or more paths from `source`.
    pub fn paths(&mut self, search: &mut Search, source: NodeKey, limit: usize) -> Result<Vec<Path>> {
        let mut paths = Vec::new();
        let Some(source) = self.topology.vertex(source) else { return Ok(paths) };
        search.start(self, source)?;
        while paths.len() < limit
            && let Some(found) = search.advance(self)?
        {
            match found {
                Found::Path => paths.push(self.resolve(source, search.path())),
                Found::Ends => paths
                    .extend(search.ends().iter().map(|&end| self.resolve(source, &links_to(search, end)))),
            }
        }
        Ok(paths)
    }

    fn resolve(&mut self, mut from: Vertex, links: &[Link]) -> Path {
        let mut edges = Vec::new();
        let step = |link: &Link| {
            self.topology
                .edges_between(std::mem::replace(&mut from, link.vertex), link.vertex, &mut edges)
                .unwrap();
            let edge = edges[link.nth as usize];
            (self.topology.node(link.vertex), edge.source, edge.id)
        };
        links.iter().map(step).collect()
    }
}

fn links_to(search: &Search, mut end: u32) -> Vec<Link> {
    let mut links = Vec::new();
    while end != 0 {
        let entry = search.tree()[end as usize];
        links.insert(0, Link { vertex: entry.vertex, nth: entry.nth, cost: 0 });
        end = entry.parent;
    }
    links
}

impl Graph for Subject {
    fn arcs(&mut self, side: Side, vertex: Vertex) -> Result<Arcs<'_>> {
        let mut edges = Vec::new();
        self.topology.edges(side, vertex, &mut edges)?;
        self.vertices = self.topology.neighbours(side, vertex)?.to_vec();
        assert!(edges.iter().map(|edge| edge.vertex).eq(self.vertices.iter().copied()));
        self.costs = edges.iter().map(|edge| cost(edge.id)).collect();
        Ok(Arcs { vertices: &self.vertices, costs: &self.costs })
    }

    fn compare(&self, a: Vertex, b: Vertex) -> Ordering {
        self.topology.compare(a, b)
    }

    fn arc_count(&self) -> usize {
        self.topology.arc_count()
    }

    fn degree(&self, side: Side, vertex: Vertex) -> usize {
        self.topology.degree(side, vertex)
    }

    fn plain(&self) -> Option<Plain> {
        self.topology.plain()
    }

    fn is_simple(&mut self, source: Vertex, path: &[Link]) -> Result<bool> {
        let nodes: Vec<NodeKey> = path.iter().map(|link| self.topology.node(link.vertex)).collect();
        Ok(is_simple(self.topology.node(source), &nodes))
    }

    fn poll(&mut self, _bytes: usize) -> Result<()> {
        self.polls_left = self.polls_left.checked_sub(1).ok_or("stopped")?;
        Ok(())
    }
}
