//! Any bytes must decode or give an error. The first byte chooses the kind of message.

#![no_main]

use hopsql_tds::{BulkDecoder, Login7, PacketHeader, PacketType, Prelogin, ProtocolError, Request, smp};
use hopsql_types::Batch;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((&kind, message)) = bytes.split_first() {
        let _ = decode(kind, message);
    }
});

fn decode(kind: u8, message: &[u8]) -> Result<(), ProtocolError> {
    match kind % 8 {
        0 => message.first_chunk().map(PacketHeader::decode).transpose().map(drop),
        1 => message.first_chunk().map(smp::Header::decode).transpose().map(drop),
        2 => Prelogin::decode(message).map(drop),
        3 => Login7::decode(message).map(drop),
        4 => request(PacketType::SqlBatch, message),
        5 => request(PacketType::TransactionManager, message),
        6 => request(PacketType::Rpc, message),
        _ => bulk_load(message),
    }
}

fn request(packet_type: PacketType, message: &[u8]) -> Result<(), ProtocolError> {
    match Request::decode(packet_type, message)? {
        Request::Rpc(mut calls) => calls.try_for_each(|call| call.map(drop)),
        Request::Batch(_) | Request::Transaction(_) => Ok(()),
    }
}

fn bulk_load(mut message: &[u8]) -> Result<(), ProtocolError> {
    let mut decoder = BulkDecoder::new(&mut message)?;
    while !message.is_empty() {
        let mut rows = Batch::new(decoder.columns().len());
        decoder.read_rows(&mut message, &mut rows)?;
        // Printing a value finds those that are outside the range of their type.
        assert!(rows.values().iter().all(|value| value.to_string().len() <= 8 * value.memory_size() + 400));
    }
    Ok(())
}
