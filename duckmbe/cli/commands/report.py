"""`duckmbe report`: pictures of a file's bicliques or biplexes."""

import argparse
from pathlib import Path
from typing import Any

from duckmbe.cli.flags import add_search_flags, search_arguments, search_parameters
from duckmbe.cli.output import add_progress_flag, connect
from duckmbe.cli.replacing import replacing
from duckmbe.cli.source import add_source_flags, load_edges
from duckmbe.errors import DuckmbeError
from duckmbe.interface.rankings import RANKINGS
from duckmbe.report.facts import gather
from duckmbe.report.page import render

_MOST_GROUPS = 1000


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("report", help="draw a file's bicliques, or with -k its biplexes")
    add_source_flags(parser)
    add_search_flags(parser, "biplex_counts", without=("part", "parts"))
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="PAGE.html")
    parser.add_argument("-n", "--n", type=int, default=10, help="groups to draw (default: 10)")
    parser.add_argument("--rank-by", choices=RANKINGS, default="edges")
    add_progress_flag(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    if not 1 <= options.n <= _MOST_GROUPS:
        raise DuckmbeError(f"-n is {options.n}. Give a number from 1 to {_MOST_GROUPS}.")
    if options.output.suffix.lower() not in (".html", ".htm"):
        raise DuckmbeError(f"a report is a web page. End {options.output.name!r} with .html.")
    given = search_parameters(options) | {"ranked by": options.rank_by}
    settings = ", ".join(f"{name} {value}" for name, value in given.items())
    with replacing(options.output) as draft, connect(options) as connection:
        load_edges(connection, options)
        is_biplex = options.k is not None
        facts = gather(connection, search_arguments(options), is_biplex, options.n, options.rank_by)
        page = render(Path(options.file).name, f"Settings: {settings}.", facts)
        draft.write_text(page, "utf-8", errors="replace")
