//! The errors and warnings of running a query.

pub use hopsql_types::errors::{
    invalid_percentile, invalid_row_count, invalid_tile_count, negative_row_count,
};

use hopsql_types::SqlError;

hopsql_types::sql_errors! {
    several_values() = 512, 16, 1, Statement,
        "Subquery returned more than 1 value. This is not permitted when the subquery follows =, !=, <, <= , >, >= or when the subquery is used as an expression.";
    recursion_exhausted(limit) = 530, 16, 1, Statement,
        "The statement terminated. The maximum recursion {limit} has been exhausted before statement completion.";
    invalid_percent() = 1031, 15, 1, Statement, "Percent values must be between 0 and 100.";
    negative_offset() = 10742, 15, 1, Statement, "The offset specified in a OFFSET clause may not be negative.";
    invalid_offset() = 10743, 15, 1, Statement, "The number of rows provided for a OFFSET clause must be an integer.";
    negative_lag() = 8730, 16, 1, Statement, "Offset parameter for Lag and Lead functions cannot be a negative value.";

    overflow_warning() = 3606, 0, 1, Statement, "Arithmetic overflow occurred.";
    division_warning() = 3607, 0, 1, Statement, "Division by zero occurred.";
    null_eliminated() = 8153, 0, 1, Statement, "Warning: Null value is eliminated by an aggregate or other SET operation.";
}

/// Whether the error comes from the values in a row, so that it does not matter unless that row does. A
/// cancellation, a lock that was refused, a lack of memory or a failed read matters wherever it happens.
pub fn is_about_data(error: &SqlError) -> bool {
    const LOCK_TIMEOUT: i32 = 1222;
    const SNAPSHOT_CONFLICTS: [i32; 2] = [3960, 3961];
    const INTERNAL: i32 = 8624;
    error.severity == 16
        && !error.is_cancelled()
        && !hopsql_storage::is_restart(error)
        && !matches!(error.number, LOCK_TIMEOUT | INTERNAL)
        && !SNAPSHOT_CONFLICTS.contains(&error.number)
}
