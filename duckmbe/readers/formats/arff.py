"""Weka's ARFF: a table whose columns are declared above it."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from duckmbe.errors import DuckmbeError
from duckmbe.readers.advice import Choice, Doubt
from duckmbe.readers.cells import Rows
from duckmbe.readers.columns import ANOTHER_PAIR, Heading
from duckmbe.readers.edges import Edges, Notes
from duckmbe.readers.encoding import Block, text_blocks
from duckmbe.readers.layouts import edges_of_table
from duckmbe.readers.options import TABLE_FORMATS, ReadOptions
from duckmbe.readers.source import Source
from duckmbe.readers.table import Origin, Table

ARFF = re.compile(r"(?:\s*+%.*+)*\s*+@relation\s", re.IGNORECASE)
_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(.*)", re.IGNORECASE)
_CELL = re.compile(rf"\s*+({_QUOTED}|[^,]*+)\s*+(,|$)")
_MOST_COLUMNS = 1_000_000


def arff(source: Source, options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    notes.add("ARFF")
    lines = _lines(text_blocks(source, options, notes))
    names = []
    for number, line in lines:
        if found := _ATTRIBUTE.match(line):
            names.append(_unquoted(found[1]))
        elif line.lower().startswith("@data") and names:
            break
        elif not line.lower().startswith("@relation") or len(names) > _MOST_COLUMNS:
            raise _invalid(f"line {number} declares no attribute")
    else:
        raise _invalid("it has no @data")
    if options.format not in TABLE_FORMATS and not options.names_a_column:
        raise Doubt(
            "it is a table in Weka's ARFF format, which does not say what the edges are.",
            Choice("for an item column=value in each cell", format="attributes"),
            Choice("for an edge wherever a cell is not 0", format="matrix"),
            *[Heading(names, len(names)).choice(0, 1, ANOTHER_PAIR)] * (len(names) > 1),
            remark=Heading(names, len(names)).remark(),
        )
    header = Rows.of([names], np.array([number]))
    parts = itertools.chain([header], _parts(lines, len(names)))
    table = Table(parts, Origin(source.name, hold=source.hold), options, notes)
    options = replace(options, header=True, row_names=bool(options.row_names))
    return edges_of_table(table, options, notes)


def _lines(blocks: Iterator[Block]) -> Iterator[tuple[int, str]]:
    for block in blocks:
        for number, line in block.numbered_lines():
            if (line := line.strip()) and line[0] != "%":
                yield number, line


def _parts(lines: Iterator[tuple[int, str]], width: int) -> Iterator[Rows]:
    while some := list(itertools.islice(lines, 1 + 50_000 // width)):
        lists = [_cells(number, line, width) for number, line in some]
        yield Rows.of(lists, np.array([number for number, _ in some]))


def _cells(number: int, line: str, width: int) -> list[str]:
    if line[0] == "{":
        raise DuckmbeError(
            f"line {number} is a sparse ARFF row, which is not read. In Weka, apply the filter"
            " SparseToNonSparse, or save the table as CSV."
        )
    cells = []
    for found in _CELL.finditer(line):
        cells.append("" if found[1].strip() == "?" else _unquoted(found[1]))
        if not found[2]:
            break
    if len(cells) == width + 1 and cells[-1].startswith("{"):  # the row's weight
        cells.pop()
    if len(cells) != width:
        raise _invalid(f"line {number} has {len(cells)} cells for {width} attributes")
    return cells


def _unquoted(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text[1:-1]) if re.fullmatch(_QUOTED, text) else text


def _invalid(cause: str) -> DuckmbeError:
    return DuckmbeError(f"it is not valid ARFF ({cause}). Correct it, or save the table as CSV.")
