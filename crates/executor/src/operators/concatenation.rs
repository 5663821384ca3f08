//! UNION ALL. An input is started only when the one before it has ended.

use hopsql_planner::physical::Node;
use hopsql_types::{Batch, Result};

use crate::{Context, Operator, Rows, build};

pub struct Concatenation<'p> {
    waiting: std::slice::Iter<'p, Node>,
    current: Option<Rows<'p>>,
    expected: Option<usize>,
}

impl<'p> Concatenation<'p> {
    pub fn new(inputs: &'p [Node]) -> Self {
        Self { waiting: inputs.iter(), current: None, expected: None }
    }
}

impl Operator for Concatenation<'_> {
    fn next_batch(&mut self, cx: &mut Context) -> Result<Option<Batch>> {
        let expected = self.expected.take();
        loop {
            if let Some(current) = &mut self.current {
                if let Some(rows) = expected {
                    current.expect_at_most(rows);
                }
                if let Some(batch) = current.next_batch(cx)? {
                    return Ok(Some(batch));
                }
                self.current = None;
            }
            let Some(next) = self.waiting.next() else { return Ok(None) };
            self.current = Some(build(next, cx)?);
        }
    }

    fn expect_at_most(&mut self, rows: usize) {
        self.expected = Some(rows);
    }
}
