//! Packets (MS-TDS 2.2.3): every message travels as one or more of them, the last one marked.

use bytes::{Buf, Bytes, BytesMut};

use crate::error::{ProtocolError, Result};

pub const HEADER_LENGTH: usize = 8;
/// The packet size until the login has agreed on another.
pub const DEFAULT_PACKET_SIZE: usize = 4096;
pub const MIN_PACKET_SIZE: usize = 512;
pub const MAX_PACKET_SIZE: usize = 32767;

const END_OF_MESSAGE: u8 = 0x01;
const IGNORE: u8 = 0x02;
const RESET_CONNECTION: u8 = 0x08;
const RESET_CONNECTION_SKIP_TRANSACTION: u8 = 0x10;

/// The kind of message that a packet belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PacketType {
    SqlBatch = 0x01,
    Rpc = 0x03,
    TabularResult = 0x04,
    Attention = 0x06,
    BulkLoad = 0x07,
    TransactionManager = 0x0E,
    Login7 = 0x10,
    Prelogin = 0x12,
}

impl PacketType {
    fn decode(byte: u8) -> Result<Self> {
        Ok(match byte {
            0x01 => Self::SqlBatch,
            0x03 => Self::Rpc,
            0x04 => Self::TabularResult,
            0x06 => Self::Attention,
            0x07 => Self::BulkLoad,
            0x0E => Self::TransactionManager,
            0x10 => Self::Login7,
            0x12 => Self::Prelogin,
            _ => return Err(ProtocolError::invalid("packet type", byte)),
        })
    }
}

/// What a pool asks for when it hands a connection to its next user.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reset {
    Everything,
    KeepTransaction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PacketHeader {
    pub packet_type: PacketType,
    status: u8,
    pub payload_length: usize,
}

impl PacketHeader {
    pub fn decode(bytes: &[u8; HEADER_LENGTH]) -> Result<Self> {
        let packet_type = PacketType::decode(bytes[0])?;
        let length = u16::from_be_bytes([bytes[2], bytes[3]]);
        let payload_length = usize::from(length)
            .checked_sub(HEADER_LENGTH)
            .ok_or(ProtocolError::invalid("packet length", length))?;
        Ok(Self { packet_type, status: bytes[1], payload_length })
    }

    pub fn ends_message(&self) -> bool {
        self.status & END_OF_MESSAGE != 0
    }

    /// The client gave up part way through sending the message.
    pub fn abandons_message(&self) -> bool {
        self.status & IGNORE != 0
    }

    /// Meaningful in a message's first packet only.
    pub fn reset(&self) -> Option<Reset> {
        if self.status & RESET_CONNECTION != 0 {
            Some(Reset::Everything)
        } else if self.status & RESET_CONNECTION_SKIP_TRANSACTION != 0 {
            Some(Reset::KeepTransaction)
        } else {
            None
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Packet {
    pub header: PacketHeader,
    pub payload: Bytes,
}

impl Packet {
    /// Takes the first packet out of `input`, or returns `None` if it has not all arrived.
    pub fn split_from(input: &mut BytesMut) -> Result<Option<Self>> {
        let Some(header) = input.first_chunk() else { return Ok(None) };
        let header = PacketHeader::decode(header)?;
        if input.len() < HEADER_LENGTH + header.payload_length {
            return Ok(None);
        }
        input.advance(HEADER_LENGTH);
        Ok(Some(Self { header, payload: input.split_to(header.payload_length).freeze() }))
    }
}

/// Cuts outgoing messages into numbered packets.
#[derive(Clone, Debug)]
pub struct PacketWriter {
    packet_type: PacketType,
    payload_size: usize,
    session_id: u16,
    next_packet_id: u8,
}

impl PacketWriter {
    pub fn new(packet_type: PacketType, packet_size: usize, session_id: u16) -> Self {
        let payload_size = packet_size.clamp(MIN_PACKET_SIZE, MAX_PACKET_SIZE) - HEADER_LENGTH;
        Self { packet_type, payload_size, session_id, next_packet_id: 1 }
    }

    /// How many bytes of a message fill a packet.
    pub fn payload_size(&self) -> usize {
        self.payload_size
    }

    /// Appends `part` of a message to `out` as packets, all full but the last.
    pub fn write(&mut self, part: &[u8], ends_message: bool, out: &mut Vec<u8>) {
        let mut rest = part;
        loop {
            let (payload, after) = rest.split_at(rest.len().min(self.payload_size));
            let is_last = ends_message && after.is_empty();
            out.extend_from_slice(&[self.packet_type as u8, if is_last { END_OF_MESSAGE } else { 0 }]);
            out.extend_from_slice(&((HEADER_LENGTH + payload.len()) as u16).to_be_bytes());
            out.extend_from_slice(&self.session_id.to_be_bytes());
            out.extend_from_slice(&[self.next_packet_id, 0]);
            out.extend_from_slice(payload);
            self.next_packet_id = if is_last { 1 } else { self.next_packet_id.wrapping_add(1) };
            if after.is_empty() {
                return;
            }
            rest = after;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::hex;

    #[test]
    fn a_packet_is_taken_only_once_it_is_whole() {
        let mut input = BytesMut::from(&hex("01 09 00 0A 00 00 01 00 41")[..]);
        assert_eq!(Packet::split_from(&mut input), Ok(None));
        input.extend_from_slice(&hex("00 06 01"));
        let packet = Packet::split_from(&mut input).unwrap().unwrap();
        assert_eq!(packet.header.packet_type, PacketType::SqlBatch);
        assert_eq!(packet.header.reset(), Some(Reset::Everything));
        assert!(packet.header.ends_message() && !packet.header.abandons_message());
        assert_eq!((&packet.payload[..], &input[..]), (&b"A\0"[..], &[6, 1][..]));
    }

    #[test]
    fn bad_headers_are_refused() {
        assert_eq!(PacketHeader::decode(b"GET / HT"), Err(ProtocolError::invalid("packet type", b'G')));
        assert_eq!(
            PacketHeader::decode(&[1, 1, 0, 7, 0, 0, 1, 0]),
            Err(ProtocolError::invalid("packet length", 7u8))
        );
    }

    #[test]
    fn packets_are_filled_and_numbered_from_one_in_each_message() {
        let mut writer = PacketWriter::new(PacketType::TabularResult, 512, 0x33);
        let mut out = Vec::new();
        writer.write(&[7; 505], true, &mut out);
        writer.write(&[9; 504], true, &mut out);
        assert_eq!(out[..8], hex("04 00 02 00 00 33 01 00"));
        assert_eq!(out[512..521], hex("04 01 00 09 00 33 02 00 07"));
        assert_eq!(out[521..529], hex("04 01 02 00 00 33 01 00"));
        assert_eq!(out.len(), 521 + 512);
    }
}
