//! Backups, the cost of copies, and DDL beside other sessions.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use hopsql_testkit::{Client, Server};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::waiting::eventually;

const GRAPH: &str = "
    CREATE TABLE n (id int IDENTITY PRIMARY KEY, name varchar(20) UNIQUE, version rowversion) AS NODE;
    CREATE TABLE e AS EDGE;
    CREATE TABLE heap (x int);
    INSERT n (name) SELECT CONCAT('n', value) FROM GENERATE_SERIES(1, 200);
    INSERT e SELECT a.$node_id, b.$node_id FROM n a JOIN n b ON b.id = a.id + 1;
    INSERT heap VALUES (1), (1)";

fn server_with_folder(folder: &Path) -> Server {
    Server::builder().on_disk().arg("--file-folders").arg(folder).start()
}

#[test]
fn a_backup_restores_on_another_server_and_goes_on_working() {
    let folder = tempfile::tempdir().unwrap();
    let first = server_with_folder(folder.path());
    first.create_database("d").execute(GRAPH);
    first.connect().execute("BACKUP DATABASE d TO DISK = 'd.bak' WITH INIT, COMPRESSION, STATS = 10");

    let mut second = server_with_folder(folder.path());
    second
        .connect()
        .execute("RESTORE DATABASE r FROM DISK = 'd.bak' WITH MOVE 'd' TO 'r.mdf', MOVE 'd_log' TO 'r.ldf'");
    second.kill();
    second.restart();
    let mut client = second.connect_to("r");
    client.execute("INSERT n (name) VALUES ('new'); INSERT heap VALUES (1); CREATE TABLE later (x int)");
    assert_eq!(
        client.lines("SELECT id, GRAPH_ID_FROM_NODE_ID($node_id) FROM n WHERE name = 'new'"),
        ["201 | 200"]
    );
    assert_eq!(client.int("SELECT COUNT(DISTINCT version) FROM n"), 201);
    assert_eq!(client.int("SELECT COUNT(*) FROM heap"), 3);
    assert_eq!(client.int("SELECT COUNT(*) FROM sys.tables"), 4);
    assert_eq!(client.batch("INSERT n (name) VALUES ('N7')").error_numbers(), [2627]);
    let reached = "SELECT COUNT(*) FROM n a, e FOR PATH, n FOR PATH b WHERE MATCH(SHORTEST_PATH(a(<-(e)-b)+)) AND a.id = 200";
    assert_eq!(client.int(reached), 199);
}

#[test]
fn sets_are_appended_and_restoring_over_another_database_takes_replace() {
    let folder = tempfile::tempdir().unwrap();
    let server = server_with_folder(folder.path());
    let mut client = server.connect();
    client.execute("CREATE DATABASE d; CREATE DATABASE other");
    client.execute("CREATE TABLE d.dbo.t (x int); CREATE TABLE other.dbo.u (x int)");
    for _ in 0..2 {
        client.execute("INSERT d.dbo.t VALUES (1); BACKUP DATABASE d TO DISK = 'd.bak'");
    }
    assert_eq!(client.query("RESTORE HEADERONLY FROM DISK = 'd.bak'").len(), 2);
    assert_eq!(client.query("RESTORE FILELISTONLY FROM DISK = 'd.bak'").len(), 2);
    client.execute("RESTORE DATABASE d FROM DISK = 'd.bak'");
    assert_eq!(client.int("SELECT COUNT(*) FROM d.dbo.t"), 1);
    assert_eq!(
        client.batch("RESTORE DATABASE d FROM DISK = 'd.bak' WITH FILE = 3").error_numbers(),
        [3287, 3013]
    );
    assert_eq!(client.batch("RESTORE DATABASE other FROM DISK = 'd.bak'").error_numbers(), [3154, 3013]);
    client.execute("RESTORE DATABASE other FROM DISK = 'd.bak' WITH FILE = 2, REPLACE");
    assert_eq!(
        client.lines("SELECT name, (SELECT COUNT(*) FROM other.dbo.t) FROM other.sys.tables"),
        ["t | 2"]
    );
    assert_eq!(
        client.batch("BACKUP DATABASE d TO DISK = 'd.bak' WITH DIFFERENTIAL").error_numbers(),
        [40517, 3013]
    );
}

