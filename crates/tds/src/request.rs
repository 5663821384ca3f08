//! The requests that are read whole: SQL batch, RPC and transaction manager (MS-TDS 2.2.6.6 to 2.2.6.9).

use hopsql_types::text::decode_utf16le;

use crate::error::{ProtocolError, Result};
use crate::packet::PacketType;
use crate::reader::Reader;
use crate::rpc::Calls;

#[derive(Clone, Debug)]
pub enum Request<'a> {
    Batch(String),
    Rpc(Calls<'a>),
    Transaction(TransactionRequest),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TransactionRequest {
    Begin(NewTransaction),
    Commit { then_begin: Option<NewTransaction> },
    Rollback { name: String, then_begin: Option<NewTransaction> },
    Save { name: String },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NewTransaction {
    pub name: String,
    /// 0 keeps the session's level; 1 to 5 are READ UNCOMMITTED to SNAPSHOT.
    pub isolation_level: u8,
}

impl<'a> Request<'a> {
    /// Decodes the joined payloads of a message's packets.
    pub fn decode(packet_type: PacketType, message: &'a [u8]) -> Result<Self> {
        let mut reader = Reader::new(message);
        skip_all_headers(&mut reader)?;
        match packet_type {
            PacketType::SqlBatch if reader.rest().len() % 2 == 1 => Err(ProtocolError::Truncated),
            PacketType::SqlBatch => Ok(Self::Batch(decode_utf16le(reader.rest()))),
            PacketType::Rpc => Ok(Self::Rpc(Calls::new(reader))),
            PacketType::TransactionManager => decode_transaction_request(&mut reader).map(Self::Transaction),
            other => Err(ProtocolError::invalid("request type", other as u8)),
        }
    }
}

/// The headers name the transaction, which a session knows already, and ask for tracing and notifications.
fn skip_all_headers(reader: &mut Reader) -> Result<()> {
    let total = reader.u32()?;
    let rest = total.checked_sub(4).ok_or(ProtocolError::invalid("length of ALL_HEADERS", total))?;
    reader.bytes(rest as usize).map(drop)
}

fn decode_transaction_request(reader: &mut Reader) -> Result<TransactionRequest> {
    Ok(match reader.u16()? {
        0 | 1 | 6 => return Err(ProtocolError::Unsupported("A distributed transaction")),
        5 => TransactionRequest::Begin(new_transaction(reader)?),
        7 => {
            transaction_name(reader)?;
            TransactionRequest::Commit { then_begin: then_begin(reader)? }
        }
        8 => {
            TransactionRequest::Rollback { name: transaction_name(reader)?, then_begin: then_begin(reader)? }
        }
        9 => TransactionRequest::Save { name: savepoint_name(reader)? },
        other => return Err(ProtocolError::invalid("transaction manager request type", other)),
    })
}

/// Unlike other names, this one's length counts bytes.
fn transaction_name(reader: &mut Reader) -> Result<String> {
    reader.b_varbyte().map(decode_utf16le)
}

/// Drivers differ on whether this length counts bytes or characters; the name ends the message, which tells.
fn savepoint_name(reader: &mut Reader) -> Result<String> {
    match reader.rest() {
        [count, name @ ..] if name.len() == 2 * usize::from(*count) => reader.b_varchar(),
        _ => transaction_name(reader),
    }
}

fn new_transaction(reader: &mut Reader) -> Result<NewTransaction> {
    match reader.u8()? {
        isolation_level @ 0..=5 => Ok(NewTransaction { isolation_level, name: transaction_name(reader)? }),
        other => Err(ProtocolError::invalid("isolation level", other)),
    }
}

fn then_begin(reader: &mut Reader) -> Result<Option<NewTransaction>> {
    let begins_another = reader.u8()? & 1 != 0;
    begins_another.then(|| new_transaction(reader)).transpose()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::hex;

    const HEADERS: &str = "16 00 00 00 12 00 00 00 02 00 00 00 00 00 00 00 00 00 01 00 00 00";

    fn transaction(body: &str) -> Result<TransactionRequest> {
        match Request::decode(PacketType::TransactionManager, &hex(&format!("{HEADERS} {body}")))? {
            Request::Transaction(request) => Ok(request),
            other => panic!("{other:?}"),
        }
    }

    #[test]
    fn a_batch_follows_its_headers() {
        let message = hex(&format!("{HEADERS} 'PRINT(1)'"));
        let request = Request::decode(PacketType::SqlBatch, &message);
        assert!(matches!(request, Ok(Request::Batch(text)) if text == "PRINT(1)"));
        assert!(Request::decode(PacketType::SqlBatch, &message[..message.len() - 1]).is_err());
        assert!(Request::decode(PacketType::SqlBatch, &hex("FF FF FF FF 'x'")).is_err());
    }

    #[test]
    fn transaction_requests_decode() {
        let new = |name: &str, isolation_level| NewTransaction { name: name.into(), isolation_level };
        assert_eq!(transaction("05 00 02 04 'ab'"), Ok(TransactionRequest::Begin(new("ab", 2))));
        assert_eq!(
            transaction("07 00 00 01 00 00"),
            Ok(TransactionRequest::Commit { then_begin: Some(new("", 0)) })
        );
        assert_eq!(
            transaction("08 00 02 's' 00"),
            Ok(TransactionRequest::Rollback { name: "s".into(), then_begin: None })
        );
        assert_eq!(transaction("09 00 02 's'"), Ok(TransactionRequest::Save { name: "s".into() }));
        assert_eq!(transaction("09 00 02 'st'"), Ok(TransactionRequest::Save { name: "st".into() }));
        assert_eq!(transaction("06 00"), Err(ProtocolError::Unsupported("A distributed transaction")));
        assert_eq!(transaction("05 00 06 00"), Err(ProtocolError::invalid("isolation level", 6u8)));
    }
}
