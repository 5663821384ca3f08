//! Seeded property tests: every search, over every kind of edge source, against brute force.

mod adjacency;
mod model;
mod searches;
mod subject;
