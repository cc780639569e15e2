"""Real clients against the server. Each is skipped where it is not installed, but never in CI."""

import os
import shutil
import subprocess
from pathlib import Path

import oracle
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


def test_sqlalchemy_reflection(server):
    url = sqlalchemy.URL.create(
        "postgresql+psycopg", "duckmbe", server.password, "127.0.0.1", server.port
    )
    engine = sqlalchemy.create_engine(url)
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
def test_jdbc(server):
    source = Path(__file__).with_name("Metadata.java")
    command = [
        "java",
        "-XX:TieredStopAtLevel=1",
        "-cp",
        JDBC_DRIVER,
        source,
        str(server.port),
        server.password,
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
        *[f"sum: {total}"] * 7,
    ]
