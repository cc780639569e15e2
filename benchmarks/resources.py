"""Peak memory while streaming, what abandoned queries leave, and the time to a first answer."""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.common import (
    in_new_process,
    load,
    peak_megabytes,
    print_header,
    print_row,
    resident_megabytes,
)

_FIRST_QUERY = """
import duckmbe
con = duckmbe.connect()
con.execute("CREATE TABLE edges AS FROM range(9) x(a), range(9) y(b) WHERE a != b")
con.execute("FROM maximal_{}('edges')").fetchall()
"""
_ACCOUNTS = "CREATE TABLE accounts AS SELECT range AS id, range % 7 AS kind FROM range(3000000)"
_JOIN = "SELECT kind, count(*) FROM biclique_members('edges')"
_JOIN += " JOIN accounts ON id = left_node GROUP BY kind"


def _stream(path: Path, setup: str, query: str) -> tuple[int, float]:
    connection = load(path)
    connection.execute(setup).fetchall()
    return sum(map(len, connection.sql(query).to_arrow_reader(100_000))), peak_megabytes()


def _abandon(path: Path) -> tuple[float, float, float]:
    connection, sizes = load(path), []
    for count in 100, 900:
        for _ in range(count):
            connection.execute("FROM maximal_bicliques('edges') LIMIT 1").fetchall()
        sizes.append(resident_megabytes())
    time.sleep(1)
    before = time.process_time()
    time.sleep(1)
    return sizes[0], sizes[1], time.process_time() - before


def _new_process(kind: str, cache: str) -> float:
    began = time.perf_counter()
    environment = os.environ | {"NUMBA_CACHE_DIR": cache}
    subprocess.run(
        [sys.executable, "-c", _FIRST_QUERY.format(kind)],
        env=environment,
        check=True,
        capture_output=True,
    )
    return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("large", type=Path, help="a graph with tens of millions of bicliques")
    parser.add_argument("small", type=Path, help="a graph with millions of biplexes")
    options = parser.parse_args()
    print_header(["First query in a new process", "First ever (s)", "Later (s)"])
    for kind in "bicliques", "biplexes":
        with tempfile.TemporaryDirectory() as cache:
            print_row(
                kind,
                _new_process(kind, cache),
                statistics.median(_new_process(kind, cache) for _ in range(3)),
            )
    print_header(["Streamed to Arrow batches", "Rows", "Peak MB"])
    for name, path, setup, query in [
        ("maximal_bicliques", options.large, "", "FROM maximal_bicliques('edges')"),
        ("maximal_biplexes", options.small, "", "FROM maximal_biplexes('edges')"),
        ("members joined to 3,000,000 rows, grouped", options.large, _ACCOUNTS, _JOIN),
    ]:
        n_rows, megabytes = in_new_process(_stream, path, setup or "SELECT 1", query)
        print_row(f"{name} ({path.stem})", f"{n_rows:,}", round(megabytes))
    print_header(["MB after 100 LIMIT 1 queries", "After 1,000", "CPU seconds in an idle second"])
    print_row(*in_new_process(_abandon, options.small))


if __name__ == "__main__":
    main()
