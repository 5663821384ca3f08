//! The Session Multiplex Protocol (MC-SMP), which carries MARS: several streams of packets on one
//! connection, each with a window that says how many packets its receiver will take.

use bytes::{Buf, BytesMut};

use crate::error::{ProtocolError, Result};
use crate::packet::{self, Packet};

pub const HEADER_LENGTH: usize = 16;
/// The packets that either side may send on a new stream before it hears from the other.
pub const INITIAL_WINDOW: u32 = 4;

const SIGNATURE: u8 = 0x53;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Syn = 0x01,
    Ack = 0x02,
    Fin = 0x04,
    Data = 0x08,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    pub kind: Kind,
    pub stream: u16,
    /// The length of the one TDS packet that follows a `Data` header; otherwise 0.
    pub payload_length: usize,
    /// The number of the sender's latest `Data` frame, from 1.
    pub sequence: u32,
    /// The highest sequence number that the sender will accept.
    pub window: u32,
}

impl Header {
    pub fn decode(bytes: &[u8; HEADER_LENGTH]) -> Result<Self> {
        let mut fields = &bytes[..];
        let signature = fields.get_u8();
        if signature != SIGNATURE {
            return Err(ProtocolError::invalid("SMP signature", signature));
        }
        let kind = match fields.get_u8() {
            0x01 => Kind::Syn,
            0x02 => Kind::Ack,
            0x04 => Kind::Fin,
            0x08 => Kind::Data,
            other => return Err(ProtocolError::invalid("SMP flags value", other)),
        };
        let stream = fields.get_u16_le();
        let length = fields.get_u32_le();
        let allowed = if kind == Kind::Data { packet::HEADER_LENGTH..=usize::from(u16::MAX) } else { 0..=0 };
        let payload_length = (length as usize)
            .checked_sub(HEADER_LENGTH)
            .filter(|length| allowed.contains(length))
            .ok_or(ProtocolError::invalid("SMP length", length))?;
        Ok(Self { kind, stream, payload_length, sequence: fields.get_u32_le(), window: fields.get_u32_le() })
    }

    pub fn encode(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(&[SIGNATURE, self.kind as u8]);
        out.extend_from_slice(&self.stream.to_le_bytes());
        out.extend_from_slice(&((HEADER_LENGTH + self.payload_length) as u32).to_le_bytes());
        out.extend_from_slice(&self.sequence.to_le_bytes());
        out.extend_from_slice(&self.window.to_le_bytes());
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    pub header: Header,
    /// Present in `Data` frames.
    pub packet: Option<Packet>,
}

impl Frame {
    /// Takes the first frame out of `input`, or returns `None` if it has not all arrived.
    pub fn split_from(input: &mut BytesMut) -> Result<Option<Self>> {
        let Some(header) = input.first_chunk() else { return Ok(None) };
        let header = Header::decode(header)?;
        if input.len() < HEADER_LENGTH + header.payload_length {
            return Ok(None);
        }
        input.advance(HEADER_LENGTH);
        let mut payload = input.split_to(header.payload_length);
        let packet = Packet::split_from(&mut payload)?;
        if !payload.is_empty() {
            return Err(ProtocolError::invalid("SMP payload length", header.payload_length as u64));
        }
        Ok(Some(Self { header, packet }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::PacketType;
    use crate::testing::hex;

    fn split(text: &str) -> Result<Option<Frame>> {
        Frame::split_from(&mut BytesMut::from(&hex(text)[..]))
    }

    #[test]
    fn a_syn_opens_a_stream() {
        let bytes = "53 01 05 00 10 00 00 00 00 00 00 00 04 00 00 00";
        let header = Header { kind: Kind::Syn, stream: 5, payload_length: 0, sequence: 0, window: 4 };
        assert_eq!(split(bytes), Ok(Some(Frame { header, packet: None })));
        let mut out = Vec::new();
        header.encode(&mut out);
        assert_eq!(out, hex(bytes));
    }

    #[test]
    fn a_data_frame_holds_exactly_one_packet() {
        let header = "53 08 00 00 18 00 00 00 01 00 00 00 04 00 00 00";
        assert_eq!(split(header), Ok(None));
        let frame = split(&format!("{header} 06 01 00 08 00 00 01 00")).unwrap().unwrap();
        assert_eq!(frame.packet.unwrap().header.packet_type, PacketType::Attention);
        assert!(split(&format!("{header} 06 01 00 09 00 00 01 00")).is_err());
    }

    #[test]
    fn a_huge_length_is_refused_before_its_bytes_arrive() {
        assert_eq!(
            split("53 08 00 00 FF FF FF FF 01 00 00 00 04 00 00 00"),
            Err(ProtocolError::invalid("SMP length", u32::MAX))
        );
    }
}
