"""Real clients against the server. Each is skipped where it is not installed, but never in CI."""

import asyncio
import csv
import json
import os
import shutil
import subprocess
from datetime import datetime
from decimal import Decimal
from pathlib import Path

import adbc_driver_postgresql.dbapi as adbc
import asyncpg
import connectorx
import oracle
import pg8000.native
import pytest
import sqlalchemy
from serving import EDGES

pytestmark = pytest.mark.sql

EXPECTED = oracle.maximal_bicliques(EDGES)
JDBC_DRIVER = Path("/usr/share/java/postgresql.jar")


def needs(is_present, package):
    return pytest.mark.skipif(
        not is_present and not os.environ.get("CI"), reason=f"needs {package}"
    )


def run(command, **options):
    ran = subprocess.run(command, capture_output=True, text=True, timeout=120, **options)
    assert (ran.returncode, ran.stderr) == (0, ""), ran.stdout
    return ran.stdout


@needs(shutil.which("psql"), "postgresql-client")
@pytest.mark.parametrize(
    ("command", "lines"),
    [
        (r"\dt", ["main|edges|table|duckmbe", "main|endless|table|duckmbe"]),
        (r"\dv", ["main|members|view|duckmbe", "main|never_ending|view|duckmbe"]),
        (r"\dn", ["main|duckmbe", "sales|duckmbe"]),
        (r"\d edges", ["a|bigint|||", "b|bigint|||"]),
        (
            r"\d never_ending",
            ["left_size|bigint|||", "right_size|bigint|||", "bicliques|bigint|||"],
        ),
        (
            r'\d sales."Order Lines"',
            ["id|uuid||not null|", "price|numeric(8,2)|||", "tags|text[]|||"],
        ),
        (r"\di", []),
        (
            "SELECT count(DISTINCT biclique_id) FROM members; SELECT ['a,b', 'c']",
            [str(len(EXPECTED)), '{"a,b",c}'],
        ),
    ],
)
def test_psql(server, command, lines):
    address = f"host=127.0.0.1 port={server.port} user=duckmbe"
    environment = os.environ | {"PGPASSWORD": server.password}
    assert run(["psql", "-XAtq", address, "-c", command], env=environment).splitlines() == lines


@pytest.mark.parametrize("dialect", ["duckdb", "postgres"])
def test_sqlalchemy_reflection(server, dialect):
    url = sqlalchemy.URL.create(
        "postgresql+psycopg", "duckmbe", server.password, "127.0.0.1", server.port
    )
    engine = sqlalchemy.create_engine(url, connect_args={"options": f"-c dialect={dialect}"})
    inspector = sqlalchemy.inspect(engine)
    assert {"main", "sales"} <= set(inspector.get_schema_names())
    assert sorted(inspector.get_table_names()) == ["edges", "endless"]
    assert sorted(inspector.get_view_names()) == ["members", "never_ending"]
    tables = sqlalchemy.MetaData()
    tables.reflect(engine, views=True)
    tables.reflect(engine, "sales")
    lines = tables.tables["sales.Order Lines"]
    assert [(c.name, str(c.type), c.nullable) for c in lines.c] == [
        ("id", "UUID", False),
        ("price", "NUMERIC(8, 2)", True),
        ("tags", "ARRAY", True),
    ]
    members = tables.tables["members"]
    query = sqlalchemy.select(sqlalchemy.func.count()).where(members.c.side == "left")
    with engine.connect() as connection:
        assert connection.scalar(query) == sum(len(lefts) for lefts, _ in EXPECTED)
    engine.dispose()


