"""The best biplexes, their estimated number and their greatest sizes."""

import itertools
import random

import pytest
from biplex_cases import complete, draw_search, small_graph, vary_the_engine
from effort import cases
from graphs import (
    SHARED_DATA,
    call,
    load,
    needs_shared_data,
    one,
    skewed,
    transposed,
    uniform,
)

from duckmbe.planning import biplex_estimate, top_biplexes
from duckmbe.search import estimate

SCORES = {
    "edges": lambda left, right, edges: edges,
    "nodes": lambda left, right, edges: left + right,
    "balanced": lambda left, right, edges: min(left, right),
    "left": lambda left, right, edges: left,
    "right": lambda left, right, edges: right,
}


def merit_of(result, edges, rank_by):
    n_edges = len(set(itertools.product(*result)) & set(edges))
    return SCORES[rank_by](*map(len, result), n_edges), n_edges


def ranked(con, **parameters):
    rows = con.execute(f"FROM {call('top_biplexes', **parameters)}").fetchall()
    assert [row[0] for row in rows] == list(range(1, len(rows) + 1))
    return [(tuple(row[2]), tuple(row[3])) for row in rows]


def nodes_visited(con):
    return one(con, "SELECT nodes_visited FROM duckmbe_runs() ORDER BY run DESC LIMIT 1")


@pytest.mark.parametrize("seed", cases(14))
def test_the_best_equal_brute_force(con, monkeypatch, seed):
    draw = random.Random(seed)
    edges, k, whole = small_graph(seed)
    load(con, edges)
    source = call("maximal_biplexes", k=k, min_left=1, min_right=1)
    rows = con.execute(f"SELECT left_nodes, right_nodes FROM {source} ORDER BY biplex_id ASC")
    by_id = [tuple(map(tuple, row)) for row in rows.fetchall()]
    vary_the_engine(draw, monkeypatch)
    for rank_by in draw.sample(list(SCORES), 2):
        parameters, results = draw_search(draw, edges, whole)
        if draw.random() < 0.4:
            parameters, results = {"min_left": 1, "min_right": 1}, whole
        n = draw.choice([1, 1, 2, 5, 30, 10**12])
        expected = sorted(results, key=by_id.index)
        expected.sort(key=lambda result: merit_of(result, edges, rank_by), reverse=True)
        parameters |= {"algorithm": "imb" if seed % 7 == 6 else "auto", "rank_by": rank_by}
        assert ranked(con, n=n, k=k, threads=draw.randint(1, 4), **parameters) == expected[:n]


@pytest.mark.parametrize("seed", cases(5))
def test_too_many_ties_are_settled_the_same_way_on_any_threads(con, monkeypatch, seed):
    draw = random.Random(seed)
    edges, k, whole = small_graph(seed)
    load(con, edges)
    vary_the_engine(draw, monkeypatch)
    monkeypatch.setattr(top_biplexes, "TIED_MEMBERS", 0)
    n, rank_by = draw.choice([1, 3, 12]), draw.choice(list(SCORES))
    parameters = {"n": n, "k": k, "min_left": 1, "min_right": 1, "rank_by": rank_by}
    best = ranked(con, threads=1, **parameters)
    assert ranked(con, threads=4, **parameters) == best
    assert len(set(best) & set(whole)) == len(best)
    merits = sorted((merit_of(result, edges, rank_by) for result in whole), reverse=True)
    assert [merit_of(result, edges, rank_by) for result in best] == merits[:n]


@pytest.mark.parametrize("seed", cases(3))
def test_the_best_of_wide_graphs_equal_a_sorted_listing(con, seed):
    edges = skewed(seed, 14, 400, 500) + uniform(seed, 3, 90, 0.9)
    load(con, transposed(edges) if seed % 2 else edges)
    rank_by, order = [("edges", "edge_count"), ("left", "left_size"), ("right", "right_size")][
        seed % 3
    ]
    sizes = {"min_left": 4, "min_right": 4}
    listed = con.execute(
        f"FROM {call('maximal_biplexes', **sizes)}"
        f" ORDER BY {order} DESC, edge_count DESC, biplex_id ASC LIMIT 40"
    ).fetchall()
    best = con.execute(f"FROM {call('top_biplexes', n=40, rank_by=rank_by, **sizes)}").fetchall()
    assert [row[1:] for row in best] == listed


