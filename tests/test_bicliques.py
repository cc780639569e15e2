"""Every biclique algorithm against brute force."""

import functools
import itertools
import math
import os
import random
import subprocess
import sys
from collections import Counter
from pathlib import Path

import duckdb
import numpy as np
import oracle
import pytest
from effort import cases
from graphs import bicliques, call, crown, load, one, skewed, transposed, uniform, varied

from duckmbe.graph import adjacency
from duckmbe.graph.bipartite import Graph
from duckmbe.kernels.fused import sparse
from duckmbe.planning import engines
from duckmbe.search import walker
from duckmbe.search.counts import Totals
from duckmbe.search.work import Found

ALGORITHMS = ["auto", "ambea", "adambe", "mbet", "mbetm"]


@functools.cache
def case(seed):
    return varied(seed), oracle.maximal_bicliques(varied(seed))


def rows(con, **parameters):
    source = call("maximal_bicliques", **parameters)
    return con.sql(f"SELECT * FROM {source} ORDER BY biclique_id").to_arrow_table()


def assert_all_give(con, expected, **parameters):
    """The default engine gives the expected members, and the others give its very rows."""
    assert bicliques(con, **parameters) == expected
    ours = rows(con, **parameters)
    for algorithm in ALGORITHMS[1:]:
        assert rows(con, algorithm=algorithm, **parameters) == ours, algorithm


@pytest.mark.parametrize("seed", range(40))
def test_random_graphs(con, seed):
    edges, expected = case(seed)
    load(con, edges)
    assert_all_give(con, expected, threads=1)
    draw = random.Random(seed)
    sizes = {"min_left": draw.choice([1, 2, 3, 30]), "min_right": draw.choice([1, 2, 4, 70])}
    assert_all_give(con, oracle.at_least(expected, **sizes), **sizes)


@pytest.mark.parametrize("seed", cases(10))
def test_size_caps(con, seed):
    edges, whole = case(seed)
    load(con, edges)
    draw = random.Random(seed)
    for lefts, rights in draw.sample(whole, min(len(whole), 2)):
        caps = draw.sample(
            [("max_left", len(lefts)), ("max_right", len(rights))], draw.randint(1, 2)
        )
        most_left, most_right = (
            dict(caps).get(name, len(edges)) for name in ("max_left", "max_right")
        )
        expected = [r for r in whole if len(r[0]) <= most_left and len(r[1]) <= most_right]
        assert_all_give(con, expected, **dict(caps))


@pytest.mark.parametrize("seed", range(40, 70))
def test_the_sparse_engine_on_more_graphs(con, monkeypatch, seed):
    monkeypatch.setattr(engines, "suits_dense", lambda *_: False)
    if seed % 2:  # the ways of very large graphs
        monkeypatch.setattr(sparse, "SPARSE_ROWS", 0)
        monkeypatch.setattr(adjacency, "CACHED_KEYS", 0)
    edges, expected = case(seed)
    load(con, edges)
    assert bicliques(con) == expected
    assert bicliques(con, min_left=3, min_right=2) == oracle.at_least(expected, 3, 2)


@pytest.mark.parametrize("seed", range(10))
def test_threads_that_pause_and_split(con, restless, seed):
    edges, expected = case(seed)
    load(con, edges)
    assert_all_give(con, expected, threads=5)


@pytest.mark.parametrize("edges", [uniform(1, 9, 8, 0.7), skewed(2, 12, 9, 90)])
def test_every_pair_of_minimum_sizes(con, edges):
    load(con, edges)
    whole = oracle.maximal_bicliques(edges)
    for min_left, min_right in itertools.product(range(11), range(10)):
        found = bicliques(con, min_left=min_left, min_right=min_right)
        assert found == oracle.at_least(whole, min_left, min_right)


@pytest.mark.parametrize("size", [62, 63, 64, 65, 127, 128, 129])
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_sides_at_word_boundaries(con, size, algorithm):
    full_row = [(left, 8) for left in range(size)]
    wider_row = [(left, 9) for left in range(1, size + 5)]
    edges = uniform(size, size, 8, 0.8) + full_row + wider_row
    expected = oracle.maximal_bicliques(edges)
    for turn in list, transposed:
        load(con, turn(edges))
        assert bicliques(con, algorithm=algorithm) == sorted(turn(expected))


