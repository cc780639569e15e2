"""Run another program on the same graph."""

import re
import shlex
import subprocess
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from duckdb import DuckDBPyConnection

from duckmbe.interface.quoting import literal

_LISTS = "SELECT string_agg({1}, ' ' ORDER BY {1}) FROM numbered GROUP BY {0} ORDER BY {0}"
_SIZES = "SELECT concat_ws(' ', count(*), max(a) + 1, max(b) + 1) FROM numbered"
_PAIRS = "SELECT a || ' ' || b FROM numbered ORDER BY a, b"
_SIDES = "SELECT concat_ws(' ', max(a) + 1, max(b) + 1, count(*)) FROM numbered"
# Each side is numbered from 0. Sized edges begin with the numbers of edges, lefts and rights, and
# sided edges with those of lefts, rights and edges.
GRAPH_FILES = {
    "edges": _PAIRS,
    "sized_edges": f"({_SIZES}) UNION ALL ({_PAIRS})",
    "sided_edges": f"({_SIDES}) UNION ALL ({_PAIRS})",
    "left_lists": _LISTS.format("a", "b"),
    "right_lists": _LISTS.format("b", "a"),
}


def write_graph_files(
    connection: DuckDBPyConnection, folder: Path, names: Iterable[str] = GRAPH_FILES
) -> dict[str, Path]:
    connection.execute(
        "CREATE OR REPLACE TEMP TABLE numbered AS SELECT DISTINCT"
        " dense_rank() OVER (ORDER BY a) - 1 AS a, dense_rank() OVER (ORDER BY b) - 1 AS b"
        " FROM edges"
    )
    paths = {name: folder / f"{name}.txt" for name in names}
    for name, path in paths.items():
        connection.execute(f"COPY ({GRAPH_FILES[name]}) TO {literal(str(path))} (HEADER false)")
    return paths


@dataclass(frozen=True)
class Peer:
    command: str
    seconds_pattern: str | None  # finds the program's own timing; else the whole process counts

    def run(self, fields: Mapping[str, object], timeout: float) -> tuple[float, str]:
        """Its seconds and what it printed."""
        command = [word.format(**fields) for word in shlex.split(self.command)]
        began = time.perf_counter()
        ran = subprocess.run(command, capture_output=True, text=True, timeout=timeout, check=True)
        seconds, printed = time.perf_counter() - began, ran.stdout + ran.stderr
        if self.seconds_pattern is None:
            return seconds, printed
        found = re.search(self.seconds_pattern, printed, re.MULTILINE)
        if found is None:
            raise SystemExit(f"{self.seconds_pattern!r} matches nothing in:\n{printed}")
        in_milliseconds = found.lastgroup == "ms"
        return float(found[1]) / (1000 if in_milliseconds else 1), printed
