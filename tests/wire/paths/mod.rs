//! Path searches over the wire: seeded properties against brute force, limits, and the guide's examples.

mod fixed;
mod guide;
mod limits;
mod model;
mod plans;
mod properties;
mod query;
