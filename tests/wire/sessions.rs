//! What sessions do to each other, and the procedures that drivers call.

use std::time::Duration;

use hopsql_testkit::Parameter::{Int, IntInOut, IntOutput, Text};
use hopsql_testkit::{Cell, Event, Reply, Server};

const A_WHILE: Duration = Duration::from_millis(200);

fn outputs(reply: &Reply) -> Vec<i32> {
    let values = reply.events.iter().filter_map(|event| {
        if let Event::ReturnValue(_, value) = event { Some(value.int() as i32) } else { None }
    });
    values.collect()
}

fn lines(reply: Reply) -> Vec<String> {
    assert!(reply.errors().is_empty(), "{reply:?}");
    reply.into_rows().iter().map(|row| Cell::join(row)).collect()
}

#[test]
fn kill_ends_a_session_and_frees_what_it_held() {
    let server = Server::start();
    let mut killer = server.connect();
    killer.execute("CREATE TABLE t (id int PRIMARY KEY)");
    for work in
        [None, Some("WAITFOR DELAY '01:00:00'"), Some("SET NOCOUNT ON; EXEC ('WHILE 1 = 1 CONTINUE')")]
    {
        let mut victim = server.connect();
        let id = victim.int("CREATE TABLE ##shared (a int); BEGIN TRAN; INSERT t VALUES (1); SELECT @@SPID");
        work.into_iter().for_each(|work| victim.send_batch(work));
        killer.execute(&format!("KILL {id}; WHILE EXISTS (SELECT * FROM sys.dm_exec_sessions WHERE session_id = {id}) WAITFOR DELAY '00:00:00.010'"));
        assert_eq!(
            killer.lines("INSERT t VALUES (1); DELETE t; SELECT OBJECT_ID('tempdb..##shared')"),
            ["NULL"]
        );
    }
    assert_eq!(killer.batch("KILL 999").error_numbers(), [6106]);
}

#[test]
fn a_cancel_keeps_the_transaction_unless_xact_abort_is_on() {
    let server = Server::start();
    let mut client = server.connect();
    for (setting, open) in [("OFF", 1), ("ON", 0)] {
        client.execute(&format!("SET XACT_ABORT {setting}; BEGIN TRAN"));
        client.send_batch("BEGIN TRY WAITFOR DELAY '01:00:00' END TRY BEGIN CATCH PRINT 'caught' END CATCH");
        assert_eq!(client.cancel().messages().count(), 0);
        assert_eq!(client.int("SELECT @@TRANCOUNT"), open);
    }
}

#[test]
fn application_locks_make_sessions_take_turns() {
    let server = Server::start();
    let (mut first, mut second) = (server.connect(), server.connect());
    let get = |arguments| {
        format!("DECLARE @status int; EXEC @status = sp_getapplock 'migration', {arguments}; SELECT @status")
    };
    assert_eq!(first.int(&get("'Exclusive'")), -999);
    assert_eq!(first.int(&get("'Exclusive', 'Session'")), 0);
    assert_eq!(first.int(&get("'Exclusive', 'Session'")), 0);
    assert_eq!(first.lines("SELECT APPLOCK_MODE('public', 'migration', 'Session')"), ["Exclusive"]);

    second.execute("BEGIN TRAN");
    assert_eq!(second.int(&get("'Shared', @LockTimeout = 0")), -1);
    second.send_batch(&get("'Shared'"));
    first.execute("EXEC sp_releaseapplock 'migration', 'Session'");
    assert!(!second.reply_within(A_WHILE), "a lock taken twice is still held");
    first.execute("EXEC sp_releaseapplock 'migration', 'Session'");
    assert!(second.read_reply().into_rows()[0][0].int() >= 0);

    let test = "SELECT APPLOCK_TEST('public', 'migration', 'Exclusive', 'Session')";
    assert_eq!(first.int(test), 0);
    second.execute("COMMIT");
    assert_eq!(first.int(test), 1);
    assert_eq!(first.batch("EXEC sp_releaseapplock 'migration', 'Session'").error_numbers(), [1223]);
}

#[test]
fn a_reset_forgets_the_last_user() {
    let server = Server::start();
    let mut client = server.create_database("home");
    client.execute("CREATE TABLE #t (a int); SET DATEFIRST 1; EXEC sp_set_session_context 'k', 1; EXEC sp_getapplock 'a', 'Shared', 'Session'; USE master; BEGIN TRAN");
    client.reset_on_next_request();
    let state = "SELECT DB_NAME(), @@TRANCOUNT, @@DATEFIRST, OBJECT_ID('tempdb..#t'), SESSION_CONTEXT(N'k'), APPLOCK_MODE('public', 'a', 'Session')";
    assert_eq!(client.lines(state), ["home | 0 | 7 | NULL | NULL | NoLock"]);
}

