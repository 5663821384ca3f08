//! Keys, rows, transactions and locks on RocksDB.
