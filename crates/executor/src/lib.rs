//! Operators, expression evaluation, writes and constraint checks.
