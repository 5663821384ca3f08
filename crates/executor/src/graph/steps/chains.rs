//! Whole steps as arcs, for a condition or cost that reads several hops of a group together.

use hopsql_graph::{Link, Side, Vertex};
use hopsql_types::Result;

use super::{Element, Steps, edge_key};
use crate::Context;
use crate::graph::errors::{of_search, unstable_condition};

/// One way through the group.
#[derive(Clone)]
pub(super) struct Chain {
    /// The vertex at its other end.
    pub(super) end: Vertex,
    /// In the order of the hops.
    elements: Vec<Element>,
}

impl Steps<'_> {
    /// The steps on `side` of `vertex` that pass every condition, in the order of arcs.
    pub(super) fn chains(&mut self, side: Side, vertex: Vertex, cx: &mut Context) -> Result<Vec<Chain>> {
        let mut chains = vec![Chain { end: vertex, elements: Vec::new() }];
        let (mut edges, mut memory) = (Vec::new(), cx.memory.reservation());
        for _ in 0..self.step.len() {
            for chain in std::mem::take(&mut chains) {
                cx.cancel.check()?;
                self.topology.edges(side, chain.end, &mut edges).map_err(of_search)?;
                self.keep_passing(side, chain.end, &mut edges, false, cx)?;
                memory.grow(edges.len() * (size_of::<Chain>() + size_of_val(&self.step[..])))?;
                for edge in &edges {
                    let (place, arrival) = if side == Side::Forward {
                        (chain.elements.len(), edge.vertex)
                    } else {
                        (0, chain.end)
                    };
                    let mut elements = chain.elements.clone();
                    elements
                        .insert(place, Element { node: self.topology.node(arrival), edge: edge_key(edge) });
                    chains.push(Chain { end: edge.vertex, elements });
                }
            }
        }
        let mut passing = Vec::new();
        for chain in chains {
            self.load_whole(&chain);
            if self.passes(None, cx)? {
                passing.push(chain);
            }
        }
        passing.sort_by(|a, b| self.topology.compare(a.end, b.end).then_with(|| a.elements.cmp(&b.elements)));
        Ok(passing)
    }

    /// The chains that are arcs, with their costs if there is a COST.
    pub(super) fn priced_chains(
        &mut self,
        side: Side,
        vertex: Vertex,
        cx: &mut Context,
    ) -> Result<Vec<(Chain, Option<u64>)>> {
        let mut priced = Vec::new();
        for chain in self.chains(side, vertex, cx)? {
            let Some(cost) = &self.plan.cost else {
                priced.push((chain, None));
                continue;
            };
            self.load_whole(&chain);
            let cost = self.evaluate(cost, cx)?;
            priced.extend(self.costs.units(&cost).map(|units| (chain, Some(units))));
        }
        Ok(priced)
    }

    pub(super) fn load_chain(&mut self, from: Vertex, link: Link, cx: &mut Context) -> Result<()> {
        let chains = self.priced_chains(Side::Backward, link.vertex, cx)?;
        let mut parallel = chains.iter().filter(|(chain, _)| chain.end == from);
        self.load_whole(&parallel.nth(link.nth as usize).ok_or_else(unstable_condition)?.0);
        Ok(())
    }

    pub(super) fn load_whole(&mut self, chain: &Chain) {
        self.step.copy_from_slice(&chain.elements);
    }
}