#[test]
fn a_prepared_statement_follows_changes_to_its_table() {
    let server = Server::start();
    let mut client = server.connect();
    client.execute("CREATE TABLE t (a int); INSERT t VALUES (1), (2)");
    let first = client.call(
        "sp_prepexec",
        &[("", IntOutput), ("", Text("@a int")), ("", Text("SELECT * FROM t WHERE a = @a")), ("", Int(1))],
    );
    let handle = Int(outputs(&first)[0]);
    assert_eq!(lines(first), ["1"]);
    client.execute("ALTER TABLE t ADD b int NOT NULL DEFAULT 7");
    assert_eq!(lines(client.call("sp_execute", &[("", handle), ("", Int(2))])), ["2 | 7"]);
    client.call("sp_unprepare", &[("", handle)]);
    assert_eq!(client.call("sp_execute", &[("", handle), ("", Int(2))]).error_numbers(), [8179]);
}

#[test]
fn a_procedure_can_be_prepared_by_its_name() {
    let server = Server::start();
    let mut client = server.connect();
    client.execute("CREATE PROCEDURE twice @n decimal(9,2) OUTPUT AS SET @n *= 2");
    let first = outputs(
        &client.call("sp_prepexecrpc", &[("", IntOutput), ("", Text("dbo.twice")), ("", IntInOut(4))]),
    );
    assert_eq!(first[1], 8);
    assert_eq!(outputs(&client.call("sp_execute", &[("", Int(first[0])), ("", IntInOut(5))])), [10]);
}

#[test]
fn a_server_cursor_scrolls_in_blocks() {
    let server = Server::start();
    let mut client = server.connect();
    let query = Text("SELECT value FROM GENERATE_SERIES(1, 5)");
    let opened = outputs(&client.call(
        "sp_cursoropen",
        &[("", IntOutput), ("", query), ("", IntInOut(0x1)), ("", IntInOut(0x4)), ("", IntOutput)],
    ));
    assert_eq!(opened[1..], [0x8, 0x1, 5], "static, read-only, five rows");
    let cursor = ("", Int(opened[0]));
    for (kind, row, expected) in [
        (0x2, 0, "1 2"),
        (0x2, 0, "3 4"),
        (0x4, 0, "1 2"),
        (0x8, 0, "4 5"),
        (0x2, 0, ""),
        (0x10, -1, "5"),
        (0x20, -2, "3 4"),
    ] {
        let rows = client
            .call("sp_cursorfetch", &[cursor, ("", Int(kind)), ("", Int(row)), ("", Int(2))])
            .into_rows();
        assert_eq!(rows.iter().map(|row| row[0].to_string()).collect::<Vec<_>>().join(" "), expected);
    }
    client.call("sp_cursorclose", &[cursor]);
    assert_eq!(client.call("sp_cursorfetch", &[cursor]).error_numbers(), [16909]);
}

#[test]
fn batches_are_described_without_being_run() {
    let server = Server::start();
    let mut client = server.connect();
    client.execute("CREATE TABLE t (id int IDENTITY, name varchar(5), price decimal(9,2))");
    client.execute("CREATE PROCEDURE p AS DELETE t IF 1 = 0 SELECT id, name FROM t ELSE SELECT id, CAST(name AS varchar(9)) FROM t");
    client.execute("INSERT t VALUES ('a', 1)");
    let mut describe = |procedure: &str, sql: &str, columns: &[usize]| -> Vec<String> {
        let rows = client.query(&format!("EXEC {procedure} N'{sql}'"));
        rows.iter()
            .map(|row| Cell::join(&columns.iter().map(|&column| row[column].clone()).collect::<Vec<_>>()))
            .collect()
    };
    assert_eq!(
        describe("sp_describe_first_result_set", "EXEC p", &[2, 3, 5]),
        ["id | 0 | int", "NULL | 1 | varchar(9)"]
    );
    assert_eq!(
        describe("sp_describe_undeclared_parameters", "UPDATE t SET name = @P1 WHERE price = @P2", &[1, 3]),
        ["@P1 | varchar(5)", "@P2 | decimal(9,2)"]
    );
    assert_eq!(client.int("SELECT COUNT(*) FROM t"), 1);
    assert_eq!(
        client.batch("EXEC sp_describe_first_result_set N'SELECT * FROM missing'").error_numbers(),
        [208, 11501]
    );
}
