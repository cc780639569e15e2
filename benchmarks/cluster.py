"""Count a graph on one and on two Dask workers, and project more from the pieces' times."""

import argparse
import heapq
import json
import tempfile
import time
from pathlib import Path

from distributed import LocalCluster
from duckdb import DuckDBPyConnection

import duckmbe
from benchmarks.common import load, print_header, print_row


def _export(
    connection: DuckDBPyConnection, table: str, scheduler: str, pieces: int | None
) -> tuple[float, list[float]]:
    """The whole export's seconds, and each piece's."""
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        duckmbe.export(
            connection,
            table,
            folder,
            scheduler=scheduler,
            count_only=True,
            pieces=pieces,
            progress=False,
        )
        seconds = time.perf_counter() - began
        done = json.loads(Path(folder, "_manifest.json").read_text())["done"]
    return seconds, [done[number]["seconds"] for number in sorted(done, key=int)]


def _makespan(seconds: list[float], n_workers: int) -> float:
    """Each piece in turn goes to the worker that is free first."""
    free_at = [0.0] * n_workers
    for length in seconds:
        heapq.heapreplace(free_at, free_at[0] + length)
    return max(free_at)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graph", type=Path, metavar="GRAPH.parquet")
    parser.add_argument("--projected-pieces", type=int, default=4096)
    options = parser.parse_args()
    connection = load(options.graph)
    connection.execute("CREATE TABLE few AS FROM range(14) x(a), range(14) y(b) WHERE a != b")
    print_header(["Workers, already running", "Seconds", "Speed-up"])
    runs = []
    for n_workers in 1, 2:
        loopback = {"host": "127.0.0.1", "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
        with LocalCluster(
            n_workers=n_workers, threads_per_worker=1, dashboard_address=None, **loopback
        ) as cluster:
            _export(connection, "few", cluster.scheduler_address, 32)
            runs.append(
                min(
                    _export(connection, "edges", cluster.scheduler_address, None)[0]
                    for _ in range(2)
                )
            )
            print_row(n_workers, runs[-1], runs[0] / runs[-1])
            if n_workers == 2:
                _, pieces = _export(
                    connection, "edges", cluster.scheduler_address, options.projected_pieces
                )
    print_header([f"Projected workers ({len(pieces):,} pieces)", "Seconds of search", "Speed-up"])
    for n_workers in 64, 1024:
        print_row(
            f"{n_workers:,}",
            _makespan(pieces, n_workers),
            round(runs[0] / _makespan(pieces, n_workers)),
        )


if __name__ == "__main__":
    main()
