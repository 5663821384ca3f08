//! Shares a search's work among threads that last as long as one step of it.

use std::thread;

/// Does the work on each part, the first on this thread and each other on its own, and gives the results in order.
pub(super) fn on_threads<P: Sync, T: Send>(parts: &[P], work: impl Fn(&P) -> T + Sync) -> Vec<T> {
    let Some((first, others)) = parts.split_first() else { return Vec::new() };
    thread::scope(|scope| {
        let work = &work;
        let spawn = |part| (part, thread::Builder::new().spawn_scoped(scope, move || work(part)));
        let threads: Vec<_> = others.iter().map(spawn).collect();
        let ours = work(first);
        let theirs = threads.into_iter().map(|(part, thread)| match thread {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_no_thread_to_be_had) => work(part),
        });
        std::iter::once(ours).chain(theirs).collect()
    })
}
