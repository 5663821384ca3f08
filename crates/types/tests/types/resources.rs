//! Memory budgets, cancellation and batches.

use std::sync::mpsc;
use std::time::Duration;

use hopsql_types::{Batch, Cancel, MemoryBudget, Value};

#[test]
fn a_query_counts_against_the_server_until_it_lets_go() {
    let server = MemoryBudget::new(100_000);
    let (first, second) = (server.child(80_000), server.child(80_000));
    let mut held = first.reserve(70_000).unwrap();
    assert!(held.grow(20_000).unwrap_err().message.contains("'query'"));
    assert!(second.reserve(40_000).unwrap_err().message.contains("'server'"));
    assert_eq!((held.size(), second.used()), (70_000, 0));
    held.resize(10).unwrap();
    assert!(second.reserve(40_000).is_ok());
    drop(held);
    assert_eq!((server.used(), first.used()), (0, 0));
}

#[test]
fn cancelling_wakes_sleepers_and_live_wakers() {
    let (cancel, (sender, woken)) = (Cancel::new(), mpsc::channel());
    let stale = sender.clone();
    drop(cancel.on_cancel(move || stale.send("dropped").unwrap()));
    let _guard = cancel.on_cancel(move || sender.send("live").unwrap());
    std::thread::scope(|scope| {
        let sleeper = scope.spawn(|| cancel.sleep(Duration::from_secs(3600)));
        cancel.cancel();
        assert!(sleeper.join().unwrap().unwrap_err().is_cancelled());
    });
    assert_eq!(woken.try_iter().collect::<Vec<_>>(), ["live"]);
    cancel.reset();
    assert_eq!(cancel.check(), Ok(()));
}

#[test]
fn a_batch_keeps_its_rows_in_order() {
    let rows =
        |numbers: &[i64]| Batch::from_rows(2, numbers.iter().map(|&n| [Value::Int(n), Value::Int(-n)]));
    let mut batch = rows(&[1, 2, 3, 4, 5, 6]);
    batch.try_retain(|row| Ok::<_, ()>(row[0].as_int().unwrap() % 2 == 0)).unwrap();
    batch.skip(1);
    assert_eq!(batch, rows(&[4, 6]));
    assert_eq!(Batch::from_rows(0, [[], []]).rows().count(), 2);
}
