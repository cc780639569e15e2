"""The table functions on a file: `duckmbe bicliques`, `biplexes`, `groups` and the rest."""

import argparse
from typing import Any

from duckmbe.cli.flags import add_search_flags, check_flags, search_arguments
from duckmbe.cli.output import add_output_flags, connect, write_rows
from duckmbe.cli.source import add_source_flags, load_edges

_SINGULARS = {"bicliques": "biclique", "biplexes": "biplex"}


def add_commands(commands: Any) -> None:
    for many in _SINGULARS:
        parser = _add(commands, many, f"the maximal {many}", f"maximal_{many}", f"top_{many}")
        modes = parser.add_mutually_exclusive_group()
        modes.add_argument("--count", action="store_true", help="print only how many there are")
        modes.add_argument("--estimate", action="store_true", help="guess how many, in a second")
        modes.add_argument("--top", metavar="N", help="list only the N largest, by --rank-by")
        parser.set_defaults(query=_enumerating, many=many)
    groups = _add(commands, "groups", "the dense groups that chance does not explain", "top_groups")
    groups.add_argument(
        "--members",
        dest="function",
        action="store_const",
        const="group_members",
        help="give a row for each member",
    )
    _add(commands, "itemsets", "the maximal itemsets", "maximal_itemsets")
    _add(commands, "lockstep", "the bicliques whose edges are close in time", "lockstep_bicliques")


def _add(commands: Any, name: str, what: str, *functions: str) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(name, help=f"list {what}, of a file")
    add_source_flags(parser)
    add_search_flags(parser, *functions, without=["n"] * (name in _SINGULARS))
    add_output_flags(parser)
    parser.set_defaults(run=run, query=_plain, function=functions[0])
    return parser


def run(options: argparse.Namespace) -> None:
    query = options.query(options)
    with connect(options) as connection:
        load_edges(connection, options)
        write_rows(connection.sql(query), options)


def _plain(options: argparse.Namespace) -> str:
    if not getattr(options, "time_col", None):
        return f"FROM {options.function}({search_arguments(options)})"
    columns = {"left_col": "left_node", "right_col": "right_node", "time_col": "time"}
    return f"FROM {options.function}({search_arguments(options, **columns)})"


def _enumerating(options: argparse.Namespace) -> str:
    many = options.many
    if options.top is not None:
        check_flags(options, f"top_{many}", "with --top")
        return f"FROM top_{many}({search_arguments(options, n=options.top)})"
    if options.estimate:
        check_flags(options, f"estimate_{many}", "with --estimate")
        return f"FROM estimate_{many}({search_arguments(options)})"
    if options.count:
        check_flags(options, counts := f"{_SINGULARS[many]}_counts", "with --count")
        total = f"coalesce(sum({many}), 0)::BIGINT AS {many}"
        return f"SELECT {total} FROM {counts}({search_arguments(options)})"
    check_flags(options, options.function, "without --top")
    return _plain(options)
