"""The default engines on graphs small enough for an emulated processor. See arm.sh."""

import oracle
import pytest
from graphs import (
    SHARED_DATA,
    bicliques,
    biplexes,
    call,
    crown,
    known_answers,
    load,
    needs_shared_data,
    one,
    uniform,
    varied,
)

SMALL = "southern_women", "unicode", "crime", "ucforum"


def test_generated_bicliques(con):
    for seed in range(1, 5):
        load(con, varied(seed))
        for size in 1, 3:
            expected = oracle.maximal_bicliques(varied(seed), size, size)
            assert bicliques(con, min_left=size, min_right=size) == expected
    load(con, crown(14))
    assert one(con, "SELECT sum(bicliques) FROM biclique_counts('edges')") == 2**14 - 2


def test_a_tall_table_and_its_best(con):
    edges = uniform(2, 900, 7, 0.7)
    load(con, edges)
    expected = oracle.maximal_bicliques(edges)
    assert bicliques(con) == expected
    most_edges = max(len(lefts) * len(rights) for lefts, rights in expected)
    assert one(con, "SELECT edge_count FROM top_bicliques('edges', n := 1)") == most_edges


def test_generated_biplexes(con):
    edges = uniform(1, 7, 12, 0.6)
    load(con, edges)
    assert biplexes(con, min_left=2, min_right=2) == oracle.maximal_biplexes(edges, 1, 2, 2)


@needs_shared_data
@pytest.mark.parametrize("graph", SMALL)
def test_real_graphs(con, graph):
    path = SHARED_DATA / f"{graph}.parquet"
    [count] = [row[3] for row in known_answers("bicliques.tsv") if row[0] == graph]
    assert one(con, f"SELECT sum(bicliques) FROM {call('biclique_counts', path)}") == int(count)
