//! LOGIN7 (MS-TDS 2.2.6.4), and the versions and features that it settles.

use hopsql_types::text::decode_utf16le;

use crate::error::{ProtocolError, Result};
use crate::packet::{DEFAULT_PACKET_SIZE, MAX_PACKET_SIZE, MIN_PACKET_SIZE};
use crate::reader::Reader;

/// Where each field's offset and length stand in the fixed part of the message.
const HOST_NAME: usize = 36;
const USER_NAME: usize = 40;
const PASSWORD: usize = 44;
const APP_NAME: usize = 48;
const EXTENSION: usize = 56;
const INTERFACE_NAME: usize = 60;
const LANGUAGE: usize = 64;
const DATABASE: usize = 68;
const ATTACH_FILE: usize = 82;

/// In OptionFlags2.
const INTEGRATED_SECURITY: u8 = 0x80;
/// In OptionFlags3.
const CHANGE_PASSWORD: u8 = 0x01;
const HAS_EXTENSION: u8 = 0x10;

const FEDERATED_AUTHENTICATION: u8 = 0x02;
pub(crate) const UTF8_SUPPORT: u8 = 0x0A;
pub(crate) const FEATURE_TERMINATOR: u8 = 0xFF;

const LONGEST_NAME: u16 = 128;

/// The product version that a server reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ServerVersion {
    pub major: u8,
    pub minor: u8,
    pub build: u16,
}

impl ServerVersion {
    pub(crate) fn to_bytes(self) -> [u8; 4] {
        let [high, low] = self.build.to_be_bytes();
        [self.major, self.minor, high, low]
    }
}

/// A version of the token stream. TDS 8 changes only when TLS starts, and has 7.4's tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u32)]
pub enum TdsVersion {
    /// Too old to serve; we speak just enough of it to say so.
    V7_1 = 0x7100_0001,
    V7_2 = 0x7209_0002,
    /// Adds the date and time types.
    V7_3A = 0x730A_0003,
    /// Adds NBCROW.
    V7_3B = 0x730B_0003,
    V7_4 = 0x7400_0004,
}

impl TdsVersion {
    /// The newest version that both we and a client that asks for `number` know.
    fn agree(number: u32) -> Self {
        const TDS_8: u32 = 0x0800_0000;
        let newest_first = [Self::V7_4, Self::V7_3B, Self::V7_3A, Self::V7_2];
        let found = newest_first.into_iter().find(|&version| number >> 16 >= version as u32 >> 16);
        if number == TDS_8 { Self::V7_4 } else { found.unwrap_or(Self::V7_1) }
    }
}

/// What a client can read, which decides how tokens and values are written for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Capabilities {
    pub version: TdsVersion,
    /// It asked for the UTF8_SUPPORT feature.
    pub utf8: bool,
}

/// Has no `Debug`, so that the password cannot reach a log.
#[derive(Clone)]
pub struct Login7 {
    pub capabilities: Capabilities,
    /// What the client asked for, brought into the allowed range.
    pub packet_size: usize,
    pub process_id: u32,
    pub host_name: String,
    pub user_name: String,
    pub password: String,
    pub app_name: String,
    pub interface_name: String,
    pub language: String,
    pub database: String,
    /// Something that the login asks for and we lack, named for an error message.
    pub unsupported: Option<&'static str>,
}

impl Login7 {
    pub fn decode(message: &[u8]) -> Result<Self> {
        let mut fixed = Reader::new(message);
        let _length = fixed.u32()?;
        let version = TdsVersion::agree(fixed.u32()?);
        let packet_size = match fixed.u32()? as usize {
            0 => DEFAULT_PACKET_SIZE,
            size => size.clamp(MIN_PACKET_SIZE, MAX_PACKET_SIZE),
        };
        let [_program_version, process_id, _connection_id] = [fixed.u32()?, fixed.u32()?, fixed.u32()?];
        let [_flags1, flags2, _type_flags, flags3] = fixed.array()?;

        let has_features = version == TdsVersion::V7_4 && flags3 & HAS_EXTENSION != 0;
        let features = if has_features { feature_ids(message)? } else { Vec::new() };
        let unsupported = if version == TdsVersion::V7_1 {
            Some("A TDS version older than 7.2")
        } else if flags2 & INTEGRATED_SECURITY != 0 {
            Some("Windows authentication")
        } else if features.contains(&FEDERATED_AUTHENTICATION) {
            Some("Microsoft Entra authentication")
        } else if flags3 & CHANGE_PASSWORD != 0 {
            Some("Changing a password while logging in")
        } else if locate(message, ATTACH_FILE)?.1 != 0 {
            Some("AttachDbFilename")
        } else {
            None
        };

        let text = |field| name_bytes(message, field).map(decode_utf16le);
        let password: Vec<u8> =
            name_bytes(message, PASSWORD)?.iter().map(|byte| (byte ^ 0xA5).rotate_left(4)).collect();
        Ok(Self {
            capabilities: Capabilities { version, utf8: features.contains(&UTF8_SUPPORT) },
            packet_size,
            process_id,
            host_name: text(HOST_NAME)?,
            user_name: text(USER_NAME)?,
            password: decode_utf16le(&password),
            app_name: text(APP_NAME)?,
            interface_name: text(INTERFACE_NAME)?,
            language: text(LANGUAGE)?,
            database: text(DATABASE)?,
            unsupported,
        })
    }
}

