"""Seeded small biplex searches with their brute-force answers."""

import functools
import random

import oracle
from graphs import transposed, uniform

from duckmbe.kernels.biplex import branching, leaves, matrix, order, tally
from duckmbe.search import walker


def complete(n_left, n_right, first_left=0, first_right=0):
    return [(first_left + a, first_right + b) for a in range(n_left) for b in range(n_right)]


def _with_twins(draw):
    kinds = [[a for a in range(6) if draw.random() < 0.7] for _ in range(draw.randint(2, 4))]
    return [(a, b) for b in range(draw.randint(6, 11)) for a in draw.choice(kinds)]


def _blocks(draw):
    edges = complete(4, draw.randint(2, 5)) + complete(3, 4, draw.randint(2, 4), draw.randint(2, 6))
    return edges + uniform(draw.random(), 7, 10, draw.uniform(0, 0.15))


@functools.cache
def small_graph(seed):
    """Edges, k, and every maximal k-biplex. In turn: any, nearly full, sparse, twins, blocks."""
    draw = random.Random(seed)
    edges = [
        lambda: uniform(seed, draw.randint(3, 7), draw.randint(4, 10), draw.uniform(0.3, 0.8)),
        lambda: uniform(seed, draw.randint(3, 6), draw.randint(8, 16), draw.uniform(0.8, 0.97)),
        lambda: uniform(seed, 7, 8, 0.25),
        lambda: _with_twins(draw),
        lambda: _blocks(draw),
    ][seed % 5]() or [(0, 0)]
    k = draw.choice([0, 1, 1, 1, 2, 2, 3])
    whole = oracle.maximal_biplexes(edges, k)
    if draw.random() < 0.5:
        edges, whole = transposed(edges), transposed(whole)
    return sorted(set(edges)), k, sorted(whole)


def draw_search(draw, edges, whole):
    """Parameters that tend to leave some results, and those results."""
    sides = draw.choice(whole)
    parameters = {}
    for place, side in enumerate(["left", "right"]):
        size = len(sides[place])
        least = parameters[f"min_{side}"] = draw.randint(1, size + (draw.random() < 0.1))
        most = 99
        if draw.random() < 0.3:
            most = parameters[f"max_{side}"] = max(least, size + draw.randint(-1, 1))
        required = []
        if draw.random() < 0.25:
            nodes = sides[place] if draw.random() < 0.7 else sorted({e[place] for e in edges})
            required = parameters[f"with_{side}"] = draw.choices(nodes, k=draw.randint(1, 2))
        whole = [r for r in whole if least <= len(r[place]) <= most and {*required} <= {*r[place]}]
    return parameters, whole


def vary_the_engine(draw, monkeypatch):
    """Move the points where threads pause, and the thresholds that only large graphs reach."""
    monkeypatch.setattr(walker, "FIRST_FUEL", draw.choice([1, 300, 5000]))
    monkeypatch.setattr(walker, "SLICE_FUEL", draw.choice([700, 4000, 50_000]))
    monkeypatch.setattr(walker, "PAGE_ROWS", draw.choice([3, 40, 1000]))
    monkeypatch.setattr(matrix, "MATRIX_BLOCKS", draw.choice([0, 1024, 1024]))
    monkeypatch.setattr(branching, "NARROW", draw.choice([1, 4]))
    monkeypatch.setattr(leaves, "LEAF_CANDIDATES", draw.choice([0, 3, 9]))
    monkeypatch.setattr(tally, "LOOK_UP_COST", draw.choice([0, 16]))
    monkeypatch.setattr(order, "LOPSIDED", draw.choice([1, 16]))