#[test]
fn a_damaged_or_foreign_file_is_refused_and_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let server = server_with_folder(folder.path());
    server.create_database("d").execute(GRAPH);
    let mut client = server.connect();
    client.execute("BACKUP DATABASE d TO DISK = 'good.bak'; DELETE d.dbo.heap");
    let good = std::fs::read(folder.path().join("good.bak")).unwrap();
    let mut refusal = |bytes: &[u8]| {
        std::fs::write(folder.path().join("bad.bak"), bytes).unwrap();
        let reply = client.batch("RESTORE DATABASE d FROM DISK = 'bad.bak' WITH REPLACE");
        reply
            .errors()
            .first()
            .map(|error| (error.number, error.text.clone()))
            .expect("the restore is refused")
    };
    let mut random = StdRng::seed_from_u64(1);
    for _ in 0..20 {
        let mut flipped = good.clone();
        flipped[random.random_range(12..good.len())] ^= 1 << random.random_range(0..8);
        assert_eq!(refusal(&flipped).0, 3189);
        assert_eq!(refusal(&good[..random.random_range(8..good.len())]).0, 3189);
    }
    assert_eq!(refusal(b"").0, 3241);
    assert_eq!(refusal(&[b"HOPSQLBK".as_slice(), &[9; 12]].concat()).0, 3169);
    assert!(refusal(b"TAPE\0\0\x03\0 and so on").1.contains("SQL Server backup"));

    // Nor is a file that is not one of our backups written over, unless the statement says FORMAT.
    assert_eq!(client.batch("BACKUP DATABASE d TO DISK = 'bad.bak' WITH INIT").error_numbers(), [3241, 3013]);
    assert_eq!(client.int("SELECT COUNT(*) FROM d.dbo.heap"), 0);
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}

/// Runs `observe` while another session repeats `work`.
fn beside(mut worker: Client, work: &str, observe: impl FnOnce()) {
    let stop = AtomicBool::new(false);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while !stop.load(Ordering::Relaxed) {
                worker.execute(work);
            }
        });
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(observe));
        stop.store(true, Ordering::Relaxed);
        outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    });
}

#[test]
fn backups_and_copies_of_a_busy_database_hold_whole_transactions() {
    let folder = tempfile::tempdir().unwrap();
    let server = server_with_folder(folder.path());
    let mut writer = server.create_database("d");
    writer.execute("CREATE TABLE a (id int IDENTITY PRIMARY KEY); CREATE TABLE b (id int PRIMARY KEY)");
    let mut client = server.connect();
    beside(writer, "BEGIN TRAN; INSERT a DEFAULT VALUES; INSERT b VALUES (SCOPE_IDENTITY()); COMMIT", || {
        for make in [
            "CREATE DATABASE c AS COPY OF d",
            "BACKUP DATABASE d TO DISK = 'b' WITH INIT; RESTORE DATABASE c FROM DISK = 'b'",
        ]
        .repeat(5)
        {
            client.execute(make);
            assert_eq!(
                client.int("SELECT (SELECT COUNT(*) FROM c.dbo.a) - (SELECT COUNT(*) FROM c.dbo.b)"),
                0
            );
            client.execute("INSERT c.dbo.a DEFAULT VALUES; DROP DATABASE c");
        }
    });
}

#[test]
fn no_write_is_lost_to_an_index_build_or_a_rewrite() {
    let server = Server::start();
    let mut client = server.create_database("d");
    client.execute("CREATE TABLE t (id int IDENTITY, x int NOT NULL DEFAULT 1)");
    beside(server.connect_to("d"), "INSERT t DEFAULT VALUES", || {
        for _ in 0..10 {
            client.execute("CREATE INDEX ix ON t (x); ALTER TABLE t ADD CONSTRAINT pk PRIMARY KEY (id)");
            client.execute("ALTER TABLE t DROP CONSTRAINT pk; DROP INDEX ix ON t");
        }
        client.execute("CREATE INDEX ix ON t (x)");
    });
    let rows = client.int("SELECT COUNT(*) FROM t");
    assert_eq!(client.int("SELECT COUNT(id) FROM t WITH (INDEX (ix)) WHERE x = 1"), rows);
    assert_eq!(client.int("SELECT CAST(IDENT_CURRENT('t') AS int)"), rows);
}

