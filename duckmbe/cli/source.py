"""What the commands that take a FILE share: its flags, reading it, and the search's flags."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from duckdb import DuckDBPyConnection

from duckmbe.errors import DuckmbeError

if TYPE_CHECKING:
    import pyarrow as pa

_FILE_FLAGS = {
    "left_col": "the column of left nodes, by name or number (default: the first)",
    "right_col": "the column of right nodes (default: the second)",
    "input_format": "edges, baskets, matrix or cxt",
    "header": "true or false: whether the first row names the columns",
    "delimiter": "one character, tab or space",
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
    """Put the file's edges in `edges(left_node, right_node)`, and say what was read."""
    import pyarrow as pa

    from duckmbe.readers.options import ReadOptions
    from duckmbe.readers.read import read

    given = {name.removeprefix("input_"): getattr(options, name) for name in _FILE_FLAGS}
    if options.file != "-" and (not Path(options.file).exists() or Path(options.file).is_dir()):
        raise DuckmbeError(f"there is no file {options.file}. Check the path.")
    data = sys.stdin.buffer.read() if options.file == "-" else Path(options.file).read_bytes()
    edges, notes = read(options.file, data, ReadOptions.parse(given))
    sides = [_as_integers(edges.left), _as_integers(edges.right)]
    connection.register("edges", pa.table(sides, ["left_node", "right_node"]))
    skipped = ", ".join(f"{what}: {count:,}" for what, count in notes.skipped.items() if count)
    print(
        f"duckmbe: read {len(edges.left):,} edges ({', '.join(notes.facts) or 'an empty file'})"
        + (f"; skipped {skipped}" if skipped else ""),
        file=sys.stderr,
    )


def _as_integers(nodes: "pa.Array") -> "pa.Array":
    """Text stays text unless all of it is plain integers, so 007 and 7 remain two nodes."""
    import pyarrow as pa
    import pyarrow.compute as pc

    if nodes.type != pa.large_string():
        return nodes
    is_plain = pc.all(pc.match_substring_regex(nodes, r"^(0|-?[1-9][0-9]{0,17})$")).as_py()
    return nodes.cast(pa.int64()) if is_plain else nodes
