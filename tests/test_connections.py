"""The functions on a stock connection, wherever SQL can put them."""

import gc
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import duckdb
import oracle
import pandas as pd
import pyarrow as pa
import pytest
from graphs import bicliques, groups, load, one, uniform

import duckmbe
from duckmbe.interface.quoting import identifier, literal

pytestmark = pytest.mark.sql

EDGES = uniform(1, 8, 8, 0.5)
EXPECTED = oracle.maximal_bicliques(EDGES)


@pytest.fixture
def con(con):
    load(con, EDGES)
    return con


@pytest.fixture
def database(tmp_path):
    with duckdb.connect(tmp_path / "shop.duckdb") as plain:
        load(plain, EDGES)
    return tmp_path / "shop.duckdb"


@pytest.mark.parametrize(
    ("setup", "name"),
    [
        ("CREATE VIEW v AS FROM edges", "v"),
        ("CREATE TEMP TABLE t AS FROM edges", "t"),
        ("CREATE SCHEMA s; CREATE TABLE s.t AS FROM edges", "s.t"),
        ("CREATE SCHEMA duckmbe; CREATE TABLE memory.duckmbe.t AS FROM edges", "memory.duckmbe.t"),
        ("ATTACH ':memory:' AS other; CREATE TABLE other.t AS FROM edges; USE other", "T"),
        ('CREATE TABLE "my edges" AS FROM edges', "my edges"),
        ('CREATE TABLE "a.b/c" AS FROM edges', 'main."a.b/c"'),
        ("""CREATE TABLE "it's; --" AS FROM edges""", "it's; --"),
    ],
)
def test_kinds_of_table(con, setup, name):
    con.execute(setup)
    assert groups(con, f"maximal_bicliques({literal(name)})") == EXPECTED


