//! The public data sets and suites, run over the wire by `make conformance`.

mod graphs;
mod samples;
mod sqllogictest;
