//! The T-SQL dialect, grammar and syntax tree.
