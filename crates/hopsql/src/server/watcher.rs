//! Reads the sockets of connections whose own threads are busy with a long request, so that an
//! attention cancels it and a hang-up kills it.

use std::net::TcpStream;
use std::time::Duration;

use tracing::debug;

use super::link::{Link, Links};
use super::os;

/// A request is watched once it has run through a whole tick.
const TICK: Duration = Duration::from_millis(5);
/// Ticks without a request before the watcher sleeps, so that an idle server uses no processor time.
const IDLE_TICKS: u32 = 20;

/// Never returns.
pub(super) async fn watch(links: &Links) {
    loop {
        links.wait_for_activity().await;
        let mut idle_ticks = 0;
        while idle_ticks < IDLE_TICKS {
            tokio::time::sleep(TICK).await;
            let survey = links.survey();
            idle_ticks = if survey.any_activity { 0 } else { idle_ticks + 1 };
            let sockets: Vec<&TcpStream> =
                survey.long_running.iter().map(|link| link.transport.socket()).collect();
            for (link, is_readable) in survey.long_running.iter().zip(os::readable(&sockets)) {
                if is_readable {
                    read_for(link);
                }
            }
        }
    }
}

fn read_for(link: &Link) {
    // If the lock is held, the connection's thread is reading for itself.
    let Some(mut inbox) = link.inbox.try_lock() else { return };
    // It may also have taken the bytes since we looked, and this thread must never wait.
    if inbox.running.is_none() || inbox.is_full() || os::readable(&[link.transport.socket()]) != [true] {
        return;
    }
    if let Err(error) = link.receive(&mut inbox) {
        debug!(%error, "lost a client during a request");
        link.close();
    }
}
