import contextlib

import pytest
from graphs import crown, load
from serving import EDGES, Server

import duckmbe


@pytest.fixture(scope="session")
def database(tmp_path_factory):
    path = tmp_path_factory.mktemp("served") / "shop.duckdb"
    with duckmbe.connect(path) as con:
        load(con, EDGES)
        load(con, crown(60), "endless")
        con.execute("""
            CREATE SCHEMA sales;
            CREATE TABLE sales."Order Lines" (id UUID NOT NULL, price DECIMAL(8, 2), tags TEXT[]);
            CREATE VIEW members AS FROM biclique_members('edges');
            CREATE VIEW never_ending AS FROM biclique_counts('endless');
        """)
    return path


@pytest.fixture(scope="session")
def server(database):
    with contextlib.closing(Server(database)) as running:
        yield running


@pytest.fixture
def client(server):
    with server.connect() as connection:
        yield connection
