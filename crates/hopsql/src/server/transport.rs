//! A socket that may have TLS on it. One thread may read while another writes.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};

use bytes::BytesMut;
use parking_lot::Mutex;
use rustls::ServerConnection;

pub(super) struct Transport {
    socket: TcpStream,
    /// Held only to encrypt and decrypt, never while waiting for the socket.
    tls: Mutex<Option<Box<ServerConnection>>>,
}

impl Transport {
    pub fn new(socket: TcpStream) -> Self {
        Self { socket, tls: Mutex::new(None) }
    }

    pub fn socket(&self) -> &TcpStream {
        &self.socket
    }

    pub fn start_tls(&self, mut tls: ServerConnection) {
        // Callers send a bounded piece at a time.
        tls.set_buffer_limit(None);
        *self.tls.lock() = Some(Box::new(tls));
    }

    /// Goes back to plain bytes, as login-only encryption does, without a closing alert.
    pub fn stop_tls(&self) {
        *self.tls.lock() = None;
    }

    pub fn is_encrypted(&self) -> bool {
        self.tls.lock().is_some()
    }

    pub fn is_handshaking(&self) -> bool {
        self.tls.lock().as_ref().is_some_and(|tls| tls.is_handshaking())
    }

    /// Reads the socket once, through `scratch`. Part of a TLS record adds nothing to `plain`.
    pub fn receive(&self, scratch: &mut [u8], plain: &mut BytesMut) -> io::Result<()> {
        let received = match (&self.socket).read(scratch) {
            Ok(0) => return Err(io::ErrorKind::UnexpectedEof.into()),
            Ok(length) => &scratch[..length],
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return Ok(()),
            Err(error) => return Err(error),
        };
        match self.tls.lock().as_deref_mut() {
            Some(tls) => decrypt(tls, received, plain)?,
            None => plain.extend_from_slice(received),
        }
        Ok(())
    }

    /// Sends `plain`, after anything that TLS itself has to say. Only the connection's thread sends.
    pub fn send(&self, plain: &[u8]) -> io::Result<()> {
        let records = self.tls.lock().as_deref_mut().map(|tls| encrypt(tls, plain)).transpose()?;
        (&self.socket).write_all(records.as_deref().unwrap_or(plain))
    }

    pub fn shut_down(&self) {
        // This fails only if the socket is already closed.
        let _ = self.socket.shutdown(Shutdown::Both);
    }
}

pub(super) fn decrypt(
    tls: &mut ServerConnection,
    mut records: &[u8],
    plain: &mut BytesMut,
) -> io::Result<()> {
    while !records.is_empty() {
        tls.read_tls(&mut records)?;
        let state =
            tls.process_new_packets().map_err(|error| io::Error::new(io::ErrorKind::InvalidData, error))?;
        if state.peer_has_closed() {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let start = plain.len();
        plain.resize(start + state.plaintext_bytes_to_read(), 0);
        tls.reader().read_exact(&mut plain[start..])?;
    }
    Ok(())
}

pub(super) fn encrypt(tls: &mut ServerConnection, plain: &[u8]) -> io::Result<Vec<u8>> {
    tls.writer().write_all(plain)?;
    let mut records = Vec::with_capacity(plain.len() + 256);
    while tls.wants_write() {
        tls.write_tls(&mut records)?;
    }
    Ok(records)
}
