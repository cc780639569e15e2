"""Both biplex algorithms against brute force."""

import functools
import itertools
import random
from collections import Counter

import duckdb
import oracle
import pytest
from graphs import biplexes, call, crown, load, one, skewed, transposed, uniform, varied

from duckmbe.kernels.biplex import leaves, matrix

both_algorithms = pytest.mark.parametrize("algorithm", ["auto", "imb"])


@functools.cache
def small_case(seed):
    draw = random.Random(seed)
    k = seed % 4
    edges = uniform(seed, draw.randint(2, 7), draw.randint(3, 9), draw.uniform(0.25, 0.9))
    return edges, k, oracle.maximal_biplexes(edges, k)


@both_algorithms
@pytest.mark.parametrize("seed", range(48))
def test_random_graphs(con, algorithm, seed):
    edges, k, whole = small_case(seed)
    if seed % 3 == 0:
        edges, whole = transposed(edges), transposed(whole)
    load(con, edges)
    draw = random.Random(seed)
    for min_left, min_right in [(1, 1), *((draw.randint(1, 5), draw.randint(1, 6)) for _ in "ab")]:
        found = biplexes(con, k=k, min_left=min_left, min_right=min_right, algorithm=algorithm)
        assert found == oracle.at_least(whole, min_left, min_right)
    assert biplexes(con, k=k, algorithm=algorithm) == oracle.at_least(whole, 2 * k + 1, 2 * k + 1)


@pytest.mark.parametrize("seed", range(1, 24))
def test_nodes_too_large_for_a_matrix(con, monkeypatch, seed):
    monkeypatch.setattr(matrix, "MATRIX_BLOCKS", 0)
    edges, k, whole = small_case(seed)
    load(con, edges)
    for sizes in (1, 1), (3, 2), (3, 3):
        found = biplexes(con, k=k, min_left=sizes[0], min_right=sizes[1])
        assert found == oracle.at_least(whole, *sizes)


@both_algorithms
@pytest.mark.parametrize("size", [63, 64, 65, 129])
def test_sides_at_word_boundaries(con, algorithm, size):
    holes = set(skewed(size, 4, size, 9)) | {(0, size - 1), (1, size - 2)}
    edges = [edge for edge in uniform(0, 4, size, 1) if edge not in holes]
    expected = oracle.maximal_biplexes(edges, 1)
    for turn in list, transposed:
        load(con, turn(edges))
        assert biplexes(con, min_left=1, min_right=1, algorithm=algorithm) == sorted(turn(expected))


@pytest.mark.parametrize(
    ("edges", "k", "min_left", "min_right"),
    [
        (skewed(1, 150, 200, 420), 1, 3, 3),
        (skewed(2, 90, 140, 150), 1, 2, 3),
        (uniform(3, 140, 130, 0.005), 1, 2, 2),
        (uniform(4, 16, 80, 0.3), 2, 5, 7),
        (uniform(5, 70, 70, 0.17), 1, 4, 5),
    ],
)
def test_the_algorithms_agree_on_wide_graphs(con, monkeypatch, edges, k, min_left, min_right):
    load(con, edges)

    def ids(**parameters):
        parameters |= {"k": k, "min_left": min_left, "min_right": min_right}
        source = call("maximal_biplexes", **parameters)
        return con.sql(
            f"SELECT biplex_id::VARCHAR, missing_edges FROM {source} ORDER BY 1"
        ).to_arrow_table()

    expected = ids(algorithm="imb")
    assert len(expected)
    assert ids() == expected
    monkeypatch.setattr(matrix, "MATRIX_BLOCKS", 1)
    monkeypatch.setattr(leaves, "LEAF_CANDIDATES", 0)
    assert ids() == expected


@both_algorithms
@pytest.mark.parametrize("seed", range(6))
def test_threads_that_pause_and_split(con, restless, algorithm, seed):
    edges, k = uniform(seed, 7, 11, 0.55), 1 + seed % 2
    load(con, edges)
    found = biplexes(con, k=k, min_left=2, min_right=1, algorithm=algorithm, threads=4)
    assert found == oracle.maximal_biplexes(edges, k, 2, 1)


@both_algorithms
def test_k_zero_gives_the_bicliques(con, algorithm):
    load(con, varied(4))
    ours = con.execute(f"FROM {call('maximal_biplexes', k=0, algorithm=algorithm)}").fetchall()
    assert sorted(ours) == sorted(
        con.execute("SELECT *, 0 FROM maximal_bicliques('edges')").fetchall()
    )


@both_algorithms
def test_k_beyond_any_graph(con, algorithm):
    load(con, [(1, 1), (2, 2)])
    found = biplexes(con, k=10**30, min_left=1, min_right=1, algorithm=algorithm)
    assert found == [((1, 2), (1, 2))]
    assert biplexes(con, k=10**30, algorithm=algorithm) == []


@pytest.mark.sql
@both_algorithms
def test_the_three_functions_agree(con, algorithm):
    edges = [(f"u{a}", b) for a, b in uniform(1, 7, 9, 0.6)]
    con.execute("CREATE TABLE edges (a VARCHAR, b TINYINT)").executemany(
        "INSERT INTO edges VALUES (?, ?)", edges
    )
    rows = con.execute(f"FROM {call('maximal_biplexes', algorithm=algorithm)}").fetchall()
    assert sorted((tuple(r[1]), tuple(r[2])) for r in rows) == oracle.maximal_biplexes(
        edges, 1, 3, 3
    )
    members = Counter()
    for biplex_id, lefts, rights, n_left, n_right, n_edges, n_missing in rows:
        assert n_edges == len(set(itertools.product(lefts, rights)) & set(edges))
        assert n_missing == n_left * n_right - n_edges
        members.update((biplex_id, "left", node, None, n_left, n_right) for node in lefts)
        members.update((biplex_id, "right", None, node, n_left, n_right) for node in rights)
    assert Counter(con.execute("FROM biplex_members('edges')").fetchall()) == members
    sizes = Counter(row[3:5] for row in rows)
    counts = con.execute("FROM biplex_counts('edges')").fetchall()
    assert sorted(counts) == sorted((*pair, count) for pair, count in sizes.items())


@both_algorithms
def test_limit_stops_an_endless_search(con, algorithm):
    load(con, [(a, b) for a, b in crown(60) if (a + 1) % 60 != b])
    source = call("maximal_biplexes", algorithm=algorithm)
    assert one(con, f"SELECT left_size >= 3 FROM {source} LIMIT 1")


def test_small_sizes_on_a_large_sparse_graph_stream(con):
    con.execute("CREATE TABLE edges AS SELECT range, range FROM range(200000)")
    source = call("maximal_biplexes", min_left=1, min_right=1)
    assert con.execute(
        f"SELECT DISTINCT missing_edges FROM (FROM {source} LIMIT 500)"
    ).fetchall() == [(2,)]


@pytest.mark.parametrize(
    ("parameters", "message"),
    [({"k": -1}, "k is -1"), ({"algorithm": "mbet"}, "one of 'auto', 'imb'")],
)
def test_bad_arguments(con, parameters, message):
    load(con, crown(3))
    with pytest.raises(duckdb.Error, match=message):
        biplexes(con, **parameters)
