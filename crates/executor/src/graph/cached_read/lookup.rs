//! The inner side of a join that finds rows by graph id, as a MATCH does for each edge that it follows.

use std::sync::Arc;

use hopsql_catalog::GraphColumn;
use hopsql_planner::logical::Comparison;
use hopsql_planner::physical::{KeyTest, Read, Scalar, SeekKey};
use hopsql_types::{Batch, Result};

use crate::Context;
use crate::graph::cache::{ColumnImage, ColumnRecipe, Need};
use crate::operator::Producer;

/// The lookup at which a query asks for images, and the one at which it has the missing ones built.
const ASKS_AT: usize = 2;
const BUILDS_AT: usize = 16;
/// A wider row is not worth keeping in memory column by column.
const MOST_COLUMNS: usize = 4;

/// The outer column that the read seeks by, if it is a seek of one graph id.
pub(super) fn graph_id_sought(read: &Read) -> Option<&Scalar> {
    let [SeekKey { test: KeyTest::Compare(Comparison::Equal, id @ Scalar::Outer { .. }), .. }] =
        &read.seek[..]
    else {
        return None;
    };
    let key = read.table.index(read.index?)?.key_columns().next()?;
    let is_graph_id = read.table.column(key)?.graph == Some(GraphColumn::GraphId);
    (is_graph_id && (1..=MOST_COLUMNS).contains(&read.columns.len())).then_some(id)
}

pub(super) struct Lookup<'p, P> {
    read: &'p Read,
    id: &'p Scalar,
    positions: Vec<usize>,
    storage: P,
    /// One for each column, once they are in use.
    images: Option<Vec<Arc<ColumnImage>>>,
    lookups: usize,
    is_started: bool,
}

impl<'p, P> Lookup<'p, P> {
    pub(super) fn new(read: &'p Read, id: &'p Scalar, positions: Vec<usize>, storage: P) -> Self {
        Lookup { read, id, positions, storage, images: None, lookups: 0, is_started: false }
    }

    /// Takes the images if they are all there. Any that it has built are for later queries.
    fn find_images(&self, cx: &Context) -> Result<Option<Vec<Arc<ColumnImage>>>> {
        let (cache, mut images) = (cx.host.graph_cache(), Vec::new());
        for &position in &self.positions {
            let recipe = ColumnRecipe::new(&self.read.table, position);
            match cache.image(&recipe, &cx.view, Need::Few, &cx.cancel)? {
                Some(image) => images.push(image),
                None if self.lookups == BUILDS_AT => cache.prepare(&recipe, &cx.view),
                None => return Ok(None),
            }
        }
        Ok((images.len() == self.positions.len()).then_some(images))
    }
}

impl<P: Producer> Producer for Lookup<'_, P> {
    fn produce(&mut self, out: &mut Batch, wanted: usize, cx: &mut Context) -> Result<()> {
        let is_new = !std::mem::replace(&mut self.is_started, true);
        self.lookups += usize::from(is_new);
        if is_new && self.images.is_none() && matches!(self.lookups, ASKS_AT | BUILDS_AT) {
            self.images = self.find_images(cx)?;
        }
        let Some(images) = &self.images else { return self.storage.produce(out, wanted, cx) };
        if is_new
            && let Some(id) = cx.evaluate(self.id, &[])?.as_int()
            && let Some(first) = images[0].get(id)
        {
            out.push(first);
            out.push_row(images[1..].iter().map(|image| image.get(id).unwrap_or_default()));
            if let Some(filter) = &self.read.filter {
                let holds = cx.holds(filter, out.row(0));
                out.truncate(usize::from(matches!(holds, Ok(true))));
                holds?;
            }
        }
        Ok(())
    }

    fn rewind(&mut self) -> bool {
        self.is_started = false;
        self.storage.rewind()
    }
}
