//! Cancels, hang-ups, slow readers and shutdown.

use std::io::Write;

use hopsql_testkit::{Client, Server};

use super::*;

fn statuses(client: &mut Client) -> Vec<u16> {
    client.read_reply().dones().map(|done| done.status).collect()
}

#[test]
fn a_cancelled_request_ends_with_an_error_and_the_acknowledgement_is_a_message_of_its_own() {
    let server = Server::start();
    let mut client = server.connect();
    client.send_batch(ENDLESS_WAIT);
    assert!(!client.reply_within(MOMENT));
    client.send_message(ATTENTION, &[]).unwrap();
    assert_eq!(statuses(&mut client), [0x02]);
    assert_eq!(statuses(&mut client), [0x20]);
    assert_eq!(client.int("SELECT 1"), 1);
}

#[test]
fn an_attention_while_idle_keeps_the_transaction_and_spares_the_next_request() {
    let server = Server::start();
    let mut client = server.connect();
    client.execute("BEGIN TRAN");
    client.send_message(ATTENTION, &[]).unwrap();
    assert_eq!(statuses(&mut client), [0x20]);
    assert_eq!(client.int("WAITFOR DELAY '00:00:00.020'; SELECT @@TRANCOUNT"), 1);
}

#[test]
fn an_attention_racing_with_the_end_of_a_request_never_strikes_the_next() {
    let server = Server::start();
    let mut client = server.connect();
    for round in 0..100 {
        client.send_batch(&format!("WAITFOR DELAY '00:00:00.{:03}'", round % 12));
        std::thread::sleep(Duration::from_millis(round % 7));
        client.cancel();
        assert_eq!(client.int(&format!("SELECT {round}")), round as i64);
    }
}

#[test]
fn every_kind_of_long_request_can_be_cancelled() {
    let server = Server::start();
    let mut holder = server.create_database("test");
    holder.execute("CREATE TABLE t (a int); INSERT t VALUES (1); BEGIN TRAN; UPDATE t SET a = 2");
    let mut client = server.connect_to("test");
    let requests = [
        ENDLESS_ROWS,
        "SET NOCOUNT ON; EXEC ('WHILE 1 = 1 CONTINUE')",
        "SELECT COUNT_BIG(*) FROM GENERATE_SERIES(1, 2000000000) AS a, GENERATE_SERIES(1, 1000) AS b \
         WHERE a.value % 7 < b.value",
        "UPDATE t SET a = 3",
    ];
    for request in requests {
        client.send_batch(request);
        std::thread::sleep(MOMENT);
        assert_eq!(client.cancel().error_numbers(), [0; 0], "{request}");
        assert_eq!(client.int("SELECT a FROM t"), 1);
    }
}

#[test]
fn a_message_that_the_client_takes_back_is_not_run() {
    let server = Server::start();
    let mut client = server.connect();
    let start = packet(SQL_BATCH, 0, &batch("CREATE TABLE #t (a int)"));
    client
        .socket()
        .write_all(&[&start[..], &packet(SQL_BATCH, END_OF_MESSAGE | IGNORE, &[])].concat())
        .unwrap();
    assert_eq!(statuses(&mut client), [0x02]);
    client.socket().write_all(&start).unwrap();
    client.cancel();
    assert_eq!(client.lines("SELECT OBJECT_ID('tempdb..#t')"), ["NULL"]);
}

#[test]
fn a_hang_up_rolls_back_and_frees_locks_whatever_the_session_was_doing() {
    let server = Server::start();
    let mut other = server.create_database("test");
    other.execute("CREATE TABLE t (a int); INSERT t VALUES (0)");
    for (round, request) in (1..).zip(["", ENDLESS_WAIT, ENDLESS_ROWS]) {
        let mut client = server.connect_to("test");
        client.execute("BEGIN TRAN; UPDATE t SET a = 100");
        client.send_batch(request);
        std::thread::sleep(MOMENT);
        drop(client);
        assert_eq!(other.int("UPDATE t SET a += 1 OUTPUT inserted.a"), round, "{request}");
    }
}

#[test]
fn kill_closes_an_idle_connection_and_one_that_is_not_reading() {
    let server = Server::start();
    for request in ["", ENDLESS_ROWS] {
        let mut victim = server.connect();
        let session = victim.int("SELECT @@SPID");
        victim.send_batch(request);
        std::thread::sleep(MOMENT);
        server.connect().execute(&format!("KILL {session}"));
        assert_closes(victim.socket());
    }
}

#[test]
fn a_client_that_does_not_read_holds_up_nobody_and_costs_little_memory() {
    let server = Server::start();
    let (mut slow, mut other) = (server.connect(), server.connect());
    let before = server.resident_bytes();
    slow.send_batch(ENDLESS_ROWS);
    assert!(slow.reply_within(PATIENCE));
    for _ in 0..10 {
        assert_eq!(other.int("WAITFOR DELAY '00:00:00.100'; SELECT 1"), 1);
    }
    let growth = server.resident_bytes().saturating_sub(before);
    assert!(growth < 24 << 20, "the server grew by {growth} bytes");
}

#[test]
fn nowait_sends_a_message_before_its_batch_ends() {
    let server = Server::start();
    let mut client = server.connect();
    client.send_batch(&format!("RAISERROR('early', 0, 1) WITH NOWAIT; {ENDLESS_WAIT}"));
    let (payload, ends_message) = client.read_packet().unwrap();
    assert!(!ends_message && payload.windows(10).any(|bytes| bytes == utf16("early")));
}

#[test]
fn the_server_stops_cleanly_whatever_its_clients_are_doing() {
    let mut server = Server::start();
    let mut clients = ["BEGIN TRAN", ENDLESS_WAIT, ENDLESS_ROWS].map(|request| {
        let mut client = server.connect();
        client.send_batch(request);
        client
    });
    let mut silent = TcpStream::connect(server.address()).unwrap();
    std::thread::sleep(MOMENT);
    assert!(server.stop().success());
    assert_closes(&mut silent);
    clients.iter_mut().for_each(|client| assert_closes(client.socket()));
}
