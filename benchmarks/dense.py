"""Dense tables beside pyfim and LCM: closed and maximal itemsets, size caps and the most frequent.

Everything has one thread, and starts from its usual input: our query from a table of edges,
pyfim from Python lists, and LCM from a text file. The peers only count.
"""

import argparse
import functools
import importlib
import multiprocessing
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from multiprocessing.pool import Pool
from pathlib import Path
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from benchmarks.common import call, load, print_header, print_row, timed
from benchmarks.peers import GRAPH_FILES
from duckmbe.interface.quoting import literal

_ROWS = "count(*), sum(hash(right_nodes[1], right_nodes[-1]))"
# 20,000 rows of 30 attributes with 4 values each. Each table's value comes from two uniform draws.
_CATEGORICAL = {
    "uniform": "floor(4 * noise)",
    "skewed": "floor(4 * noise ^ 3)",
    "classes": "CASE WHEN chance < 0.7 THEN hash(a % 5, attribute) % 4 ELSE floor(4 * noise) END",
}
# Rows, columns, and the skew of the columns' shares of filled cells.
_SHORT = {"short": (300, 100, 0.5), "wide": (60, 6000, 2)}
_SHORT_TABLE = """
    CREATE OR REPLACE TABLE edges AS FROM range({}) row(a), range({}) cell(b)
    WHERE hash(10000 * a + b) / 2 ^ 64 < 0.75 * (hash(-1 - b) / 2 ^ 64) ^ {}"""


class Case(NamedTuple):
    table: str
    min_left: int = 1
    max_right: int = 0

    def __str__(self) -> str:
        limit = f"max_right {self.max_right}" if self.max_right else f"min_left {self.min_left:,}"
        return f"{self.table}, {limit}"


_SECTIONS = {
    "closed": [
        *(Case("dense/connect", support) for support in (40_000, 20_000, 10_000)),
        Case("mushroom"),
        Case("uniform", 200),
        Case("skewed", 2000),
        Case("classes", 1500),
    ],
    "closed, few rows": [Case("short", 60), Case("short", 35), Case("wide", 40), Case("wide", 32)],
    "maximal": [
        *(Case("mushroom", support) for support in (400, 40)),
        *(Case("retail", support) for support in (88, 9)),
        *(Case("dense/connect", support) for support in (20_000, 6756)),
    ],
    "capped": [Case("dense/connect", max_right=3)],
    "frequent": [Case("dense/connect")],
}


class Timing(NamedTuple):
    seconds: float
    n_results: int


def _table(name: str, folder: Path) -> DuckDBPyConnection:
    if name not in _CATEGORICAL | _SHORT:
        return load(folder / f"{name}.parquet")
    connection = load(folder / "mushroom.parquet")
    if name in _SHORT:
        return connection.execute(_SHORT_TABLE.format(*_SHORT[name]))
    connection.execute(f"""
        CREATE OR REPLACE TABLE edges AS
        SELECT a, (4 * attribute + {_CATEGORICAL[name]})::BIGINT AS b FROM (
            SELECT a, attribute, hash(30 * a + attribute) / 2 ^ 64 AS noise,
                   hash(-1 - 30 * a - attribute) / 2 ^ 64 AS chance
            FROM range(20000) row(a), range(30) cell(attribute))""")
    return connection


def _queries(section: str, case: Case) -> dict[str, str]:
    sizes = {"min_left": case.min_left, "threads": 1}
    if case.max_right:
        sizes["max_right"] = case.max_right
    if section == "frequent":
        top = call("top_bicliques", {"n": 50, "rank_by": "left", "min_right": 5, "threads": 1})
        return {"rows": f"SELECT {_ROWS} FROM {top}"}
    function = "maximal_itemsets" if section == "maximal" else "maximal_bicliques"
    rows = {"rows": f"SELECT {_ROWS} FROM {call(function, {**sizes, 'lists': 'right'})}"}
    if section == "maximal":
        return rows
    return {"counts": f"SELECT sum(bicliques) FROM {call('biclique_counts', sizes)}"} | rows


def _ours(connection: DuckDBPyConnection, query: str) -> Timing:
    seconds, [(count, *_)] = timed(connection, query)
    return Timing(seconds, count)


@functools.cache
def _lists_in(baskets: Path) -> list[list[int]]:
    return [list(map(int, line.split())) for line in baskets.read_text().splitlines()]


def _pyfim(baskets: Path, target: str, min_left: int) -> Timing:
    fim, lists = importlib.import_module("fim"), _lists_in(baskets)
    began = time.perf_counter()
    spectrum = fim.fpgrowth(lists, target=target, supp=-min_left, report="#")
    return Timing(time.perf_counter() - began, int(sum(spectrum.values())))


