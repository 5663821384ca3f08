//! The anomalies of Adya's classification, at each level that prevents them in SQL Server.
//!
//! Which level prevents which, who waits and who is the victim are as recorded on the SQL Server page
//! of ept/hermitage. Our READ COMMITTED is its "read committed snapshot".

use super::schedule::at_level;

const COMMITTED: &str = "READ COMMITTED";
const REPEATABLE: &str = "REPEATABLE READ";
const SNAPSHOT: &str = "SNAPSHOT";
const SERIALIZABLE: &str = "SERIALIZABLE";

#[track_caller]
fn at_levels(levels: &[&str], steps: &str) {
    levels.iter().for_each(|level| at_level(level, steps));
}

#[test]
fn g0_writes_do_not_interleave() {
    at_levels(
        &["READ UNCOMMITTED", COMMITTED, REPEATABLE, SERIALIZABLE],
        "
        a: UPDATE t SET v = 11 WHERE k = 1
        b: UPDATE t SET v = 12 WHERE k = 1 => waits
        a: UPDATE t SET v = 21 WHERE k = 2; COMMIT
        b:
        b: UPDATE t SET v = 22 WHERE k = 2; COMMIT
        a: SELECT * FROM t => 1 12, 2 22",
    );
}

#[test]
fn g1a_aborted_writes_are_not_read() {
    at_levels(
        &[COMMITTED, SNAPSHOT],
        "
        a: UPDATE t SET v = 99 WHERE k = 1
        b: SELECT * FROM t => 1 10, 2 20
        a: ROLLBACK
        b: SELECT * FROM t => 1 10, 2 20",
    );
    at_levels(
        &[REPEATABLE, SERIALIZABLE],
        "
        a: UPDATE t SET v = 99 WHERE k = 1
        b: SELECT * FROM t => waits
        a: ROLLBACK
        b: => 1 10, 2 20",
    );
}

#[test]
fn g1b_intermediate_writes_are_not_read() {
    at_level(
        COMMITTED,
        "
        a: UPDATE t SET v = 99 WHERE k = 1
        b: SELECT * FROM t => 1 10, 2 20
        a: UPDATE t SET v = 11 WHERE k = 1; COMMIT
        b: SELECT * FROM t => 1 11, 2 20",
    );
    at_levels(
        &[REPEATABLE, SERIALIZABLE],
        "
        a: UPDATE t SET v = 99 WHERE k = 1
        b: SELECT * FROM t => waits
        a: UPDATE t SET v = 11 WHERE k = 1; COMMIT
        b: => 1 11, 2 20",
    );
}

#[test]
fn g1c_information_does_not_flow_in_a_circle() {
    at_levels(
        &[COMMITTED, SNAPSHOT],
        "
        a: UPDATE t SET v = 11 WHERE k = 1
        b: UPDATE t SET v = 22 WHERE k = 2
        a: SELECT v FROM t WHERE k = 2 => 20
        b: SELECT v FROM t WHERE k = 1 => 10",
    );
    at_levels(
        &[REPEATABLE, SERIALIZABLE],
        "
        a: UPDATE t SET v = 11 WHERE k = 1
        b: UPDATE t SET v = 22 WHERE k = 2
        a: SELECT v FROM t WHERE k = 2 => waits
        b: SELECT v FROM t WHERE k = 1 => error 1205
        a: => 20",
    );
}

#[test]
fn otv_an_observed_transaction_does_not_vanish() {
    at_level(
        COMMITTED,
        "
        a: UPDATE t SET v = 11 WHERE k = 1; UPDATE t SET v = 19 WHERE k = 2
        b: UPDATE t SET v = 12 WHERE k = 1 => waits
        a: COMMIT
        b:
        c: SELECT * FROM t => 1 11, 2 19
        b: UPDATE t SET v = 18 WHERE k = 2
        c: SELECT * FROM t => 1 11, 2 19
        b: COMMIT
        c: SELECT * FROM t => 1 12, 2 18",
    );
}

#[test]
fn pmp_and_read_skew_on_a_predicate() {
    let insert = "
        a: SELECT * FROM t WHERE v = 30 => none
        b: INSERT t VALUES (3, 30); COMMIT";
    at_levels(&[COMMITTED, REPEATABLE], &format!("{insert}\n a: SELECT * FROM t WHERE v % 3 = 0 => 3 30"));
    at_level(SNAPSHOT, &format!("{insert}\n a: SELECT * FROM t WHERE v % 3 = 0 => none"));
    at_level(
        SERIALIZABLE,
        &format!(
            "{insert} => waits
        a: SELECT * FROM t WHERE v % 3 = 0; COMMIT => none
        b:"
        ),
    );
}

#[test]
fn pmp_on_a_write_predicate() {
    let race = "
        a: UPDATE t SET v = v + 10
        b: SELECT * FROM t WHERE v = 20 => 2 20
        b: DELETE t WHERE v = 20 => waits
        a: COMMIT";
    at_level(COMMITTED, &format!("{race}\n b:\n b: SELECT * FROM t => 2 30"));
    at_level(SNAPSHOT, &format!("{race}\n b: => error 3960\n b: SELECT @@TRANCOUNT => 0"));
    at_levels(
        &[REPEATABLE, SERIALIZABLE],
        "
        b: SELECT * FROM t => 1 10, 2 20
        a: UPDATE t SET v = v + 10 => waits
        b: DELETE t WHERE v = 20 => error 1205
        a:
        a: SELECT * FROM t => 1 20, 2 30",
    );
}

