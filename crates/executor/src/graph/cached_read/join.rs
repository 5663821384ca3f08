//! Joins a whole batch of outer rows to the nodes or edges whose graph ids they hold.
//!
//! The rows lie far apart in their images. Fetched together they wait for memory together, and the inner side is
//! not started anew for each.

use hopsql_planner::logical::JoinKind;
use hopsql_planner::physical::{Apply, NodeKind, Read, Scalar};
use hopsql_types::{Batch, Result, Value};

use super::lookup::{Finder, joined_key};
use super::rows::RowFinder;
use crate::Context;
use crate::operator::Input;
use crate::operators::push_pair;

pub(crate) struct JoinByGraphId<'p> {
    plan: &'p Apply,
    read: &'p Read,
    /// Of the graph id in an outer row.
    position: usize,
    finder: RowFinder<'p>,
    /// The inner rows that were found, end to end, and for each outer row whether it has one.
    inner: Vec<Value>,
    is_found: Vec<bool>,
}

impl<'p> JoinByGraphId<'p> {
    /// `None` unless the join is of that kind and the images are there.
    pub(crate) fn open(plan: &'p Apply, cx: &Context) -> Result<Option<Self>> {
        let Some(mut join) = Self::new(plan, cx) else { return Ok(None) };
        Ok(join.finder.open(false, cx)?.then_some(join))
    }

    fn new(plan: &'p Apply, cx: &Context) -> Option<Self> {
        // A profile counts the rows of the inner side, which would never run.
        let is_plain = matches!(plan.kind, JoinKind::Inner | JoinKind::Left)
            && plan.condition.is_none()
            && cx.profile.is_none();
        let (NodeKind::Read(read), true) = (&plan.inner.kind, is_plain) else { return None };
        let [Scalar::Outer { slot, .. }] = joined_key(read)?[..] else { return None };
        let position = plan.bindings.iter().find(|binding| binding.slot == *slot)?.position;
        let finder = RowFinder::new(read, &super::positions(read, cx)?)?;
        Some(Self { plan, read, position, finder, inner: Vec::new(), is_found: Vec::new() })
    }

    /// Joins the rows left in `outer`'s batch. False, with none taken, if an id is not an integer.
    pub(crate) fn join(&mut self, outer: &mut Input<'_>, out: &mut Batch, cx: &mut Context) -> Result<bool> {
        self.inner.clear();
        self.is_found.clear();
        for row in outer.rows_left() {
            self.is_found.push(match row[self.position] {
                Value::Int(id) => self.finder.find(id, &mut self.inner),
                Value::Null => false,
                _ => return Ok(false),
            });
        }
        let mut found = self.inner.chunks(self.read.columns.len());
        for (row, &is_found) in outer.take_rows().zip(&self.is_found) {
            let mut inner = if is_found { found.next() } else { None };
            if let Some((values, filter)) = inner.zip(self.read.filter.as_ref()) {
                cx.bind(&self.plan.bindings, row);
                inner = cx.holds(filter, values)?.then_some(values);
            }
            if inner.is_some() || self.plan.kind == JoinKind::Left {
                push_pair(out, &self.plan.output, row.len(), row, inner.unwrap_or_default());
            }
        }
        Ok(true)
    }
}
