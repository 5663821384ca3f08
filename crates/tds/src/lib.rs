//! The server's side of the Tabular Data Stream protocol (MS-TDS), versions 7.2 to 8, to and from bytes.
//! Nothing here touches a socket.
//!
//! ```text
//! client                                   server
//!   PRELOGIN        [Prelogin]       ->
//!                                    <-    PRELOGIN
//!   LOGIN7          [Login7]         ->
//!                                    <-    tokens       [token]
//!   batch, RPC or transaction manager
//!   request         [Request]        ->
//!   bulk load       [BulkDecoder]    ->
//!                                    <-    tokens, rows [token, RowEncoder]
//! ```
//!
//! Each message is cut into [`Packet`]s, and under MARS each packet travels in an [`smp::Frame`].
//! Decoders borrow from the message and allocate only for bytes that are really there, so a length or
//! a count from the wire cannot reserve memory.

mod bulk;
mod columns;
mod decode;
mod encode;
mod error;
mod login;
pub mod packet;
mod prelogin;
mod reader;
mod request;
mod rpc;
pub mod smp;
pub mod token;
mod type_info;
mod writer;

pub use bulk::BulkDecoder;
pub use columns::{RowEncoder, UnfitValue};
pub use error::ProtocolError;
pub use login::{Capabilities, Login7, ServerVersion, TdsVersion};
pub use packet::{Packet, PacketHeader, PacketType, PacketWriter, Reset};
pub use prelogin::{Encryption, Prelogin};
pub use request::{NewTransaction, Request, TransactionRequest};
pub use rpc::{Call, Calls, Parameter, ParameterValue, Table, TableColumn};

#[cfg(test)]
mod testing {
    /// The bytes of hex pairs; a word in single quotes stands for its UTF-16.
    pub(crate) fn hex(text: &str) -> Vec<u8> {
        let bytes_of = |word: &str| match word.strip_prefix('\'') {
            Some(name) => name.trim_end_matches('\'').encode_utf16().flat_map(u16::to_le_bytes).collect(),
            None => vec![u8::from_str_radix(word, 16).unwrap()],
        };
        text.split_whitespace().flat_map(bytes_of).collect()
    }
}
