//! SQLite's sqllogictest suite, each file in an empty database of its own.
//!
//! `HOPSQL_SQLLOGICTEST=select4` runs only the files whose path contains that text.

mod records;

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Instant;
use std::{env, fs, thread};

use hopsql_testkit::{Cell, Client, Reply, Server, data_set};
use md5::{Digest, Md5};

use records::{Expected, Order, Record};

const QUERIES: usize = 79_902;
const MISMATCHES_SHOWN_FOR_A_FILE: usize = 10;

#[derive(Default)]
struct Tally {
    queries: usize,
    statements: usize,
    mismatches: usize,
}

#[test]
fn every_record_matches() {
    let filter = env::var("HOPSQL_SQLLOGICTEST").unwrap_or_default();
    let mut files = test_files(&data_set("sqllogictest"));
    files.retain(|file| file.to_string_lossy().contains(&filter));
    assert!(!files.is_empty(), "no file matches {filter:?}");

    let server = Server::start();
    let waiting = Mutex::new(files.iter().enumerate());
    let next = || waiting.lock().unwrap().next();
    let tallies = Mutex::new(Vec::new());
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some((number, file)) = next() {
                    let tally = run_file(file, &mut server.create_database(&format!("logic{number}")));
                    tallies.lock().unwrap().push(tally);
                }
            });
        }
    });

    let tallies = tallies.into_inner().unwrap();
    let total = |count: fn(&Tally) -> usize| tallies.iter().map(count).sum::<usize>();
    let (queries, mismatches) = (total(|tally| tally.queries), total(|tally| tally.mismatches));
    println!("{queries} queries, {} statements, {mismatches} mismatches", total(|tally| tally.statements));
    assert_eq!(mismatches, 0);
    assert!(!filter.is_empty() || queries == QUERIES, "ran {queries} queries of {QUERIES}");
}

fn test_files(folder: &Path) -> Vec<PathBuf> {
    let mut entries: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    entries.sort();
    let within = |path: PathBuf| if path.is_dir() { test_files(&path) } else { vec![path] };
    entries
        .into_iter()
        .flat_map(within)
        .filter(|path| path.extension().is_some_and(|end| end == "test"))
        .collect()
}

fn run_file(file: &Path, client: &mut Client) -> Tally {
    let started = Instant::now();
    let mut tally = Tally::default();
    for record in records::parse(&fs::read_to_string(file).unwrap()) {
        match record.expected {
            Expected::Rows { .. } => tally.queries += 1,
            _ => tally.statements += 1,
        }
        if let Err(difference) = check(&record, client.batch(&record.sql)) {
            tally.mismatches += 1;
            if tally.mismatches <= MISMATCHES_SHOWN_FOR_A_FILE {
                println!("{}:{}\n{}\n{difference}\n", file.display(), record.line, record.sql);
            }
        }
    }
    println!(
        "{}: {} queries, {} mismatches, {:.1?}",
        file.display(),
        tally.queries,
        tally.mismatches,
        started.elapsed()
    );
    tally
}

fn check(record: &Record, reply: Reply) -> Result<(), String> {
    let error = reply.errors().first().map(|error| format!("Msg {}: {}", error.number, error.text));
    match (&record.expected, error) {
        (Expected::Success, None) | (Expected::Failure, Some(_)) => Ok(()),
        (Expected::Failure, None) => Err("expected an error".to_owned()),
        (_, Some(error)) => Err(error),
        (Expected::Rows { types, order, values: expected }, None) => {
            let mut actual = rendered(reply.into_rows(), types, *order)?;
            if matches!(&expected[..], [only] if only.contains(" values hashing to ")) {
                actual = vec![hashed(&actual)];
            }
            if actual == *expected {
                Ok(())
            } else {
                Err(format!("expected {expected:?}\n     got {actual:?}"))
            }
        }
    }
}

fn rendered(rows: Vec<Vec<Cell>>, types: &str, order: Order) -> Result<Vec<String>, String> {
    if let Some(row) = rows.first().filter(|row| row.len() != types.len()) {
        return Err(format!("expected {} columns, got {}", types.len(), row.len()));
    }
    let mut rows: Vec<Vec<String>> =
        rows.iter().map(|row| row.iter().zip(types.chars()).map(render).collect()).collect();
    if matches!(order, Order::ByRow) {
        rows.sort();
    }
    let mut values = rows.concat();
    if matches!(order, Order::ByValue) {
        values.sort();
    }
    Ok(values)
}

/// Renders by the record's type letter, whatever the column's own type.
fn render((cell, letter): (&Cell, char)) -> String {
    let number = match cell {
        Cell::Null => return "NULL".to_owned(),
        Cell::Int(value) if letter != 'R' => return value.to_string(),
        Cell::Int(value) => *value as f64,
        Cell::Real(value) => f64::from(*value),
        Cell::Float(value) => *value,
        Cell::Decimal(text) | Cell::Text(text) => text.trim().parse().unwrap_or(0.0),
        Cell::Binary(_) => 0.0,
    };
    match (letter, cell) {
        ('I', _) => (number as i64).to_string(),
        ('R', _) => format!("{number:.3}"),
        (_, Cell::Text(text)) if text.is_empty() => "(empty)".to_owned(),
        (_, Cell::Text(text) | Cell::Decimal(text)) => {
            text.replace(|character| !(' '..='~').contains(&character), "@")
        }
        _ => number.to_string(),
    }
}

fn hashed(values: &[String]) -> String {
    let mut hash = Md5::new();
    values.iter().for_each(|value| hash.update(format!("{value}\n")));
    format!("{} values hashing to {:x}", values.len(), hash.finalize())
}
