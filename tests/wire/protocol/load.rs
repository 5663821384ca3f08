//! Many connections at once. `HOPSQL_LOAD_SECONDS=60` makes the run a long one.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use hopsql_testkit::{Client, Parameter, Server};

use super::*;

const BUSY: i32 = 64;

/// Reads and writes its own row until told to stop, and returns how many times.
fn work(mut client: Client, id: i32, stop: &AtomicBool) -> i64 {
    let statement = "UPDATE t SET n += 1 WHERE id = @id; SELECT n FROM t WHERE id = @id";
    let parameters =
        [("", Parameter::Text(statement)), ("", Parameter::Text("@id int")), ("", Parameter::Int(id))];
    let mut rounds = 0;
    while !stop.load(Ordering::Relaxed) {
        let reply = client.call("sp_executesql", &parameters);
        rounds += 1;
        assert_eq!(reply.error_numbers(), [0; 0]);
        assert_eq!(reply.into_rows()[0][0].int(), rounds);
    }
    rounds
}

#[test]
fn a_thousand_connections_with_64_busy_run_without_error_in_steady_memory() {
    let seconds = std::env::var("HOPSQL_LOAD_SECONDS").map_or(3, |text| text.parse().unwrap());
    // This process needs a descriptor for each connection too, and starting a server in it raises its limit.
    drop(hopsql::Server::ephemeral().unwrap());

    let server = Server::start();
    let mut first = server.create_database("test");
    first.execute(
        "CREATE TABLE t (id int PRIMARY KEY, n bigint); INSERT t SELECT value, 0 FROM GENERATE_SERIES(1, 64)",
    );
    let mut idle: Vec<_> = (BUSY + 1..1000).map(|_| server.connect_to("test")).collect();
    let busy: Vec<_> = (1..=BUSY).map(|id| (id, server.connect_to("test"))).collect();

    let stop = &AtomicBool::new(false);
    let (samples, rounds) = thread::scope(|scope| {
        let workers: Vec<_> =
            busy.into_iter().map(|(id, client)| scope.spawn(move || work(client, id, stop))).collect();
        let samples = [(); 6].map(|()| {
            thread::sleep(Duration::from_secs(seconds) / 6);
            server.resident_bytes() >> 20
        });
        stop.store(true, Ordering::Relaxed);
        (samples, workers.into_iter().map(|worker| worker.join().unwrap()).sum::<i64>())
    });
    println!("{rounds} requests in {seconds} s; resident MiB: {samples:?}");

    assert_eq!(first.int("SELECT SUM(n) FROM t"), rounds);
    assert!(idle.iter_mut().all(|client| client.int("SELECT 1") == 1));
    // Storage's write buffers fill and empty, so memory is steady only to within their size.
    assert!(samples[5] <= samples[2] + 64, "resident MiB: {samples:?}");
}
