//! Lock hints and lock timeouts. Source: the documentation of table hints and of SET LOCK_TIMEOUT.

use super::schedule::{SETUP, at_level, run};

#[track_caller]
fn committed(steps: &str) {
    at_level("READ COMMITTED", steps);
}

#[test]
fn updlock_admits_readers_and_hands_the_next_the_new_value() {
    committed(
        "
        a: SELECT v FROM t WITH (UPDLOCK) WHERE k = 1 => 10
        c: SELECT v FROM t WITH (REPEATABLEREAD) WHERE k = 1; COMMIT => 10
        b: SELECT v FROM t WITH (UPDLOCK) WHERE v = 20 => 20
        b: SELECT v FROM t WITH (UPDLOCK) WHERE k = 1 => waits
        a: UPDATE t SET v = 11 WHERE k = 1; COMMIT
        b: => 11",
    );
}

#[test]
fn updlock_with_holdlock_guards_a_missing_key() {
    committed(
        "
        a: SELECT v FROM t WITH (UPDLOCK, HOLDLOCK) WHERE k = 3 => none
        c: INSERT t VALUES (4, 40); COMMIT
        b: SELECT v FROM t WITH (UPDLOCK, HOLDLOCK) WHERE k = 3 => waits
        a: INSERT t VALUES (3, 30); COMMIT
        b: => 30",
    );
}

#[test]
fn holdlock_on_an_index_range_keeps_rows_out_of_it_alone() {
    let setup = "CREATE TABLE t (k int PRIMARY KEY, v int INDEX ix, w int); INSERT t SELECT value, value * 10, 0 FROM GENERATE_SERIES(1, 500)";
    run(
        setup,
        "SET LOCK_TIMEOUT 0; BEGIN TRAN",
        "
        a: SELECT k, w FROM t WITH (HOLDLOCK) WHERE v BETWEEN 15 AND 25 => 2 0
        b: INSERT t VALUES (900, 26, 0)
        b: INSERT t VALUES (901, 25, 0) => error 1222
        b: UPDATE t SET v = 16 WHERE k = 1 => error 1222
        b: UPDATE t SET w = 1 WHERE k = 2 => error 1222
        b: UPDATE t SET w = 1 WHERE k = 3",
    );
}

#[test]
fn readpast_hands_each_consumer_its_own_row() {
    committed("
        a: SELECT TOP (1) k FROM t WITH (UPDLOCK, READPAST) ORDER BY k => 1
        b: DELETE TOP (1) t WITH (READPAST) OUTPUT deleted.k => 2
        c: WITH next AS (SELECT TOP (1) * FROM t WITH (UPDLOCK, READPAST) ORDER BY k) UPDATE next SET v = 0 OUTPUT inserted.k => none
        c: SELECT k FROM t WITH (READPAST) => 1
        c: SELECT k FROM t WITH (READPAST, HOLDLOCK) => error 650");
}

#[test]
fn xlock_and_tablockx_stop_locking_readers_only() {
    for hint in ["XLOCK", "TABLOCKX"] {
        committed(&format!(
            "
            a: SELECT v FROM t WITH ({hint}) WHERE k = 1 => 10
            b: SELECT v FROM t WHERE k = 1 => 10
            b: SELECT v FROM t WITH (NOLOCK) WHERE k = 1 => 10
            b: SELECT v FROM t WITH (REPEATABLEREAD, NOWAIT) WHERE k = 1 => error 1222
            c: SELECT v FROM t WITH (READCOMMITTEDLOCK) WHERE k = 1 => waits
            a: UPDATE t SET v = 11 WHERE k = 1; COMMIT
            c: => 11
            a: UPDATE t SET v = 12 WHERE k = 1"
        ));
    }
    committed(
        "
        a: SELECT COUNT(*) FROM t WITH (TABLOCKX) => 2
        b: INSERT t VALUES (3, 30) => waits
        a: COMMIT
        b:",
    );
}

#[test]
fn a_timeout_ends_the_statement_and_not_the_transaction() {
    committed(
        "
        a: UPDATE t SET v = 21 WHERE k = 2
        b: INSERT t VALUES (3, 30); SET LOCK_TIMEOUT 20
        b: UPDATE t SET v = 0 => error 1222
        b: SELECT * FROM t => 1 10, 2 20, 3 30
        b: SELECT @@TRANCOUNT => 1",
    );
}

#[test]
fn an_update_of_one_key_waits_for_its_insert() {
    committed(
        "
        a: INSERT t VALUES (3, 30)
        b: UPDATE t SET v += 1 OUTPUT inserted.v WHERE k = 3 => waits
        a: COMMIT
        b: => 31",
    );
}

#[test]
fn a_restarted_statement_has_its_effects_once() {
    run(&format!("{SETUP}; CREATE TABLE log (v int)"), "BEGIN TRAN", "
        a: UPDATE t SET v = 21 WHERE k = 2
        b: DECLARE @n int = 0; UPDATE t SET @n += 1, v += 1 OUTPUT inserted.v INTO log; SELECT @n, SUM(v) FROM log => waits
        a: COMMIT
        b: => 2 33");
}

#[test]
fn the_lower_deadlock_priority_loses() {
    committed(
        "
        a: SET DEADLOCK_PRIORITY LOW; UPDATE t SET v = 11 WHERE k = 1
        b: UPDATE t SET v = 22 WHERE k = 2
        a: UPDATE t SET v = 21 WHERE k = 2 => waits
        b: UPDATE t SET v = 12 WHERE k = 1
        a: => error 1205
        b: SELECT * FROM t => 1 12, 2 22",
    );
}
