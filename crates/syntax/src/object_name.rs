//! Names that arrive as text at run time, such as the argument of OBJECT_ID or the name in an RPC.

use crate::ast::ObjectName;

/// `name` in brackets, so that it parses back as itself whatever it holds.
pub fn quote_name(name: &str) -> String {
    format!("[{}]", name.replace(']', "]]"))
}

/// Splits `text` at its dots into one to four parts, as PARSENAME does. Unlike in a statement, a part
/// needs no brackets to hold spaces or to be a keyword: `dbo.Order Details`.
pub fn parse_object_name(text: &str) -> Option<ObjectName> {
    let mut parts = Vec::new();
    let mut rest = text;
    loop {
        let (part, after) = split_part(rest)?;
        parts.push(part);
        match after.strip_prefix('.') {
            Some(next) if parts.len() < 4 => rest = next,
            None if after.is_empty() => break,
            _ => return None,
        }
    }
    let mut next = || parts.pop().filter(|part| !part.is_empty());
    Some(ObjectName { name: next()?, schema: next(), database: next(), server: next() })
}

/// The first part, unquoted, and the text after it.
fn split_part(text: &str) -> Option<(String, &str)> {
    let close = match text.chars().next() {
        Some('[') => ']',
        Some('"') => '"',
        _ => {
            let (part, rest) = text.split_at(text.find('.').unwrap_or(text.len()));
            return Some((part.trim_end().to_owned(), rest));
        }
    };
    let (mut part, mut rest) = (String::new(), &text[1..]);
    loop {
        let (piece, after) = rest.split_once(close)?;
        part.push_str(piece);
        let Some(escaped) = after.strip_prefix(close) else { return Some((part, after.trim_start())) };
        part.push(close);
        rest = escaped;
    }
}
