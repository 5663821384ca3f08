//! TDS messages to and from bytes, with no sockets.
