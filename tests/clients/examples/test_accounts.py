"""pytest: one server for the run, and a fresh copy of the template database for each test."""

import os
import subprocess
import uuid
from pathlib import Path

import pymssql
import pytest

PASSWORD = "Test-Passw0rd"


@pytest.fixture(scope="session")
def server():
    schema = Path(__file__).with_name("schema.sql")
    command = [os.getenv("HOPSQL_BIN", "hopsql"), "serve", "--ephemeral", "--listen", "127.0.0.1:0", "--init", schema]
    environment = {**os.environ, "MSSQL_SA_PASSWORD": PASSWORD}
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as process:
        port = process.stdout.readline().strip().rpartition(":")[2]  # "listening on HOST:PORT"
        yield {"server": "127.0.0.1", "port": port, "user": "sa", "password": PASSWORD, "autocommit": True}
        process.terminate()


@pytest.fixture
def cursor(server):
    name = f"test_{uuid.uuid4().hex}"
    with pymssql.connect(**server) as connection, connection.cursor() as cursor:
        cursor.execute(f"CREATE DATABASE {name} AS COPY OF template")
        cursor.execute(f"USE {name}")
        yield cursor
        cursor.execute(f"USE master; DROP DATABASE {name}")


@pytest.mark.parametrize("amount", [30, 100])
def test_each_withdrawal_starts_from_the_template(cursor, amount):
    cursor.execute("UPDATE account SET balance -= %s OUTPUT inserted.balance WHERE id = 1", (amount,))
    assert cursor.fetchone() == (100 - amount,)


def test_an_overdraft_is_refused(cursor):
    with pytest.raises(pymssql.IntegrityError):
        cursor.execute("UPDATE account SET balance -= 51 WHERE id = 2")
