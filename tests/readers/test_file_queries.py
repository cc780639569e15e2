"""read_edges and table_edges in SQL: any plan gives all rows, and DuckDB's rules hold."""

import gc
import threading

import duckdb
import fsspec
import numpy as np
import pandas as pd
import psutil
import pytest
from reading import pairs, use_small_blocks

import duckmbe

pytestmark = pytest.mark.sql

EDGES = [(f"u{n % 7}", f"p{n}") for n in range(300)]
TEXT = "user,item\n" + "".join(f"{left},{right}\n" for left, right in EDGES)


@pytest.fixture
def path(tmp_path, monkeypatch):
    use_small_blocks(monkeypatch, 500)
    (file := tmp_path / "edges.csv").write_text(TEXT)
    return file


@pytest.mark.parametrize(
    "setting",
    [
        "SET threads = 1",
        "PRAGMA disable_optimizer",
        "SET disabled_optimizers = 'expression_rewriter,unused_columns,filter_pushdown'",
        "SET preserve_insertion_order = false",
    ],
)
def test_every_plan_reads_all_rows(con, path, setting):
    con.execute(f"CREATE VIEW e AS FROM read_edges('{path}'); {setting}")
    assert sorted(con.execute("FROM e").fetchall()) == sorted(EDGES)
    for query, answer in {
        "SELECT count(*) FROM e": [(300,)],
        "SELECT count(right_node) FROM (FROM e UNION ALL FROM e)": [(600,)],
        "SELECT count(*) FROM e AS a JOIN e AS b USING (right_node)": [(300,)],
        "SELECT (SELECT count(*) FROM e WHERE left_node = 'u' || n) FROM range(5, 7) AS t(n)"
        " ORDER BY n": [(43,), (42,)],
        "WITH RECURSIVE r(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM r, e"
        " WHERE right_node = 'p' || (297 + n)) SELECT max(n) FROM r": [(3,)],
        "SELECT count(*) FROM maximal_bicliques('e')": [(7,)],
    }.items():
        assert con.execute(query).fetchall() == answer, query


def test_a_late_fault_fails_the_query(con, path):
    path.write_text(TEXT + "a,b,c\n")
    for query in "count(*) FROM {}", "max(right_node) FROM {}", "* FROM {} WHERE left_node = ''":
        with pytest.raises(duckdb.Error, match="line 302 has more cells"):
            con.execute(f"SELECT {query.format('read_edges(?)')}", [str(path)]).fetchall()


def test_options_that_vary_by_row_are_refused(con, path):
    with pytest.raises(duckdb.Error):
        con.execute(f"FROM range(2) AS t(n), read_edges('{path}', skip := n)").fetchall()


def test_a_query_that_ends_early_closes_the_file(con, path):
    path.write_text(TEXT * 3000)
    assert con.execute(f"FROM read_edges('{path}') LIMIT 2").fetchall() == EDGES[:2]
    con.execute("SELECT 1").fetchall()
    assert str(path) not in [file.path for file in psutil.Process().open_files()]


def test_reading_can_be_interrupted(con, path):
    path.write_text("\n" * 20_000_000)
    timer = threading.Timer(0.2, con.interrupt)
    timer.start()
    with pytest.raises(duckdb.InterruptException):
        con.execute(f"FROM read_edges('{path}')").fetchall()
    timer.join()


def test_prepared_statements_and_views_see_the_file_as_it_is(path, tmp_path):
    with duckmbe.connect(tmp_path / "db") as con:
        con.execute(f"CREATE VIEW e AS FROM read_edges('{tmp_path}/*.csv')")
    with duckmbe.connect(tmp_path / "db", read_only=True) as con:
        con.execute("PREPARE n AS SELECT count(*) FROM e")
        assert con.execute("EXECUTE n").fetchall() == [(300,)]
        path.write_text(TEXT + "a,b\n")
        assert con.execute("EXECUTE n").fetchall() == [(301,)]


def test_paths_as_duckdb_takes_them(con, path, tmp_path):
    (tmp_path / "e[d]ges.csv").write_text("1,2\n")
    with fsspec.open("memory://remote.csv", "w") as file:
        file.write(TEXT)
    con.register_filesystem(fsspec.filesystem("memory"))
    con.execute(f"SET file_search_path = '{tmp_path}'; SET home_directory = '{tmp_path}'")
    for given, n_edges in {
        f"'{tmp_path}/*.csv'": 301,
        f"['{path}', '{path}']": 600,
        f"'file://{path}'": 300,
        "'memory://remote.csv'": 300,
        "'edges.csv'": 300,
        "'~/edges.csv'": 300,
    }.items():
        assert con.execute(f"SELECT count(*) FROM read_edges({given})").fetchall() == [(n_edges,)]


