//! In-memory adjacency and path searches, on plain integers.
//!
//! Three layers, each knowing only the one before it:
//!
//! 1. [`EdgeTable`] is a copy of one edge table as compressed sparse rows, in both directions.
//! 2. [`Topology`] lays the hops of a repeated group over such tables, or over any other
//!    [`EdgeLookup`], as one graph of numbered vertices.
//! 3. [`Search`] finds paths in a [`Graph`]: a topology to which the caller has added its filters,
//!    costs and limits.
//!
//! Where several paths tie, every algorithm picks the same one: the fewest hops, and then the least
//! sequence of nodes and edges, read from the far end. So no answer depends on which algorithm ran or on
//! where the edges came from.

mod adjacency;
mod graph;
mod search;
mod topology;

pub use adjacency::{EdgeRecord, EdgeTable, EdgeTableBuilder, Numbering, Plain};
pub use graph::{Arcs, Error, Graph, Link, NodeKey, Result, Side, Vertex};
pub use search::{Entry, Found, Mode, Reach, Request, SOURCES_AT_ONCE, Search, reach_from_many};
pub use topology::{Edge, EdgeLookup, EdgeSource, Follow, HashedEdges, Hop, Topology};
