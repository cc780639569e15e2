"""Find the header, if there is one, and any title above it."""

import re
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from duckmbe.errors import DuckmbeError
from duckmbe.readers.cells import Rows
from duckmbe.readers.options import ReadOptions

_MOST_TITLE_ROWS = 10
_SAMPLE_ROWS = 200
# Words that name columns, and hardly ever a node.
_COLUMN_WORDS = """
    account actor article author basket buyer card category class client club code column company
    compound condition country course customer date dest destination device disease doc document
    drug dst employee event film from gene group head host id index invoice ip item key label left
    member merchant movie name no node number object order page paper pathway patient person
    product project protein rating reviewer right row sample seller session site sku source species
    src store student subject tag tail target term time timestamp title to transaction type user
    uid value weight what who word
"""
_IS_COLUMN_WORD = re.compile(
    rf"(?:(?:{'|'.join(_COLUMN_WORDS.split())})s?[\W_]*){{1,4}}", re.IGNORECASE
)
_NUMBER = re.compile(r"[-+]?[\d.,]*\d([eE][-+]?\d+)?")


class Header(NamedTuple):
    n_title_rows: int
    is_present: bool | None  # None if the first row could be either


def find_header(rows: Rows, options: ReadOptions) -> Header:
    top = [rows[row] for row in range(min(len(rows), _MOST_TITLE_ROWS))]
    width = int(np.bincount(rows.reach[-_SAMPLE_ROWS:]).argmax())
    names = {n.lower() for n in (options.left_col, options.right_col) if n and not n.isdecimal()}
    # A row that has one cell is no edge, whatever else it is.
    first = next((row for row, cells in enumerate(top) if sum(map(bool, cells)) > 1), 0)
    if options.header is False:
        return Header(first, False)
    for row in range(first, len(top)):
        is_named = bool(names) and names <= {cell.lower() for cell in top[row]}
        verdict = is_named or _is_header(rows, row)
        if verdict and rows.reach[row] >= width - 1 and not _next_is_header(rows, row):
            _check_title(rows, first, row, width)
            return Header(row, True)
        if verdict is False and rows.reach[row] == width:
            break
    return Header(first, options.header or (False if _is_header(rows, first) is False else None))


def has_column_words(cells: list[str]) -> bool:
    return any(_IS_COLUMN_WORD.fullmatch(cell.lstrip("#%")) for cell in cells if len(cell) < 40)


def _next_is_header(rows: Rows, row: int) -> bool:
    return (
        row + 2 < len(rows)
        and rows[row + 1] != rows[row]
        and has_column_words(rows[row + 1][:2])
        and bool(_is_header(rows, row + 1))
    )


def _is_header(rows: Rows, row: int) -> bool | None:
    """None if nothing tells."""
    cells, below = rows[row], rows.between(row + 1)
    sample = [
        other
        for other in map(below.__getitem__, range(min(len(below), _SAMPLE_ROWS)))
        if other != cells
    ]
    if any(_NUMBER.fullmatch(cell) for cell in cells[:2]):
        return False
    if len(cells) > 1:
        firsts, seconds = (pc.equal(below.column(place), cells[place]) for place in range(2))
        if pc.any(pc.xor(firsts, seconds)).as_py() and all(cells[:2]):
            return False
    # A column in which every node has a digit tells by whether this cell has one.
    digits = [
        _has_digit(cell)
        for place, cell in enumerate(cells)
        if (
            column := [
                other[place] for other in sample if other[place : place + 1] not in ([], [""])
            ]
        )
        and all(map(_has_digit, column))
    ]
    if has_column_words(cells[:2]) or (digits and not any(digits)):
        return True
    if digits and all(digits) and _patterns(cells) in map(_patterns, sample):
        return False
    return None


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _patterns(cells: list[str]) -> list[str]:
    return [re.sub(r"[\da-f]*\d[\da-f]*", "9", cell) for cell in cells if _has_digit(cell)]


def _check_title(rows: Rows, first: int, header: int, width: int) -> None:
    """Rows above the header that have the table's width must be set off by a blank line."""
    is_set_off = header > first and rows.lines[header] > rows.lines[header - 1] + 1
    if np.any(rows.reach[first:header] == width) and not is_set_off:
        raise DuckmbeError(
            f"line {rows.lines[header]} looks like a header, but the lines above it could be edges."
            f" Give skip := {rows.lines[header] - 1} to skip them, or header := false to read all."
        )