def _lcm(program: Path, baskets: Path, section: str, case: Case, timeout: float) -> Timing:
    mode = {
        "maximal": ["M"],
        "capped": ["C", "-u", str(case.max_right)],
        "frequent": ["C", "-K", "50", "-l", "5"],
    }.get(section, ["C"])
    command = [str(program), *mode, str(baskets), str(case.min_left)]
    began = time.perf_counter()
    ran = subprocess.run(command, capture_output=True, text=True, timeout=timeout, check=True)
    return Timing(time.perf_counter() - began, int(ran.stdout.split()[0].split(",")[0]))


def _medians(runs: dict[str, Callable[[], Timing]], rounds: int) -> dict[str, Timing | None]:
    """None for a peer that ran out of time. Taking turns spreads the machine's drift over all."""
    timings: dict[str, list[Timing]] = {name: [] for name in runs}
    for _ in range(rounds):
        for name in list(timings):
            try:
                timings[name].append(runs[name]())
            except (subprocess.TimeoutExpired, multiprocessing.TimeoutError):
                del timings[name]
    return {
        name: statistics.median_low(timings[name]) if name in timings else None for name in runs
    }


def _measure(section: str, case: Case, options: argparse.Namespace) -> dict[str, Timing | None]:
    runs: dict[str, Callable[[], Timing]] = {}
    with (
        _table(case.table, options.folder) as connection,
        tempfile.TemporaryDirectory() as folder,
        multiprocessing.get_context("spawn").Pool(1) as pool,
    ):
        baskets = Path(folder, "baskets.txt")
        connection.execute("CREATE VIEW numbered AS FROM edges")
        connection.execute(
            f"COPY ({GRAPH_FILES['left_lists']}) TO {literal(str(baskets))} (HEADER false)"
        )
        connection.execute("SET threads = 1")
        pool.apply(int)  # waits until its process has started
        for name, query in _queries(section, case).items():
            runs[name] = functools.partial(_ours, connection, query)
            runs[name]()  # loads the compiled kernels
        if section not in ("capped", "frequent") and not options.no_pyfim:
            runs["pyfim"] = functools.partial(
                _in_pool, pool, options.timeout, _pyfim, baskets, section[0], case.min_left
            )
        if options.lcm and section != "maximal":
            runs["LCM"] = functools.partial(
                _lcm, options.lcm, baskets, section, case, options.timeout
            )
        return _medians(runs, options.rounds)


def _in_pool(pool: Pool, timeout: float, run: Callable[..., Timing], *arguments: object) -> Timing:
    try:
        return pool.apply_async(run, arguments).get(timeout)
    except multiprocessing.TimeoutError:
        pool.terminate()  # or it would run beside the others
        raise


def _print_section(section: str, options: argparse.Namespace) -> None:
    """The speed-up is of our first column over the faster peer."""
    speed_ups: list[float] = []
    for case in _SECTIONS[section]:
        if options.table and options.table not in str(case):
            continue
        timings = _measure(section, case, options)
        ours, *others = timings.values()
        assert ours is not None
        if not speed_ups:
            print_header([f"Seconds, {section}", "Results", *timings, "Speed-up"])
        # The peers differ over the set that every row holds, and LCM's -K prints a support.
        if section != "frequent" and any(
            abs(t.n_results - ours.n_results) > 1 for t in others if t
        ):
            raise SystemExit(f"the counts differ on {case}: {timings}")
        peers = [timings[name] for name in ("pyfim", "LCM") if name in timings]
        speed_ups.append(
            min((t.seconds for t in peers if t), default=options.timeout) / ours.seconds
        )
        cells = (timing.seconds if timing else "timed out" for timing in timings.values())
        print_row(case, f"{ours.n_results:,}", *cells, f"{speed_ups[-1]:.1f}" if peers else "")
    if len(speed_ups) > 1 and peers:
        print_row(
            "Geometric mean",
            "",
            *[""] * len(timings),
            f"{statistics.geometric_mean(speed_ups):.1f}",
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folder", type=Path, help="holds mushroom, retail and dense/connect.parquet"
    )
    parser.add_argument("--sections", nargs="+", choices=_SECTIONS, default=list(_SECTIONS))
    parser.add_argument("--table", help="only the cases whose names contain this")
    parser.add_argument("--lcm", type=Path, help="the program of LCM 5.3")
    parser.add_argument("--no-pyfim", action="store_true")
    parser.add_argument("--rounds", type=int, default=5, help="the median counts")
    parser.add_argument("--timeout", type=float, default=12, help="for a peer, in seconds")
    options = parser.parse_args()
    for section in options.sections:
        _print_section(section, options)


if __name__ == "__main__":
    main()