fn reader_at(message: &[u8], offset: usize) -> Result<Reader<'_>> {
    message.get(offset..).map(Reader::new).ok_or(ProtocolError::Truncated)
}

/// A field's offset and length.
fn locate(message: &[u8], field: usize) -> Result<(usize, u16)> {
    let mut entry = reader_at(message, field)?;
    Ok((entry.u16()?.into(), entry.u16()?))
}

fn name_bytes(message: &[u8], field: usize) -> Result<&[u8]> {
    match locate(message, field)? {
        // The offset of an empty field may point anywhere.
        (_, 0) => Ok(&[]),
        (offset, units @ ..=LONGEST_NAME) => reader_at(message, offset)?.bytes(2 * usize::from(units)),
        (_, units) => Err(ProtocolError::invalid("length of a login field", units)),
    }
}

fn feature_ids(message: &[u8]) -> Result<Vec<u8>> {
    let mut ids = Vec::new();
    let (pointer, 4..) = locate(message, EXTENSION)? else { return Ok(ids) };
    let offset = reader_at(message, pointer)?.u32()?;
    if offset == 0 {
        return Ok(ids);
    }
    let mut features = reader_at(message, offset as usize)?;
    loop {
        let id = features.u8()?;
        if id == FEATURE_TERMINATOR {
            return Ok(ids);
        }
        let length = features.u32()?;
        features.bytes(length as usize)?;
        ids.push(id);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::hex;

    /// TDS 7.4, user `sa`, password `pw`, database `db`, features 01 (empty) and 0A.
    const LOGIN: &str = "7E 00 00 00 04 00 00 74 00 00 00 00 00 00 00 07 39 30 00 00 00 00 00 00 E0 03 00 10
        00 00 00 00 09 04 00 00 5E 00 01 00 60 00 02 00 64 00 02 00 68 00 00 00 68 00 00 00 68 00 04 00
        FF FF 00 00 6C 00 00 00 6C 00 02 00 00 00 00 00 00 00 70 00 00 00 70 00 00 00 70 00 00 00 00 00 00 00
        'h' 'sa' A2 A5 D2 A5 70 00 00 00 'db' 01 00 00 00 00 0A 01 00 00 00 01 FF";

    fn decode_with(offset: usize, bytes: &[u8]) -> Result<Login7> {
        let mut message = hex(LOGIN);
        message[offset..offset + bytes.len()].copy_from_slice(bytes);
        Login7::decode(&message)
    }

    #[test]
    fn a_login_decodes() {
        let login = Login7::decode(&hex(LOGIN)).unwrap();
        assert_eq!(login.capabilities, Capabilities { version: TdsVersion::V7_4, utf8: true });
        assert_eq!(
            [login.host_name, login.user_name, login.password, login.database],
            ["h", "sa", "pw", "db"]
        );
        assert_eq!((login.packet_size, login.process_id, login.unsupported), (4096, 12345, None));
    }

    #[test]
    fn every_shorter_message_is_refused() {
        let message = hex(LOGIN);
        assert!((0..message.len()).all(|length| Login7::decode(&message[..length]).is_err()));
    }

    #[test]
    fn the_newest_common_version_is_chosen() {
        use TdsVersion::{V7_1, V7_2, V7_3A, V7_3B, V7_4};
        let asked =
            [0x7000_0000, 0x7100_0001, 0x7209_0002, 0x730A_0003, 0x730B_0003, 0x7500_0005, 0x0800_0000];
        assert_eq!(asked.map(TdsVersion::agree), [V7_1, V7_1, V7_2, V7_3A, V7_3B, V7_4, V7_4]);
    }

    #[test]
    fn the_packet_size_is_kept_in_range() {
        assert_eq!(decode_with(8, &[1, 0, 0, 0]).unwrap().packet_size, 512);
        assert_eq!(decode_with(8, &[0xFF; 4]).unwrap().packet_size, 32767);
    }

    #[test]
    fn other_kinds_of_authentication_are_named() {
        assert_eq!(decode_with(25, &[0x83]).unwrap().unsupported, Some("Windows authentication"));
        assert_eq!(decode_with(0x70, &[0x02]).unwrap().unsupported, Some("Microsoft Entra authentication"));
    }
}
