//! Starts servers and talks TDS to them, for tests.