#[test]
fn p4_updates_are_not_lost() {
    let both_read = "
        a: SELECT v FROM t WHERE k = 1 => 10
        b: SELECT v FROM t WHERE k = 1 => 10";
    let second_waits = format!(
        "{both_read}
        a: UPDATE t SET v = v + 1 WHERE k = 1
        b: UPDATE t SET v = v + 1 WHERE k = 1 => waits
        a: COMMIT"
    );
    at_level(COMMITTED, &format!("{second_waits}\n b:\n b: SELECT v FROM t WHERE k = 1 => 12"));
    at_level(SNAPSHOT, &format!("{second_waits}\n b: => error 3960"));
    at_levels(
        &[REPEATABLE, SERIALIZABLE],
        &format!(
            "{both_read}
        a: UPDATE t SET v = 11 WHERE k = 1 => waits
        b: UPDATE t SET v = 11 WHERE k = 1 => error 1205
        a:"
        ),
    );
}

#[test]
fn g_single_read_skew() {
    let skew = "
        a: SELECT v FROM t WHERE k = 1 => 10
        b: UPDATE t SET v = 12 WHERE k = 1; UPDATE t SET v = 18 WHERE k = 2; COMMIT";
    at_level(COMMITTED, &format!("{skew}\n a: SELECT v FROM t WHERE k = 2 => 18"));
    at_level(
        SNAPSHOT,
        &format!(
            "{skew}
        a: SELECT v FROM t WHERE k = 2 => 20
        a: DELETE t WHERE v = 20 => error 3960"
        ),
    );
    at_levels(
        &[REPEATABLE, SERIALIZABLE],
        &format!(
            "{skew} => waits
        a: SELECT v FROM t WHERE k = 2; COMMIT => 20
        b:"
        ),
    );
}

#[test]
fn g_single_on_a_write_predicate() {
    at_levels(
        &[REPEATABLE, SERIALIZABLE],
        "
        a: SELECT v FROM t WHERE k = 1 => 10
        b: SELECT * FROM t => 1 10, 2 20
        b: UPDATE t SET v = 12 WHERE k = 1 => waits
        a: DELETE t WHERE v = 20 => error 1205
        b:",
    );
}

#[test]
fn g2_item_write_skew() {
    let both_read = "
        a: SELECT SUM(v) FROM t WHERE k IN (1, 2) => 30
        b: SELECT SUM(v) FROM t WHERE k IN (1, 2) => 30";
    at_level(
        SNAPSHOT,
        &format!(
            "{both_read}
        a: UPDATE t SET v = 11 WHERE k = 1; COMMIT
        b: UPDATE t SET v = 21 WHERE k = 2; COMMIT"
        ),
    );
    at_levels(
        &[REPEATABLE, SERIALIZABLE],
        &format!(
            "{both_read}
        a: UPDATE t SET v = 11 WHERE k = 1 => waits
        b: UPDATE t SET v = 21 WHERE k = 2 => error 1205
        a:"
        ),
    );
}

#[test]
fn g2_anti_dependency_cycles() {
    let both_read = "
        a: SELECT * FROM t WHERE v % 3 = 0 => none
        b: SELECT * FROM t WHERE v % 3 = 0 => none";
    at_levels(
        &[REPEATABLE, SNAPSHOT],
        &format!(
            "{both_read}
        a: INSERT t VALUES (3, 30); COMMIT
        b: INSERT t VALUES (4, 42); COMMIT"
        ),
    );
    at_level(
        SERIALIZABLE,
        &format!(
            "{both_read}
        a: INSERT t VALUES (3, 30) => waits
        b: INSERT t VALUES (4, 42) => error 1205
        a:"
        ),
    );
}

/// SQL Server ends this with a deadlock. Here the third session has locked nothing while it waits,
/// so the three run one after another.
#[test]
fn g2_with_a_read_only_third() {
    at_level(
        SERIALIZABLE,
        "
        a: SELECT * FROM t => 1 10, 2 20
        b: UPDATE t SET v = v + 5 WHERE k = 2 => waits
        c: SELECT * FROM t => waits
        a: UPDATE t SET v = 0 WHERE k = 1; COMMIT
        b:
        b: COMMIT
        c: => 1 0, 2 25",
    );
}

#[test]
fn snapshot_conflicts_need_no_change_of_value_and_cover_reused_keys() {
    at_level(
        SNAPSHOT,
        "
        a: SELECT COUNT(*) FROM t => 2
        b: SELECT COUNT(*) FROM t => 2
        c: SELECT COUNT(*) FROM t => 2
        d: UPDATE t SET v = v WHERE k = 1; DELETE t WHERE k = 2; COMMIT
        a: UPDATE t SET v = 0 WHERE k = 1 => error 3960
        b: INSERT t VALUES (2, 0) => error 3960
        c: SELECT COUNT(*) FROM t WITH (READCOMMITTED) => 1
        c: SELECT * FROM t WITH (UPDLOCK) WHERE k = 1 => error 3960",
    );
}
