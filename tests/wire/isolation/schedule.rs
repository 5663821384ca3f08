//! Runs the steps of several sessions in a fixed order.
//!
//! A step is `session: batch`, then after `=>` what it gives: `waits`, `error N`, or its rows as
//! `1 10, 2 20` (`none` for no row). Without `=>` it must give neither rows nor an error. A step with
//! no batch collects the reply that its session was waiting for.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use hopsql_testkit::{Cell, Client, Reply, Server};

pub const SETUP: &str = "
    ALTER DATABASE test SET ALLOW_SNAPSHOT_ISOLATION ON;
    CREATE TABLE t (k int PRIMARY KEY, v int);
    INSERT t VALUES (1, 10), (2, 20)";

/// With the table `t`, and each session in a transaction at the level.
#[track_caller]
pub fn at_level(level: &str, steps: &str) {
    run(SETUP, &format!("SET TRANSACTION ISOLATION LEVEL {level}; BEGIN TRAN"), steps);
}

/// `start` is run by each session before its first step.
#[track_caller]
pub fn run(setup: &str, start: &str, steps: &str) {
    let server = Server::start();
    let mut monitor = server.create_database("test");
    monitor.execute(setup);
    let mut sessions = BTreeMap::new();
    for step in steps.lines().map(str::trim).filter(|step| !step.is_empty()) {
        let (name, rest) = step.split_once(':').expect("a step names its session");
        let (batch, expected) = rest.split_once("=>").unwrap_or((rest, ""));
        let (client, id) = sessions.entry(name).or_insert_with(|| {
            let mut client = server.connect_to("test");
            let id = client.int(&format!("SELECT @@SPID; {start}"));
            (client, id)
        });
        if !batch.trim().is_empty() {
            client.send_batch(batch);
        }
        let outcome = match expected.trim() {
            "waits" if is_blocked(client, *id, &mut monitor) => "waits".to_owned(),
            _ if client.reply_within(Duration::from_secs(60)) => describe(client.read_reply()),
            _ => "no reply".to_owned(),
        };
        assert_eq!(outcome, expected.trim(), "in the step `{step}`");
    }
}

/// Asks the server, so that a slow machine is not taken for a lock.
fn is_blocked(client: &mut Client, id: i64, monitor: &mut Client) -> bool {
    let query = format!(
        "SELECT COUNT(*) FROM sys.dm_exec_requests WHERE session_id = {id} AND blocking_session_id > 0"
    );
    let start = Instant::now();
    while start.elapsed() < Duration::from_secs(60) && !client.reply_within(Duration::from_millis(2)) {
        if monitor.int(&query) == 1 {
            return true;
        }
    }
    false
}

fn describe(reply: Reply) -> String {
    if let Some(number) = reply.error_numbers().first() {
        return format!("error {number}");
    }
    if reply.result_sets().next().is_none() {
        return String::new();
    }
    let rows: Vec<_> = reply.into_rows().iter().map(|row| Cell::join(row).replace(" | ", " ")).collect();
    if rows.is_empty() { "none".to_owned() } else { rows.join(", ") }
}
