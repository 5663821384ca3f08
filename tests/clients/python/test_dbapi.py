"""What pyodbc, mssql-python and pymssql all do, through the interface that they share."""

import uuid
from datetime import date, datetime, time
from decimal import Decimal

import pytest
from drivers import PATH_QUERY, rows

VALUES = [
    ("bit", True),
    ("tinyint", 255),
    ("smallint", -32768),
    ("int", 2147483647),
    ("bigint", -9223372036854775807),
    ("real", 1.5),
    ("float", -2.25e100),
    ("decimal(38,10)", Decimal("1234567890123456.0123456789")),
    ("numeric(5,2)", Decimal("-0.05")),
    ("money", Decimal("922337203685.4775")),
    ("smallmoney", Decimal("-214748.3648")),
    ("char(4)", "ab  "),
    ("varchar(10)", "café €"),
    ("nchar(3)", "日本 "),
    ("nvarchar(10)", "😀 ok"),
    ("varchar(max)", "x" * 100_000),
    ("nvarchar(max)", "é" * 100_000),
    ("text", "old text"),
    ("ntext", "старый"),
    ("xml", '<a b="c">d</a>'),
    ("binary(3)", b"\x00\x01\xff"),
    ("varbinary(10)", b"\x00\xfe"),
    ("varbinary(max)", bytes(range(256)) * 400),
    ("image", b"\x00\x02"),
    ("date", date(1753, 1, 1)),
    ("time(0)", time(23, 59, 58)),
    ("smalldatetime", datetime(2079, 6, 6, 23, 59)),
    ("datetime", datetime(1753, 1, 1, 1, 2, 3, 500000)),
    ("datetime2", datetime(9999, 12, 31, 23, 59, 59, 123000)),
    ("uniqueidentifier", uuid.UUID("12345678-9abc-def0-1234-56789abcdef0")),
]


@pytest.fixture(params=["pyodbc", "mssql_python", "pymssql"])
def driver(request):
    return request.param


@pytest.fixture
def connection(driver, database):
    return getattr(database, driver)()


def marked(sql, driver):
    return sql.replace("?", "%s") if driver == "pymssql" else sql


def test_every_type_as_a_parameter(connection, driver):
    for sql_type, value in VALUES:
        rows(connection, f"DROP TABLE IF EXISTS t; CREATE TABLE t (id int IDENTITY, v {sql_type})")
        rows(connection, marked("INSERT t (v) VALUES (?)", driver), value)
        rows(connection, marked("INSERT t (v) VALUES (?)", driver), None)
        [(read,), (null,)] = rows(connection, "SELECT v FROM t ORDER BY id")
        if sql_type == "uniqueidentifier":
            read = uuid.UUID(str(read))
        assert (read, null) == (value, None), sql_type


def test_commit_and_rollback(connection, database, driver):
    rows(connection, "CREATE TABLE t (a int)")
    writer = getattr(database, driver)(autocommit=False)
    rows(writer, "INSERT t VALUES (1)")
    writer.rollback()
    rows(writer, "INSERT t VALUES (2)")
    assert rows(connection, "SELECT a FROM t") == []
    writer.commit()
    assert rows(connection, "SELECT a FROM t") == [(2,)]


def test_an_error_has_its_class_and_leaves_the_connection_usable(connection):
    rows(connection, "CREATE TABLE t (a int PRIMARY KEY); INSERT t VALUES (1)")
    with pytest.raises(Exception, match="Violation of PRIMARY KEY") as raised:
        rows(connection, "INSERT t VALUES (1)")
    assert raised.typename == "IntegrityError"
    assert rows(connection, "SELECT COUNT(*) FROM t") == [(1,)]


def test_row_counts_and_several_results(connection, driver):
    cursor = connection.cursor()
    cursor.execute("CREATE TABLE t (a int)")
    cursor.executemany(marked("INSERT t VALUES (?)", driver), [(n,) for n in range(5)])
    cursor.execute(marked("UPDATE t SET a += 10 WHERE a < ?", driver), (3,))
    assert cursor.rowcount == 3
    cursor.execute("SELECT MIN(a) FROM t; SELECT MAX(a) FROM t")
    assert cursor.fetchall()[0][0] == 3
    assert cursor.nextset()
    assert cursor.fetchall()[0][0] == 12
    assert not cursor.nextset()


def test_a_path_query(graph_demo, driver):
    connection = getattr(graph_demo, driver)()
    assert rows(connection, marked(PATH_QUERY, driver), "Julie", "Alice") == [("Jacob>Mary>Alice",)]