def test_a_cursor_that_outlives_the_registered_connection(path):
    first = duckmbe.connect(path.with_name("db"))
    second = duckdb.connect(path.with_name("db"))
    first.close()
    del first
    gc.collect()
    assert second.execute(f"FROM duckmbe.read_edges('{path}')").fetchall() == EDGES


def test_only_allowed_files_are_opened(con, path, tmp_path):
    (allowed := tmp_path / "allowed").mkdir()
    (allowed / "ok.csv").write_text(TEXT)
    (allowed / "link.tsv").symlink_to(path)
    con.execute(f"SET allowed_directories = ['{allowed}']; SET enable_external_access = false")
    assert con.execute(f"FROM read_edges('{allowed}/*.csv')").fetchall() == EDGES
    for given in path, allowed / ".." / path.name, allowed / "*.tsv":
        with pytest.raises(duckdb.Error, match="Permission"):
            con.execute(f"FROM read_edges('{given}')").fetchall()

    def failure_with(key):
        """What a query gets that calls the functions behind the macro."""
        files = f"[{{'name': '{path}', 'content': NULL::BLOB}}]"
        job = f"duckmbe_open_files(1, n, {files}, '', {key}, {{'skip': '0'}})"
        turns = f"(SELECT {job} AS job FROM range(1) AS t(n)), range(2048) AS u(turn)"
        pages = f"SELECT duckmbe_file_page(job, turn) AS page FROM {turns}"
        [(failure,)] = con.execute(f"SELECT max(page.failure) FROM ({pages})").fetchall()
        return failure

    assert "Permission" in failure_with("duckmbe._database_key()")
    assert "registered" in failure_with("'a guess'")


def table_edges(con, frame, arguments):
    con.register("it's", frame)
    return con.execute(f"FROM table_edges('\"it''s\"', {arguments})").fetchall()


@pytest.mark.parametrize("kind", [bool, "int8", float, "Int64", str])
def test_one_hot_frames(con, kind):
    frame = pd.DataFrame({'t"ea': [1, 0, 1], "name": [0, 0, 1]}).astype(kind)
    assert table_edges(con, frame, "'matrix'") == [(1, 't"ea'), (3, 't"ea'), (3, "name")]


def test_counts_with_an_id(con):
    frame = pd.DataFrame({"bee": [4, np.nan, 1], "Site": ["r", "s", None], "fly": [0, 0.5, 1]})
    assert table_edges(con, frame, "'matrix', id_col := 'site'") == pairs("r:bee s:fly")


def test_baskets_keep_their_types(con):
    lists = pd.DataFrame({"id": [7, 8, 9], "note": list("abc"), "items": [[1, 2], [], [2, None]]})
    assert table_edges(con, lists, "'baskets', 'id'") == [(7, 1), (7, 2), (9, 2)]
    assert table_edges(con, lists, "'baskets'") == [(1, 1), (1, 2), (3, 2)]
    words = pd.DataFrame({0: ["tea", "jam"], 1: ["jam", None], 2: [np.nan] * 2, 3: ["", "egg"]})
    assert table_edges(con, words, "'baskets'") == [(1, "tea"), (1, "jam"), (2, "jam"), (2, "egg")]
    con.execute("CREATE TABLE t AS FROM (VALUES (1, 2::DOUBLE), (2, 'NaN'::DOUBLE))")
    assert con.execute("FROM table_edges('t', 'baskets')").fetchall() == [(1, 1), (1, 2), (2, 2)]


def test_attributes_into_a_search(con):
    frame = pd.DataFrame({"hue": pd.Categorical(["red", "red", None]), "size": [2, np.nan, 2]})
    found = table_edges(con, frame, "format := 'attributes'")
    assert found == [(1, "hue=red"), (1, "size=2.0"), (2, "hue=red"), (3, "size=2.0")]
    query = """WITH t AS (FROM "it's"), e AS (FROM table_edges('t', 'attributes'))
        SELECT left_nodes FROM maximal_bicliques('e', min_left := 2) ORDER BY ALL"""
    assert con.execute(query).fetchall() == [([1, 2],), ([1, 3],)]


@pytest.mark.parametrize(
    ("columns", "arguments", "fix"),
    [
        ({"a": [1]}, "id_col := 'a'", "format := 'baskets'"),
        ({"who": ["ann"], "a": [1]}, "'matrix'", "'ann'.*id_col := 'who'"),
        ({"order_id": [7], "a": [1]}, "'matrix'", "id_col := 'order_id'"),
        ({"a": [True], "b": [False]}, "'baskets'", "format := 'matrix'"),
        ({"a": [1], "b": [1]}, "'matrix', id_col := 'c'", '"c" not found'),
    ],
)
def test_table_edges_names_the_fix(con, columns, arguments, fix):
    with pytest.raises(duckdb.Error, match=fix):
        table_edges(con, pd.DataFrame(columns), arguments)
