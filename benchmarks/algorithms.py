"""Time, memory and wasted search nodes of each biclique algorithm, on one thread."""

import argparse
from pathlib import Path

from benchmarks.common import (
    call,
    in_new_process,
    load,
    peak_megabytes,
    print_header,
    print_row,
    restart_peak,
    timed,
    typical,
)
from duckmbe.planning.algorithms import BICLIQUE_ALGORITHMS


def _measure(path: Path, algorithm: str) -> tuple[int, float, float, float]:
    connection, parameters = load(path), {"algorithm": algorithm, "threads": 1}
    connection.execute("CREATE TABLE few AS FROM edges LIMIT 100")
    timed(connection, f"FROM {call('biclique_counts', parameters, 'few')}")
    before = restart_peak()
    seconds, _ = typical(connection, f"FROM {call('biclique_counts', parameters)}")
    last_run = (
        "SELECT results, nodes_visited / results - 1 FROM duckmbe_runs() ORDER BY run DESC LIMIT 1"
    )
    [(n_results, waste)] = connection.execute(last_run).fetchall()
    return n_results, seconds, peak_megabytes() - before, waste


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", type=Path, nargs="+", metavar="GRAPH.parquet")
    parser.add_argument(
        "--algorithms", nargs="+", default=list(BICLIQUE_ALGORITHMS), help="add gmbe on a GPU"
    )
    options = parser.parse_args()
    print_header(
        ["Graph", "Algorithm", "Results", "Seconds", "Extra MB", "Wasted nodes per result"]
    )
    for path in options.graphs:
        for algorithm in options.algorithms:
            n_results, seconds, megabytes, waste = in_new_process(_measure, path, algorithm)
            print_row(path.stem, algorithm, f"{n_results:,}", seconds, round(megabytes), waste)


if __name__ == "__main__":
    main()
