//! The keys of node rows, of edge rows and of the two adjacency families.
//!
//! They are fixed-width big-endian integers with the sign bit flipped, so they sort as the numbers
//! do and can be read back without touching the value.

pub const OBJECT_LEN: usize = 4;
pub const GRAPH_ID_LEN: usize = 8;
pub const NODE_LEN: usize = OBJECT_LEN + GRAPH_ID_LEN;
pub const KEY_LEN: usize = 2 * NODE_LEN + GRAPH_ID_LEN;

/// An end of an edge: the node table's object id and the node's graph id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node {
    pub object: i32,
    pub id: i64,
}

/// An edge as one adjacency family holds it. `near` is `$from_id` in the outgoing family and
/// `$to_id` in the incoming one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Adjacent {
    pub near: Node,
    pub far: Node,
    /// The edge's own graph id.
    pub edge: i64,
}

/// The key of the node or edge row with this graph id.
pub fn graph_key(id: i64) -> [u8; GRAPH_ID_LEN] {
    (id ^ i64::MIN).to_be_bytes()
}

/// The graph id that `key` starts with.
pub fn graph_id(key: &[u8]) -> Option<i64> {
    key.first_chunk().map(|bytes| i64::from_be_bytes(*bytes) ^ i64::MIN)
}

/// The prefix of the adjacency keys whose near end is in this table.
pub fn object_key(object: i32) -> [u8; OBJECT_LEN] {
    (object ^ i32::MIN).to_be_bytes()
}

/// The prefix of the adjacency keys whose near end is this node.
pub fn node_key(node: Node) -> [u8; NODE_LEN] {
    let mut key = [0; NODE_LEN];
    key[..OBJECT_LEN].copy_from_slice(&object_key(node.object));
    key[OBJECT_LEN..].copy_from_slice(&graph_key(node.id));
    key
}

pub fn encode(adjacent: Adjacent) -> [u8; KEY_LEN] {
    let mut key = [0; KEY_LEN];
    key[..NODE_LEN].copy_from_slice(&node_key(adjacent.near));
    key[NODE_LEN..2 * NODE_LEN].copy_from_slice(&node_key(adjacent.far));
    key[2 * NODE_LEN..].copy_from_slice(&graph_key(adjacent.edge));
    key
}

/// `None` if the key is too short to be an adjacency key.
#[inline]
pub fn decode(key: &[u8]) -> Option<Adjacent> {
    let key: &[u8; KEY_LEN] = key.first_chunk()?;
    let node = |bytes: &[u8]| {
        let object = i32::from_be_bytes(*bytes.first_chunk()?) ^ i32::MIN;
        Some(Node { object, id: graph_id(&bytes[OBJECT_LEN..])? })
    };
    Some(Adjacent { near: node(key)?, far: node(&key[NODE_LEN..])?, edge: graph_id(&key[2 * NODE_LEN..])? })
}
