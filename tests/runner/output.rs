//! A reply as the lines that a script expects.

use hopsql_testkit::{Cell, Column, Done, Event, Message, Reply, ResultSet};

use crate::script::Step;

/// "Changed database context" and "Changed language setting" would only clutter scripts.
const CONTEXT_CHANGED: [i32; 2] = [5701, 5703];

pub fn render(reply: &Reply, step: &Step) -> Vec<String> {
    let mut lines = Vec::new();
    for event in &reply.events {
        match event {
            Event::ResultSet(set) => lines.extend(result_set(set, step)),
            Event::Message(message) if !CONTEXT_CHANGED.contains(&message.number) => {
                lines.push(message_line(message, step))
            }
            Event::Done(done) if step.has("tokens") => lines.push(done_line(done)),
            Event::Done(Done { row_count: Some(count), .. }) if step.has("counts") => {
                lines.push(format!("({count} affected)"))
            }
            Event::ReturnStatus(status) if step.has("tokens") => lines.push(format!("RETURNSTATUS {status}")),
            Event::EnvChange(kind) if step.has("tokens") => lines.push(format!("ENVCHANGE {kind}")),
            _ => {}
        }
    }
    lines.iter().map(|line| printable(line)).collect()
}

fn result_set(set: &ResultSet, step: &Step) -> Vec<String> {
    let mut rows: Vec<String> =
        set.rows.iter().map(|row| Cell::join(&row.iter().map(quoted).collect::<Vec<_>>())).collect();
    if step.has("unordered") {
        rows.sort();
    }
    let headings: Vec<String> = set.columns.iter().map(|column| heading(column, step)).collect();
    rows.insert(0, headings.join(" | "));
    rows
}

/// Quotes the text that would otherwise be invisible or taken for NULL.
fn quoted(cell: &Cell) -> Cell {
    match cell {
        Cell::Text(text) if text.is_empty() || text == "NULL" || text.ends_with(' ') => {
            Cell::Text(format!("'{text}'"))
        }
        other => other.clone(),
    }
}

fn heading(column: &Column, step: &Step) -> String {
    let mut heading = if column.name.is_empty() { "?".to_owned() } else { column.name.clone() };
    if step.has("types") || step.has("nullable") {
        heading = format!("{heading} {}", column.sql_type);
    }
    if step.has("nullable") {
        heading += if column.flags & 1 == 1 { " null" } else { " not null" };
    }
    heading
}

fn message_line(message: &Message, step: &Step) -> String {
    let Message { number, severity, state, text, procedure, line } = message;
    if *number == 0 {
        return format!("Print: {text}");
    }
    if step.has("numbers") {
        return format!("Msg {number}");
    }
    let place = match (step.has("lines"), procedure.as_str()) {
        (false, _) => String::new(),
        (true, "") => format!(", Line {line}"),
        (true, _) => format!(", Procedure {procedure}, Line {line}"),
    };
    format!("Msg {number}, Level {severity}, State {state}{place}: {text}")
}

fn done_line(done: &Done) -> String {
    let token = ["DONE", "DONEPROC", "DONEINPROC"][usize::from(done.token - 0xFD)];
    let count = done.row_count.map(|count| format!(" count={count}")).unwrap_or_default();
    format!("{token} status={:#x} command={}{count}", done.status, done.command)
}

/// Keeps the line one line, and hides the random suffix of a graph column's or index's name.
fn printable(line: &str) -> String {
    let is_suffix =
        |text: &str| text.bytes().take_while(|byte| matches!(byte, b'0'..=b'9' | b'A'..=b'F')).count() == 32;
    let parts = line.split('_').enumerate().map(|(position, part)| match position > 0 && is_suffix(part) {
        true => format!("<hex>{}", &part[32..]),
        false => part.to_owned(),
    });
    let line = parts.collect::<Vec<_>>().join("_");
    line.replace('\r', "\\r").replace('\n', "\\n").replace('\t', "\\t").replace('\0', "\\0")
}
