//! Properties and edge cases that are easier to reach here than over the wire. The values that users see are
//! in the scripts under `tests/scripts/types`.

mod calendar;
mod collations;
mod decimals;
mod like;
mod order;
mod resources;
mod samples;
mod storage_forms;
