"""The documentation's SHORTEST_PATH examples, on a new server and on one that has restarted."""

import os
import subprocess
from contextlib import closing, contextmanager
from pathlib import Path

import pytest
from drivers import Database, rows

BLOCKS = (Path(__file__).parents[1] / "path_examples.txt").read_text().split("\n\n")[1:]
EXAMPLES = [block.split("\n----\n") for block in BLOCKS]


@contextmanager
def serve(folder, *flags):
    command = [os.environ["HOPSQL_BIN"], "serve", "--data", folder, "--listen", "127.0.0.1:0", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield Database(int(server.stdout.readline().rpartition(":")[2]), "GraphDemo")
        finally:
            server.terminate()
    assert server.returncode == 0


def lines(connection, sql):
    with closing(connection):
        return ["|".join(map(str, row)) for row in rows(connection, sql)]


def through_pymssql(database, sql):
    return lines(database.pymssql(), sql)


def through_mssql_python(database, sql):
    # The ODBC driver takes braces for its own escapes.
    return lines(database.mssql_python(), sql.replace("{1,3}", "<1,3>"))


def through_sqlcmd(database, sql):
    result = database.sqlcmd("-Q", f"SET NOCOUNT ON\n{sql}")
    assert result.returncode == 0, result
    return result.stdout.strip().splitlines()


@pytest.mark.parametrize("run", [through_pymssql, through_mssql_python, through_sqlcmd])
def test_examples_a_to_g(run, tmp_path):
    assert len(EXAMPLES) == 7
    for flags in (["--sample"], []):
        with serve(tmp_path / "data", *flags) as database:
            for sql, expected in EXAMPLES:
                for hint in ("", " OPTION (HASH JOIN)"):
                    assert sorted(run(database, sql + hint)) == expected.splitlines(), sql + hint
