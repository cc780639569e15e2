"""`duckmbe export`: resumable Parquet output, on Dask."""

import argparse
import sys
from typing import Any

import duckmbe
from duckmbe.cli.flags import add_search_flags, search_parameters
from duckmbe.cli.output import add_progress_flag, connect
from duckmbe.cli.source import add_source_flags, load_edges


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "export", help="write a file's bicliques, or with -k its biplexes, on many processes"
    )
    add_source_flags(parser)
    add_search_flags(parser, "biplex_counts", without=("device", "threads", "part", "parts"))
    parser.add_argument("folder", metavar="DIR", help="a folder that all workers see, or a URL")
    cluster = parser.add_mutually_exclusive_group()
    cluster.add_argument("--workers", type=int, metavar="N", help="start a local cluster")
    cluster.add_argument("--scheduler", metavar="ADDRESS", help="join a running Dask cluster")
    parser.add_argument("--pieces", type=int, metavar="N", help="default: by the size of the job")
    parser.add_argument("--count", action="store_true", help="write only the counts by size")
    add_progress_flag(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    parameters: dict[str, Any] = search_parameters(options)
    with connect(options) as connection:
        load_edges(connection, options)
        total = duckmbe.export(
            connection,
            "edges",
            options.folder,
            workers=options.workers,
            scheduler=options.scheduler,
            count_only=options.count,
            pieces=options.pieces,
            progress=not options.no_progress,
            **parameters,
        )
    kind = "bicliques" if options.k is None else "biplexes"
    print(f"duckmbe: {options.folder} is finished, with {total:,} {kind}", file=sys.stderr)
