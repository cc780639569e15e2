"""Search by node, shares, estimates and cores, against the filtered whole."""

import random
from collections import Counter

import duckdb
import oracle
import pytest
from graphs import bicliques, biplexes, call, crown, load, one, skewed, uniform, varied

from duckmbe.search import estimate, sampling


def holding(results, with_left, with_right):
    return [r for r in results if set(with_left) <= set(r[0]) and set(with_right) <= set(r[1])]


@pytest.mark.parametrize("seed", range(1, 16))
def test_bicliques_with_nodes(con, seed):
    edges, draw = [*varied(seed), (0, 0)], random.Random(seed)
    load(con, edges)
    whole = oracle.maximal_bicliques(edges)
    for n_left, n_right in (1, 0), (0, 1), (1, 1), (2, 0), (2, 2):
        nodes = {
            "with_left": [draw.choice(edges)[0] for _ in range(n_left)],
            "with_right": [draw.choice(edges)[1] for _ in range(n_right)],
        }
        algorithm = draw.choice(["auto", "auto", "ambea", "mbet"])
        assert bicliques(con, algorithm=algorithm, **nodes) == holding(whole, **nodes)


@pytest.mark.parametrize("seed", range(12))
def test_biplexes_with_nodes(con, seed):
    draw, k = random.Random(seed), seed % 3
    edges = uniform(seed, 7, 8, draw.uniform(0.3, 0.8))
    load(con, edges)
    whole = oracle.maximal_biplexes(edges, k)
    for n_left, n_right in (1, 0), (0, 1), (1, 1), (3, 0), (2, 3):
        nodes = {
            "with_left": [draw.choice(edges)[0] for _ in range(n_left)],
            "with_right": [draw.choice(edges)[1] for _ in range(n_right)],
        }
        sizes = {"min_left": draw.randint(1, 3), "min_right": draw.randint(1, 4)}
        expected = holding(oracle.at_least(whole, **sizes), **nodes)
        for algorithm in "auto", "imb":
            assert biplexes(con, k=k, algorithm=algorithm, **sizes, **nodes) == expected


@pytest.mark.sql
@pytest.mark.parametrize(
    ("node", "given", "n_rows"),
    [
        ("n", "[2]", 1),
        ("n", "2", 1),
        ("n", "['2', '02']", 1),
        ("n", "[]", 3),
        ("n", "[2.0]", 1),
        ("n", "[1.6]", 0),
        ("n", "[99]", 0),
        ("n", "[2, 99]", 0),
        ("n", "[NULL]", 0),
        ("n", "['two']", 0),
        ("n::TINYINT", "[258]", 0),
        ("'00' || n", "['002']", 1),
        ("'00' || n", "[2]", 0),
        ("'a, ''' || n || ']'", "['a, ''2]']", 1),
        ("DATE '2024-01-01' + n::INTEGER", "['2024-1-3']", 1),
        ("TIMESTAMPTZ '2024-01-01 00:00:00+00' + to_hours(n)", "['2024-01-01 04:00:00+02']", 1),
        ("md5(n::VARCHAR)::UUID", "[upper(md5('2'))]", 1),
        ("(n / 2)::DECIMAL(5, 2)", "[0.5]", 1),
        ("chr(97 + n::INTEGER)::ENUM('a', 'b', 'c')", "['z']", 0),
        ("n", "(SELECT list(b) FROM edges WHERE b = 1)", 1),
    ],
)
def test_naming_nodes(con, node, given, n_rows):
    con.execute(f"CREATE TABLE edges AS SELECT {node} AS a, n AS b FROM range(3) r(n)")
    assert (
        one(con, f"SELECT count(*) FROM maximal_bicliques('edges', with_left := {given})") == n_rows
    )


def assert_partition(con, function, parts, expected, **parameters):
    shares = [function(con, part=part, parts=parts, **parameters) for part in range(parts)]
    assert sorted(result for share in shares for result in share) == expected
    return shares


@pytest.mark.parametrize("seed", range(10))
def test_shares_partition_the_bicliques(con, monkeypatch, seed):
    monkeypatch.setattr(sampling, "_SMALL", 300)  # cuts then fall deep in the tree
    edges = varied(seed)
    load(con, edges)
    expected = oracle.maximal_bicliques(edges)
    algorithm = ["auto", "ambea", "auto", "adambe", "auto", "auto", "mbetm"][seed % 7]
    shares = assert_partition(con, bicliques, 2 + seed % 4, expected, algorithm=algorithm)
    load(con, random.Random(seed).sample(edges, len(edges)))
    assert bicliques(con, part=1, parts=len(shares), algorithm=algorithm, threads=1) == shares[1]


