//! MATCH and its patterns.
//!
//! ```text
//! term    := node step node { step node } | path | LAST_NODE(id) = LAST_NODE(id)
//! path    := kind ( [TOP (k)] node ( step id { step id } [WHERE c] ) bounds [COST e] )
//!          | kind ( [TOP (k)] ( id step { id step } [WHERE c] ) bounds node [COST e] )
//! step    := -(id)-> | <-(id)- | -(id)-
//! bounds  := + | { m, n } | < m, n >
//! ```
//!
//! SQL Server has only SHORTEST_PATH, directed steps, `+` and `{1,n}` with a constant n above 1.

use hopsql_types::Result;

use super::{Grammar, cost};
use crate::ast::{
    Condition, EdgeDirection, Expr, ExprKind, Hop, Literal, MatchTerm, PathBounds, PathKind, PathPattern,
    PatternNode,
};
use crate::errors;

const PATH_KINDS: &[(&str, PathKind)] = &[
    ("SHORTEST_PATH (", PathKind::Shortest),
    ("ALL_SHORTEST_PATHS (", PathKind::AllShortest),
    ("ALL_PATHS (", PathKind::All),
];

impl Grammar<'_> {
    pub(super) fn match_predicate(&mut self) -> Result<Vec<MatchTerm>> {
        if !self.allows_match {
            return self.refuse(errors::incorrect_syntax(self.value()));
        }
        self.advance();
        self.parenthesized(|grammar| {
            let mut terms = vec![grammar.match_term()?];
            while grammar.eat("AND") {
                terms.push(grammar.match_term()?);
            }
            Ok(terms)
        })
    }

    fn match_term(&mut self) -> Result<MatchTerm> {
        if let Some(&(_, kind)) = PATH_KINDS.iter().find(|(phrase, _)| self.at(phrase)) {
            self.advance();
            if kind != PathKind::Shortest {
                self.extension()?;
            }
            return Ok(MatchTerm::Path(Box::new(self.parenthesized(|grammar| grammar.path(kind))?)));
        }
        let start = self.pattern_node()?;
        if start.last_node && self.eat("=") {
            self.expect("LAST_NODE")?;
            return Ok(MatchTerm::SameLastNode {
                left: start.alias,
                right: self.parenthesized(Self::identifier)?,
            });
        }
        Ok(MatchTerm::Chain { start, hops: self.hops(Self::pattern_node)? })
    }

    fn pattern_node(&mut self) -> Result<PatternNode> {
        if !self.at("LAST_NODE (") {
            return self.plain_node();
        }
        self.advance();
        Ok(PatternNode { alias: self.parenthesized(Self::identifier)?, last_node: true })
    }

    fn plain_node(&mut self) -> Result<PatternNode> {
        Ok(PatternNode { alias: self.identifier()?, last_node: false })
    }

    /// One or more of `step node`.
    fn hops(&mut self, node: fn(&mut Self) -> Result<PatternNode>) -> Result<Vec<Hop>> {
        let mut hops = Vec::new();
        while hops.is_empty() || self.at_any(&["-", "<"]) {
            let (edge, direction) = self.step()?;
            hops.push(Hop { edge, direction, node: node(self)? });
            self.deepen(cost::JOIN)?;
        }
        Ok(hops)
    }

    /// An edge and its direction when read from left to right.
    fn step(&mut self) -> Result<(String, EdgeDirection)> {
        let backward = self.eat("<");
        self.expect("-")?;
        let edge = self.parenthesized(Self::identifier)?;
        self.expect("-")?;
        if backward {
            return Ok((edge, EdgeDirection::Backward));
        }
        if self.eat(">") {
            return Ok((edge, EdgeDirection::Forward));
        }
        self.extension()?;
        Ok((edge, EdgeDirection::Either))
    }

    /// The inside of `SHORTEST_PATH(...)` and its kin.
    fn path(&mut self, kind: PathKind) -> Result<PathPattern> {
        let top = if kind == PathKind::Shortest { self.path_clause("TOP", Self::path_count)? } else { None };
        let anchor_on_right = self.at("(");
        let left_anchor = if anchor_on_right { None } else { Some(self.pattern_node()?) };
        let (hops, filter) = self.parenthesized(|grammar| grammar.repeated_group(anchor_on_right))?;
        let bounds = self.path_bounds()?;
        let anchor = match left_anchor {
            Some(anchor) => anchor,
            None => self.pattern_node()?,
        };
        if let Some(bounds) = &bounds {
            self.check_bounds(kind, bounds)?;
        }
        let cost = if kind == PathKind::All { None } else { self.path_clause("COST", Self::expr)? };
        Ok(PathPattern { kind, anchor, hops, anchor_on_right, bounds, filter, cost, top })
    }

    fn path_count(&mut self) -> Result<Expr> {
        self.parenthesized(Self::expr)
    }

    /// An optional clause of a path. All of them are extensions.
    fn path_clause<T>(&mut self, keyword: &str, item: fn(&mut Self) -> Result<T>) -> Result<Option<T>> {
        if self.at(keyword) {
            self.extension()?;
        }
        let outer = std::mem::replace(&mut self.allows_match, false);
        let clause = self.after(keyword, item);
        self.allows_match = outer;
        clause
    }

    /// Gives the hops in order outwards from the anchor.
    fn repeated_group(&mut self, anchor_on_right: bool) -> Result<(Vec<Hop>, Option<Condition>)> {
        let hops = if anchor_on_right { self.mirrored_hops()? } else { self.hops(Self::plain_node)? };
        Ok((hops, self.path_clause("WHERE", Self::condition)?))
    }

    /// One or more of `node step`, to be read from right to left.
    fn mirrored_hops(&mut self) -> Result<Vec<Hop>> {
        let mut hops = Vec::new();
        while hops.is_empty() || self.at_identifier() {
            let node = self.plain_node()?;
            let (edge, written) = self.step()?;
            let direction = match written {
                EdgeDirection::Forward => EdgeDirection::Backward,
                EdgeDirection::Backward => EdgeDirection::Forward,
                EdgeDirection::Either => EdgeDirection::Either,
            };
            hops.push(Hop { edge, direction, node });
            self.deepen(cost::JOIN)?;
        }
        hops.reverse();
        Ok(hops)
    }

    fn path_bounds(&mut self) -> Result<Option<PathBounds>> {
        if self.eat("+") {
            return Ok(None);
        }
        if self.at("<") {
            self.extension()?;
        }
        let close = self.expect_choice(&[("{", "}"), ("<", ">")])?;
        let min = self.path_bound()?;
        self.expect(",")?;
        let max = self.path_bound()?;
        self.expect(close)?;
        Ok(Some(PathBounds { min, max }))
    }

    fn path_bound(&mut self) -> Result<Expr> {
        if self.at_variable() {
            self.extension()?;
            return self.variable_expr();
        }
        let line = self.line();
        let bound: i32 = self.unsigned()?;
        Ok(Expr { kind: ExprKind::Literal(Literal::Integer(bound.into())), line })
    }

    fn check_bounds(&self, kind: PathKind, bounds: &PathBounds) -> Result<()> {
        let constant = |bound: &Expr| match bound.kind {
            ExprKind::Literal(Literal::Integer(value)) => Some(value),
            _ => None,
        };
        let (min, max) = (constant(&bounds.min), constant(&bounds.max));
        if min.is_some_and(|min| min < 1 || min > 1 && kind != PathKind::All) {
            return self.refuse_previous(errors::initial_quantifier());
        }
        let least_max = min.unwrap_or(1) + i64::from(self.options.strict);
        if max.is_some_and(|max| max < least_max) {
            return self.refuse_previous(errors::final_quantifier());
        }
        Ok(())
    }
}
