//! Stays awake for a client that sends one request straight after another.
//!
//! Waking a sleeping core takes longer than a point query runs. So while one connection has the server
//! to itself and its requests come quickly, its thread polls for the next for a moment before it sleeps.

use std::net::TcpStream;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::os;

const PATIENCE: Duration = Duration::from_micros(150);
/// How many quick reads in a row show that polling will pay.
const STREAK: u32 = 8;

/// The address of the [`Polling`] that read last.
static LAST_READER: AtomicUsize = AtomicUsize::new(0);

#[derive(Default)]
pub(super) struct Polling {
    quick_reads: u32,
}

impl Polling {
    /// Calls `read`, which blocks on the socket, after polling it if that is likely to spare the sleep.
    pub fn read<T>(&mut self, socket: &TcpStream, read: impl FnOnce() -> T) -> T {
        let (start, streak) = (Instant::now(), self.quick_reads);
        while streak >= STREAK && !os::readable(&[socket])[0] && start.elapsed() < PATIENCE {
            std::thread::yield_now();
        }
        let result = read();
        let own = std::ptr::from_ref(self).addr();
        let is_quick = LAST_READER.swap(own, Relaxed) == own && start.elapsed() < PATIENCE;
        self.quick_reads = if is_quick { STREAK.min(streak + 1) } else { 0 };
        result
    }
}
