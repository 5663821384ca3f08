//! `--init`.

use hopsql_testkit::Server;
use tempfile::tempdir;

use super::{assert_mentions, utf16, write};

#[test]
fn scripts_run_in_name_order_and_once() {
    let scripts = tempdir().unwrap();
    write(scripts.path(), "2.SQL", utf16("USE app\r\nGO\r\nINSERT t VALUES (N'Zoë')\r\nGO 2\r\n"));
    write(scripts.path(), "1.sql", ":setvar db app\nCREATE DATABASE $(db)\nGO\n:r parts\\table.sql\n");
    write(
        scripts.path(),
        "parts/table.sql",
        b"CREATE TABLE $(db)..t (name nvarchar(9))\rINSERT app..t VALUES (N'M\xFCller')",
    );
    write(scripts.path(), "notes.txt", "not SQL");
    let mut server = Server::builder().on_disk().arg("--init").arg(scripts.path()).start();
    server.restart();
    assert_eq!(server.connect_to("app").lines("SELECT name FROM t ORDER BY name"), ["Müller", "Zoë", "Zoë"]);
}

#[test]
fn a_failure_names_its_line_and_the_next_start_begins_again() {
    let (scripts, data) = (tempdir().unwrap(), tempdir().unwrap());
    let builder = || Server::builder().data(data.path()).arg("--init").arg(scripts.path());
    write(scripts.path(), "a.sql", "CREATE TABLE t (a int)\nINSERT t VALUES (1)\nGO\n:r parts/b.sql");
    write(scripts.path(), "parts/b.sql", "-- rows\nINSERT t VALUES (2)\nINSERT t VALUES (1 / 0)\n");
    assert_mentions(&builder().try_start().err().unwrap(), &["b.sql, line 3: Msg 8134"]);

    write(scripts.path(), "parts/b.sql", "BEGIN TRAN");
    assert_mentions(&builder().try_start().err().unwrap(), &["a.sql", "leaves a transaction open"]);

    write(scripts.path(), "parts/b.sql", "INSERT t VALUES (3)");
    assert_eq!(builder().start().connect().lines("SELECT a FROM t ORDER BY a"), ["1", "3"]);
}

#[test]
fn a_file_that_includes_itself_is_refused() {
    let scripts = tempdir().unwrap();
    let script = write(scripts.path(), "a.sql", ":r a.sql");
    assert_mentions(
        &Server::builder().arg("--init").arg(script).try_start().err().unwrap(),
        &["a.sql, line 1", "include itself"],
    );
}
