//! `hopsql import`.

use hopsql_testkit::Server;
use tempfile::tempdir;

use super::{assert_mentions, run, utf16, write};

const CLEAN: &str = "id,name,born,score,zip\n1,Zoë,1990-03-25,1234.5,00712\n2,\"Smith, \"\"J\"\"\",1985-11-02,,10001\n3,Ann,2001-01-05,0.5,94016\n";
const ROWS: [&str; 3] = [
    "1 | Zoë | 1990-03-25 | 1234.5 | 00712",
    "2 | Smith, \"J\" | 1985-11-02 | NULL | 10001",
    "3 | Ann | 2001-01-05 | 0.5 | 94016",
];

fn import(server: &Server, content: impl AsRef<[u8]>, arguments: &str) -> Result<String, String> {
    let folder = tempdir().unwrap();
    let file = write(folder.path(), "people.csv", content);
    let arguments: Vec<&str> =
        [file.to_str().unwrap()].into_iter().chain(arguments.split_whitespace()).collect();
    run(server, "import", &arguments)
}

#[test]
fn files_as_people_save_them_give_the_clean_file_s_rows() {
    let server = Server::start();
    let mut client = server.connect();
    let german = "Leute;;;;\r\n\r\nID;Name;Born;Score;Zip;\r\n1;Zoë;25.03.1990;1.234,5;00712;\r\n;;;;;\r\n2;\"Smith, \"\"J\"\"\";02.11.1985;;10001;\r\n3; Ann ;05.01.2001;0,5;94016;";
    let american = "id\tname\tborn\tscore\tzip\r1\tZoë\t3/25/1990\t1,234.5\t00712\r2\tSmith, \"J\"\t11/2/1985\t\t10001\r3\tAnn\tJan 5, 2001\t.5\t94016\r";
    let western: Vec<u8> = german.chars().map(|c| c as u8).collect();
    for file in [CLEAN.into(), format!("\u{FEFF}{CLEAN}").into_bytes(), western, utf16(american)] {
        assert_mentions(
            &import(&server, file, "").unwrap(),
            &["int NULL", "date NULL", "decimal(18,1)", "Loaded 3 rows into people."],
        );
        assert_eq!(client.lines("SELECT * FROM people ORDER BY id; DROP TABLE people"), ROWS);
    }
}

#[test]
fn what_is_ambiguous_names_the_flag_that_settles_it() {
    let server = Server::start();
    let cases: [(&[u8], &str, &str, &str); 5] = [
        (b"a\n01/02/2024", "--date-order", "--date-order dmy", "2024-02-01"),
        (b"a;b\n1.234;x", "--decimal", "--decimal comma", "1234 | x"),
        (b"1,2", "--columns", "--columns a,b", "1 | 2"),
        (b"a\n\xCC\xEE\xF1\xEA\xE2\xE0", "--encoding", "--encoding windows-1251", "Москва"),
        (b"a,b\n1,5\n2,6\nTotal,11", "--skip-line 4", "--skip-line 4 --where b=5", "1 | 5"),
    ];
    for (file, flag, settled, row) in cases {
        assert_mentions(&import(&server, file, "").unwrap_err(), &["people.csv", flag]);
        import(&server, file, settled).unwrap();
        assert_eq!(server.connect().lines("SELECT * FROM people; DROP TABLE people"), [row]);
    }
}

#[test]
fn edges_name_their_ends_by_the_nodes_keys() {
    import_routes(Server::start());
}

#[test]
fn a_strict_server_takes_edges_too() {
    import_routes(Server::builder().arg("--strict").start());
}

fn import_routes(server: Server) {
    import(&server, "code,city\nAUS,Austin\nLHR,London\nSIN,Singapore", "--table Airport --node --key code")
        .unwrap();
    let flags = "--table Route --from from:Airport --to to:Airport:city";
    assert_mentions(
        &import(&server, "from,to\nAUS,London\nLHR,Paris", flags).unwrap_err(),
        &["line 3, column to: 'Paris' is not in Airport.city"],
    );
    import(&server, "from,to,miles:int\naus,London,4901\nLHR,Singapore,6758", flags).unwrap();
    let paths = "SELECT SUM(r.miles) WITHIN GROUP (GRAPH PATH) AS miles FROM Airport AS a, Route FOR PATH AS r, Airport FOR PATH AS b
        WHERE MATCH(SHORTEST_PATH(a(-(r)->b)+)) AND a.code = 'AUS' ORDER BY miles";
    assert_eq!(server.connect().lines(paths), ["4901", "11659"]);
}

