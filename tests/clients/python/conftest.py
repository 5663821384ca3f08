import os
import uuid

import pytest
from drivers import ODBC_DRIVER, Database, odbc_driver_path, rows


@pytest.fixture(scope="session", autouse=True)
def registered_odbc_driver(tmp_path_factory):
    folder = tmp_path_factory.mktemp("odbc")
    (folder / "odbcinst.ini").write_text(f"[{ODBC_DRIVER}]\nDriver={odbc_driver_path()}\n")
    os.environ["ODBCSYSINI"] = str(folder)


@pytest.fixture(scope="session")
def master():
    with Database(int(os.environ["TEST_PORT"]), "master").pymssql() as connection:
        yield connection


@pytest.fixture
def graph_demo():
    return Database(int(os.environ["TEST_PORT"]), "GraphDemo")


@pytest.fixture
def database(master):
    name = f"test_{uuid.uuid4().hex}"
    rows(master, f"CREATE DATABASE {name}")
    yield Database(int(os.environ["TEST_PORT"]), name)
    rows(master, f"ALTER DATABASE {name} SET SINGLE_USER WITH ROLLBACK IMMEDIATE; DROP DATABASE {name}")
