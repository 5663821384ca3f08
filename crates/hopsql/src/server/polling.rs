//! Stays awake for a client that sends one request straight after another.
//!
//! Waking a sleeping core takes longer than a point query runs. So while one connection has the server
//! to itself and its requests come quickly, its thread polls for the next for a moment before it sleeps.

use std::net::TcpStream;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::os;

const PATIENCE: Duration = Duration::from_micros(250);
/// Each quick read earns one, up to twice this, and polling needs this much.
const NEEDED_CREDIT: u32 = 8;
/// A slow read wastes a whole wait. A client that is now and then slow over a large result is still polled.
const SLOW_READ_COST: u32 = 2;

/// The address of the [`Polling`] that read last.
static LAST_READER: AtomicUsize = AtomicUsize::new(0);

#[derive(Default)]
pub(super) struct Polling {
    credit: u32,
}

impl Polling {
    /// Calls `read`, which blocks on the socket, after polling it if that is likely to spare the sleep.
    pub fn read<T>(&mut self, socket: &TcpStream, read: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        while self.credit >= NEEDED_CREDIT && !os::readable(&[socket])[0] && start.elapsed() < PATIENCE {
            std::thread::yield_now();
        }
        let result = read();
        let own = std::ptr::from_ref(self).addr();
        self.credit = match LAST_READER.swap(own, Relaxed) == own {
            false => 0,
            true if start.elapsed() < PATIENCE => (self.credit + 1).min(2 * NEEDED_CREDIT),
            true => self.credit.saturating_sub(SLOW_READ_COST),
        };
        result
    }
}
