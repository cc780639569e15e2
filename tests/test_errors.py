"""Bad input gets a short error that names the cause and the fix."""

import duckdb
import pytest
from graphs import bicliques, crown, load

from duckmbe.graph import bipartite
from duckmbe.search.walker import Walker

pytestmark = pytest.mark.sql


@pytest.fixture
def con(con):
    load(con, crown(4))
    con.execute("CREATE TABLE lonely (a INTEGER)")
    con.execute("CREATE TABLE numbered AS SELECT row_number() OVER () AS id, * FROM edges")
    con.execute("CREATE TABLE one_hot AS SELECT a % 2 AS tea, b % 2 AS jam, 1 AS egg FROM edges")
    con.execute("CREATE TABLE flagged AS SELECT a, b > 1 AS verified, b FROM edges")
    return con


def assert_fails(con, query, message):
    with pytest.raises(duckdb.Error, match=message) as failure:
        con.execute(query).fetchall()
    assert len(str(failure.value)) < 500
    assert len(bicliques(con, min_left=3)) == 4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("'edgs'", r"(?s)edgs.* does not exist.*Did you mean .*edges"),
        ("'absent.csv'", "No files found"),
        ("NULL", "must name the edges"),
        ("7", "must name the edges"),
        ("'edges', left_col := 'x'", 'column named "x". Name one of: a, b'),
        ("'edges', left_col := 'a', right_col := 'b\" FROM t; --'", "column named"),
        ("'edges', left_col := 'a', right_col := 'A'", "Name two columns"),
        ("'lonely'", "one column.*a column for each end"),
        ("'lonely', left_col := 'a'", "one column"),
        ("'numbered'", '"id".*row id.*left_col := .*id, a, b'),
        ("'numbered', with_left := 1", "row id"),
        ("'numbered', with_right := 1", "row id"),
        ("'one_hot'", '"tea" and "jam".*table_edges'),
        ("'one_hot', with_left := 1", "table_edges"),
        ("'flagged'", "Name both columns.*a, verified, b"),
        ("'edges', lists := 'all'", "lists is 'all'. Give one of"),
        ("'edges', max_left := -1", "max_left is -1"),
        ("'numbered', left_col := 'a'", "Name both columns"),
        ("'edges', min_left := -1", "min_left is -1. Give a whole number"),
        ("'edges', min_right := NULL", "min_right is NULL"),
        ("'edges', min_left := 2.5", "min_left is 2.5"),
        ("'edges', min_left := 'many'", "min_left is 'many'"),
        ("'edges', threads := 0", "threads is 0. .*from 1 to"),
        ("'edges', threads := NULL", "threads is NULL"),
        ("'edges', algorithm := 'fast'", "algorithm is 'fast'. Give one of 'auto'"),
        ("'edges', device := 'tpu'", "device is 'tpu'. Give one of"),
    ],
)
def test_bad_arguments(con, arguments, message):
    assert_fails(con, f"FROM maximal_bicliques({arguments})", message)


@pytest.mark.parametrize(
    "inner",
    [
        "maximal_bicliques('edges', min_left := n)",
        "(WITH few AS (FROM edges WHERE a < n) FROM maximal_bicliques('few'))",
    ],
)
def test_a_correlated_call_is_refused(con, inner):
    assert_fails(con, f"FROM range(1, 200) r(n), {inner}", "UNION ALL")
    # DuckDB may happen to run a few outer rows one by one. Then their results are right.
    counts = f"SELECT n, count(*) FROM range(1, 3) r(n), {inner} GROUP BY n ORDER BY n"
    try:
        found = con.execute(counts).fetchall()
    except duckdb.Error as refusal:
        assert "UNION ALL" in str(refusal)
    else:
        assert found == ([(1, 14), (2, 10)] if "min_left" in inner else [(1, 1), (2, 3)])


def test_a_graph_past_the_size_limit(con, monkeypatch):
    monkeypatch.setattr(bipartite, "MAX_EDGES", 12)
    load(con, crown(5), "larger")
    assert_fails(con, "FROM biclique_counts('larger')", "20 edges and the limit is 12")


def test_memory_running_out_in_mid_search(con, monkeypatch):
    lend_space = Walker._lend_space

    def lend_little(walker, depth, words):
        if depth > 8:
            raise MemoryError
        lend_space(walker, depth, words)

    monkeypatch.setattr(Walker, "_lend_space", lend_little)
    load(con, crown(24), "larger")
    assert_fails(con, "FROM maximal_bicliques('larger')", "out of memory. Lower threads")
