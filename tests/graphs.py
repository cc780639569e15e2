"""Generated graphs, and helpers to load them and read results back."""

import os
import random
from pathlib import Path

import pyarrow as pa
import pytest

SHARED_DATA = Path(os.environ.get("DUCKMBE_DATA", Path(__file__).parents[2] / "shared" / "data"))
needs_shared_data = pytest.mark.skipif(
    not SHARED_DATA.is_dir(), reason="the real graphs are absent; point DUCKMBE_DATA at them"
)


def known_answers(name):
    if not SHARED_DATA.is_dir():
        return []
    return [line.split("\t") for line in (SHARED_DATA / name).read_text().splitlines()[1:]]


def uniform(seed, n_left, n_right, density):
    draw = random.Random(seed)
    return [(a, b) for a in range(n_left) for b in range(n_right) if draw.random() < density]


def skewed(seed, n_left, n_right, n_edges):
    """A few nodes of each side have most of the edges."""
    draw = random.Random(seed)
    return [
        (int(n_left * draw.random() ** 3), int(n_right * draw.random() ** 3))
        for _ in range(n_edges)
    ]


def varied(seed):
    """In turn: tiny, small and dense, tall and dense, tall and sparse, skewed."""
    draw = random.Random(seed)
    size, share = draw.randint, draw.uniform
    edges = [
        lambda: uniform(seed, size(1, 6), size(1, 6), draw.random()),
        lambda: uniform(seed, size(8, 14), size(8, 30), share(0.3, 0.9)),
        lambda: uniform(seed, size(100, 400), size(4, 10), share(0.4, 0.95)),
        lambda: uniform(seed, size(500, 900), size(20, 30), share(0.05, 0.15)),
        lambda: skewed(seed, size(50, 900), size(50, 200), size(200, 2000)),
    ][seed % 5]()
    return transposed(edges) if draw.random() < 0.5 else edges


def transposed(edges):
    return [(b, a) for a, b in edges]


def crown(n):
    """2**n - 2 maximal bicliques."""
    return [(a, b) for a in range(n) for b in range(n) if a != b]


def load(con, edges, name="edges"):
    columns = [pa.array([edge[side] for edge in edges], pa.int64()) for side in range(2)]
    con.register("_loading", pa.table(columns, names=["a", "b"]))
    con.execute(f"CREATE OR REPLACE TABLE {name} AS FROM _loading")
    con.unregister("_loading")


def call(function, table="edges", **parameters):
    return f"{function}('{table}'" + "".join(f", {k} := {v!r}" for k, v in parameters.items()) + ")"


def groups(con, source):
    """The member lists of a call's rows, sorted, with any repeats kept."""
    rows = con.execute(f"SELECT left_nodes, right_nodes FROM {source}").fetchall()
    return sorted((tuple(lefts), tuple(rights)) for lefts, rights in rows)


def bicliques(con, table="edges", **parameters):
    return groups(con, call("maximal_bicliques", table, **parameters))


def biplexes(con, table="edges", **parameters):
    return groups(con, call("maximal_biplexes", table, **parameters))


def one(con, query, parameters=None):
    [(value,)] = con.execute(query, parameters).fetchall()
    return value
