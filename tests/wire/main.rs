//! Tests that drive a server process over the wire. They share one binary, which is linked once.
