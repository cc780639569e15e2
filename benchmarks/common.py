"""Loading graphs, timing queries and printing tables."""

import multiprocessing
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from duckdb import DuckDBPyConnection

import duckmbe
from duckmbe.interface.quoting import literal

T = TypeVar("T")

SUM_OF_MEMBERS = (
    "count(*), sum(hash(left_nodes[1], left_nodes[-1], right_nodes[1], right_nodes[-1]))"
)


def load(path: Path) -> DuckDBPyConnection:
    """A new connection with the file's first two columns as the table `edges(a, b)`."""
    connection = duckmbe.connect()
    connection.execute("SET enable_progress_bar = false; SET VARIABLE duckmbe_progress = false")
    connection.execute(f"CREATE TABLE edges AS SELECT #1 AS a, #2 AS b FROM {literal(str(path))}")
    return connection


def call(function: str, parameters: Mapping[str, object], table: str = "edges") -> str:
    named = [f"{name} := {literal(str(value))}" for name, value in parameters.items()]
    return f"{function}({', '.join([literal(table), *named])})"


def timed(connection: DuckDBPyConnection, query: str) -> tuple[float, list[tuple]]:
    began = time.perf_counter()
    rows = connection.execute(query).fetchall()
    return time.perf_counter() - began, rows


def typical(
    connection: DuckDBPyConnection, query: str, rounds: int = 3
) -> tuple[float, list[tuple]]:
    """The median run."""
    return sorted((timed(connection, query) for _ in range(rounds)), key=lambda run: run[0])[
        rounds // 2
    ]


def in_new_process(function: Callable[..., T], *arguments: Any) -> T:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(function, *arguments).result()


def peak_megabytes() -> float:
    """This process's peak resident memory. Unlike getrusage, it does not start at the parent's."""
    return _status("VmHWM")


def restart_peak() -> float:
    """Start the peak over from the memory now resident, and return that."""
    Path("/proc/self/clear_refs").write_text("5")
    return resident_megabytes()


def resident_megabytes(process: int | str = "self") -> float:
    return _status("VmRSS", process)


def _status(field: str, process: int | str = "self") -> float:
    lines = Path(f"/proc/{process}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) * 1024 / 1e6


def print_row(*cells: object) -> None:
    texts = (f"{cell:,.3f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("| " + " | ".join(texts) + " |", flush=True)


def print_header(names: Sequence[str]) -> None:
    print()
    print_row(*names)
    print_row(*["---"] * len(names))