#[test]
fn of_sessions_that_race_for_a_name_exactly_one_wins() {
    let server = Server::start();
    server.create_database("d");
    let race = |session: usize| {
        let mut client = server.connect_to("d");
        let mut wins = 0;
        for round in 0..20 {
            client.execute(&format!("CREATE TABLE own_{session}_{round} (x int PRIMARY KEY)"));
            for sql in [
                format!("CREATE TABLE t{round} (x int)"),
                format!("CREATE DATABASE d{round}"),
                format!("CREATE ROLE r{round}"),
            ] {
                match client.batch(&sql).error_numbers().as_slice() {
                    [] => wins += 1,
                    [2714 | 1801 | 15023] => {}
                    other => panic!("{sql}: {other:?}"),
                }
            }
        }
        wins
    };
    let wins: usize = std::thread::scope(|scope| {
        let sessions: Vec<_> = (0..4).map(|session| scope.spawn(move || race(session))).collect();
        sessions.into_iter().map(|session| session.join().unwrap()).sum()
    });
    assert_eq!(wins, 3 * 20);
    assert_eq!(server.connect_to("d").int("SELECT COUNT(*) FROM sys.tables"), 5 * 20);
}

#[test]
fn a_database_in_use_is_dropped_only_after_its_sessions_are_ended() {
    let server = Server::start();
    let mut other = server.create_database("d");
    other.execute("CREATE TABLE t (x int); BEGIN TRAN; INSERT t VALUES (1)");
    let mut client = server.connect();
    assert_eq!(client.batch("DROP DATABASE d").error_numbers(), [3702]);
    client.execute("ALTER DATABASE d SET SINGLE_USER WITH ROLLBACK IMMEDIATE");
    assert_eq!(client.int("SELECT COUNT(*) FROM d.dbo.t"), 0);
    client.execute("DROP DATABASE d");
    assert!(other.try_batch("SELECT 1").is_err());
}

/// The bytes in a file or below a folder. A file that has just been deleted has none.
fn size_of_path(path: &Path) -> u64 {
    if path.is_dir() {
        path.read_dir().unwrap().map(|entry| size_of_path(&entry.unwrap().path())).sum()
    } else {
        path.metadata().map_or(0, |file| file.len())
    }
}

fn size_of_logs(data_folder: &Path) -> u64 {
    let files = data_folder.join("rocksdb").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let logs = files.filter(|file| file.extension().is_some_and(|extension| extension == "log"));
    logs.map(|log| size_of_path(&log)).sum()
}

/// What each round writes, none of which compresses.
const ROUND_BYTES: u64 = 50_000;

/// `HOPSQL_COPY_ROUNDS` sets the number of rounds in each of two halves.
#[test]
fn rounds_of_copy_write_and_drop_leave_memory_and_disk_flat() {
    let rounds: u64 = std::env::var("HOPSQL_COPY_ROUNDS").map_or(100, |rounds| rounds.parse().unwrap());
    let server = Server::builder().on_disk().start();
    server.create_database("d").execute(&format!("{GRAPH}; CREATE TABLE blobs (body varbinary(8000))"));
    let mut client = server.connect();
    let mut measure = || {
        for _ in 0..rounds {
            client.execute("CREATE DATABASE c AS COPY OF d");
            client.execute("DELETE c.dbo.n WHERE id < 10; INSERT c.dbo.blobs SELECT CRYPT_GEN_RANDOM(5000) FROM GENERATE_SERIES(1, 10)");
            client.execute("DROP DATABASE c");
        }
        client.execute("CHECKPOINT");
        // RocksDB deletes its spent logs in the background. They would hide growth, or pass for it.
        let folder = server.data_folder().unwrap();
        eventually(|| size_of_logs(folder) < ROUND_BYTES);
        (server.resident_bytes(), size_of_path(folder))
    };
    let ((memory_before, disk_before), (memory, disk)) = (measure(), measure());
    println!("memory {memory_before} -> {memory}, disk {disk_before} -> {disk}");
    let written = rounds * ROUND_BYTES;
    assert!(disk < disk_before + written / 4, "the data folder grew from {disk_before} to {disk} bytes");
    assert!(memory < memory_before + (16 << 20), "memory grew from {memory_before} to {memory} bytes");
}
