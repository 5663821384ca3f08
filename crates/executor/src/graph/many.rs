//! Searches from many anchors at once, for queries that ask only where paths end and how long they are.

use hopsql_graph::{Entry, Plain, Reach, SOURCES_AT_ONCE, reach_from_many};
use hopsql_types::{Batch, Reservation, Result, Value};

use super::aggregates::Aggregates;
use super::anchors::Anchors;
use super::errors::of_search;
use super::steps::Steps;
use crate::Context;

/// Fewer anchors, or searches that are deep or reach little, share too little work.
const FEWEST_ANCHORS: usize = 8;
const MOST_LEVELS: u32 = 24;
const LEAST_SHARE_REACHED: usize = 8;

/// What some groups of anchors reached, and how much of that has been made into rows.
pub(super) struct Many {
    /// The columns that each anchor passes on.
    anchors: Batch,
    groups: Vec<Vec<Reach>>,
    group: usize,
    next: usize,
    _memory: Reservation,
}

impl Many {
    /// Searches from the next anchors together, if the `tree` of the last one suggests that this pays.
    pub(super) fn search(
        tree: &[Entry],
        limits: Limits,
        anchors: &mut Anchors,
        steps: &mut Steps,
        cx: &mut Context,
    ) -> Result<Option<Many>> {
        let Some(graph) = steps.plain() else { return Ok(None) };
        let levels = tree.last().map_or(0, |entry| entry.hops);
        if levels > MOST_LEVELS || tree.len() < graph.vertex_count() / LEAST_SHARE_REACHED {
            return Ok(None);
        }
        let count =
            anchors.read_ahead(limits.threads * SOURCES_AT_ONCE, cx)?.min(limits.threads * SOURCES_AT_ONCE);
        // Two masks for each vertex, and an entry for it in each level.
        let bytes = count.div_ceil(SOURCES_AT_ONCE)
            * graph.vertex_count()
            * size_of::<Reach>()
            * (1 + levels as usize);
        let Some(memory) = cx.memory.reserve(bytes).ok().filter(|_| count >= FEWEST_ANCHORS) else {
            return Ok(None);
        };
        let (mut passed, mut sources) = (Batch::new(limits.passed), Vec::new());
        for _ in 0..count {
            if let Some(anchor) = anchors.take(&mut steps.topology, cx)?
                && let Some(source) = steps.topology.vertex(anchor.node)
            {
                passed.push_row(anchor.passed.iter().cloned());
                sources.push(source);
            }
        }
        Many::run(&graph, &sources, limits.max_hops, passed, memory, cx).map(Some)
    }

    fn run(
        graph: &Plain,
        sources: &[u32],
        max_hops: u32,
        anchors: Batch,
        mut memory: Reservation,
        cx: &Context,
    ) -> Result<Many> {
        let cancel = &cx.cancel;
        let groups = reach_from_many(graph, sources, max_hops, &|| Ok(cancel.check()?)).map_err(of_search)?;
        memory.resize(groups.iter().map(|reached| size_of_val(&reached[..])).sum())?;
        Ok(Many { anchors, groups, group: 0, next: 0, _memory: memory })
    }

    /// Adds rows until the batch has at least `rows`. Returns false when there are no more.
    pub(super) fn fill(
        &mut self,
        batch: &mut Batch,
        rows: usize,
        aggregates: &Aggregates,
        steps: &mut Steps,
        cx: &mut Context,
    ) -> Result<bool> {
        let mut values: Vec<Value> = Vec::new();
        while batch.len() < rows {
            let Some(group) = self.groups.get(self.group) else { return Ok(false) };
            let Some(&Reach { vertex, hops, mut sources }) = group.get(self.next) else {
                (self.group, self.next) = (self.group + 1, 0);
                continue;
            };
            self.next += 1;
            if !steps.can_end(vertex, cx)? {
                continue;
            }
            values.clear();
            aggregates.push_by_end(vertex, hops, &mut values, steps, cx)?;
            while sources != 0 {
                let anchor =
                    self.anchors.row(self.group * SOURCES_AT_ONCE + sources.trailing_zeros() as usize);
                anchor.iter().chain(&values).for_each(|value| batch.push(value.clone()));
                batch.end_row();
                sources &= sources - 1;
            }
        }
        Ok(true)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub(super) threads: usize,
    pub(super) max_hops: u32,
    /// How many columns an anchor passes on.
    pub(super) passed: usize,
}
