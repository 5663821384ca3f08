//! Seeded random queries, checked against two oracles that need no other database.
//!
//! A query must give the same rows with the optimiser off. And its rows must be those of its three parts: where
//! some condition is true, where it is false, and where it is unknown. No generated query may fail at all: each
//! division is guarded, so an error means that a rewrite moved it past its guard.
//!
//! `HOPSQL_GENERATED_QUERIES=200000` makes it a long run.

mod generator;
mod long_input;
mod scalars;
mod schema;

use std::sync::atomic::{AtomicU64, Ordering};
use std::{env, thread};

use hopsql_testkit::{Cell, Client, Server};

use generator::Generator;

const USUAL_QUERIES: u64 = 300;
const UNOPTIMIZED: &str = "OPTION (USE HINT('HOPSQL_DISABLE_OPTIMIZER'))";
const FAILURES_SHOWN: usize = 5;

#[test]
fn optimised_and_plain_plans_agree() {
    for_each_seed(|generator, client| {
        let (query, ordered_columns) = generator.statement();
        let hint = generator.hint();
        compare(client, &format!("{query} {hint}"), &format!("{query} {UNOPTIMIZED}"), ordered_columns)
    });
}

#[test]
fn a_query_is_the_union_of_its_true_false_and_unknown_parts() {
    for_each_seed(|generator, client| {
        let (query, condition) = generator.query_and_condition();
        let parts = format!(
            "{query} WHERE {condition} UNION ALL {query} WHERE NOT ({condition}) \
             UNION ALL {query} WHERE CASE WHEN {condition} THEN 1 WHEN NOT ({condition}) THEN 0 END IS NULL"
        );
        compare(client, &query, &parts, 0)
    });
}

/// `check` gives the number of rows that it compared.
fn for_each_seed(check: impl Fn(&mut Generator, &mut Client) -> Result<usize, String> + Sync) {
    let count = env::var("HOPSQL_GENERATED_QUERIES").map_or(USUAL_QUERIES, |count| count.parse().unwrap());
    let server = Server::start();
    server.create_database("generated").execute(&schema::script());
    let with_rows = AtomicU64::new(0);
    let run = |first: u64| {
        let mut client = server.connect_to("generated");
        let failure = |seed| match check(&mut Generator::new(seed), &mut client) {
            Ok(rows) => {
                with_rows.fetch_add(u64::from(rows > 0), Ordering::Relaxed);
                None
            }
            Err(failure) => Some(format!("seed {seed}: {failure}")),
        };
        (first..count).step_by(2).filter_map(failure).take(FAILURES_SHOWN).collect::<Vec<_>>()
    };
    let failures = thread::scope(|scope| {
        let odd = scope.spawn(|| run(1));
        [run(0), odd.join().unwrap()].concat()
    });
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
    let with_rows = with_rows.into_inner();
    println!("{count} queries agreed, {with_rows} of them on some rows");
    assert!(with_rows > count / 3, "most queries gave no rows, and so tested little");
}

/// Both must give the same rows, and the same sequence of values in their first `ordered_columns`.
fn compare(client: &mut Client, first: &str, second: &str, ordered_columns: usize) -> Result<usize, String> {
    let (mut a, mut b) = (rows(client, first)?, rows(client, second)?);
    let same_order = a.iter().zip(&b).all(|(a, b)| a[..ordered_columns] == b[..ordered_columns]);
    a.sort();
    b.sort();
    if same_order && a == b {
        return Ok(a.len());
    }
    let differing = a.iter().zip(&b).find(|(a, b)| a != b);
    Err(format!(
        "{first}\ngave {} rows, but\n{second}\ngave {}; first difference: {differing:?}",
        a.len(),
        b.len()
    ))
}

/// Text is in lower case, as either spelling may stand for a group.
fn rows(client: &mut Client, query: &str) -> Result<Vec<Vec<String>>, String> {
    let reply = client.batch(&format!("{} {query}", schema::VARIABLES));
    if let Some(error) = reply.errors().first() {
        return Err(format!("{query}\nMsg {}: {}", error.number, error.text));
    }
    let text = |cell: &Cell| format!("{cell:?}").to_lowercase();
    Ok(reply.into_rows().iter().map(|row| row.iter().map(text).collect()).collect())
}
