"""Send a query's rows to standard output or to a file."""

import argparse
import gzip
import sys
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection, DuckDBPyRelation

import duckmbe
from duckmbe.cli.formats import render
from duckmbe.cli.replacing import replacing
from duckmbe.cli.signals import interruptible
from duckmbe.errors import DuckmbeError

_TEXT_EXTENSIONS = {
    ".csv": "csv",
    ".tsv": "tsv",
    ".json": "json",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
    ".txt": "table",
}


def add_output_flags(parser: argparse.ArgumentParser) -> None:
    target = parser.add_mutually_exclusive_group()
    target.add_argument("--format", choices=["table", "csv", "json"], default="table")
    target.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help=f"write to a file, by its extension: .parquet, {', '.join(_TEXT_EXTENSIONS)}",
    )
    parser.add_argument(
        "--no-formula-guard",
        action="store_true",
        help="in CSV, do not put ' before text that a spreadsheet would run as a formula",
    )
    add_progress_flag(parser)


def add_progress_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--no-progress", action="store_true", help="show no progress line")


def connect(options: argparse.Namespace, *args: Any, **kwargs: Any) -> DuckDBPyConnection:
    connection = duckmbe.connect(*args, **kwargs)
    interruptible.add(connection)
    connection.execute("SET enable_progress_bar = false")  # it would draw on standard output
    if options.no_progress:
        connection.execute("SET VARIABLE duckmbe_progress = false")
    return connection


def write_rows(rows: DuckDBPyRelation, options: argparse.Namespace) -> None:
    guard = not options.no_formula_guard
    if options.output is None:
        for text in render(rows, options.format, guard):
            if sys.stdout.isatty() and sys.stderr.isatty():
                sys.stderr.write("\x1b[K")  # the progress line
                sys.stderr.flush()
            sys.stdout.buffer.write(text.encode())
            sys.stdout.buffer.flush()
        return
    name = options.output.name.lower()
    extension = Path(name.removesuffix(".gz")).suffix
    if not name.endswith(".parquet") and extension not in _TEXT_EXTENSIONS:
        raise DuckmbeError(
            f"cannot tell a format from the name {options.output.name!r}. End it with .parquet"
            f" or one of {', '.join(_TEXT_EXTENSIONS)} (each perhaps with .gz)."
        )
    with replacing(options.output) as draft:
        if extension == ".parquet":
            rows.write_parquet(str(draft))
            return
        with (gzip.open if name.endswith(".gz") else open)(draft, "wb") as file:
            for text in render(rows, _TEXT_EXTENSIONS[extension], guard):
                file.write(text.encode())
