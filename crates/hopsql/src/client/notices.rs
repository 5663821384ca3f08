//! PRINT output, row counts and errors after the first, which tiberius reports only as tracing events.

use std::fmt::{self, Write};
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;
use tracing::callsite::Identifier;
use tracing::field::{Field, Visit};
use tracing::{Event, Level, Metadata, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

pub(super) enum Notice {
    Information(String),
    Count(u64),
    Error(String),
}

impl Notice {
    pub(super) fn into_text(self) -> Option<String> {
        match self {
            Notice::Information(text) | Notice::Error(text) => Some(text),
            Notice::Count(_) => None,
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Notices {
    pending: Arc<Mutex<Vec<Notice>>>,
    /// Where tiberius logs environment changes. It is learnt from the first reply, a login's, which
    /// starts with one; their text could not be told from a PRINT's.
    env_change: Arc<OnceLock<Identifier>>,
}

impl Notices {
    pub(super) fn listen() -> Self {
        let notices = Self::default();
        // With another subscriber in place, notices are lost and results are not.
        let _ = tracing::subscriber::set_global_default(tracing_subscriber::registry().with(notices.clone()));
        notices
    }

    pub(super) fn take(&self) -> Vec<Notice> {
        std::mem::take(&mut self.pending.lock())
    }

    /// Leaves the first error and all after it, which are reported together.
    pub(super) fn take_until_error(&self) -> Vec<Notice> {
        let mut pending = self.pending.lock();
        let end =
            pending.iter().position(|notice| matches!(notice, Notice::Error(_))).unwrap_or(pending.len());
        pending.drain(..end).collect()
    }
}

impl<S: Subscriber> Layer<S> for Notices {
    fn enabled(&self, metadata: &Metadata<'_>, _: Context<'_, S>) -> bool {
        metadata.target() == "tiberius::tds::stream::token"
    }

    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let (level, callsite) = (*event.metadata().level(), event.metadata().callsite());
        let mut fields =
            Fields { prefix: if level == Level::TRACE { "Done" } else { "" }, ..Fields::default() };
        event.record(&mut fields);
        let notice = match level {
            Level::ERROR => Some(Notice::Error(format!("Msg {}: {}", fields.code, fields.message))),
            Level::DEBUG if *self.env_change.get_or_init(|| callsite.clone()) != callsite => {
                Some(Notice::Information(fields.message))
            }
            Level::TRACE => count(&fields.message).map(Notice::Count),
            _ => None,
        };
        self.pending.lock().extend(notice);
    }
}

/// Reads "Done with status (... Count ...) (2 rows left)"; the last part is absent for no rows.
fn count(done: &str) -> Option<u64> {
    let (_, after) = done.split_once("Count")?;
    Some(after.rsplit_once('(').and_then(|(_, rows)| rows.split(' ').next()?.parse().ok()).unwrap_or(0))
}

#[derive(Default)]
struct Fields {
    /// A message that starts otherwise is not formatted further: every row is an event too.
    prefix: &'static str,
    message: String,
    code: String,
}

impl Write for Fields {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if self.message.is_empty() && !text.starts_with(self.prefix) {
            return Err(fmt::Error);
        }
        self.message.write_str(text)
    }
}

impl Visit for Fields {
    fn record_debug(&mut self, field: &Field, value: &dyn fmt::Debug) {
        match field.name() {
            "code" => self.code = format!("{value:?}"),
            _ => write!(self, "{value:?}").unwrap_or_default(),
        }
    }
}
