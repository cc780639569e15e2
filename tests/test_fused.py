"""Every form of the sparse engine's search nodes against brute force."""

import functools
import random

import oracle
import pytest
from effort import cases
from graphs import bicliques, call, crown, load, one, transposed, uniform

from duckmbe.kernels.fused import layout
from duckmbe.planning import engines
from duckmbe.search import walker


def _wide_among_narrow(draw):
    """More rows than one vector of a column holds, and some with more items than a word."""
    narrow = [(draw.randrange(260), row) for row in range(9, 700) for _ in range(2)]
    return narrow + uniform(draw.random(), 260, draw.randint(4, 6), draw.uniform(0.6, 0.9))


def _few_wide_rows(draw):
    return uniform(draw.random(), draw.randint(70, 200), 9, draw.uniform(0.7, 0.98))


def _many_candidates(draw):
    """Too many for a leaf, over as many items as put one to eight rows in a word."""
    n_items = draw.choice([7, 9, 11, 15, 20, 31, 45])
    return uniform(draw.random(), n_items, 2000 // n_items, min(0.6, 2.3 / n_items**0.5))


def _nested_word_nodes(draw):
    return crown(11) + uniform(draw.random(), 11, 40, 0.7)[11:]


def _sparse_with_hubs(draw):
    hubs = [(item, row) for row in range(3) for item in draw.sample(range(1500), 400)]
    return hubs + [(item, draw.randrange(3, 2000)) for item in range(1500) for _ in range(2)]


SHAPES = _wide_among_narrow, _few_wide_rows, _many_candidates, _nested_word_nodes, _sparse_with_hubs


@functools.cache
def case(seed):
    draw = random.Random(seed)
    edges = SHAPES[seed % len(SHAPES)](draw)
    edges = transposed(edges) if draw.random() < 0.5 else edges
    if len({a for a, _ in edges}) <= len({b for _, b in edges}):  # the oracle's quicker way
        return edges, oracle.maximal_bicliques(edges)
    return edges, sorted(transposed(oracle.maximal_bicliques(transposed(edges))))


@pytest.fixture(autouse=True)
def _never_the_dense_engine(monkeypatch):
    monkeypatch.setattr(engines, "suits_dense", lambda *_: False)


@pytest.mark.parametrize("seed", cases(15))
def test_sizes_threads_and_parts(con, restless, seed):
    draw = random.Random(seed)
    edges, whole = case(seed)
    load(con, edges)
    assert bicliques(con, threads=3) == whole
    assert one(con, f"SELECT sum(bicliques) FROM {call('biclique_counts')}") == len(whole)
    for lefts, rights in draw.sample(whole, 2):
        least = draw.randint(1, len(lefts)), draw.randint(1, len(rights))
        most = [draw.choice([len(side), 9999]) for side in (lefts, rights)]
        sizes = dict(
            zip(["min_left", "min_right", "max_left", "max_right"], [*least, *most], strict=True)
        )
        shares = [bicliques(con, part=part, parts=2, **sizes) for part in range(2)]
        assert sorted(shares[0] + shares[1]) == [
            result
            for result in oracle.at_least(whole, *least)
            if len(result[0]) <= most[0] and len(result[1]) <= most[1]
        ]


def test_the_shapes_reach_every_form_below_a_root(con, monkeypatch):
    seen, advance = set(), walker.Walker.advance

    def noting(self):
        seen.update(self._frames[1 : self._run.depth + 1, layout.Node.slots["form"]].tolist())
        return advance(self)

    monkeypatch.setattr(walker.Walker, "advance", noting)
    monkeypatch.setattr(walker, "FIRST_FUEL", 300)
    monkeypatch.setattr(walker, "SLICE_FUEL", 300)
    for seed in range(len(SHAPES)):
        load(con, case(seed)[0])
        con.execute(f"FROM {call('biclique_counts', threads=1)}").fetchall()
    assert seen == {layout.LISTS, layout.COLUMNS, layout.MATRIX, layout.WORDS, layout.LEAF}
