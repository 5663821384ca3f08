//! `+` on text or binary under CONCAT_NULL_YIELDS_NULL OFF.

use hopsql_types::{Arithmetic, Value};

use crate::site::Site;
use crate::{Argument, Call, CallOptions};

/// The concatenation as a call in which NULL counts as empty, unless both operands are NULL.
pub fn concatenate_past_nulls(concatenation: Arithmetic) -> Call {
    let Arithmetic { left, right, result, .. } = concatenation;
    let operands = [left, right].map(|ty| Argument::new(ty, true));
    let options = CallOptions { collation: result.collation, absent_on_null: None };
    let empty: Value = if result.kind.is_binary() { Vec::<u8>::new().into() } else { "".into() };
    let call = Site::new("+", &operands, options).evaluates(result, move |values, _| {
        match (&values[0], &values[1]) {
            (Value::Null, Value::Null) => Ok(Value::Null),
            (Value::Null, right) => concatenation.apply(&empty, right),
            (left, Value::Null) => concatenation.apply(left, &empty),
            (left, right) => concatenation.apply(left, right),
        }
    });
    call.seeing_nulls()
}
