//! Each limit from both sides, and bytes that are not the protocol.

use std::io::Write;

use hopsql_testkit::{Client, PASSWORD, Server};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::*;

#[test]
fn a_request_past_the_size_limit_is_refused_and_the_connection_goes_on() {
    let server = Server::builder().env("HOPSQL_MAX_MESSAGE_SIZE", "64KiB").start();
    let mut client = server.connect();
    // The test client's headers take 22 bytes.
    let longest = format!("{:1$}", "SELECT 1", (65536 - 22) / 2);
    assert_eq!(client.int(&longest), 1);
    for request in [format!("{longest} "), longest.repeat(100)] {
        let reply = client.batch(&request);
        assert_eq!(reply.error_numbers(), [4002]);
        assert!(reply.errors()[0].text.contains("65536 bytes"));
    }
    assert_eq!(client.int("SELECT 2"), 2);
}

#[test]
fn all_requests_together_are_held_to_eight_of_the_largest() {
    let server = Server::builder().env("HOPSQL_MAX_MESSAGE_SIZE", "1MiB").start();
    let large = |sql: String| format!("{sql}{}", " ".repeat(500_000));
    let waiting = [(); 8].map(|()| {
        let mut client = server.connect();
        client.send_batch(&large(format!("RAISERROR('started', 0, 1) WITH NOWAIT; {ENDLESS_WAIT}")));
        assert!(client.reply_within(PATIENCE));
        client
    });
    let mut client = server.connect();
    assert_eq!(client.batch(&large("SELECT 1".into())).error_numbers(), [701]);
    assert_eq!(client.int("SELECT 1"), 1);
    drop(waiting);
    eventually(|| client.batch(&large("SELECT 1".into())).errors().is_empty());
}

#[test]
fn a_connection_past_the_limit_is_told_so_until_another_closes() {
    let server = Server::builder().env("HOPSQL_MAX_CONNECTIONS", "2").start();
    let log_in = || Client::connect(server.address(), "sa", PASSWORD, "");
    let (first, _second) = (server.connect(), server.connect());
    assert_eq!(log_in().err().unwrap().error_numbers(), [17809]);
    drop(first);
    eventually(|| log_in().is_ok());
}

#[test]
fn a_login_must_end_in_time_however_its_bytes_trickle() {
    let server = Server::builder().env("HOPSQL_LOGIN_TIMEOUT", "4").start();
    let mut logged_in = server.connect();
    let [mut silent, mut trickling] = [(); 2].map(|()| TcpStream::connect(server.address()).unwrap());
    eventually(|| trickling.write_all(&packet(PRELOGIN, 0, &[0])).is_err());
    assert_closes(&mut silent);
    assert_eq!(logged_in.int("SELECT 1"), 1);
}

#[test]
fn before_the_login_anything_else_closes_the_connection() {
    let server = Server::builder().env("HOPSQL_LOGIN_TIMEOUT", "3600").start();
    let cases = [
        b"GET / HTTP/1.1\r\n\r\n".to_vec(),
        packet(SQL_BATCH, END_OF_MESSAGE, &batch("SELECT 1")),
        packet(PRELOGIN, END_OF_MESSAGE, &[0, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF]),
        packet(LOGIN7, END_OF_MESSAGE, &[0xFF; 100]),
        packet(PRELOGIN, 0, &[0; 4000]).repeat(33),
        vec![0x16, 3, 3, 0, 4, 9, 0, 0, 0],
    ];
    for bytes in cases {
        let mut socket = TcpStream::connect(server.address()).unwrap();
        socket.write_all(&bytes).unwrap();
        assert_closes(&mut socket);
    }
    assert_eq!(server.connect().int("SELECT 1"), 1);
}

#[test]
fn broken_framing_closes_only_its_own_connection() {
    let server = Server::start();
    let mut other = server.connect();
    let cases = [
        vec![SQL_BATCH, END_OF_MESSAGE, 0, 7, 0, 0, 1, 0],
        packet(0x63, END_OF_MESSAGE, &[]),
        packet(LOGIN7, END_OF_MESSAGE, &[]),
        [packet(SQL_BATCH, 0, &batch("SELECT")), packet(RPC, END_OF_MESSAGE, &[])].concat(),
    ];
    for bytes in cases {
        let mut client = server.connect();
        client.socket().write_all(&bytes).unwrap();
        assert_closes(client.socket());
    }
    assert_eq!(other.int("SELECT 1"), 1);
}

#[test]
fn random_bytes_in_a_sound_packet_get_an_error_and_nothing_worse() {
    let server = Server::start();
    let mut client = server.connect();
    let mut random = StdRng::seed_from_u64(1);
    for _ in 0..500 {
        let packet_type = [RPC, TRANSACTION_MANAGER, BULK_LOAD][random.random_range(0..3)];
        let noise = (0..random.random_range(0..40)).map(|_| random.random::<u8>());
        let body: Vec<u8> = [0xFF, 0xFF, 12, 0, 0, 0, 0, 0].into_iter().chain(noise).collect();
        client.send_request(packet_type, &body).unwrap();
        assert!(!client.read_reply().errors().is_empty(), "{packet_type}: {body:02X?}");
    }
    assert_eq!(client.int("SELECT 1"), 1);
}

#[test]
fn a_port_in_use_is_a_plain_message() {
    let server = Server::start();
    let log = Server::builder().env("HOPSQL_LISTEN", server.address().to_string()).try_start().err().unwrap();
    assert!(
        log.contains(&format!("cannot listen on {}: the port is already in use", server.address())),
        "{log}"
    );
}
