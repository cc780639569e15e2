"""Estimates on every graph; then top n, search by node and shares on one, beside its full count."""

import argparse
import statistics
from pathlib import Path

from duckdb import DuckDBPyConnection

from benchmarks.common import SUM_OF_MEMBERS, call, load, print_header, print_row, typical
from duckmbe.interface.rankings import RANKINGS

_COUNT = "SELECT sum(bicliques) FROM {}"


def _estimates(folder: Path) -> None:
    print_header(
        ["Graph", "Count", "Estimate", "Low", "High", "Seconds", "Estimated", "Estimating"]
    )
    for path in sorted(folder.glob("*.parquet"), key=lambda path: path.stat().st_size):
        with load(path) as connection:
            took, [(*counts, guess, _)] = typical(connection, "FROM estimate_bicliques('edges')")
            seconds, [(count,)] = typical(connection, _COUNT.format(call("biclique_counts", {})))
        print_row(path.stem, *(f"{number:,}" for number in (count, *counts)), seconds, guess, took)


def _shortcuts(connection: DuckDBPyConnection) -> None:
    whole, _ = typical(connection, _COUNT.format(call("biclique_counts", {})))
    sources = {
        f"top_bicliques by {rank_by}": call("top_bicliques", {"rank_by": rank_by})
        for rank_by in RANKINGS
    }
    for share in 0.5, 0.99:
        [(node, degree)] = connection.execute(
            "SELECT a, count(*) AS degree FROM edges GROUP BY a ORDER BY degree, a"
            f" LIMIT 1 OFFSET (SELECT (count(DISTINCT a) * {share})::BIGINT FROM edges)"
        ).fetchall()
        name = f"with_left, degree {degree} (percentile {share:.0%})"
        sources[name] = call("maximal_bicliques", {"with_left": node})
    print_header(["Query", "Seconds", "Times as fast as the full count"])
    print_row("biclique_counts", whole, "")
    for name, source in sources.items():
        seconds, _ = typical(connection, f"SELECT {SUM_OF_MEMBERS} FROM {source}")
        print_row(name, seconds, round(whole / seconds))


def _shares(connection: DuckDBPyConnection, parts: int) -> None:
    calls = [
        call("biclique_counts", {"part": part, "parts": parts, "threads": 1})
        for part in range(parts)
    ]
    seconds, rows = zip(
        *(typical(connection, _COUNT.format(source)) for source in calls), strict=True
    )
    counts = [count or 0 for [(count,)] in rows]
    print_header([f"{parts} shares", "Mean", "Largest", "Largest over mean"])
    for name, values in ("Seconds", seconds), ("Results", counts):
        print_row(
            name, statistics.fmean(values), max(values), max(values) / statistics.fmean(values)
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds GRAPH.parquet files of edges")
    parser.add_argument("graph")
    parser.add_argument("--parts", type=int, default=64)
    options = parser.parse_args()
    _estimates(options.folder)
    with load(options.folder / f"{options.graph}.parquet") as connection:
        _shortcuts(connection)
        _shares(connection, options.parts)


if __name__ == "__main__":
    main()
