"""`duckmbe bicliques`: the table functions on a file."""

import argparse
from typing import Any

from duckmbe.cli.output import add_output_flags, connect, write_rows
from duckmbe.quoting import literal

_FLAGS = {
    "left_col": "the column of left nodes (default: the first)",
    "right_col": "the column of right nodes (default: the second)",
    "min_left": "least number of left nodes",
    "min_right": "least number of right nodes",
    "algorithm": "the algorithm by name",
    "device": "where to search",
    "threads": "searching threads",
}


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("bicliques", help="list the maximal bicliques of a file")
    parser.add_argument("file", metavar="FILE")
    for name, meaning in _FLAGS.items():
        parser.add_argument(f"--{name.replace('_', '-')}", help=meaning)
    parser.add_argument("--count", action="store_true", help="print only how many there are")
    add_output_flags(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    given = {name: value for name in _FLAGS if (value := getattr(options, name)) is not None}
    named = [f"{name} := {literal(value)}" for name, value in given.items()]
    arguments = ", ".join([literal(options.file), *named])
    if options.count:
        total = "coalesce(sum(bicliques), 0)::BIGINT AS bicliques"
        query = f"SELECT {total} FROM biclique_counts({arguments})"
    else:
        query = f"FROM maximal_bicliques({arguments})"
    with connect(options) as connection:
        write_rows(connection.sql(query), options)
