//! The tiberius driver. `make test-clients` runs these beside the other drivers' tests.

use hopsql_testkit::{PASSWORD, Server};
use tiberius::numeric::Numeric;
use tiberius::time::{Date, DateTime, DateTime2, DateTimeOffset, SmallDateTime, Time};
use tiberius::xml::XmlData;
use tiberius::{AuthMethod, ColumnData, Config, IntoRow, Row, ToSql, Uuid};
use tokio_util::compat::{Compat, TokioAsyncWriteCompatExt};

use super::{ENDLESS_WAIT, MOMENT, PATIENCE};

type Client = tiberius::Client<Compat<tokio::net::TcpStream>>;

pub(super) fn config(server: &Server) -> Config {
    let mut config = Config::new();
    config.host("127.0.0.1");
    config.port(server.address().port());
    config.authentication(AuthMethod::sql_server("sa", PASSWORD));
    config
}

pub(super) async fn try_connect(config: Config) -> tiberius::Result<Client> {
    let socket = tokio::net::TcpStream::connect(config.get_addr()).await?;
    socket.set_nodelay(true)?;
    Client::connect(config, socket.compat_write()).await
}

async fn connect(server: &Server, database: &str) -> Client {
    let mut config = config(server);
    config.trust_cert();
    config.database(database);
    try_connect(config).await.unwrap()
}

fn line(row: Row) -> String {
    let text = |cell| match cell {
        ColumnData::String(Some(text)) => text.into_owned(),
        ColumnData::I32(Some(number)) => number.to_string(),
        other => format!("{other:?}"),
    };
    row.into_iter().map(text).collect::<Vec<_>>().join("|")
}

pub(super) async fn lines(client: &mut Client, sql: &str) -> Vec<String> {
    let results = client.simple_query(sql).await.unwrap().into_results().await.unwrap();
    results.into_iter().flatten().map(line).collect()
}

#[tokio::test]
async fn the_documented_path_examples_hold_before_and_after_a_restart() {
    let blocks = include_str!("../../clients/path_examples.txt").split("\n\n");
    let examples: Vec<_> = blocks.filter_map(|block| block.split_once("\n----\n")).collect();
    assert_eq!(examples.len(), 7);
    let mut server = Server::builder().on_disk().arg("--sample").start();
    for _ in 0..2 {
        let mut client = connect(&server, "GraphDemo").await;
        for (query, expected) in &examples {
            for hint in ["", "OPTION (HASH JOIN)"] {
                let mut rows = lines(&mut client, &format!("{query} {hint}")).await;
                rows.sort();
                assert_eq!(rows.join("\n"), expected.trim(), "{query} {hint}");
            }
        }
        server.restart();
    }
}

struct Parameter(ColumnData<'static>);

impl ToSql for Parameter {
    fn to_sql(&self) -> ColumnData<'_> {
        self.0.clone()
    }
}

#[tokio::test]
async fn every_type_as_a_parameter() {
    let server = Server::start();
    let mut client = connect(&server, "master").await;
    let moment = DateTime2::new(Date::new(738_944), Time::new(863_999_999_999, 7));
    let values = [
        ColumnData::Bit(Some(true)),
        ColumnData::U8(Some(255)),
        ColumnData::I16(Some(i16::MIN)),
        ColumnData::I32(Some(i32::MAX)),
        ColumnData::I32(None),
        ColumnData::I64(Some(i64::MIN)),
        ColumnData::F32(Some(1.5)),
        ColumnData::F64(Some(-2.25e100)),
        ColumnData::Numeric(Some(Numeric::new_with_scale(-123_456_789_012_345_678_901_234_567_890, 10))),
        ColumnData::String(Some("😀 ok".into())),
        ColumnData::String(Some("é".repeat(100_000).into())),
        ColumnData::String(None),
        ColumnData::Binary(Some(vec![0, 255].into())),
        ColumnData::Binary(Some(vec![7; 100_000].into())),
        ColumnData::Guid(Some(Uuid::from_u128(0x1234_5678_9ABC_DEF0_1234_5678_9ABC_DEF0))),
        ColumnData::Xml(Some(std::borrow::Cow::Owned(XmlData::new("<a>b</a>")))),
        ColumnData::Date(Some(moment.date())),
        ColumnData::Time(Some(moment.time())),
        ColumnData::SmallDateTime(Some(SmallDateTime::new(65535, 1439))),
        ColumnData::DateTime(Some(DateTime::new(-53690, 25_919_999))),
        ColumnData::DateTime2(Some(moment)),
        ColumnData::DateTimeOffset(Some(DateTimeOffset::new(moment, -330))),
    ];
    for value in values.map(Parameter) {
        let row = client.query("SELECT @P1", &[&value]).await.unwrap().into_row().await.unwrap().unwrap();
        assert_eq!(row.into_iter().collect::<Vec<_>>(), [value.0]);
    }
}

