//! Serves ordinary reads of node tables from column images.

use hopsql_catalog::TableKind;
use hopsql_planner::logical::{Comparison, ScanColumn, TableHints, TableSource};
use hopsql_planner::physical::{Read, Scalar};
use hopsql_storage::Isolation;
use hopsql_types::{Batch, Collation, Reservation, Result, Value, equal};

use super::cache::{ColumnRecipe, Need};
use super::stored::StoredTable;
use crate::{BATCH_ROWS, Context, Operator, Rows};

/// A smaller table is scanned in about the time that a search takes.
const FEWEST_ROWS: u64 = 1000;

/// Finds the rows of a node table with `column = value` by scanning that column's image. People name the ends
/// of a path by columns that have no index, and scanning the rows would take far longer than the search.
///
/// `None` if the read is not of that kind, or there is no image.
pub(crate) fn cached_scan<'p>(read: &'p Read, cx: &mut Context) -> Result<Option<Rows<'p>>> {
    if !read.seek.is_empty() || read.ordered || !can_use_images(read, cx) {
        return Ok(None);
    }
    let (Some(positions), Some(test)) = (positions(read), read.filter.as_ref().and_then(Equality::within))
    else {
        return Ok(None);
    };
    // An ordinary scan knows whether an error in the value is to be raised.
    let Ok(wanted) = cx.evaluate(test.value, &[]) else { return Ok(None) };
    let table = StoredTable::new(&read.table, Need::Few, cx)?;
    let recipe = ColumnRecipe::new(&read.table, positions[test.column]);
    let Some(image) = cx.host.graph_cache().image(&recipe, &table.view, Need::Now, &cx.cancel)? else {
        return Ok(None);
    };
    let (mut ids, mut row) = (Vec::new(), vec![Value::Null; positions.len()]);
    image.try_for_each(|id, value| {
        let matches = match test.key {
            Scalar::Column(_) => equal(value, &wanted, test.collation),
            converted => {
                row[test.column] = value.clone();
                cx.evaluate(converted, &row).map_or(true, |value| equal(&value, &wanted, test.collation))
            }
        };
        ids.extend(matches.then_some(id));
        cx.cancel.check()
    })?;
    ids.sort_unstable();
    let memory = cx.memory.reserve(size_of_val(&ids[..]))?;
    Ok(Some(Box::new(RowsById { read, positions, table, ids: ids.into_iter(), _memory: memory })))
}

/// Whether the read is of a large graph table, and takes no locks on rows.
fn can_use_images(read: &Read, cx: &Context) -> bool {
    read.table.kind == TableKind::Node
        && matches!(read.source, TableSource::Database(_))
        && read.hints == TableHints::default()
        && matches!(cx.view.isolation(), Isolation::ReadCommitted | Isolation::Snapshot)
        && cx.view.row_count(read.table.data) >= FEWEST_ROWS
}

fn positions(read: &Read) -> Option<Vec<usize>> {
    let position = |column: &ScanColumn| match column {
        ScanColumn::Stored(position) => Some(*position),
        ScanColumn::Locator => None,
    };
    read.columns.iter().map(position).collect()
}

/// `key = value`, where `key` is a column or a conversion of one, and `value` is the same for every row.
struct Equality<'p> {
    column: usize,
    key: &'p Scalar,
    value: &'p Scalar,
    collation: Collation,
}

impl<'p> Equality<'p> {
    /// One that holds wherever `condition` does.
    fn within(condition: &'p Scalar) -> Option<Equality<'p>> {
        match condition {
            Scalar::And(all) => all.iter().find_map(Equality::within),
            Scalar::Compare { op: Comparison::Equal, collation, left, right } => {
                [(left, right), (right, left)].into_iter().find_map(|(key, value)| {
                    match (unconverted(key), unconverted(value)) {
                        (&Scalar::Column(column), Scalar::Literal(_) | Scalar::Variable(_)) => {
                            Some(Equality { column, key, value, collation: *collation })
                        }
                        _ => None,
                    }
                })
            }
            _ => None,
        }
    }
}

fn unconverted(scalar: &Scalar) -> &Scalar {
    match scalar {
        Scalar::Convert(convert) if convert.style.is_none() => unconverted(&convert.operand),
        _ => scalar,
    }
}

struct RowsById<'p> {
    read: &'p Read,
    positions: Vec<usize>,
    table: StoredTable<'p>,
    ids: std::vec::IntoIter<i64>,
    _memory: Reservation,
}

impl Operator for RowsById<'_> {
    fn next_batch(&mut self, cx: &mut Context) -> Result<Option<Batch>> {
        let mut batch = Batch::new(self.positions.len());
        while batch.is_empty() && self.ids.len() > 0 {
            cx.cancel.check()?;
            for id in self.ids.by_ref().take(BATCH_ROWS) {
                for &position in &self.positions {
                    batch.push(self.table.get(position, id, cx)?.unwrap_or_default());
                }
                batch.end_row();
            }
            if let Some(filter) = &self.read.filter {
                batch.try_retain(|row| cx.holds(filter, row))?;
            }
        }
        Ok(Some(batch).filter(|batch| !batch.is_empty()))
    }
}
