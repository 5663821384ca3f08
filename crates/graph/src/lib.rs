//! In-memory adjacency and path searches on plain integers.
