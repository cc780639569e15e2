"""What the commands that take a FILE share: its flags, and reading it."""

import argparse
import contextlib
import sys
from pathlib import Path

from duckdb import DuckDBPyConnection

from duckmbe.errors import DuckmbeError

_FILE_FLAGS = {
    "left_col": "the column of left nodes, by name or number (default: the first)",
    "right_col": "the column of right nodes (default: the second)",
    "input_format": "edges, baskets, matrix, attributes, json, gmt, spmf or cxt",
    "header": "true or false: whether the first row names the columns",
    "row_names": "true or false: whether the first column names the rows",
    "totals": "true or false: whether a row or column that sums the others is left out",
    "delimiter": "one character, signs such as ::, tab or space",
    "quote": "what stands around a cell that holds the delimiter; '' for nothing",
    "encoding": "such as cp1251",
    "comment": "what comment lines start with; '' for none",
    "skip": "lines to skip at the top",
    "sheet": "the sheet of a workbook",
}


def add_source_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the edges; - for standard input")
    group = parser.add_argument_group("reading FILE (detected if left out)")
    for name, meaning in _FILE_FLAGS.items():
        group.add_argument(f"--{name.replace('_', '-')}", help=meaning.replace("%", "%%"))


def load_edges(connection: DuckDBPyConnection, options: argparse.Namespace) -> None:
    """Put the file's edges in `edges(left_node, right_node)`, and say what was read.

    With a `time_col` among the options, that column comes along as `time`.
    """
    from duckmbe.readers.edges import Notes
    from duckmbe.readers.options import ReadOptions
    from duckmbe.readers.read import stream
    from duckmbe.readers.storing import store

    given = {name.removeprefix("input_"): getattr(options, name) for name in _FILE_FLAGS}
    reading = ReadOptions.parse(given | {"time_col": getattr(options, "time_col", None)})
    is_piped, path, notes = options.file == "-", Path(options.file), Notes()
    if not is_piped and (not path.exists() or path.is_dir()):
        raise DuckmbeError(f"there is no file {options.file}. Check the path.")
    with contextlib.nullcontext(sys.stdin.buffer) if is_piped else path.open("rb") as file:
        batches = stream(options.file, file, reading, notes)
        n_edges = store(connection, batches, with_time=bool(reading.time_col))
    skipped = ", ".join(f"{what}: {count:,}" for what, count in notes.skipped.items() if count)
    print(
        f"duckmbe: read {n_edges:,} edges ({', '.join(notes.facts) or 'an empty file'})"
        + (f"; skipped {skipped}" if skipped else ""),
        file=sys.stderr,
    )
