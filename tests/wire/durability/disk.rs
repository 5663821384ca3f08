//! A disk that refuses writes, and folders that the server must leave alone.

use std::fs;

use hopsql_testkit::Server;

/// A limit on the size of the server's files stands in for a full disk: writes past it fail.
#[cfg(target_os = "linux")]
fn limit_file_size(server: &Server, bytes: u64) {
    let limit = [format!("--pid={}", server.process_id()), format!("--fsize={bytes}")];
    assert!(
        std::process::Command::new("prlimit").args(limit).status().expect("prlimit, of util-linux").success()
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_gives_a_clear_error_and_damages_nothing() {
    // Small commits fail in the journal, large ones in RocksDB's log, and bulk loads in their own files.
    for (rows, width) in [(1, 8000), (40, 8000), (6000, 100)] {
        let mut server = Server::builder().on_disk().start();
        let mut client = server.create_database("test");
        client.execute("CREATE TABLE t (id int IDENTITY PRIMARY KEY, tag uniqueidentifier UNIQUE, filler varbinary(8000))");
        let insert =
            format!("INSERT t SELECT NEWID(), CRYPT_GEN_RANDOM({width}) FROM GENERATE_SERIES(1, {rows})");
        client.execute(&insert);
        limit_file_size(&server, 500_000);
        let mut acknowledged = rows;
        let error = loop {
            match client.batch(&insert).errors().first() {
                None => acknowledged += rows,
                Some(error) => break (error.number, error.text.clone()),
            }
            assert!(acknowledged < 100 * rows, "the limit had no effect");
        };
        assert!(error.0 == 823 && error.1.contains("File too large"), "{error:?}");
        assert_eq!(client.int("SELECT COUNT(filler) FROM t"), acknowledged);
        server.kill();
        server.restart();
        let mut client = server.connect_to("test");
        let found = client.int("SELECT COUNT(filler) FROM t");
        assert!([acknowledged, acknowledged + rows].contains(&found), "{found} rows of {acknowledged}");
        client.execute(&insert);
        assert_eq!(client.int("SELECT COUNT(*) FROM t WHERE tag IS NOT NULL"), found + rows);
    }
}

#[test]
fn a_foreign_or_newer_folder_is_refused_untouched() {
    for (name, text, reason) in [
        ("notes.txt", "mine", "not a HopSQL data folder"),
        ("FORMAT", "HopSQL data format 999\n", "newer HopSQL"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(name), text).unwrap();
        let refusal =
            Server::builder().data(folder.path()).try_start().err().expect("the server should not start");
        assert!(refusal.contains(reason), "{refusal}");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), text);
    }
}
