//! Binds names and types, rewrites plans and chooses access paths.
