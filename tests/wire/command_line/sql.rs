//! `hopsql sql`.

use hopsql_testkit::Server;
use tempfile::tempdir;

use super::{assert_mentions, run, utf16, write};

#[test]
fn results_are_aligned_and_messages_shown_in_order() {
    let server = Server::start();
    let script = "CREATE TABLE t (n int, name nvarchar(9)) INSERT t VALUES (1, N'掺挂'), (1000, NULL)
        GO
        PRINT 'Begin transaction' SELECT * FROM t ORDER BY n PRINT 'done'";
    let expected = "(2 rows affected)\nBegin transaction\n   n  name\n----  ----\n   1  掺挂\n1000  NULL\n(2 rows)\n\ndone\n";
    assert_eq!(run(&server, "sql", &["-Q", script]).as_deref(), Ok(expected));
}

#[test]
fn values_are_printed_as_sql_server_s_tools_print_them() {
    let server = Server::start();
    let values = [
        ("decimal(5,2)", "-0.50"),
        ("money", "12.3400"),
        ("date", "2024-02-29"),
        ("time(3)", "10:11:12.500"),
        ("datetime", "2024-02-29 10:11:12.997"),
        ("datetime2(1)", "2024-02-29 10:11:12.5"),
        ("datetimeoffset(0)", "2024-02-29 00:11:12 +02:00"),
        ("uniqueidentifier", "00112233-4455-6677-8899-AABBCCDDEEFF"),
    ];
    let casts: Vec<String> =
        values.iter().map(|(sql_type, text)| format!("CAST('{text}' AS {sql_type})")).collect();
    let output = run(&server, "sql", &["-Q", &format!("SELECT {}", casts.join(", "))]).unwrap();
    assert_eq!(output.lines().nth(2), Some(values.map(|(_, text)| text).join("  ").as_str()));
}

#[test]
fn an_error_stops_the_script_and_names_its_line() {
    let (server, folder) = (Server::start(), tempdir().unwrap());
    let script = write(
        folder.path(),
        "s.sql",
        utf16("CREATE TABLE $(name) (a int)\nGO\n\nSELECT b FROM t\nGO\nDROP TABLE t"),
    );
    let failure = run(&server, "sql", &["-i", script.to_str().unwrap(), "-v", "name=t"]).unwrap_err();
    assert_mentions(&failure, &["s.sql, line 4: Msg 207, Level 16, State 1: Invalid column name 'b'."]);
    assert_eq!(server.connect().int("SELECT COUNT(*) FROM t"), 0);
    assert_mentions(
        &run(&server, "sql", &["-U", "nobody", "-Q", "SELECT 1"]).unwrap_err(),
        &["Login failed for user 'nobody'."],
    );
}
