//! MARS frame by frame: windows, parked replies, and closing a stream.

use std::io::Write;

use hopsql_testkit::{PASSWORD, Server};

use super::*;

const SYN: u8 = 1;
const ACK: u8 = 2;
const FIN: u8 = 4;
const DATA: u8 = 8;

/// About 250 packets, which is more than a stream parks in memory.
const MANY_ROWS: &str = "SELECT REPLICATE('x', 1000) FROM GENERATE_SERIES(1, 1000)";

struct Mars(TcpStream);

struct Frame {
    kind: u8,
    stream: u8,
    packet: Vec<u8>,
}

impl Mars {
    fn connect(server: &Server) -> Mars {
        let mut socket = TcpStream::connect(server.address()).unwrap();
        socket.set_read_timeout(Some(PATIENCE)).unwrap();
        // No encryption, and MARS.
        let prelogin = vec![1, 0, 11, 0, 1, 4, 0, 12, 0, 1, 0xFF, 2, 1];
        let mut login = vec![0; 94];
        login[4..8].copy_from_slice(&[4, 0, 0, 0x74]);
        login[40..48].copy_from_slice(&[94, 0, 2, 0, 98, 0, PASSWORD.len() as u8, 0]);
        login.extend(
            utf16("sa").into_iter().chain(utf16(PASSWORD).iter().map(|byte| byte.rotate_left(4) ^ 0xA5)),
        );
        for (packet_type, payload) in [(PRELOGIN, prelogin), (LOGIN7, login)] {
            socket.write_all(&packet(packet_type, END_OF_MESSAGE, &payload)).unwrap();
            let mut header = [0; 8];
            socket.read_exact(&mut header).unwrap();
            socket
                .read_exact(&mut vec![0; usize::from(u16::from_be_bytes([header[2], header[3]])) - 8])
                .unwrap();
        }
        Mars(socket)
    }

    fn send(&mut self, kind: u8, stream: u8, sequence: u32, window: u32, packet: &[u8]) {
        let numbers = [16 + packet.len() as u32, sequence, window].map(u32::to_le_bytes).concat();
        self.0.write_all(&[&[0x53, kind, stream, 0], &numbers[..], packet].concat()).unwrap();
    }

    /// Opens a stream with a window of four packets, and sends a batch on it.
    fn start(&mut self, stream: u8, sql: &str) {
        self.send(SYN, stream, 0, 4, &[]);
        self.send(DATA, stream, 1, 4, &packet(SQL_BATCH, END_OF_MESSAGE, &batch(sql)));
    }

    /// The next frame other than an ACK.
    fn frame(&mut self) -> Frame {
        let mut header = [0; 16];
        self.0.read_exact(&mut header).unwrap();
        let mut packet = vec![0; usize::from(u16::from_le_bytes([header[4], header[5]])) - 16];
        self.0.read_exact(&mut packet).unwrap();
        if header[1] == ACK { self.frame() } else { Frame { kind: header[1], stream: header[2], packet } }
    }

    fn skip_packets(&mut self, stream: u8, count: usize) {
        for _ in 0..count {
            let frame = self.frame();
            assert_eq!((frame.kind, frame.stream), (DATA, stream));
        }
    }

    /// Reads to the end of a message, which must be all that arrives.
    fn message(&mut self, stream: u8) -> Vec<u8> {
        let mut message = Vec::new();
        loop {
            let frame = self.frame();
            assert_eq!((frame.kind, frame.stream), (DATA, stream));
            message.extend(&frame.packet[8..]);
            if frame.packet[1] & END_OF_MESSAGE != 0 {
                return message;
            }
        }
    }
}

/// The status and row count of the DONE that ends a message.
fn last_done(message: &[u8]) -> (u8, u64) {
    let done = &message[message.len() - 13..];
    (done[1], u64::from_le_bytes(done[5..].try_into().unwrap()))
}

#[test]
fn a_closed_window_parks_a_reply_while_another_stream_is_answered() {
    let server = Server::start();
    let mut mars = Mars::connect(&server);
    mars.start(0, MANY_ROWS);
    mars.skip_packets(0, 4);
    mars.start(1, "SELECT 1");
    assert_eq!(last_done(&mars.message(1)), (0x10, 1));

    mars.send(ACK, 0, 1, 1000, &[]);
    let rest = mars.message(0);
    assert_eq!(last_done(&rest), (0x10, 1000));
    assert!(rest.len() + 4 * 4088 > 1000 * 1003);
}

#[test]
fn an_attention_cancels_only_its_own_stream() {
    let server = Server::start();
    let mut mars = Mars::connect(&server);
    mars.start(0, ENDLESS_WAIT);
    mars.start(1, "SELECT 1");
    mars.send(DATA, 0, 2, 4, &packet(ATTENTION, END_OF_MESSAGE, &[]));
    let replies = [0, 1, 0].map(|stream| last_done(&mars.message(stream)));
    assert_eq!(replies, [(0x02, 0), (0x10, 1), (0x20, 0)]);
}

#[test]
fn closing_a_stream_stops_its_query_and_frees_its_id() {
    let server = Server::start();
    let mut mars = Mars::connect(&server);
    mars.start(0, ENDLESS_ROWS);
    mars.skip_packets(0, 4);
    mars.send(FIN, 0, 1, 4, &[]);
    assert_eq!(mars.frame().kind, FIN);
    mars.start(0, "SELECT 1");
    assert_eq!(last_done(&mars.message(0)), (0x10, 1));
}

#[test]
fn a_frame_that_breaks_the_rules_closes_the_connection() {
    let server = Server::start();
    let attention = packet(ATTENTION, END_OF_MESSAGE, &[]);
    for (kind, stream, sequence, packet) in
        [(DATA, 9, 1, &attention[..]), (DATA, 0, 2, &attention), (SYN, 0, 0, &[])]
    {
        let mut mars = Mars::connect(&server);
        mars.send(SYN, 0, 0, 4, &[]);
        mars.send(kind, stream, sequence, 4, packet);
        assert_closes(&mut mars.0);
    }
}
