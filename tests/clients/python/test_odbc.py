"""Microsoft's ODBC Driver 18, through pyodbc and mssql-python."""

import os
import threading
import time

import pyodbc
import pytest
from drivers import rows

MANY_ROWS = "SELECT value, REPLICATE('x', 200) FROM GENERATE_SERIES(1, 20000) ORDER BY value"


def test_cancel_stops_a_query_and_keeps_the_transaction(database):
    connection = database.pyodbc(autocommit=False)
    rows(connection, "CREATE TABLE t (a int)")
    cursor = connection.cursor()
    threading.Timer(0.3, cursor.cancel).start()
    with pytest.raises(pyodbc.Error, match="HY008"):
        cursor.execute("WAITFOR DELAY '01:00'")
    assert rows(connection, "SELECT COUNT(*) FROM t") == [(0,)]


def test_an_unread_result_is_dropped(database):
    connection = database.pyodbc()
    cursor = connection.execute(MANY_ROWS)
    assert cursor.fetchone()[0] == 1
    cursor.close()
    assert rows(connection, "SELECT 2") == [(2,)]


def test_mars_interleaves_readers_and_a_writer(database):
    connection = database.pyodbc("TrustServerCertificate=yes;MARS_Connection=yes")
    rows(connection, "CREATE TABLE t (a int, b nvarchar(max))")
    first, second = connection.execute(MANY_ROWS), connection.execute(MANY_ROWS)
    for number, (one, other) in enumerate(zip(first, second, strict=True), start=1):
        assert one[0] == other[0] == number
        if number % 5000 == 0:
            rows(connection, "INSERT t VALUES (?, ?)", number, "y" * 100_000)
    assert rows(connection, "SELECT SUM(a), SUM(LEN(b)) FROM t") == [(50000, 400_000)]


def test_mars_cancels_one_stream_and_keeps_another(database):
    connection = database.pyodbc("TrustServerCertificate=yes;MARS_Connection=yes")
    reader, waiter = connection.execute(MANY_ROWS), connection.cursor()
    threading.Timer(0.5, waiter.cancel).start()
    with pytest.raises(pyodbc.Error, match="HY008"):
        waiter.execute("WAITFOR DELAY '01:00'")
    assert len(reader.fetchall()) == 20000


@pytest.mark.parametrize(
    ("options", "encrypted"),
    [
        ("Encrypt=no", "FALSE"),
        ("Encrypt=yes;TrustServerCertificate=yes", "TRUE"),
        ("Encrypt=strict;ServerCertificate={certificate}", "TRUE"),
    ],
)
def test_encryption(database, options, encrypted):
    connection = database.pyodbc(options.format(certificate=os.environ["TEST_CERTIFICATE"]))
    query = "SELECT encrypt_option FROM sys.dm_exec_connections WHERE session_id = @@SPID"
    assert rows(connection, query) == [(encrypted,)]


def test_parameter_arrays(database):
    cursor = database.pyodbc().cursor()
    cursor.execute("CREATE TABLE t (a int, b nvarchar(20))")
    cursor.fast_executemany = True
    cursor.executemany("INSERT t VALUES (?, ?)", [(n, None if n % 2 else f"row {n}") for n in range(1000)])
    assert tuple(cursor.execute("SELECT SUM(a), COUNT(b) FROM t").fetchone()) == (499500, 500)


def test_a_table_valued_parameter(database):
    connection = database.pyodbc()
    rows(connection, "CREATE TYPE pairs AS TABLE (a int, b nvarchar(10))")
    rows(connection, "CREATE PROCEDURE echo @p pairs READONLY AS SELECT a, b FROM @p ORDER BY a")
    for call in ("{CALL echo (?)}", "EXEC echo ?"):
        assert rows(connection, call, [(2, "two"), (1, "one")]) == [(1, "one"), (2, "two")]


def test_a_prepared_call_runs_again(database):
    cursor = database.pyodbc().cursor()
    cursor.execute("CREATE PROCEDURE plus @a int, @b int AS SELECT @a + @b")
    assert [cursor.execute("{CALL plus (?, ?)}", a, 1).fetchval() for a in range(3)] == [1, 2, 3]


def test_catalog_functions(database):
    cursor = database.pyodbc().cursor()
    cursor.execute("CREATE TABLE t (id int PRIMARY KEY, name nvarchar(9)); CREATE TABLE u (t int REFERENCES t)")
    assert [row.table_name for row in cursor.tables(schema="dbo")] == ["t", "u"]
    columns = [(row.column_name, row.type_name, row.column_size) for row in cursor.columns("t")]
    assert columns == [("id", "int", 10), ("name", "nvarchar", 9)]
    assert [row.column_name for row in cursor.primaryKeys("t")] == ["id"]
    assert [row.fktable_name for row in cursor.foreignKeys("t")] == ["u"]


def test_a_pooled_connection_is_reset(database):
    connection = database.mssql_python()
    rows(connection, "CREATE TABLE #mine (a int); SET DATEFIRST 3")
    [(session,)] = rows(connection, "SELECT @@SPID")
    connection.close()
    state = rows(database.mssql_python(), "SELECT @@SPID, OBJECT_ID('tempdb..#mine'), @@DATEFIRST")
    assert state == [(session, None, 7)]


def test_a_timeout_cancels(database):
    connection = database.pyodbc()
    connection.timeout = 1
    started = time.monotonic()
    with pytest.raises(pyodbc.OperationalError, match="HYT00"):
        connection.execute("WAITFOR DELAY '01:00'")
    assert time.monotonic() - started < 60
    assert rows(connection, "SELECT 1") == [(1,)]


@pytest.mark.parametrize("kind", ["", "AS NODE"])
def test_bulk_copy(database, kind):
    connection = database.mssql_python()
    rows(connection, f"CREATE TABLE t (a int, b nvarchar(20)) {kind}")
    connection.cursor().bulkcopy("t", [(n, f"row {n}") for n in range(5000)], column_mappings=["a", "b"])
    assert rows(connection, "SELECT COUNT(*), SUM(a), MAX(b) FROM t") == [(5000, 12497500, "row 999")]
