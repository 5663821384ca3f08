//! The part of a connection that other threads can reach, and the set of all of them.

use std::collections::HashMap;
use std::io;
use std::net::TcpStream;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use hopsql_engine::SessionHandle;
use parking_lot::{Condvar, Mutex};
use tokio::sync::Notify;

use super::inbox::Inbox;
use super::transport::Transport;

pub(super) struct Link {
    pub transport: Transport,
    /// Whoever reads the socket holds this lock.
    pub inbox: Mutex<Inbox>,
    session: OnceLock<SessionHandle>,
    /// Goes up as a request starts and again as it ends, so it is odd while one runs.
    progress: AtomicU64,
}

impl Link {
    pub fn new(socket: TcpStream) -> Self {
        Self {
            transport: Transport::new(socket),
            inbox: Mutex::default(),
            session: OnceLock::new(),
            progress: AtomicU64::new(0),
        }
    }

    /// From now on, closing the link kills the session, and killing the session closes the link.
    pub fn attach(self: &Arc<Self>, session: SessionHandle) {
        let link = Arc::downgrade(self);
        self.session.get_or_init(|| session).on_kill(Box::new(move || {
            if let Some(link) = link.upgrade() {
                link.transport.shut_down();
            }
        }));
    }

    /// Wakes the connection's thread from any read, write, query or lock wait, and makes it end.
    pub fn close(&self) {
        self.transport.shut_down();
        if let Some(session) = self.session.get() {
            session.kill();
        }
    }

    /// Reads the socket once into `inbox`, which is this link's, waiting if nothing has come.
    pub fn receive(&self, inbox: &mut Inbox) -> io::Result<()> {
        inbox.receive(&self.transport)?;
        self.cancel_if_interrupted(inbox);
        Ok(())
    }

    pub fn start_request(&self, stream: u16) {
        let mut inbox = self.inbox.lock();
        inbox.running = Some(stream);
        self.cancel_if_interrupted(&inbox);
        self.progress.fetch_add(1, Ordering::SeqCst);
    }

    /// An attention that comes after this cancels nothing, and so cannot strike the next request.
    pub fn end_request(&self) {
        let mut inbox = self.inbox.lock();
        if let Some(session) = self.session.get().filter(|_| inbox.is_interrupted()) {
            session.clear_cancel();
        }
        inbox.running = None;
        self.progress.fetch_add(1, Ordering::Relaxed);
    }

    fn cancel_if_interrupted(&self, inbox: &Inbox) {
        if let Some(session) = self.session.get().filter(|_| inbox.is_interrupted()) {
            session.cancel();
        }
    }
}

#[derive(Default)]
pub(super) struct Links {
    table: Mutex<Table>,
    emptied: Condvar,
    watcher_sleeps: AtomicBool,
    alarm: Notify,
}

#[derive(Default)]
struct Table {
    next_id: u64,
    /// Each link, with its progress at the last survey.
    links: HashMap<u64, (Arc<Link>, u64)>,
}

/// What has happened since the survey before.
#[derive(Default)]
pub(super) struct Survey {
    pub any_activity: bool,
    /// The links that are still on the request that they were running then.
    pub long_running: Vec<Arc<Link>>,
}

impl Links {
    pub fn add(self: &Arc<Self>, link: Link) -> Entry {
        let link = Arc::new(link);
        let mut table = self.table.lock();
        table.next_id += 1;
        let id = table.next_id;
        table.links.insert(id, (link.clone(), 0));
        Entry { links: self.clone(), id, link }
    }

    pub fn count(&self) -> usize {
        self.table.lock().links.len()
    }

    pub fn survey(&self) -> Survey {
        let mut survey = Survey::default();
        for (link, seen) in self.table.lock().links.values_mut() {
            let progress = link.progress.load(Ordering::SeqCst);
            if progress != *seen {
                *seen = progress;
                survey.any_activity = true;
            } else if progress % 2 == 1 {
                survey.long_running.push(link.clone());
                survey.any_activity = true;
            }
        }
        survey
    }

    /// Returns when a request starts, or at once if one has since the last survey.
    pub async fn wait_for_activity(&self) {
        // Either this survey sees the request's progress, or its `wake_watcher` sees the flag.
        self.watcher_sleeps.store(true, Ordering::SeqCst);
        if !self.survey().any_activity {
            self.alarm.notified().await;
        }
        self.watcher_sleeps.store(false, Ordering::SeqCst);
    }

    /// To be called after [`Link::start_request`]. On a busy server this is one load.
    pub fn wake_watcher(&self) {
        if self.watcher_sleeps.load(Ordering::SeqCst) {
            self.alarm.notify_one();
        }
    }

    pub fn close_all_and_wait(&self) {
        let mut table = self.table.lock();
        table.links.values().for_each(|(link, _)| link.close());
        self.emptied.wait_while(&mut table, |table| !table.links.is_empty());
    }
}

/// Keeps a link in the set until its thread ends, by a panic or otherwise.
pub(super) struct Entry {
    links: Arc<Links>,
    id: u64,
    link: Arc<Link>,
}

impl Entry {
    pub fn link(&self) -> &Arc<Link> {
        &self.link
    }
}

impl Drop for Entry {
    fn drop(&mut self) {
        let mut table = self.links.table.lock();
        table.links.remove(&self.id);
        if table.links.is_empty() {
            self.links.emptied.notify_all();
        }
    }
}
