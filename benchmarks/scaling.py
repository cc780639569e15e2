"""Time and memory on generated sparse power-law graphs of growing size."""

import argparse
import statistics
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from benchmarks.common import (
    in_new_process,
    load,
    peak_megabytes,
    print_header,
    print_row,
    restart_peak,
    timed,
)

_EDGES_PER_NODE = 4


def power_law_graph(n_edges: int, exponent: float) -> pa.Table:
    """Chung and Lu's model: both ends are drawn by weights that give degrees that exponent."""
    draw, n_nodes = np.random.default_rng(0), n_edges // _EDGES_PER_NODE
    weights = np.cumsum(np.arange(1, n_nodes + 1) ** (-1 / (exponent - 1)))
    ends = [
        draw.permutation(n_nodes).astype(np.int32)[
            np.searchsorted(weights, draw.random(n_edges) * weights[-1])
        ]
        for _ in range(2)
    ]
    return pa.table(ends, ["a", "b"])


def _measure(path: Path) -> tuple[float, int, float]:
    connection = load(path)
    connection.execute("CREATE TABLE few AS FROM edges LIMIT 1000")
    query = "SELECT sum(bicliques) FROM biclique_counts('{}', threads := 1)"
    timed(connection, query.format("few"))
    before = restart_peak()
    seconds, [(n_results,)] = timed(connection, query.format("edges"))
    grown = peak_megabytes() - before
    again = [timed(connection, query.format("edges"))[0] for _ in range(2)]
    return statistics.median([seconds, *again]), n_results, grown


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, nargs="+", default=[1_000_000, 10_000_000])
    parser.add_argument("--exponents", type=float, nargs="+", default=[3.0, 2.5])
    options = parser.parse_args()
    print_header(
        [
            "Exponent",
            "Edges",
            "Results",
            "Seconds",
            "ns per edge or result",
            "Growth",
            "Peak bytes per edge",
        ]
    )
    for exponent in options.exponents:
        first = None
        for n_edges in options.edges:
            with tempfile.TemporaryDirectory() as folder:
                pq.write_table(
                    power_law_graph(n_edges, exponent), path := Path(folder, "g.parquet")
                )
                seconds, n_results, megabytes = in_new_process(_measure, path)
            each = seconds * 1e9 / (n_edges + n_results)
            first = first or each
            cells = f"{n_edges:,}", f"{n_results:,}", seconds, round(each), f"{each / first:.2f}"
            print_row(str(exponent), *cells, round(megabytes * 1e6 / n_edges))


if __name__ == "__main__":
    main()
