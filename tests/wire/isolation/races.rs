//! Sessions that run freely against each other, and invariants that must hold all the same.

use std::thread;

use hopsql_testkit::{Client, Server};
use rand::prelude::*;

const SESSIONS: u64 = 4;

/// Runs `work` on a connection and a seeded generator for each session, at once.
fn race(setup: &str, work: impl Fn(u64, &mut Client, &mut StdRng) + Sync) -> (Server, Client) {
    let server = Server::start();
    let mut client = server.create_database("test");
    client.execute(setup);
    thread::scope(|scope| {
        for session in 0..SESSIONS {
            let (mut client, work) = (server.connect_to("test"), &work);
            scope.spawn(move || work(session, &mut client, &mut StdRng::seed_from_u64(session)));
        }
    });
    (server, client)
}

#[track_caller]
fn run_allowing(client: &mut Client, batch: &str, allowed: &[i32]) {
    let errors = client.batch(batch).error_numbers();
    assert!(errors.iter().all(|number| allowed.contains(number)), "{errors:?} from {batch}");
}

#[test]
fn increments_are_not_lost() {
    let setup = "CREATE TABLE t (k int PRIMARY KEY, n int INDEX ix); INSERT t VALUES (1, 0), (2, 0)";
    let (_server, mut client) = race(setup, |_, client, _| {
        client.execute("DECLARE @i int = 0; WHILE @i < 200 BEGIN UPDATE t SET n = n + 1; SET @i += 1 END");
    });
    assert_eq!(client.lines("SELECT n FROM t WHERE n = 800"), ["800", "800"]);
}

#[test]
fn upserts_under_holdlock_never_collide() {
    let (_server, mut client) = race("CREATE TABLE t (k int PRIMARY KEY, n int)", |session, client, _| {
        for k in 0..60 {
            client.execute(&match session % 2 {
                0 => format!(
                    "MERGE t WITH (HOLDLOCK) USING (SELECT {k} k) s ON t.k = s.k
                     WHEN MATCHED THEN UPDATE SET n += 1 WHEN NOT MATCHED THEN INSERT VALUES (s.k, 1);"
                ),
                _ => format!(
                    "BEGIN TRAN; UPDATE t WITH (UPDLOCK, SERIALIZABLE) SET n += 1 WHERE k = {k};
                     IF @@ROWCOUNT = 0 INSERT t VALUES ({k}, 1); COMMIT"
                ),
            });
        }
    });
    assert_eq!(client.lines("SELECT n, COUNT(*) FROM t GROUP BY n"), ["4 | 60"]);
}

#[test]
fn a_queue_hands_out_each_row_once() {
    let setup = "CREATE TABLE q (k int PRIMARY KEY); CREATE TABLE done (k int); INSERT q SELECT value FROM GENERATE_SERIES(1, 300)";
    let (_server, mut client) = race(setup, |_, client, _| {
        client.execute(
            "WHILE 1 = 1 BEGIN
                 WITH next AS (SELECT TOP (1) k FROM q WITH (UPDLOCK, READPAST) ORDER BY k)
                 DELETE next OUTPUT deleted.k INTO done;
                 IF @@ROWCOUNT = 0 BREAK
             END",
        );
    });
    assert_eq!(client.lines("SELECT COUNT(*), COUNT(DISTINCT k) FROM done"), ["300 | 300"]);
}

#[test]
fn no_child_or_edge_is_ever_orphaned() {
    let setup = "
        CREATE TABLE p (k int PRIMARY KEY) AS NODE;
        CREATE TABLE c (k int REFERENCES p (k));
        CREATE TABLE e (CONNECTION (p TO p) ON DELETE CASCADE) AS EDGE";
    let orphans = "SELECT (SELECT COUNT(*) FROM c WHERE k + 0 NOT IN (SELECT k FROM p))
        + (SELECT COUNT(*) FROM p a, e, p b WHERE MATCH(a-(e)->b) AND (a.k IS NULL OR b.k IS NULL))";
    race(setup, |_, client, rng| {
        for _ in 0..200 {
            let (k, other) = (rng.random_range(0..3), rng.random_range(0..3));
            let batch = match rng.random_range(0..5) {
                0 => format!("INSERT p VALUES ({k})"),
                1 => format!("DELETE p WHERE k = {k}"),
                2 => format!("INSERT c VALUES ({k})"),
                3 => "DELETE c".to_owned(),
                _ => format!(
                    "INSERT e SELECT a.$node_id, b.$node_id FROM p a, p b WHERE a.k = {k} AND b.k = {other}"
                ),
            };
            run_allowing(client, &batch, &[547, 1205, 2627]);
            assert_eq!(client.int(orphans), 0);
        }
    });
}

#[test]
fn serializable_keeps_a_rule_that_no_constraint_states() {
    race("CREATE TABLE booking (room int INDEX ix, guest int)", |session, client, rng| {
        client.execute("SET TRANSACTION ISOLATION LEVEL SERIALIZABLE");
        for _ in 0..80 {
            let room = rng.random_range(0..3);
            let batch = format!(
                "BEGIN TRAN;
                 IF (SELECT COUNT(*) FROM booking WHERE room = {room}) < 2 INSERT booking VALUES ({room}, {session})
                 ELSE DELETE TOP (1) booking WHERE room = {room};
                 COMMIT"
            );
            run_allowing(client, &batch, &[1205]);
            assert!(
                client
                    .lines("SELECT room FROM booking WITH (NOLOCK) GROUP BY room HAVING COUNT(*) > 2")
                    .is_empty()
            );
        }
    });
}

#[test]
fn ddl_beside_writers_and_readers_loses_no_row() {
    let (_server, mut client) = race(
        "CREATE TABLE t (k int IDENTITY PRIMARY KEY, v int)",
        |session, client, _| {
            for round in 0..40 {
                if session == 0 {
                    let ty = ["bigint", "varchar(20)"][round % 2];
                    client.execute(&format!("DROP INDEX IF EXISTS ix ON t; ALTER TABLE t ALTER COLUMN v {ty}; CREATE INDEX ix ON t (v)"));
                } else {
                    client.execute(&format!(
                        "INSERT t (v) VALUES ({session}); UPDATE t SET v = v WHERE k = SCOPE_IDENTITY()"
                    ));
                    assert_eq!(
                        client.int(&format!("SELECT COUNT(*) FROM t WHERE v = '{session}'")),
                        round as i64 + 1
                    );
                }
            }
        },
    );
    assert_eq!(client.int("SELECT COUNT(*) FROM t WHERE v IN ('1', '2', '3')"), 120);
}
