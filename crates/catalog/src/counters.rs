//! The numbers that are given out at once and that no rollback takes back: object ids and sequence values.

use hopsql_storage::Store;
use hopsql_types::{Decimal, Result, Value};

use crate::{Database, DatabaseId, ObjectId, Sequence, errors};

/// Low ids keep the keys of edges short. Old scripts take those up to 255 or so for system objects.
const FIRST_OBJECT_ID: i128 = 1001;

/// As in SQL Server, where a new database's `@@DBTS` is 2000.
pub const FIRST_ROW_VERSION: i128 = 2001;

impl Database {
    /// An id that the database has never used, so that an edge into a dropped table never finds another.
    /// Only tempdb, which has no edges, starts over when it runs out.
    pub fn new_object_id(&self, store: &Store) -> Result<ObjectId> {
        loop {
            let id = store.update_counter(self.object_ids, |last| match last {
                Some(last) if last < i128::from(i32::MAX) => Ok(last + 1),
                Some(_) if self.id != DatabaseId::TEMPDB => Err(errors::too_many("objects")),
                _ => Ok(FIRST_OBJECT_ID),
            })?;
            let id = ObjectId(id as i32);
            if self.object(id).is_none() && self.table_of_constraint(id).is_none() {
                return Ok(id);
            }
        }
    }
}

impl Sequence {
    /// `NEXT VALUE FOR`.
    pub fn next_value(&self, store: &Store) -> Result<Value> {
        let next = store.update_counter(self.counter, |last| {
            self.after(last).ok_or_else(|| errors::sequence_exhausted(&self.name))
        })?;
        Ok(self.value(next))
    }

    /// The number that follows `last`; `None` if the sequence is exhausted.
    pub fn after(&self, last: Option<i128>) -> Option<i128> {
        let Some(last) = last else { return Some(self.start) };
        let next =
            last.checked_add(self.increment).filter(|next| (self.minimum..=self.maximum).contains(next));
        next.or(self.cycles.then_some(if self.increment > 0 { self.minimum } else { self.maximum }))
    }

    /// One of its numbers as a value of its type.
    pub fn value(&self, number: i128) -> Value {
        if self.sql_type.kind.is_decimal() {
            Decimal::new(number, 0).into()
        } else {
            Value::Int(number as i64)
        }
    }
}
