//! A connection's state: batches, variables, procedures and the plan cache.
