"""HopSQL as a server on loopback, and Ladybug as a library, behind the same few methods."""

import os
import platform
import re
import shutil
import subprocess
import time
from collections.abc import Sequence
from importlib.metadata import files
from pathlib import Path
from typing import Any

import ladybug
import pymssql
import pyodbc

Rows = list[Any]

PASSWORD = "Bench-Passw0rd"
THREADS = 2


def odbc_driver() -> str:
    """The path of Microsoft's ODBC Driver 18, which comes inside a Python package."""
    library = f"debian_ubuntu/{platform.machine().replace('aarch64', 'arm64')}/lib/libmsodbcsql"
    return next(str(file.locate()) for file in files("mssql-python-odbc") or [] if library in str(file))


class HopSql:
    """A server with its data on disk, and a connection to it through each of two drivers."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder / "hopsql"
        self.log = folder / "hopsql.log"
        shutil.rmtree(self.folder, ignore_errors=True)
        self.start()

    def start(self, *flags: str) -> None:
        command = [os.environ["HOPSQL_BIN"], "serve", "--data", str(self.folder), "--listen", "127.0.0.1:0", *flags]
        with self.log.open("w") as log:
            environment = os.environ | {"MSSQL_SA_PASSWORD": PASSWORD}
            self.process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True, env=environment)
        assert self.process.stdout
        line = self.process.stdout.readline()
        if not line.startswith("listening on"):
            raise SystemExit(f"the server did not start: {self.log.read_text()}")
        self.port = line.strip().rpartition(":")[2]
        address = f"Driver={odbc_driver()};Server=127.0.0.1,{self.port};Encrypt=no"
        self.connection = pyodbc.connect(address, uid="sa", pwd=PASSWORD, autocommit=True)
        self.cursor = self.connection.cursor()
        self.pymssql = pymssql.connect("127.0.0.1", "sa", PASSWORD, port=self.port, autocommit=True)
        self.pymssql_cursor = self.pymssql.cursor()

    def stop(self) -> None:
        self.connection.close()
        self.pymssql.close()
        self.process.terminate()
        self.process.wait()

    def restart(self, *flags: str) -> None:
        self.stop()
        self.start(*flags)

    def execute(self, sql: str, values: Sequence[Any] = ()) -> None:
        self.cursor.execute(sql, *values)

    def query(self, sql: str, values: Sequence[Any] = ()) -> Rows:
        rows: Rows = self.cursor.execute(sql, *values).fetchall()
        return rows

    def query_through_pymssql(self, sql: str) -> Rows:
        self.pymssql_cursor.execute(sql)
        return self.pymssql_cursor.fetchall() or []

    def load(self, file: Path, table: str, *ends: str) -> None:
        connection = ["-S", f"127.0.0.1,{self.port}", "-U", "sa", "-P", PASSWORD]
        command = [os.environ["HOPSQL_BIN"], "import", str(file), "--table", table, *ends, *connection]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)

    def load_people(self, nodes: Path, edges: Path) -> None:
        self.execute("CREATE TABLE Person (id int PRIMARY KEY, name varchar(40)) AS NODE")
        self.execute("CREATE TABLE knows (cost int) AS EDGE")
        self.load(nodes, "Person")
        self.load(edges, "knows", "--from", "source:Person", "--to", "target:Person")

    def adjacency_bytes(self, count: int = 1) -> int:
        """Waits until this many adjacencies have been cached, and gives the size that was logged for the last."""
        deadline = time.monotonic() + 60
        while len(sizes := re.findall(r"cached the adjacency.*bytes\S*=\S*?(\d+)", self.log.read_text())) < count:
            if time.monotonic() > deadline:
                raise SystemExit("the adjacency was not cached")
            time.sleep(0.01)
        return int(sizes[-1])

    def resident_bytes(self) -> int:
        return 1024 * int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.process.pid)]))


class Ladybug:
    def __init__(self, folder: Path) -> None:
        self.folder = folder / "ladybug"
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.mkdir()
        self.start()

    def start(self) -> None:
        self.database = ladybug.Database(self.folder / "graph", buffer_pool_size=4 << 30, max_num_threads=THREADS)
        self.connection = ladybug.Connection(self.database, num_threads=THREADS)

    def stop(self) -> None:
        self.connection.close()
        self.database.close()

    def restart(self) -> None:
        self.stop()
        self.start()

    def query(self, cypher: str, parameters: dict[str, Any] | None = None) -> Rows:
        result = self.connection.execute(cypher, parameters)
        assert not isinstance(result, list)
        return list(result.get_all())

    def load_people(self, nodes: Path, edges: Path) -> None:
        self.query("CREATE NODE TABLE Person (id INT32 PRIMARY KEY, name STRING)")
        self.query("CREATE REL TABLE knows (FROM Person TO Person, cost INT32)")
        self.query(f"COPY Person FROM '{nodes}' (header = true)")
        self.query(f"COPY knows FROM '{edges}' (header = true)")
