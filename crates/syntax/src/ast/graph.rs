//! The patterns inside MATCH.
//!
//! With [`crate::ParseOptions::strict`] the parser has already refused every extension, and it always
//! checks literal bounds (13942, 13943).

use super::{Condition, Expr};

/// One of the terms that AND joins inside `MATCH(...)`.
#[derive(Debug, Clone, PartialEq)]
pub enum MatchTerm {
    /// `a-(e)->b<-(f)-c`, left to right. There is at least one hop.
    Chain {
        start: PatternNode,
        hops: Vec<Hop>,
    },
    Path(Box<PathPattern>),
    /// `LAST_NODE(left) = LAST_NODE(right)`.
    SameLastNode {
        left: String,
        right: String,
    },
}

/// `alias` or `LAST_NODE(alias)`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PatternNode {
    pub alias: String,
    pub last_node: bool,
}

/// An edge and the node that it leads to from the node before.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hop {
    pub edge: String,
    pub direction: EdgeDirection,
    /// Never a `LAST_NODE` inside a [`PathPattern`].
    pub node: PatternNode,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum EdgeDirection {
    /// The node before is the edge's `$from_id`, and the hop's node its `$to_id`.
    Forward,
    /// The node before is the edge's `$to_id`.
    Backward,
    /// `-(e)-`, an extension.
    Either,
}

/// `SHORTEST_PATH([TOP (k)] anchor(hops [WHERE filter])bounds [COST cost])` and its kin.
#[derive(Debug, Clone, PartialEq)]
pub struct PathPattern {
    pub kind: PathKind,
    pub anchor: PatternNode,
    /// The repeated group, **always in order outwards from the anchor**: `(n<-(e)-)+a` is given as
    /// `a(-(e)->n)+` is.
    pub hops: Vec<Hop>,
    /// Whether the anchor was written after the group.
    pub anchor_on_right: bool,
    /// `None` for `+`.
    pub bounds: Option<PathBounds>,
    /// A condition on every step.
    pub filter: Option<Condition>,
    pub cost: Option<Expr>,
    /// Only with [`PathKind::Shortest`].
    pub top: Option<Expr>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum PathKind {
    /// SHORTEST_PATH.
    Shortest,
    /// ALL_SHORTEST_PATHS.
    AllShortest,
    /// ALL_PATHS.
    All,
}

/// `{min,max}` or `<min,max>`. Each is an integer literal or a variable.
#[derive(Debug, Clone, PartialEq)]
pub struct PathBounds {
    pub min: Expr,
    pub max: Expr,
}
