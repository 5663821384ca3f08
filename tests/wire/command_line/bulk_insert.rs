//! BULK INSERT, which reads files on the server.

use hopsql_testkit::{Client, Reply, Server};
use tempfile::{TempDir, tempdir};

use super::{assert_mentions, utf16, write};

struct Loader {
    client: Client,
    folder: TempDir,
    _server: Server,
}

impl Loader {
    fn new(schema: &str) -> Self {
        let folder = tempdir().unwrap();
        let server = Server::builder().env("HOPSQL_FILE_FOLDERS", folder.path()).start();
        let mut client = server.connect();
        client.execute(schema);
        Self { client, folder, _server: server }
    }

    fn load(&mut self, table: &str, content: impl AsRef<[u8]>, options: &str) -> Reply {
        let file = write(self.folder.path(), "rows.csv", content);
        self.client.batch(&format!("BULK INSERT {table} FROM '{}' WITH ({options})", file.display()))
    }
}

#[test]
fn options_shape_the_load() {
    let mut loader =
        Loader::new("CREATE TABLE t (id int IDENTITY, name nvarchar(9) DEFAULT 'none', data varbinary(2))");
    let files = [
        (b"7\ta\t0xFF\r\n8\t\t\r\n".to_vec(), "TABLOCK"),
        (
            utf16("id;name;data\n50;\"b;\nc\";01\n\n51;;\n52;left out;"),
            "FORMAT = 'CSV', FIELDTERMINATOR = ';', FIRSTROW = 2, LASTROW = 4, KEEPIDENTITY, KEEPNULLS",
        ),
        (b"0||\xDF||~".to_vec(), "FIELDTERMINATOR = '||', ROWTERMINATOR = '0x7e', CODEPAGE = '1251'"),
    ];
    for (file, options) in files {
        let reply = loader.load("t", file, options);
        assert!(reply.errors().is_empty(), "{reply:?}");
    }
    let rows = ["1 | a | 0xFF", "2 | none | NULL", "50 | b;\nc | 0x01", "51 | NULL | NULL", "52 | Я | NULL"];
    assert_eq!(loader.client.lines("SELECT * FROM t ORDER BY id"), rows);
}

#[test]
fn graph_tables_take_their_ids_as_text() {
    let mut loader = Loader::new("CREATE TABLE n (name char(1)) AS NODE; CREATE TABLE e (w int) AS EDGE");
    let id = |id| format!(r#"{{"type":"node","schema":"dbo","table":"n","id":{id}}}"#);
    loader.load("n", "a", "TABLOCK");
    loader.load("n", format!("{}\tb", id(7)), "TABLOCK");
    loader.load("e", format!("{}\t{}\t5", id(0), id(7)), "TABLOCK");
    assert_eq!(
        loader.client.lines("SELECT x.name, w, y.name FROM n AS x, e, n AS y WHERE MATCH(x-(e)->y)"),
        ["a | 5 | b"]
    );
}

#[test]
fn a_bad_row_is_located_and_nothing_is_loaded() {
    let mut loader = Loader::new("CREATE TABLE t (id int PRIMARY KEY, name char(1))");
    for (row, number, place) in [
        ("x,b", 4864, "line 2, column 1"),
        ("2,bb", 4864, "line 2, column 2"),
        ("2", 4864, "line 2, column 2"),
        ("1,b", 2627, "line 2"),
    ] {
        let reply = loader.load("t", format!("1,a\n{row}\n3,c"), "FORMAT = 'CSV'");
        assert_eq!(reply.error_numbers(), [number]);
        assert_mentions(
            &reply.messages().map(|message| message.text.as_str()).collect::<String>(),
            &["rows.csv", place],
        );
    }
    assert_eq!(loader.load("t", "1,a", "FORMATFILE = 'f'").error_numbers(), [40517]);
    assert_eq!(loader.client.int("SELECT COUNT(*) FROM t"), 0);
}

#[test]
fn files_outside_the_configured_folders_are_refused() {
    let mut loader = Loader::new("CREATE TABLE t (a int)");
    let elsewhere = tempdir().unwrap();
    let file = write(elsewhere.path(), "rows.csv", "1");
    assert!(!loader.client.batch(&format!("BULK INSERT t FROM '{}'", file.display())).errors().is_empty());
    assert_eq!(loader.client.int("SELECT COUNT(*) FROM t"), 0);
}
