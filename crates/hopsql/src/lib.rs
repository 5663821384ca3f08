//! A database server that speaks TDS, T-SQL and SQL Graph.
