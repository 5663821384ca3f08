//! Filling `inserted` and `deleted`, and firing triggers.

use hopsql_catalog::{Table, TriggerEvent};
use hopsql_planner::write::TableWrite;
use hopsql_storage::{Scratch, Wait};
use hopsql_types::Result;

use super::target::{Change, Target};
use super::{TriggerCall, errors};
use crate::Context;
use crate::table::{Destination, Layout, Row, Writer};

/// Whether INSTEAD OF triggers take the write's place. In such a trigger's own body, a write to its
/// table is the real one.
pub(super) fn is_replaced(write: &TableWrite, cx: &Context) -> Result<bool> {
    let mut triggers =
        write.triggers.iter().flat_map(|triggers| &triggers.events).filter_map(|on| on.instead_of.as_ref());
    let is_replaced = triggers.any(|trigger| !cx.host.is_trigger_running(trigger));
    if write.source.is_none() && !is_replaced { Err(errors::instead_of_recursion()) } else { Ok(is_replaced) }
}

fn event_of(change: &Change) -> TriggerEvent {
    match (&change.old, &change.new) {
        (None, _) => TriggerEvent::Insert,
        (_, None) => TriggerEvent::Delete,
        _ => TriggerEvent::Update,
    }
}

/// Fires the triggers of each event that the statement has an action for, even with no row.
pub(super) fn fire(target: &Target<'_>, changes: &[Change], cx: &mut Context) -> Result<()> {
    let Some(triggers) = &target.write.triggers else { return Ok(()) };
    for on in &triggers.events {
        let to_fire = if target.is_hypothetical { on.instead_of.as_slice() } else { &on.after };
        if to_fire.is_empty() {
            continue;
        }
        let of_event = changes.iter().filter(|change| event_of(change) == on.event);
        let inserted =
            fill(target, &triggers.table, of_event.clone().filter_map(|change| change.new.as_ref()), cx)?;
        let deleted = fill(target, &triggers.table, of_event.filter_map(|change| change.old.as_ref()), cx)?;
        for trigger in to_fire {
            cx.host.fire_trigger(TriggerCall {
                trigger: trigger.clone(),
                table: triggers.table.clone(),
                inserted: inserted.clone(),
                deleted: deleted.clone(),
                rows: changes.len() as u64,
                columns: on.columns.clone(),
            })?;
        }
    }
    Ok(())
}

fn fill<'r>(
    target: &Target<'_>,
    table: &Table,
    rows: impl Iterator<Item = &'r Row>,
    cx: &Context,
) -> Result<Scratch> {
    let (mut scratch, mut copy) = (Scratch::new(), Row::default());
    let mut writer = Writer::new(Layout::new(table)?, Wait::Never);
    for (row, row_id) in rows.zip(0..) {
        cx.cancel.check()?;
        copy.values.clone_from(&row.values);
        writer.layout.set_key(&mut copy, row_id)?;
        // Only an INSTEAD OF trigger can be given one graph id twice.
        if let Some(duplicate) = writer.add(&mut Destination::Scratch(&mut scratch), None, &copy)? {
            return Err(errors::duplicate_key(cx, target.write, &duplicate));
        }
    }
    Ok(scratch)
}