#[test]
fn each_end_has_its_own_table_and_a_key_must_name_one_node() {
    let server = Server::start();
    import(&server, "id,team\n5,1\n6,1\n7,", "--table Player --node --key id").unwrap();
    import(&server, "id\n7\n6\n5", "--table Team --node --key id").unwrap();
    assert_mentions(
        &import(&server, "a,b\n1,5", "--table plays --from a:Player:team --to b:Team").unwrap_err(),
        &["line 2, column a: '1' is in Player.team more than once"],
    );
    import(&server, "a,b\n5,5\n7,6", "--table plays --from a:Player --to b:Team").unwrap();
    let pairs = "SELECT p.id, t.id FROM Player p, plays e, Team t WHERE MATCH(p-(e)->t) ORDER BY p.id";
    assert_eq!(server.connect().lines(pairs), ["5 | 5", "7 | 6"]);
}

#[test]
fn a_bad_row_is_located_and_nothing_is_loaded() {
    let server = Server::start();
    let mut client = server.connect();
    client.execute("CREATE TABLE people (id tinyint PRIMARY KEY CHECK (id > 0), name varchar(3) NOT NULL)");
    let cases = [
        ("300,b", "line 4, column id: '300' is not a valid tinyint"),
        ("2,long", "line 4, column name: 'long' would be stored in varchar(3) as 'lon'"),
        ("2,Яна", "line 4, column name: 'Яна' would be stored in varchar(3) as '???'"),
        ("2,", "line 4, column name: a value is needed"),
        ("2,b,c", "line 4, column 3: the row has 3 fields"),
        ("2,\"b", "line 4, column 2: a quoted value is not closed"),
        ("1,b", "line 4: Msg 2627"),
        ("0,b", "line 4: Msg 547"),
    ];
    for (row, message) in cases {
        assert_mentions(
            &import(&server, format!("id,name\n1,\"a\nb\"\n{row}\n8,x\n9,y"), "").unwrap_err(),
            &["people.csv", message],
        );
    }
    assert_mentions(&import(&server, "id,nmae\n1,a", "").unwrap_err(), &["no column nmae", "--ignore"]);
    import(&server, "a\n1\n1", "--table fresh --key a").unwrap_err();
    assert_eq!(client.lines("SELECT COUNT(*), OBJECT_ID('fresh') FROM people"), ["0 | NULL"]);
}

#[test]
fn every_type_loads_into_an_existing_table() {
    let server = Server::start();
    let cells = [
        ("bit", "1"),
        ("bigint IDENTITY", "9007199254740993"),
        ("real", "1.5"),
        ("float", "1e300"),
        ("numeric(38,10)", "-1234567890123456789012345678.0123456789"),
        ("money", "922337203685477.5807"),
        ("char(2)", "é!"),
        ("nvarchar(max)", "😀"),
        ("ntext", "old"),
        ("varbinary(4)", "0x00FF"),
        ("time(2)", "23:59:59.99"),
        ("smalldatetime", "2024-02-29 10:11:00"),
        ("datetime", "2024-02-29 10:11:12.997"),
        ("datetime2(7)", "0001-01-01 00:00:00.0000001"),
        ("datetimeoffset(0)", "2024-02-29 00:11:12 +02:00"),
        ("uniqueidentifier", "00112233-4455-6677-8899-AABBCCDDEEFF"),
        ("xml", "<a>b</a>"),
    ];
    let names: Vec<String> = (0..cells.len()).map(|position| format!("c{position}")).collect();
    let columns: Vec<String> =
        names.iter().zip(cells).map(|(name, (sql_type, _))| format!("{name} {sql_type}")).collect();
    server.connect().execute(&format!("CREATE TABLE people ({})", columns.join(", ")));
    let texts = cells.map(|(_, text)| text);
    import(&server, format!("{}\n{}", names.join(","), texts.join(",")), "").unwrap();
    assert_eq!(server.connect().lines("SELECT * FROM people"), [texts.join(" | ")]);
}
