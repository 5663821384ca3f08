//! The errors of storing, loading and backing up the catalog.

hopsql_types::sql_errors! {
    damaged(detail) = 824, 24, 2, Connection, "The catalog in the data folder is damaged: {detail}";
    sequence_exhausted(name) = 11728, 16, 1, Batch,
        "The sequence object '{name}' has reached its minimum or maximum value. Restart the sequence object to allow new values to be generated.";
    too_many(what) = 1835, 16, 1, Statement, "The number of {what} has reached the maximum allowed.";
}