@pytest.mark.parametrize("k", [1, 2])
def test_trillions_of_ties(con, monkeypatch, k):
    monkeypatch.setattr(top_biplexes, "TIED_MEMBERS", 100_000)
    edges = _hubs_with_free_misses()
    for turn, columns in (list, "left_size, right_size"), (transposed, "right_size, left_size"):
        load(con, turn(edges))
        source = call("top_biplexes", n=3, k=k, min_left=8, min_right=8)
        rows = con.execute(f"SELECT {columns}, missing_edges FROM {source}").fetchall()
        assert rows == [(8, 200 + 8 * k, 8 * k)] * 3


def test_no_places_and_no_results(con):
    load(con, complete(3, 3))
    assert ranked(con, n=0) == ranked(con, min_left=4) == ranked(con, with_left=[7]) == []
    assert ranked(con, k=10**30, min_left=1, min_right=1) == [((0, 1, 2), (0, 1, 2))]


@pytest.mark.parametrize("side", ["left", "right"])
def test_greatest_sizes_prune_the_search(con, side):
    load(con, uniform(1, 16, 16, 0.8))
    query = "SELECT sum(biplexes) FILTER ({}_size <= 4) FROM {}"
    expected, n_visited = one(con, query.format(side, call("biplex_counts"))), nodes_visited(con)
    assert one(con, query.format(side, call("biplex_counts", **{f"max_{side}": 4}))) == expected
    assert nodes_visited(con) < n_visited / 2


@pytest.mark.parametrize("seed", cases(5))
def test_a_small_search_is_estimated_exactly(con, seed):
    edges, k, whole = small_graph(seed)
    load(con, edges)
    parameters, _ = draw_search(random.Random(seed), edges, whole)
    parameters = {name: value for name, value in parameters.items() if "max" not in name}
    count = one(con, f"SELECT count(*) FROM {call('maximal_biplexes', k=k, **parameters)}")
    source = call("estimate_biplexes", k=k, **parameters)
    assert con.execute(f"SELECT * EXCLUDE seconds FROM {source}").fetchall() == [
        (count, count, count, True)
    ]


@pytest.mark.parametrize(
    ("edges", "k"),
    [(uniform(1, 18, 18, 0.6), 1), (skewed(2, 60, 300, 900), 1), (uniform(3, 14, 16, 0.6), 2)],
)
def test_a_sampled_estimate_is_near_and_repeatable(con, monkeypatch, edges, k):
    monkeypatch.setattr(estimate, "EXACT_FUEL", 1)
    monkeypatch.setattr(biplex_estimate, "WALK_FUEL", 3e6)
    monkeypatch.setattr(biplex_estimate, "_WARM_UPS", [2e5, 1e6])
    load(con, edges)
    count = one(con, f"SELECT sum(biplexes) FROM {call('biplex_counts', k=k)}")
    query = f"SELECT * EXCLUDE seconds FROM {call('estimate_biplexes', k=k)}"
    [(middle, low, high, is_exact)] = rows = con.execute(query).fetchall()
    assert count / 1.5 < middle < count * 1.5
    assert low <= count <= high
    assert not is_exact
    assert con.execute(query).fetchall() == rows


def _hubs_with_free_misses():
    """Each of eight hubs may take any k of the 100 nodes that only it misses."""
    return [(a, b) for a, b in complete(8, 1000) if b // 100 != a]


def test_estimates_of_searches_that_would_never_end(con, monkeypatch):
    monkeypatch.setattr(estimate, "EXACT_FUEL", 1)
    monkeypatch.setattr(biplex_estimate, "WALK_FUEL", 2e7)
    load(con, _hubs_with_free_misses())
    counts = [
        one(con, f"SELECT biplexes FROM {call('estimate_biplexes', k=k, min_left=8)}")
        for k in (1, 2)
    ]
    assert 100**8 / 2 < counts[0] < 100**8 * 2
    assert counts[1] == 2**63 - 1


@needs_shared_data
def test_the_known_best_of_marvel(con):
    source = call("top_biplexes", str(SHARED_DATA / "marvel.parquet"), n=1)
    assert one(con, f"SELECT [left_size, right_size, edge_count] FROM {source}") == [4, 592, 2364]
