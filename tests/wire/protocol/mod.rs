//! The protocol and the life of a connection. Expectations come from MS-TDS, MC-SMP and what drivers need.

mod attention;
mod bulk;
mod calls;
mod driver;
mod encryption;
mod limits;
mod load;
mod mars;

use std::io::{ErrorKind, Read};
use std::net::TcpStream;
use std::time::Duration;

use crate::waiting::{PATIENCE, eventually};

const SQL_BATCH: u8 = 0x01;
const RPC: u8 = 0x03;
const ATTENTION: u8 = 0x06;
const BULK_LOAD: u8 = 0x07;
const TRANSACTION_MANAGER: u8 = 0x0E;
const LOGIN7: u8 = 0x10;
const PRELOGIN: u8 = 0x12;

const END_OF_MESSAGE: u8 = 0x01;
const IGNORE: u8 = 0x02;

/// Long enough for a request to have started, in tests that pass either way.
const MOMENT: Duration = Duration::from_millis(100);

const ENDLESS_ROWS: &str = "SELECT value, REPLICATE('x', 1000) FROM GENERATE_SERIES(1, 2000000000)";
const ENDLESS_WAIT: &str = "WAITFOR DELAY '01:00'";

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn packet(packet_type: u8, status: u8, payload: &[u8]) -> Vec<u8> {
    let [high, low] = (payload.len() as u16 + 8).to_be_bytes();
    [&[packet_type, status, high, low, 0, 0, 1, 0], payload].concat()
}

/// A batch's payload, after an ALL_HEADERS with no header in it.
fn batch(sql: &str) -> Vec<u8> {
    [vec![4, 0, 0, 0], utf16(sql)].concat()
}

/// Reads and drops whatever the server still sends, and fails unless it then closes the socket.
#[track_caller]
fn assert_closes(socket: &mut TcpStream) {
    socket.set_read_timeout(Some(PATIENCE)).unwrap();
    if let Err(error) = socket.read_to_end(&mut Vec::new()) {
        assert_eq!(error.kind(), ErrorKind::ConnectionReset);
    }
}
