"""The PostgreSQL endpoint on loopback: many clients at once, and one large result."""

import argparse
import itertools
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import connectorx
import numpy as np
import psycopg
from psycopg.conninfo import conninfo_to_dict

import duckmbe
from benchmarks.common import (
    load,
    print_header,
    print_row,
    resident_megabytes,
)
from duckmbe.demo.shop import create_shop
from duckmbe.interface.quoting import literal

_MIXED = [
    "SELECT count(*) FROM reviews WHERE stars = {n}",
    "SELECT * FROM biclique_counts('reviews') WHERE left_size >= {n} ORDER BY 1, 2",
    "SELECT * FROM maximal_bicliques('reviews', min_left := 3, min_right := {n}) ORDER BY 1",
    "SELECT count(*) FROM biclique_members('reviews') JOIN products ON product = right_node",
    "SELECT * FROM top_bicliques('reviews', n := {n})",
    "SELECT * FROM maximal_biplexes('reviews', min_left := 5, min_right := 5) ORDER BY 1",
    "SELECT left_size > 0 FROM maximal_bicliques('edges') LIMIT {n}",
]


def _client(
    address: str, expected: dict[str, list[tuple]], until: float, seed: int
) -> tuple[int, int]:
    """Its queries, and its wrong answers."""
    draw, n_queries, n_wrong = random.Random(seed), 0, 0
    while time.monotonic() < until:
        with psycopg.connect(address, autocommit=True) as connection:
            for query in draw.sample(list(expected), 5):
                n_queries += 1
                n_wrong += (
                    connection.execute(query, binary=bool(seed % 2)).fetchall() != expected[query]
                )
    return n_queries, n_wrong


def _soak(
    address: str, process: int, expected: dict[str, list[tuple]], options: argparse.Namespace
) -> None:
    until, quarters = time.monotonic() + options.seconds, []
    with ThreadPoolExecutor(options.clients) as pool:
        clients = [
            pool.submit(_client, address, expected, until, seed) for seed in range(options.clients)
        ]
        for _ in range(4):
            samples = []
            for _ in range(20):
                time.sleep(options.seconds / 80)
                samples.append(resident_megabytes(process))
            quarters.append(str(round(sum(samples) / len(samples))))
    print_header(["Clients", "Seconds", "Queries", "Wrong", "Server's mean MB in each quarter"])
    totals = map(sum, zip(*(client.result() for client in clients), strict=True))
    print_row(options.clients, options.seconds, *totals, ", ".join(quarters))


def _large_result(address: str, graph: Path, most: int) -> None:
    """Whole rows, into Arrow in this process and into each client."""
    query = f"SELECT * FROM maximal_bicliques('edges') LIMIT {most}"
    login = conninfo_to_dict(address)
    url = "postgresql://{user}:{password}@{host}:{port}/{dbname}?sslmode=disable".format(**login)

    def into_psql() -> int:
        command = ["psql", "-XAt", address, "-c", query]
        return subprocess.run(command, check=True, capture_output=True).stdout.count(b"\n")

    with load(graph) as connection:
        readers: dict[str, Callable[[], int]] = {
            "In process, into Arrow": lambda: len(connection.sql(query).to_arrow_table()),
            "connectorx, into Arrow": lambda: len(
                connectorx.read_sql(url, query, return_type="arrow")
            ),
            "psql": into_psql,
        }
        n_rows = readers["In process, into Arrow"]()
        runs: dict[str, list[np.ndarray]] = {name: [] for name in readers}
        for _, (name, read) in itertools.product(range(3), readers.items()):
            before = _clocks()
            if (count := read()) != n_rows:
                raise SystemExit(f"{name} got {count} rows of {n_rows}")
            runs[name].append(_clocks() - before)
    print_header(["Reader", "Rows", "Seconds", "Ratio", "Reader's own processor seconds"])
    medians = [np.median(clocks, axis=0) for clocks in runs.values()]
    for name, (seconds, own) in zip(runs, medians, strict=True):
        print_row(name, f"{n_rows:,}", seconds, seconds / medians[0][0], own)


def _clocks() -> np.ndarray:
    """The wall's, and that of this process with the children that have ended."""
    return np.array([time.perf_counter(), sum(os.times()[:4])])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graph", type=Path, metavar="GRAPH.parquet")
    parser.add_argument("--rows", type=int, default=1_000_000, help="of the large result")
    parser.add_argument("--clients", type=int, default=20)
    parser.add_argument("--seconds", type=int, default=40, help="of many clients; 0 for none")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        with duckmbe.connect(database := Path(folder, "shop.duckdb")) as connection:
            create_shop(connection)
            connection.execute(f"CREATE TABLE edges AS FROM {literal(str(options.graph))}")
            queries = [query.format(n=n) for query in _MIXED for n in (2, 3, 5)]
            expected = {query: connection.execute(query).fetchall() for query in queries}
        command = [sys.executable, "-m", "duckmbe", "serve", str(database), "--port", "0"]
        command += ["--dialect", "postgres"]
        environment = os.environ | {"DUCKMBE_PASSWORD": "benchmark"}
        with subprocess.Popen(
            command, env=environment, stderr=subprocess.PIPE, text=True
        ) as server:
            try:
                assert server.stderr
                address = re.sub(".*serving", "password=benchmark", server.stderr.readline())
                _large_result(address, options.graph, options.rows)
                if options.seconds:
                    _soak(address, server.pid, expected, options)
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