@pytest.mark.parametrize("algorithm", ["auto", "imb"])
@pytest.mark.parametrize("seed", range(3))
def test_shares_partition_the_biplexes(con, monkeypatch, algorithm, seed):
    monkeypatch.setattr(sampling, "_SMALL", 300)
    edges = uniform(seed, 7, 10, 0.6)
    load(con, edges)
    expected = oracle.maximal_biplexes(edges, 1, 2, 2)
    assert_partition(con, biplexes, 5, expected, min_left=2, min_right=2, algorithm=algorithm)


def test_a_heavy_root_is_split(con):
    """Half of a crown's results lie under its first root."""
    load(con, crown(20))
    calls = [call("biclique_counts", part=part, parts=8) for part in range(8)]
    counts = [one(con, f"SELECT sum(bicliques) FROM {source}") for source in calls]
    assert sum(counts) == 2**20 - 2
    assert max(counts) < 2 * 2**20 / 8


@pytest.mark.sql
def test_a_small_graph_is_counted_exactly(con):
    load(con, crown(6))
    source = "estimate_bicliques('edges', min_left := ?)"
    query = f"SELECT bicliques, low, high, exact, seconds > 0 FROM {source}"
    assert con.execute(query, [1]).fetchall() == [(62, 62, 62, True, True)]
    assert con.execute(query, [9]).fetchall() == [(0, 0, 0, True, True)]


@pytest.mark.parametrize(
    "edges", [skewed(1, 3000, 800, 25_000), uniform(1, 150, 60, 0.3), crown(19)]
)
def test_estimates_are_near_the_count(con, monkeypatch, edges):
    monkeypatch.setattr(estimate, "EXACT_FUEL", 1)
    load(con, edges)
    truth = one(con, "SELECT sum(bicliques) FROM biclique_counts('edges')")
    count, low, high, _, exact = con.execute("FROM estimate_bicliques('edges')").fetchone()
    assert not exact
    assert truth / 1.5 < count < truth * 1.5
    assert low <= truth <= high


@pytest.mark.parametrize("n", [40, 100])
def test_estimating_an_endless_search(con, n):
    load(con, crown(n))
    count = one(con, "SELECT bicliques FROM estimate_bicliques('edges')")
    assert min(2**n, 2**63) / 30 < count < 2**n * 30


@pytest.mark.sql
@pytest.mark.parametrize("seed", range(6))
def test_cores(con, seed):
    edges, draw = set(skewed(seed, 60, 40, 300)), random.Random(seed)
    load(con, [*edges, *edges])
    least = draw.randint(0, 4), draw.randint(0, 4)
    while True:
        degrees = [Counter(edge[side] for edge in edges) for side in range(2)]
        weak = {e for e in edges if any(degrees[side][e[side]] < least[side] for side in range(2))}
        if not weak:
            break
        edges -= weak
    source = call("bipartite_core", min_left_degree=least[0], min_right_degree=least[1])
    assert sorted(con.execute(f"SELECT left_node, right_node FROM {source}").fetchall()) == sorted(
        edges
    )


def test_a_core_of_many_pages(con):
    con.execute("CREATE TABLE edges AS SELECT 'u' || range // 3, range FROM range(200000)")
    con.execute("INSERT INTO edges SELECT 'v', range FROM range(150000)")
    both = "FROM bipartite_core('edges') UNION ALL FROM edges"
    assert con.execute(
        f"SELECT DISTINCT count(*) FROM ({both}) GROUP BY left_node, right_node"
    ).fetchall() == [(2,)]


@pytest.mark.sql
@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("top_bicliques('edges', n := -1)", "n is -1"),
        ("top_bicliques('edges', n := NULL)", "n is NULL"),
        ("top_bicliques('edges', rank_by := 'size')", "Give one of 'edges'"),
        ("maximal_bicliques('edges', with_left := NULL)", "with_left is NULL"),
        ("maximal_bicliques('edges', part := 2, parts := 2)", "part is 2.*from 0 to 1"),
        ("maximal_biplexes('edges', parts := 0)", "parts is 0"),
        ("biclique_counts('edges', parts := 2, algorithm := 'mbet')", "'mbetm'"),
        ("bipartite_core('edges', min_left_degree := -1)", "min_left_degree is -1"),
    ],
)
def test_bad_arguments(con, source, message):
    load(con, crown(3))
    with pytest.raises(duckdb.Error, match=message):
        con.execute(f"FROM {source}").fetchall()
