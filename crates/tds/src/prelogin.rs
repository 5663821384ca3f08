//! PRELOGIN (MS-TDS 2.2.6.5): the first message each way, which settles encryption and MARS.

use crate::error::{ProtocolError, Result};
use crate::login::ServerVersion;
use crate::reader::Reader;

const VERSION: u8 = 0x00;
const ENCRYPTION: u8 = 0x01;
const INSTANCE: u8 = 0x02;
const THREAD_ID: u8 = 0x03;
const MARS: u8 = 0x04;
const TERMINATOR: u8 = 0xFF;

/// An option's token, offset and length.
const OPTION_LENGTH: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encryption {
    /// TLS for the LOGIN7 message alone.
    Off = 0,
    On = 1,
    NotSupported = 2,
    Required = 3,
}

impl Encryption {
    /// What a server with a certificate answers to this wish of a client's.
    pub fn answer(self, is_required: bool) -> Self {
        match self {
            Self::On | Self::Required => Self::On,
            Self::Off | Self::NotSupported if is_required => Self::Required,
            Self::Off | Self::NotSupported => self,
        }
    }
}

/// The options that matter to us, in either direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Prelogin {
    pub encryption: Encryption,
    pub mars: bool,
}

impl Prelogin {
    pub fn decode(message: &[u8]) -> Result<Self> {
        let mut prelogin = Self { encryption: Encryption::NotSupported, mars: false };
        let mut options = Reader::new(message);
        loop {
            let token = options.u8()?;
            if token == TERMINATOR {
                return Ok(prelogin);
            }
            let offset = usize::from(u16::from_be_bytes(options.array()?));
            let length = usize::from(u16::from_be_bytes(options.array()?));
            let data = message.get(offset..offset + length).ok_or(ProtocolError::Truncated)?;
            match (token, data) {
                (ENCRYPTION, &[value, ..]) => prelogin.encryption = decode_encryption(value)?,
                (MARS, &[value, ..]) => prelogin.mars = value == 1,
                _ => {}
            }
        }
    }

    /// The server's side of the exchange.
    pub fn encode(&self, server: ServerVersion) -> Vec<u8> {
        let [major, minor, build_high, build_low] = server.to_bytes();
        let options: [(u8, &[u8]); 5] = [
            (VERSION, &[major, minor, build_high, build_low, 0, 0]),
            (ENCRYPTION, &[self.encryption as u8]),
            (INSTANCE, &[0]),
            (THREAD_ID, &[]),
            (MARS, &[u8::from(self.mars)]),
        ];
        let mut out = Vec::new();
        let mut offset = options.len() * OPTION_LENGTH + 1;
        for (token, data) in options {
            out.push(token);
            out.extend_from_slice(&(offset as u16).to_be_bytes());
            out.extend_from_slice(&(data.len() as u16).to_be_bytes());
            offset += data.len();
        }
        out.push(TERMINATOR);
        out.extend(options.iter().flat_map(|(_, data)| *data));
        out
    }
}

fn decode_encryption(value: u8) -> Result<Encryption> {
    Ok(match value {
        0 => Encryption::Off,
        1 => Encryption::On,
        // Some drivers use 4 for strict encryption, inside which the option has no meaning.
        2 | 4 => Encryption::NotSupported,
        3 => Encryption::Required,
        0x80.. => return Err(ProtocolError::Unsupported("Logging in with a client certificate")),
        _ => return Err(ProtocolError::invalid("encryption option", value)),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::hex;

    /// MS-TDS 4.1.
    const REQUEST: &str = "00 00 1A 00 06 01 00 20 00 01 02 00 21 00 01 03 00 22 00 04 04 00 26 00 01 FF
                           09 00 00 00 00 00 01 00 B8 0D 00 00 01";

    #[test]
    fn the_specification_example_decodes() {
        assert_eq!(Prelogin::decode(&hex(REQUEST)), Ok(Prelogin { encryption: Encryption::On, mars: true }));
    }

    #[test]
    fn every_shorter_message_is_refused() {
        let request = hex(REQUEST);
        for length in 0..request.len() {
            assert_eq!(Prelogin::decode(&request[..length]), Err(ProtocolError::Truncated));
        }
    }

    #[test]
    fn the_reply_names_the_server_version() {
        let reply = Prelogin { encryption: Encryption::Required, mars: false };
        assert_eq!(
            reply.encode(ServerVersion { major: 16, minor: 0, build: 4135 }),
            hex("00 00 1A 00 06 01 00 20 00 01 02 00 21 00 01 03 00 22 00 00 04 00 22 00 01 FF
                 10 00 10 27 00 00 03 00 00")
        );
    }

    #[test]
    fn the_server_answers_each_wish() {
        use Encryption::{NotSupported, Off, On, Required};
        let wishes = [Off, On, NotSupported, Required];
        assert_eq!(wishes.map(|wish| wish.answer(false)), [Off, On, NotSupported, On]);
        assert_eq!(wishes.map(|wish| wish.answer(true)), [Required, On, Required, On]);
    }
}
