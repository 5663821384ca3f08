"""Connections to a test server through each Python driver, and through sqlcmd."""

import os
import platform
import subprocess
from dataclasses import dataclass
from importlib.metadata import files
from typing import Any

import mssql_python
import pymssql
import pyodbc

PASSWORD = os.environ["MSSQL_SA_PASSWORD"]
ODBC_DRIVER = "ODBC Driver 18 for SQL Server"

# Takes the names of its two ends, in the driver's own parameter style.
PATH_QUERY = """
    SELECT path FROM (
        SELECT STRING_AGG(friend.name, '>') WITHIN GROUP (GRAPH PATH) AS path,
               LAST_VALUE(friend.name) WITHIN GROUP (GRAPH PATH) AS target
        FROM Person AS source, friendOf FOR PATH AS knows, Person FOR PATH AS friend
        WHERE MATCH(SHORTEST_PATH(source(-(knows)->friend)+)) AND source.name = ?
    ) AS paths WHERE target = ?"""


def odbc_driver_path() -> str:
    """The path of Microsoft's ODBC Driver 18, which comes inside a Python package."""
    folder = f"debian_ubuntu/{platform.machine().replace('aarch64', 'arm64')}/lib/libmsodbcsql"
    return next(str(file.locate()) for file in files("mssql-python-odbc") or [] if folder in str(file))


@dataclass(frozen=True)
class Database:
    port: int
    name: str

    def connection_string(self, options: str = "TrustServerCertificate=yes") -> str:
        return f"Server=127.0.0.1,{self.port};Database={self.name};UID=sa;PWD={PASSWORD};{options}"

    def pyodbc(self, options: str = "TrustServerCertificate=yes", *, autocommit: bool = True) -> Any:
        return pyodbc.connect(f"Driver={ODBC_DRIVER};{self.connection_string(options)}", autocommit=autocommit)

    def mssql_python(self, *, autocommit: bool = True) -> Any:
        return mssql_python.connect(self.connection_string(), autocommit=autocommit)

    def pymssql(self, *, autocommit: bool = True, **options: Any) -> Any:
        address = {"server": "127.0.0.1", "port": str(self.port), "database": self.name}
        return pymssql.connect(user="sa", password=PASSWORD, autocommit=autocommit, **address, **options)

    def sqlcmd(self, *arguments: str, script: str = "") -> subprocess.CompletedProcess[str]:
        """Runs sqlcmd, which prints rows with no heading and with `|` between columns."""
        login = ["-S", f"127.0.0.1,{self.port}", "-U", "sa", "-P", PASSWORD, "-d", self.name]
        command = [os.environ["HOPSQL_SQLCMD"], *login, "-b", "-h", "-1", "-W", "-s", "|", *arguments]
        return subprocess.run(command, input=script, capture_output=True, text=True, check=False)


def rows(connection: Any, sql: str, *parameters: object) -> list[tuple[Any, ...]]:
    """Runs a statement through any DB-API driver, and gives its rows, if it has any."""
    cursor = connection.cursor()
    if parameters:
        cursor.execute(sql, parameters)
    else:
        cursor.execute(sql)
    result = [tuple(row) for row in cursor.fetchall()] if cursor.description else []
    cursor.close()
    return result
