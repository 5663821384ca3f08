//! Serves ordinary reads of graph tables from column images, where a graph query would otherwise spend longer
//! on them than on its search.

mod lookup;
mod scan;

use hopsql_planner::logical::{ScanColumn, TableHints, TableSource};
use hopsql_planner::physical::{Node, Read};
use hopsql_storage::Isolation;
use hopsql_types::Result;

use crate::operator::{Producer, batched};
use crate::{Context, Rows};

/// A smaller table is read from storage in about the time that a search takes.
const FEWEST_ROWS: u64 = 1000;

/// The operator for `read`, given the one that reads `storage`.
pub(crate) fn with_images<'p>(
    node: &Node,
    read: &'p Read,
    storage: impl Producer + 'p,
    cx: &mut Context,
) -> Result<Rows<'p>> {
    let Some(positions) = positions(read, cx) else { return Ok(batched(node, storage)) };
    if let Some(id) = lookup::graph_id_sought(read) {
        return Ok(batched(node, lookup::Lookup::new(read, id, positions, storage)));
    }
    Ok(match scan::Matches::find(read, positions, cx)? {
        Some(matches) => batched(node, matches),
        None => batched(node, storage),
    })
}

/// The positions in the table of the read's columns, if it is of a large graph table and locks no rows.
fn positions(read: &Read, cx: &Context) -> Option<Vec<usize>> {
    let applies = read.table.is_graph()
        && matches!(read.source, TableSource::Database(_))
        && read.hints == TableHints::default()
        && matches!(cx.view.isolation(), Isolation::ReadCommitted | Isolation::Snapshot)
        && cx.view.row_count(read.table.data) >= FEWEST_ROWS;
    let position = |column: &ScanColumn| match column {
        ScanColumn::Stored(position) => Some(*position),
        ScanColumn::Locator => None,
    };
    applies.then(|| read.columns.iter().map(position).collect())?
}