@needs(shutil.which("javac") and JDBC_DRIVER.exists(), "a JDK and libpostgresql-jdbc-java")
@pytest.mark.parametrize("dialect", ["duckdb", "postgres"])
def test_jdbc(server, dialect):
    source = Path(__file__).with_name("Metadata.java")
    command = [
        "java",
        "-XX:TieredStopAtLevel=1",
        "-Duser.timezone=GMT+03:00",
        "-cp",
        JDBC_DRIVER,
        source,
        str(server.port),
        server.password,
        dialect,
    ]
    total = sum(sum(lefts) for lefts, _ in oracle.at_least(EXPECTED, 2, 1))
    assert run(command, env=os.environ | {"LC_ALL": "C.UTF-8"}).splitlines() == [
        "catalogs: shop;",
        "schemas: information_schema; main; pg_catalog; sales;",
        "tables: edges TABLE; endless TABLE; members VIEW; never_ending VIEW;",
        "columns: id uuid NO; price numeric YES; tags _text YES;",
        "keys:",
        "imported:",
        "indexes:",
        "types: true",
        "keywords: true",
        "isolation: 2",
        "since new year: 2 15;",
        *[f"sum: {total}"] * 7,
    ]


QUERY = """
    SELECT left_nodes, right_nodes FROM maximal_bicliques('edges', min_left := $1)
    WHERE right_size = ANY($2)
"""
LEAST, SIZES = 2, [1, 3]
WITHOUT_PARAMETERS = QUERY.replace("$1", "2").replace("$2", "'{1,3}'")


def with_asyncpg(server, dialect):
    async def read():
        async with asyncpg.create_pool(server.url(dialect), min_size=1, max_size=2) as pool:
            first, *rest = await asyncio.gather(*(pool.fetch(QUERY, LEAST, SIZES) for _ in "abc"))
            assert all(sorted(map(tuple, rows)) == sorted(map(tuple, first)) for rows in rest)
            values = 7, Decimal("12345.6"), ["a,b", None], datetime(2025, 3, 9, 14, 5)
            echo = "SELECT $1::int, $2::numeric, $3::text[], $4::timestamp"
            assert tuple(await pool.fetchrow(echo, *values)) == values
            return first

    return asyncio.run(read())


def with_pg8000(server, dialect):
    login = {"host": "127.0.0.1", "port": server.port, "password": server.password}
    with pg8000.native.Connection("duckmbe", **login) as connection:
        connection.run(f"SET dialect = {dialect}")
        return connection.run(QUERY.replace("$", ":p"), p1=LEAST, p2=SIZES)


def with_adbc(server, dialect):
    with adbc.connect(server.url(dialect)) as connection, connection.cursor() as cursor:
        assert connection.adbc_get_table_schema("edges").names == ["a", "b"]
        cursor.execute(WITHOUT_PARAMETERS)  # by COPY
        copied = sorted(cursor.fetchall())
        cursor.execute(QUERY, [LEAST, SIZES])
        assert sorted(cursor.fetchall()) == copied
        return copied


def with_connectorx(server, dialect):
    table = connectorx.read_sql(server.url(dialect), WITHOUT_PARAMETERS, return_type="arrow")
    return [row.values() for row in table.to_pylist()]


def with_node(server, dialect):
    has_pg = shutil.which("node") and not subprocess.run(["node", "-e", "require('pg')"]).returncode
    if not has_pg and not os.environ.get("CI"):
        pytest.skip("needs Node.js, with the package pg on NODE_PATH")
    arguments = server.port, server.password, dialect, QUERY, LEAST, SIZES
    script = Path(__file__).with_name("bicliques.js")
    return json.loads(run(["node", script, *map(str, arguments)]))


def with_psql_copy(server, dialect):
    command = rf"\copy ({' '.join(WITHOUT_PARAMETERS.split())}) TO STDOUT CSV"
    rows = csv.reader(run(["psql", "-Xq", server.url(dialect), "-c", command]).splitlines())
    return [[map(int, side.strip("{}").split(",")) for side in row] for row in rows]


@pytest.mark.parametrize("dialect", ["duckdb", "postgres"])
@pytest.mark.parametrize(
    "read",
    [
        *[with_asyncpg, with_pg8000, with_adbc, with_connectorx, with_node],
        pytest.param(with_psql_copy, marks=needs(shutil.which("psql"), "postgresql-client")),
    ],
)
def test_reading_bicliques(server, read, dialect):
    wanted = [(a, b) for a, b in EXPECTED if len(a) >= LEAST and len(b) in SIZES]
    assert wanted
    assert sorted(tuple(map(tuple, row)) for row in read(server, dialect)) == wanted