@pytest.mark.parametrize("name", ["e.parquet", "e.csv", "it's v1.2.3.csv.gz", "e.json"])
def test_files(con, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    con.execute(f"COPY edges TO {literal(name)}")
    for path in name, str(tmp_path / name), f"../{tmp_path.name}/*{name[1:]}":
        assert groups(con, f"maximal_bicliques({literal(path)})") == EXPECTED


def test_a_cte(con):
    query = "(WITH few AS (FROM edges WHERE a < 5) FROM maximal_bicliques('few'))"
    assert groups(con, query) == oracle.maximal_bicliques(e for e in EDGES if e[0] < 5)


def test_data_frames(con):
    frame = pd.DataFrame(EDGES, columns=["a", "b"])
    con.register("registered", frame)
    con.register("arrow", pa.Table.from_pandas(frame))
    assert bicliques(con, "registered") == bicliques(con, "arrow") == EXPECTED
    assert con.sql("SELECT count(*) FROM maximal_bicliques('frame')").fetchall() == [
        (len(EXPECTED),)
    ]


def test_parameters(con):
    query = "SELECT count(*) FROM maximal_bicliques(?, left_col := ?, min_left := ?, threads := ?)"
    assert one(con, query, ["edges", "a", 2, 1]) == len(oracle.at_least(EXPECTED, 2, 1))
    query = "SELECT count(*) FROM maximal_bicliques('edges', min_left := (SELECT 3))"
    assert one(con, query) == len(oracle.at_least(EXPECTED, 3, 1))


def test_a_prepared_statement_searches_afresh(con):
    con.execute("PREPARE p AS SELECT count(*) FROM maximal_bicliques('edges', min_right := $1)")
    assert one(con, "EXECUTE p(1)") == one(con, "EXECUTE p(1)") == len(EXPECTED)
    con.execute("INSERT INTO edges VALUES (100, 100), (100, 101)")
    assert one(con, "EXECUTE p(2)") == len(oracle.at_least(EXPECTED, 1, 2)) + 1


def test_registering_leaves_an_open_transaction_whole(database):
    with duckdb.connect(database) as con:
        con.execute("BEGIN; INSERT INTO edges VALUES (100, 100)")
        duckmbe.register(con)
        assert bicliques(con) == [*EXPECTED, ((100,), (100,))]
        con.execute("ROLLBACK")
        assert bicliques(duckmbe.register(con)) == EXPECTED


@pytest.mark.parametrize("read_only", [False, True])
def test_nothing_is_written(database, read_only):
    before = database.read_bytes()
    with duckmbe.connect(database, read_only=read_only) as con:
        assert type(con) is duckdb.DuckDBPyConnection
        assert bicliques(con) == EXPECTED
        assert con.execute("SHOW ALL TABLES").fetchall()[0][2:3] == ("edges",)
    assert database.read_bytes() == before
    assert list(database.parent.iterdir()) == [database]


def test_a_database_with_our_name(tmp_path):
    with duckmbe.connect(tmp_path / "duckmbe.duckdb") as con:
        load(con, EDGES)
        assert bicliques(duckmbe.register(con)) == EXPECTED


def test_a_schema_with_our_name():
    with duckdb.connect() as con:
        duckmbe.register(con.execute("CREATE SCHEMA duckmbe"))
        load(con, EDGES, "duckmbe.edges")
        assert bicliques(con, "duckmbe.edges") == EXPECTED


def test_a_locked_down_database(database):
    config = {"enable_external_access": False, "lock_configuration": True}
    with duckmbe.connect(database, config=config) as con:
        assert bicliques(con) == EXPECTED


def test_cursors(con):
    assert groups(con.cursor(), "duckmbe.maximal_bicliques('edges')") == EXPECTED
    cursor = con.cursor()
    assert duckmbe.register(duckmbe.register(cursor)) is cursor
    assert bicliques(cursor) == EXPECTED


def test_the_first_cursor_to_register_may_close(database):
    with duckdb.connect(database) as con:
        duckmbe.register(con.cursor()).close()
        gc.collect()
        assert bicliques(duckmbe.register(con)) == EXPECTED


def test_several_threads_at_once(con):
    def search(seed):
        edges = uniform(seed, 12, 14, 0.6)
        with duckmbe.register(con.cursor()) as cursor:
            load(cursor, edges, f"edges{seed}")
            expected = oracle.maximal_bicliques(edges)
            return all(bicliques(cursor, f"edges{seed}") == expected for _ in range(5))

    with ThreadPoolExecutor(6) as pool:
        assert all(pool.map(search, range(6)))


def test_two_calls_in_one_query(con):
    n_members = sum(len(lefts) + len(rights) for lefts, rights in EXPECTED)
    joined = "maximal_bicliques('edges') JOIN biclique_members('edges') USING (biclique_id)"
    assert one(con, f"SELECT count(*) FROM {joined}") == n_members
    twice = "(FROM maximal_bicliques('edges') UNION ALL FROM maximal_bicliques('edges'))"
    assert groups(con, twice) == sorted(EXPECTED * 2)


def test_a_call_on_the_result_of_another(con):
    query = """(WITH members AS (SELECT left_node, biclique_id FROM biclique_members('edges'))
                SELECT count(DISTINCT right_node) FROM biclique_members('members'))"""
    assert one(con, query) == len(EXPECTED)


def test_a_stored_view(database):
    with duckmbe.connect(database) as con:
        con.execute("CREATE VIEW rings AS FROM maximal_bicliques('edges', min_left := 2)")
    with duckmbe.connect(database, read_only=True) as con:
        assert groups(con, "rings") == oracle.at_least(EXPECTED, 2, 1)


def test_create_table_and_copy(con, tmp_path):
    path = literal(str(tmp_path / "out.parquet"))
    con.execute("CREATE TABLE kept AS FROM maximal_bicliques('edges')")
    con.execute(f"COPY (FROM maximal_bicliques('edges')) TO {path}")
    assert groups(con, "kept") == groups(con, path) == EXPECTED


def test_describe_runs_nothing(con):
    con.execute("CREATE VIEW broken AS SELECT a, error('it ran')::INTEGER FROM edges")
    for function, names in {
        "maximal_bicliques": "biclique_id left_nodes right_nodes left_size right_size edge_count",
        "biclique_members": "biclique_id side left_node right_node left_size right_size",
        "biclique_counts": "left_size right_size bicliques",
    }.items():
        described = con.execute(f"DESCRIBE FROM {function}('broken')").fetchall()
        assert [column[0] for column in described] == names.split()


def test_user_names_may_equal_ours(con):
    text = "".join(path.read_text() for path in (Path(__file__).parents[1] / "sql").glob("*.sql"))
    names = {"left_col", "min_left", "threads", "options", "c", "i", " ", 'a"b'}
    names |= set(re.findall(r"(?:AS|WITH|RECURSIVE) ([a-z_]+)\b", text))
    for name in sorted(names):
        quoted, source = identifier(name), literal(identifier(name))
        con.execute(f"CREATE TEMP TABLE {quoted} AS SELECT a AS {quoted}, b AS other FROM edges")
        named = f"maximal_bicliques({source}, left_col := {literal(name)})"
        cte = f"(WITH {quoted} AS (FROM memory.edges) FROM maximal_bicliques({source}))"
        assert groups(con, named) == groups(con, cte) == EXPECTED, name
        con.execute(f"DROP TABLE temp.{quoted}")


@pytest.mark.parametrize(
    ("columns", "parameters"),
    [
        ("a, b, 1 AS stars", {}),
        ("a, b, 1 AS stars", {"left_col": "A"}),
        ("a, b, 1 AS stars", {"right_col": "B"}),
        ("b, a", {"left_col": "a"}),
        ("b, a", {"right_col": "b"}),
        ("a, 1 AS stars, b", {"right_col": "b"}),
        ("1 AS stars, b, a", {"left_col": "a"}),
        ("row_number() OVER () AS id, b, a", {"left_col": "a", "right_col": "b"}),
    ],
)
def test_choosing_columns(con, columns, parameters):
    con.execute(f"CREATE TABLE wide AS SELECT {columns} FROM edges")
    assert bicliques(con, "wide", **parameters) == EXPECTED
