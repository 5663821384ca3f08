"""pymssql, and the FreeTDS inside it."""

from datetime import date, datetime, timedelta, timezone

import pymssql
import pytest
from drivers import rows


@pytest.mark.parametrize(("version", "day"), [("7.2", "2024-02-29"), ("7.3", date(2024, 2, 29))])
def test_older_protocol_versions(database, version, day):
    connection = database.pymssql(tds_version=version)
    query = "SELECT CAST('20240229' AS date), CAST(NULL AS varchar(max)), CAST(N'é' AS nvarchar(max))"
    assert rows(connection, query) == [(day, None, "é")]


def test_a_version_that_is_too_old_is_refused_by_name(database):
    with pytest.raises(pymssql.OperationalError, match=r"TDS version older than 7\.2"):
        database.pymssql(tds_version="7.1")


def test_datetimeoffset(database):
    moment = datetime(2024, 2, 29, 23, 30, tzinfo=timezone(timedelta(hours=-5)))
    [(read,)] = rows(database.pymssql(), "SELECT CAST(%s AS datetimeoffset)", moment)
    assert (read, read.utcoffset()) == (moment, moment.utcoffset())


def test_output_parameters_and_return_status(database):
    cursor = database.pymssql().cursor()
    cursor.execute("CREATE PROCEDURE twice @n int, @out int OUTPUT AS SET @out = 2 * @n; RETURN 7")
    assert cursor.callproc("twice", (21, pymssql.output(int))) == (21, 42)
    assert cursor.returnvalue == 7


def test_cancel_drops_the_rest_of_a_result(database):
    connection = database.pymssql()
    cursor = connection.cursor()
    cursor.execute("SELECT value FROM GENERATE_SERIES(1, 2000000000)")
    assert cursor.fetchone() == (1,)
    connection._conn.cancel()
    assert rows(connection, "SELECT 2") == [(2,)]


def test_bulk_copy(database):
    connection = database.pymssql()
    rows(connection, "CREATE TABLE t (a int, b varchar(20), c float)")
    connection.bulk_copy("t", [(n, f"row {n}", None) for n in range(5000)], batch_size=2000)
    assert rows(connection, "SELECT COUNT(*), SUM(a), MAX(b), COUNT(c) FROM t") == [(5000, 12497500, "row 999", 0)]
