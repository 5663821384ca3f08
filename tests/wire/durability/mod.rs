//! What survives a killed server and a failing disk.

mod crashes;
mod disk;
