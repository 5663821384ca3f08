"""Microsoft's Go sqlcmd. It has no parameters, pool or bulk load."""

import os

import pytest


def output(result):
    return [line for line in result.stdout.splitlines() if line]


def test_every_type_prints(database):
    values = [
        ("CAST(1 AS bit)", "1"),
        ("CAST(255 AS tinyint)", "255"),
        ("CAST(-9000000000 AS bigint)", "-9000000000"),
        ("CAST(1.5 AS float)", "1.5"),
        ("CAST(1.5 AS decimal(5,2))", "1.50"),
        ("$12.5", "12.5000"),
        ("'café'", "café"),
        ("CAST(N'日本' AS nvarchar(max))", "日本"),
        ("CAST(0x01FF AS varbinary(10))", "0x01FF"),
        ("CAST('20240229' AS date)", "2024-02-29"),
        ("CAST('12:34:56.78' AS time(2))", "12:34:56.78"),
        ("CAST('20240229 01:02:03.997' AS datetime)", "2024-02-29 01:02:03.997"),
        ("CAST('20240229 01:02:03' AS datetime2(1))", "2024-02-29 01:02:03.0"),
        ("CAST('20240229 01:02:03 +05:30' AS datetimeoffset(0))", "2024-02-29 01:02:03 +05:30"),
        ("CAST('12345678-1234-5678-9012-123456789012' AS uniqueidentifier)", "12345678-1234-5678-9012-123456789012"),
        ("CAST(7 AS sql_variant)", "7"),
        ("NULL", "NULL"),
    ]
    result = database.sqlcmd("-Q", "SELECT " + ", ".join(sql for sql, _ in values))
    assert output(result) == ["|".join(text for _, text in values), "(1 row affected)"]


def test_a_script_with_variables_and_a_transaction(database, tmp_path):
    script = tmp_path / "script.sql"
    script.write_text(
        ":setvar table t\nCREATE TABLE $(table) (a int)\nGO\nBEGIN TRAN\nINSERT t VALUES (1), (2)\nGO\n"
        "ROLLBACK\nPRINT 'undone'\nSELECT COUNT(*) FROM t\nGO\n"
    )
    assert output(database.sqlcmd("-i", str(script))) == ["(2 rows affected)", "undone", "0", "(1 row affected)"]


def test_an_error_is_printed_and_fails_the_run(database):
    result = database.sqlcmd("-Q", "\nSELECT * FROM missing")
    heading, message = output(result)[:2]
    assert result.returncode != 0
    assert heading.startswith("Msg 208, Level 16, State 1, Server ")
    assert (heading.split(", ")[-1], message) == ("Line 2", "Invalid object name 'missing'.")


def test_a_timeout_cancels(database):
    result = database.sqlcmd("-t", "1", "-Q", "WAITFOR DELAY '01:00'; PRINT 'too late'")
    assert "too late" not in result.stdout
    assert "Timeout expired" in result.stdout + result.stderr


@pytest.mark.parametrize(
    ("flags", "encrypted"), [("-No -C", "FALSE"), ("-Nm -C", "TRUE"), ("-Ns -J {certificate}", "TRUE")]
)
def test_encryption(database, flags, encrypted):
    query = "SELECT encrypt_option FROM sys.dm_exec_connections WHERE session_id = @@SPID"
    result = database.sqlcmd(*flags.format(certificate=os.environ["TEST_CERTIFICATE"]).split(), "-Q", query)
    assert output(result) == [encrypted, "(1 row affected)"], result.stderr
