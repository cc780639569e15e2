"""top_groups: planted rings found beside two peers, groups in shuffled graphs, and seconds."""

import argparse
import statistics
import threading
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import duckdb
import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection

import duckmbe
from benchmarks import fraudar
from benchmarks.common import load, print_header, print_row, timed
from benchmarks.planting import KINDS, N_RINGS, Block, Edges, n_found, planted, shuffled

_GRAPHS = ["marvel", "youtube", "retail", "euall"]
_TIMED_GRAPHS = ["github", "dense/connect"]
_TOP = 100
_FRAUDAR_BLOCKS = 20
_TIMEOUT_SECONDS = 30
_SIZES = "SELECT left_size, right_size FROM top_groups('edges', threads := 2) ORDER BY rank"
# Skewed on both sides, with one 30 × 12 block among nodes of ordinary degree.
_LARGE_TABLE = """
    CREATE TABLE edges AS
    SELECT (floor((hash(i) / 2 ** 64) ** 2 * {n} / 5) * 7919)::BIGINT AS a,
           (floor((hash(i + {n}) / 2 ** 64) ** 3 * {n} / 25) * 104729)::BIGINT AS b
    FROM range({n}) rows(i)
    UNION ALL
    SELECT ({n} // 10 + 101 * a) * 7919, ({n} // 50 + 101 * b) * 104729
    FROM range(30) lefts(a), range(12) rights(b)
"""


def _read(folder: Path, graph: str) -> Edges:
    with load(folder / f"{graph}.parquet") as connection:
        columns = connection.execute("FROM edges").fetchnumpy().values()
    return np.column_stack([np.unique(column, return_inverse=True)[1] for column in columns])


def _ask(edges: Edges, call: str) -> list[Block]:
    """A call that runs out of time finds nothing, and says so."""
    with duckmbe.connect() as connection:
        connection.register("edges", pa.table({"a": edges[:, 0], "b": edges[:, 1]}))
        (timer := threading.Timer(_TIMEOUT_SECONDS, connection.interrupt)).start()
        try:
            return connection.execute(f"SELECT left_nodes, right_nodes FROM {call}").fetchall()
        except duckdb.InterruptException:
            print(f"{call} was stopped after {_TIMEOUT_SECONDS} s")
            return []
        finally:
            timer.cancel()


_METHODS: dict[str, Callable[[Edges], list[Block]]] = {
    "top_groups": lambda edges: _ask(edges, f"top_groups('edges', n := {_TOP})"),
    "fraudar": lambda edges: list(fraudar.blocks(edges, _FRAUDAR_BLOCKS)),
    "top_bicliques": lambda edges: _ask(
        edges, f"top_bicliques('edges', n := {_TOP}, min_left := 5, min_right := 4)"
    ),
}


def _recall(options: argparse.Namespace) -> None:
    graphs = {graph: _read(options.folder, graph) for graph in options.graphs or _GRAPHS}
    print_header(["Rings", "Graph", "Planted", *options.methods])
    for kind in options.kinds:
        totals: Counter[str] = Counter()
        for graph, edges in graphs.items():
            found: Counter[str] = Counter()
            for seed in options.seeds:
                with_rings, rings = planted(edges, KINDS[kind], seed)
                found.update({m: n_found(rings, _METHODS[m](with_rings)) for m in options.methods})
            print_row(kind, graph, N_RINGS * len(options.seeds), *map(found.get, options.methods))
            totals += found
        n_rings = N_RINGS * len(options.seeds) * len(graphs)
        print_row(kind, "all", n_rings, *(f"{totals[m] / n_rings:.0%}" for m in options.methods))


def _shuffles(options: argparse.Namespace) -> None:
    print_header(["Graph", "Shuffles", "Groups in them"])
    for graph in options.graphs or _GRAPHS:
        edges = _read(options.folder, graph)
        found = [_METHODS["top_groups"](shuffled(edges, seed)) for seed in options.seeds]
        print_row(graph, len(found), sum(map(len, found)))


def _seconds(options: argparse.Namespace) -> None:
    def measure(name: str, connection: DuckDBPyConnection) -> None:
        runs = [timed(connection, _SIZES) for _ in range(options.rounds)]
        first = "{} × {}".format(*runs[0][1][0]) if runs[0][1] else "none"
        print_row(name, statistics.median(seconds for seconds, _ in runs), first)

    _METHODS["top_groups"](planted(np.tile(np.arange(999), (2, 1)).T, KINDS["plain"], 0)[0])  # warm
    print_header(["Graph", "Seconds on two threads", "First group"])
    for graph in _TIMED_GRAPHS if options.graphs is None else options.graphs:
        with load(options.folder / f"{graph}.parquet") as connection:
            measure(graph, connection)
    if options.rows:
        with duckmbe.connect() as connection:
            connection.execute(_LARGE_TABLE.format(n=options.rows))
            measure(f"{options.rows:,} rows", connection)


def main() -> None:
    parts = {"recall": _recall, "shuffles": _shuffles, "seconds": _seconds}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds GRAPH.parquet files of edges")
    parser.add_argument("part", choices=parts)
    parser.add_argument("--graphs", nargs="*")
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3])
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS))
    parser.add_argument("--methods", nargs="+", choices=_METHODS, default=list(_METHODS))
    parser.add_argument("--rows", type=int, default=20_000_000, help="of the generated table")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    parts[options.part](options)


if __name__ == "__main__":
    main()