#[tokio::test]
async fn a_transaction_with_a_savepoint() {
    let server = Server::start();
    let mut client = connect(&server, "tempdb").await;
    lines(&mut client, "CREATE TABLE t (a int)").await;
    client.begin_transaction().await.unwrap();
    assert_eq!(client.execute("INSERT t VALUES (@P1), (@P2)", &[&1, &2]).await.unwrap().rows_affected(), [2]);
    client.save_transaction("two").await.unwrap();
    lines(&mut client, "INSERT t VALUES (4); ROLLBACK TRAN two").await;
    client.commit_transaction().await.unwrap();
    assert_eq!(lines(&mut client, "SELECT SUM(a), @@TRANCOUNT FROM t").await, ["3|0"]);
}

#[tokio::test]
async fn an_error_and_a_failed_login() {
    let server = Server::start();
    let mut client = connect(&server, "master").await;
    assert_eq!(client.execute("SELECT 1 / @P1", &[&0]).await.unwrap_err().code(), Some(8134));
    assert_eq!(lines(&mut client, "SELECT 1").await, ["1"]);

    let mut wrong = config(&server);
    wrong.trust_cert();
    wrong.authentication(AuthMethod::sql_server("sa", "wrong"));
    assert_eq!(try_connect(wrong).await.unwrap_err().code(), Some(18456));
}

#[tokio::test]
async fn a_cancel() {
    let server = Server::start();
    let (mut client, mut observer) = (connect(&server, "master").await, connect(&server, "master").await);
    client.cancel_query().await.unwrap();
    let session = lines(&mut client, "SELECT CAST(@@SPID AS int)").await.concat();

    assert!(tokio::time::timeout(MOMENT, client.simple_query(ENDLESS_WAIT)).await.is_err());
    // The query stops, but tiberius reads one message and misses the acknowledgement in the next.
    let outcome = tokio::time::timeout(PATIENCE, client.cancel_query()).await.unwrap();
    assert!(matches!(outcome, Err(tiberius::error::Error::Protocol(_))), "{outcome:?}");
    let running = format!("SELECT COUNT(*) FROM sys.dm_exec_requests WHERE session_id = {session}");
    assert_eq!(lines(&mut observer, &running).await, ["0"]);
}

#[tokio::test]
async fn a_bulk_load() {
    let server = Server::start();
    let mut client = connect(&server, "tempdb").await;
    lines(&mut client, "CREATE TABLE t (id int IDENTITY, a int NOT NULL, b nvarchar(max))").await;
    let mut load = client.bulk_insert("t").await.unwrap();
    for number in 0..5000 {
        load.send((number, format!("row {number}")).into_row()).await.unwrap();
    }
    assert_eq!(load.finalize().await.unwrap().total(), 5000);
    assert_eq!(lines(&mut client, "SELECT MAX(id), SUM(a), MAX(b) FROM t").await, ["5000|12497500|row 999"]);
}
