"""`duckmbe bicliques` and `duckmbe biplexes`: the table functions on a file."""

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


_FAMILIES = {"bicliques": "biclique", "biplexes": "biplex"}


def add_commands(commands: Any) -> None:
    for many in _FAMILIES:
        parser = commands.add_parser(many, help=f"list the maximal {many} of a file")
        parser.add_argument("file", metavar="FILE")
        if many == "biplexes":
            parser.add_argument("-k", "--k", help="edges that each member may lack (default: 1)")
        for name, meaning in _FLAGS.items():
            parser.add_argument(f"--{name.replace('_', '-')}", help=meaning)
        parser.add_argument("--count", action="store_true", help="print only how many there are")
        add_output_flags(parser)
        parser.set_defaults(run=run, many=many)


def run(options: argparse.Namespace) -> None:
    given = {name: getattr(options, name, None) for name in ["k", *_FLAGS]}
    named = [f"{name} := {literal(value)}" for name, value in given.items() if value is not None]
    arguments = ", ".join([literal(options.file), *named])
    many = options.many
    if options.count:
        total = f"coalesce(sum({many}), 0)::BIGINT AS {many}"
        query = f"SELECT {total} FROM {_FAMILIES[many]}_counts({arguments})"
    else:
        query = f"FROM maximal_{many}({arguments})"
    with connect(options) as connection:
        write_rows(connection.sql(query), options)
