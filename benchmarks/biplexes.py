"""Time biplexes on one thread: complete blocks, the best one, size caps and estimates."""

import argparse
import csv
import re
import statistics
import subprocess
import tempfile
from pathlib import Path

from duckdb import DuckDBPyConnection

import duckmbe
from benchmarks.common import call, load, print_header, print_row, timed
from benchmarks.peers import Peer, write_graph_files

_ROUNDS = 3
_TALL = "FROM range(100000) x(a), range(4) y(b)"
_BLOCKS = {
    "100,000 × 4": _TALL,
    "4 × 100,000": f"SELECT b, a {_TALL}",
    "Both, side by side": f"{_TALL} UNION ALL SELECT b + 100000, a + 4 {_TALL}",
    "100,000 × 4 less 8 edges": f"{_TALL} WHERE a // 2 != b",
    "1,000 × 1,000": "FROM range(1000) x(a), range(1000) y(b)",
}
# The graph, k, and the least size of both sides.
_BEST = [("marvel", 1, 3), ("marvel", 2, 5), ("youtube", 1, 5), ("retail", 1, 3), ("github", 1, 5)]
_CAPPED = [("ucforum", 1, 4, {"max_left": 4}), ("youtube", 1, 12, {"max_right": 12})]


def _median(connection: DuckDBPyConnection, query: str) -> tuple[float, tuple]:
    runs = [timed(connection, query) for _ in range(_ROUNDS)]
    return statistics.median(seconds for seconds, _ in runs), runs[0][1][0]


def _call(function: str, k: int, size: int, **more: object) -> str:
    return call(function, {"k": k, "min_left": size, "min_right": size, "threads": 1, **more})


def _warm_up() -> None:
    with duckmbe.connect() as connection:
        connection.execute(
            "CREATE TABLE edges AS FROM range(9) x(a), range(9) y(b) WHERE a + b < 13"
        )
        for function in "maximal_biplexes", "biplex_counts", "top_biplexes", "estimate_biplexes":
            timed(connection, f"FROM {_call(function, 1, 3)}")


def blocks(_options: argparse.Namespace) -> None:
    print_header(["Complete graph, k 1", "Biplexes", "Seconds, with their members"])
    source = _call("maximal_biplexes", 1, 3)
    query = f"SELECT count(*), sum(len(left_nodes) + len(right_nodes)) FROM {source}"
    for name, edges in _BLOCKS.items():
        with duckmbe.connect() as connection:
            connection.execute(f"CREATE TABLE edges AS {edges}")
            seconds, (count, _) = _median(connection, query)
        print_row(name, count, seconds)


def best(options: argparse.Namespace) -> None:
    print_header(["Most edges", "Sizes", "Edges", "`top_biplexes`", "CMBS+", "Its edges"])
    for graph, k, size in _BEST:
        with load(options.folder / f"{graph}.parquet") as connection:
            source = _call("top_biplexes", k, size, n=1)
            query = f"SELECT left_size, right_size, edge_count FROM {source}"
            seconds, (n_left, n_right, n_edges) = _median(connection, query)
            theirs = _cmbs(connection, k, size, options) if options.cmbs else ("", "")
        name = f"{graph}, k {k}, size {size}"
        print_row(name, f"{n_left:,} × {n_right:,}", f"{n_edges:,}", seconds, *theirs)


def _cmbs(
    connection: DuckDBPyConnection, k: int, size: int, options: argparse.Namespace
) -> tuple[object, str]:
    """Its own timing, which leaves out reading and its core decomposition, and its best."""
    peer = Peer("{program} -f {file} -u {size} -v {size} -k {k}", r"^Total time: ([\d.]+)")
    with tempfile.TemporaryDirectory() as folder:
        files = write_graph_files(connection, Path(folder))
        lefts, rights = (
            files[f"{side}_lists"].read_text().splitlines() for side in ("left", "right")
        )
        # One range of numbers for both sides, and each list after its node's number.
        lefts = [" ".join(str(len(lefts) + int(node)) for node in line.split()) for line in lefts]
        header = (
            f"{len(lefts) + len(rights)} {len(lefts)} {sum(len(line.split()) for line in lefts)}"
        )
        lines = [header, *(f"{node} {line}" for node, line in enumerate(lefts + rights))]
        (file := Path(folder, "joined.txt")).write_text("\n".join(lines) + "\n")
        fields = {"program": options.cmbs, "file": file, "size": size, "k": k}
        try:
            runs = [peer.run(fields, options.timeout) for _ in range(_ROUNDS)]
        except subprocess.TimeoutExpired:
            return f"over {options.timeout:g}", ""
        except subprocess.CalledProcessError:
            return "failed", ""
    [n_edges] = re.findall(r"\|E\|: (\d+)", runs[0][1])
    return statistics.median(seconds for seconds, _ in runs), f"{int(n_edges):,}"


def caps(options: argparse.Namespace) -> None:
    print_header(["Counts", "Cap", "Biplexes", "Seconds", "Seconds without the cap"])
    for graph, k, size, cap in _CAPPED:
        with load(options.folder / f"{graph}.parquet") as connection:
            (seconds, (count,)), (uncapped, _) = (
                _median(
                    connection, f"SELECT sum(#3) FROM {_call('biplex_counts', k, size, **more)}"
                )
                for more in (cap, {})
            )
        [(name, most)] = cap.items()
        print_row(
            f"{graph}, k {k}, size {size}", f"`{name}` {most}", f"{count:,}", seconds, uncapped
        )


def estimates(options: argparse.Namespace) -> None:
    """Of the rows of biplexes.tsv, those that are not estimated exactly get a line."""
    print_header(["Estimate", "Biplexes", "Estimate over that", "In its range", "Seconds"])
    exact = []
    with open(options.folder / "biplexes.tsv") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            k, size, count = (int(row[name]) for name in ("k", "min_size", "biplexes"))
            with load(options.folder / f"{row['graph']}.parquet") as connection:
                query = f"FROM {_call('estimate_biplexes', k, size)}"
                seconds, (middle, low, high, _, is_exact) = _median(connection, query)
            if is_exact and middle == count:
                exact.append(seconds)
            else:
                name, in_range = f"{row['graph']}, k {k}, size {size}", low <= count <= high
                print_row(
                    name, f"{count:,}", middle / max(count, 1), "yes" if in_range else "no", seconds
                )
    print_row(f"{len(exact)} more, the slowest", "", "exact", "yes", max(exact, default=0.0))


_TABLES = {table.__name__: table for table in (blocks, best, caps, estimates)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds GRAPH.parquet files and biplexes.tsv")
    parser.add_argument("--tables", nargs="+", choices=list(_TABLES), default=list(_TABLES))
    parser.add_argument("--cmbs", type=Path, help="the program of CMBS+ with CSS")
    parser.add_argument("--timeout", type=float, default=10, help="for the peer, in seconds")
    options = parser.parse_args()
    _warm_up()
    for name in options.tables:
        _TABLES[name](options)


if __name__ == "__main__":
    main()
