//! The names under which `#temp` tables are kept in tempdb: as in SQL Server, the user's name padded with
//! underscores to 116 characters and then 12 hexadecimal digits.

/// The longest name that a `#temp` table may have.
pub const MAX_LENGTH: usize = 116;

const DIGITS: usize = 12;

/// The name in tempdb of the table that a session calls `name`. `number` must be unique in the server.
pub fn with_suffix(name: &str, number: u64) -> String {
    format!("{name:_<MAX_LENGTH$}{number:0DIGITS$X}")
}

/// The name as the session wrote it, less any underscores that it ended with.
pub fn strip_suffix(stored: &str) -> &str {
    if stored.starts_with("##") || stored.chars().count() != MAX_LENGTH + DIGITS {
        return stored;
    }
    stored.get(..stored.len() - DIGITS).map_or(stored, |padded| padded.trim_end_matches('_'))
}
