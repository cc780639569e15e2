"""The default engine against brute force."""

import itertools
import os
import random
import subprocess
import sys
from collections import Counter

import oracle
import pytest
from graphs import bicliques, call, load, one, skewed, transposed, uniform, varied


@pytest.mark.parametrize("seed", range(60))
def test_random_graphs(con, seed):
    edges = varied(seed)
    load(con, edges)
    expected = oracle.maximal_bicliques(edges)
    assert bicliques(con, threads=1) == expected
    draw = random.Random(seed)
    sizes = {"min_left": draw.choice([1, 2, 3, 30]), "min_right": draw.choice([1, 2, 4, 70])}
    assert bicliques(con, **sizes) == oracle.at_least(expected, **sizes)


@pytest.mark.parametrize("seed", range(60, 75))
def test_threads_that_pause_and_split(con, restless, seed):
    edges = varied(seed)
    load(con, edges)
    assert bicliques(con, threads=5) == oracle.maximal_bicliques(edges)


@pytest.mark.parametrize("edges", [uniform(1, 9, 8, 0.7), skewed(2, 12, 9, 90)])
def test_every_pair_of_minimum_sizes(con, edges):
    load(con, edges)
    whole = oracle.maximal_bicliques(edges)
    for min_left, min_right in itertools.product(range(11), range(10)):
        found = bicliques(con, min_left=min_left, min_right=min_right)
        assert found == oracle.at_least(whole, min_left, min_right)


@pytest.mark.parametrize("size", [62, 63, 64, 65, 127, 128, 129])
@pytest.mark.parametrize("turn", [list, transposed])
def test_sides_at_word_boundaries(con, size, turn):
    full_row = [(left, 8) for left in range(size)]
    wider_row = [(left, 9) for left in range(1, size + 5)]
    edges = turn(uniform(size, size, 8, 0.8) + full_row + wider_row)
    load(con, edges)
    assert bicliques(con) == oracle.maximal_bicliques(edges)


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


def test_minimum_sizes_beyond_any_graph(con):
    load(con, uniform(1, 5, 5, 0.8))
    assert one(con, f"SELECT count(*) FROM {call('biclique_counts', min_left=10**30)}") == 0


def test_a_cpu_without_vector_or_bit_instructions():
    plain = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    command = [sys.executable, "-m", "pytest", "-q", __file__, "-k", "random_graphs or boundaries"]
    ran = subprocess.run(command, env=plain, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout
