//! Path searches in plans: the logical node, the rules that narrow it, and its physical form.

mod demands;
mod describe;
mod lower;
mod narrow;
mod own_target;
mod physical;
mod search;
mod stored;

pub(crate) use demands::optimize;
pub(crate) use lower::lower;
pub(crate) use narrow::push_filter;
pub use physical::*;
pub use search::*;
