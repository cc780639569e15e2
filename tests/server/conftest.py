import contextlib
import os
from pathlib import Path

import pytest
from graphs import crown, load
from postgres import PROGRAMS, Postgres
from serving import EDGES, PASSWORD, Server

import duckmbe

SALES = Path(__file__).with_name("sales.sql").read_text()


@pytest.fixture(scope="session")
def database(tmp_path_factory):
    path = tmp_path_factory.mktemp("served") / "shop.duckdb"
    with duckmbe.connect(path) as con:
        load(con, EDGES)
        load(con, crown(60), "endless")
        con.execute(SALES)
        con.execute("""
            CREATE VIEW members AS FROM biclique_members('edges');
            CREATE VIEW never_ending AS FROM biclique_counts('endless');
        """)
    return path


@pytest.fixture(scope="session")
def server(database):
    with contextlib.closing(Server(database)) as running:
        yield running


@pytest.fixture(scope="session")
def postgres():
    if not PROGRAMS and not os.environ.get("CI"):
        pytest.skip("needs Debian's postgresql, to compare with")
    with contextlib.closing(Postgres(PASSWORD)) as running:
        with running.connect() as connection:
            connection.execute(SALES.replace("'[]'", "'{}'"))
        yield running


@pytest.fixture
def client(server):
    with server.connect() as connection:
        yield connection


@pytest.fixture(params=["duckdb", "postgres"])
def either(request, server):
    """A client in each dialect."""
    with server.connect(options=f"-c dialect={request.param}") as connection:
        yield connection
