"""`duckmbe report`: pictures of a file's bicliques, biplexes or groups."""

import argparse
from pathlib import Path
from typing import Any

from duckmbe.cli.flags import add_search_flags, search_arguments, search_parameters
from duckmbe.cli.output import add_progress_flag, connect
from duckmbe.cli.replacing import replacing
from duckmbe.cli.source import add_source_flags, load_edges
from duckmbe.errors import DuckmbeError
from duckmbe.interface.functions import FUNCTIONS
from duckmbe.interface.rankings import RANKINGS
from duckmbe.report.facts import gather_groups, gather_maximal
from duckmbe.report.page import render

_MOST_GROUPS = 1000
_PATIENCE_SECONDS = 30.0


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("report", help="draw a file's bicliques, biplexes (-k) or groups")
    add_source_flags(parser)
    add_search_flags(parser, "top_biplexes", "top_groups", without=("n", "rank_by"))
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="PAGE.html")
    parser.add_argument("-n", "--n", type=int, default=10, help="results to draw (default: 10)")
    parser.add_argument("--rank-by", choices=RANKINGS, help="default: edges")
    parser.add_argument("--groups", action="store_true", help="draw the most surprising groups")
    parser.add_argument("--count", action="store_true", help="count all results, however long")
    add_progress_flag(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    if not 1 <= options.n <= _MOST_GROUPS:
        raise DuckmbeError(f"-n is {options.n}. Give a number from 1 to {_MOST_GROUPS}.")
    if options.output.suffix.lower() not in (".html", ".htm"):
        raise DuckmbeError(f"a report is a web page. End {options.output.name!r} with .html.")
    kind = "groups" if options.groups else "bicliques" if options.k is None else "biplexes"
    given = search_parameters(options)
    _refuse_stray_flags(kind, [*given, *(f for f in ("rank_by", "count") if getattr(options, f))])
    ranking = "surprise" if options.groups else options.rank_by or "edges"
    settings = ", ".join(
        f"{name} {value}" for name, value in (given | {"ranked by": ranking}).items()
    )

    def call(function: str) -> str:
        flags = [name for name in given if FUNCTIONS[function].takes(name)]
        arguments = search_arguments(argparse.Namespace(**vars(options) | {"search_flags": flags}))
        own = {"n": options.n, "rank_by": f"'{ranking}'"}
        named = [f"{name} := {own[name]}" for name in own if FUNCTIONS[function].takes(name)]
        return f"{function}({', '.join([arguments, *named])})"

    # An estimate knows nothing of greatest sizes.
    must_count = options.count or "max_left" in given or "max_right" in given
    with replacing(options.output) as draft, connect(options) as connection:
        load_edges(connection, options)
        if options.groups:
            facts = gather_groups(connection, call)
        else:
            facts = gather_maximal(
                connection, kind, call, None if must_count else _PATIENCE_SECONDS
            )
        page = render(Path(options.file).name, f"Settings: {settings}.", facts)
        draft.write_text(page, "utf-8", errors="replace")


def _refuse_stray_flags(kind: str, names: list[str]) -> None:
    for name in names:
        if not FUNCTIONS[f"top_{kind}"].takes(name) and (name != "count" or kind == "groups"):
            flag = "-k" if name == "k" else f"--{name.replace('_', '-')}"
            fix = "Leave one of them out." if kind == "groups" else "Add it, or leave this out."
            verb = "does not go with" if kind == "groups" else "needs"
            raise DuckmbeError(f"{flag} {verb} --groups. {fix}")
