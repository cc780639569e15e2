"""`duckmbe bicliques` and `duckmbe biplexes`: the table functions on a file."""

import argparse
from typing import Any

from duckmbe.cli.flags import add_search_flags, search_arguments
from duckmbe.cli.output import add_output_flags, connect, write_rows
from duckmbe.cli.source import add_source_flags, load_edges

_SINGULARS = {"bicliques": "biclique", "biplexes": "biplex"}


def add_commands(commands: Any) -> None:
    for many in _SINGULARS:
        parser = commands.add_parser(many, help=f"list the maximal {many} of a file")
        add_source_flags(parser)
        add_search_flags(parser, f"{_SINGULARS[many]}_counts")
        parser.add_argument("--count", action="store_true", help="print only how many there are")
        add_output_flags(parser)
        parser.set_defaults(run=run, many=many)


def run(options: argparse.Namespace) -> None:
    many, arguments = options.many, search_arguments(options)
    if options.count:
        total = f"coalesce(sum({many}), 0)::BIGINT AS {many}"
        query = f"SELECT {total} FROM {_SINGULARS[many]}_counts({arguments})"
    else:
        query = f"FROM maximal_{many}({arguments})"
    with connect(options) as connection:
        load_edges(connection, options)
        write_rows(connection.sql(query), options)