@pytest.mark.parametrize("algorithm", ALGORITHMS[1:])
def test_limit_stops_every_algorithm(con, algorithm):
    load(con, crown(40))
    source = call("maximal_bicliques", algorithm=algorithm, threads=1)
    assert one(con, f"SELECT left_size + right_size FROM {source} LIMIT 1") == 40


def test_mbet_stops_before_memory_runs_out(con):
    load(con, crown(40))
    con.execute("SET memory_limit = '40MB'")
    with pytest.raises(duckdb.Error, match=r"result tree has outgrown.*'mbetm'"):
        con.execute(f"FROM {call('biclique_counts', algorithm='mbet')}").fetchall()


@pytest.mark.sql
def test_statistics_of_finished_runs(con):
    load(con, crown(8))
    assert con.execute("FROM duckmbe_runs()").fetchall() == []
    for algorithm in "auto", "mbet":
        con.execute(f"FROM {call('biclique_counts', algorithm=algorithm, threads=2)}").fetchall()
    runs = con.execute(
        "SELECT function, algorithm, device, threads, results, nodes_visited >= results,"
        " seconds > 0 FROM duckmbe_runs() ORDER BY run"
    ).fetchall()
    assert runs == [
        ("biclique_counts", "auto", "cpu", 2, 254, True, True),
        ("biclique_counts", "mbet", "cpu", 1, 254, True, True),
    ]
    assert con.cursor().execute("FROM duckmbe.duckmbe_runs()").fetchall() == []


@pytest.mark.sql
def test_the_three_functions_agree(con):
    edges = skewed(3, 300, 40, 1500)
    load(con, edges)
    expected = oracle.maximal_bicliques(edges)
    sizes = Counter((len(lefts), len(rights)) for lefts, rights in expected)
    counts = con.execute("FROM biclique_counts('edges')").fetchall()
    assert sorted(counts) == sorted((*pair, count) for pair, count in sizes.items())

    rows = con.execute("FROM maximal_bicliques('edges')").fetchall()
    members = Counter()
    for biclique_id, lefts, rights, n_left, n_right, n_edges in rows:
        assert (n_left, n_right, n_edges) == (len(lefts), len(rights), len(lefts) * len(rights))
        members.update((biclique_id, "left", node, None, n_left, n_right) for node in lefts)
        members.update((biclique_id, "right", None, node, n_left, n_right) for node in rights)
    assert Counter(con.execute("FROM biclique_members('edges')").fetchall()) == members
    assert len({row[0] for row in rows}) == len(expected)


def test_counts_over_many_time_slices(con, monkeypatch):
    monkeypatch.setattr(walker, "TALLY_ROWS", 5)
    load(con, crown(12))
    counts = con.execute("FROM biclique_counts('edges', threads := 3)").fetchall()
    assert sorted(counts) == [(size, 12 - size, math.comb(12, size)) for size in range(1, 12)]


@pytest.mark.parametrize("is_flipped", [False, True])
def test_totals_hold_each_pair_of_sizes_once(is_flipped):
    draw = np.random.default_rng(1)
    graph = Graph.from_edges(*[np.zeros(1, np.int32)] * 2, 1, 1)
    totals, expected = Totals(), Counter()
    for most in 3, 64, 65, 200, 2**31, 70:
        sizes = draw.integers(1, most, (3000, 3), np.int32)
        totals.add(Found(sizes, np.empty(0, np.int32)))
        expected.update(map(tuple, sizes[:, [1, 0] if is_flipped else [0, 1]].tolist()))
    counted = totals.tally(graph.flipped() if is_flipped else graph)
    assert sorted(zip(*counted, strict=True)) == sorted((*p, n) for p, n in expected.items())


def test_minimum_sizes_beyond_any_graph(con):
    load(con, uniform(1, 5, 5, 0.8))
    assert one(con, f"SELECT count(*) FROM {call('biclique_counts', min_left=10**30)}") == 0


@pytest.mark.slow
def test_a_cpu_without_vector_or_bit_instructions():
    plain = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        __file__,
        *(str(Path(__file__).with_name(f"test_{name}.py")) for name in ("dense", "fused", "lanes")),
        "-k",
        "more_graphs or (boundaries and auto) or heavy or threads_and_parts or operations",
    ]
    ran = subprocess.run(command, env=plain, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout
