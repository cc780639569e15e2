"""Find the header, if there is one, any title above it, and a column of row names."""

import re
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from duckmbe.readers.advice import Choice, Doubt
from duckmbe.readers.cells import Rows, among, as_integers, is_counting, matching, n_distinct
from duckmbe.readers.options import ReadOptions
from duckmbe.readers.table import Origin

_MOST_TITLE_ROWS = 10
_SAMPLE_ROWS = 200
_MOST_COLUMNS = 50
# Words that name columns, and hardly ever a node.
_COLUMN_WORDS = """
    account actor article author basket buyer card category class client club code column company
    compound condition country course customer date dest destination device disease doc document
    drug dst employee event film from gene group head host id index invoice ip item key label left
    member merchant movie name no node number object order otu page paper parasite pathway patient
    person plant plot pollinator product project protein rating reviewer right row sample seller
    session site sku source species src station store student subject tag tail target taxon term
    time timestamp title to transaction type uid user value weight what who word year
"""
_IS_COLUMN_WORD = re.compile(
    rf"(?:(?:{'|'.join(_COLUMN_WORDS.split())})s?[\W_]*){{1,4}}", re.IGNORECASE
)
_NUMBER = re.compile(r"[-+]?[\d.,]{0,99}\d([eE][-+]?\d+)?")
_NUMBERED_NAME = re.compile(r"(\D{0,20})([0-9]{1,9})\W?")
_NO_NAME = "", "Unnamed: 0"


class Header(NamedTuple):
    n_title_rows: int
    is_present: bool | None  # None if the first row could be either
    is_numbered: bool = False  # as 0,1,2 or V1,V2,V3 or id,item1,item2


class Frame(NamedTuple):
    """A sample, parted at its header."""

    names: list[str] | None  # one for each column, so empty over R's row names
    body: Rows
    has_index: bool  # the first column names the rows, as R and pandas write them


def find_header(rows: Rows, options: ReadOptions, origin: Origin) -> Header:
    top = [rows[row] for row in range(min(len(rows), _MOST_TITLE_ROWS))]
    width = int(np.bincount(rows.reach[-_SAMPLE_ROWS:]).argmax())
    names = {n.lower() for n in (options.left_col, options.right_col) if n and not n.isdecimal()}
    # A row that has one cell is no edge, whatever else it is.
    first = next((row for row, cells in enumerate(top) if sum(map(bool, cells)) > 1), 0)
    if options.header is False:
        return Header(first, False)
    if (numbered := _is_numbered(rows.between(first), origin)) is not False:
        return Header(first, options.header or numbered, True)
    if _is_over_index(rows.between(first)):
        return Header(first, True)
    if options.format == "baskets":
        return Header(0, options.header)
    for row in range(first, len(top)):
        is_named = bool(names) and names <= {cell.lower() for cell in top[row]}
        verdict = is_named or _is_header(rows, row)
        if verdict and rows.reach[row] >= max(width - 1, 2) and not _next_is_header(rows, row):
            _check_title(rows, first, row, width)
            return Header(row, True)
        if verdict is False and rows.reach[row] == width:
            break
    return Header(first, options.header or (False if _is_header(rows, first) is False else None))


def frame_of(rows: Rows, has_header: bool, options: ReadOptions, origin: Origin) -> Frame:
    if not has_header:
        return Frame(None, rows, bool(options.row_names))
    names, body = [rows[0][0].lstrip("#% "), *rows[0][1:]], rows.between(1)
    firsts = body.column(0)
    is_unique = n_distinct(firsts) == len(body)
    if lacks_corner(rows) and (
        options.row_names is not None or is_counting(firsts) or (origin.is_quoted and is_unique)
    ):
        names = ["", *names]
    if options.row_names is not None or names[0] not in _NO_NAME or len(names) < 3:
        return Frame(names, body, bool(options.row_names))
    if (numbers := as_integers(firsts)) is None:
        return Frame(names, body, is_unique and not options.names_a_column)
    # An index starts again where frames were joined.
    return Frame(names, body, is_unique or bool(np.mean(np.diff(numbers) == 1) >= 0.6))


def lacks_corner(rows: Rows) -> bool:
    """R's write.table gives the column of row names no cell in the header."""
    width, body = rows.widths[0] + 1, rows.between(1)
    if not len(body) or not body.widths.min() == width >= body.reach.max():
        return False
    return bool(body.reach.max() > rows.reach[0] or matching(body.column(0), r"\pL").all())


def _is_over_index(rows: Rows) -> bool:
    is_corner_free = rows[0][0] in _NO_NAME or (
        lacks_corner(rows) and not any(map(_NUMBER.fullmatch, rows[0]))
    )
    return is_corner_free and rows.reach.max() > 2 and is_counting(rows.between(1).column(0))


def _is_numbered(rows: Rows, origin: Origin) -> bool | None:
    """Whether the first row numbers the columns. None if it may be data."""
    cells, body = rows[0][: rows.reach[0]], rows.between(1, 5000)
    has_corner = not _NUMBERED_NAME.fullmatch(cells[0])
    found = [_NUMBERED_NAME.fullmatch(cell) for cell in cells[has_corner:]]
    parts = [(name[1], int(name[2])) for name in found if name]
    if len(found) < 2 or len(parts) < len(found) or not len(body):
        return False
    stem, start = parts[0]
    is_run = start <= 1 and parts == [(stem, start + step) for step in range(len(parts))]
    if not is_run or body.reach.max() > len(cells) + lacks_corner(rows):
        return False
    filled = body.cells.filter(body.is_filled)
    if stem:
        with_stem = filled.filter(pc.starts_with(filled, stem))
        return not matching(pc.utf8_slice_codeunits(with_stem, len(stem)), r"^[0-9]+\W?$").any()
    if has_corner and cells[0] not in _NO_NAME:  # ids, then pandas' numbers
        items = body.cells.filter(body.is_filled & (body.column_of_cell > 0))
        is_padded = len(parts) > 3 and body.reach.min() < len(cells) <= body.widths.min()
        return not start and (is_padded or bool(len(items) and matching(items, r"\pL").all()))
    if start:
        return False
    if has_corner or np.mean(matching(filled, f"^{_NUMBER.pattern}$")) < 0.75:
        return has_corner or not among(body.column(0), ["0"]).any()
    if origin.is_spaced or len(body) < 2 or body.widths.min() < len(cells):
        return False
    if body.reach.min() < len(cells) > 2 and matching(filled, r"\.0$").any():
        return True  # pandas makes floats of the columns that it pads
    return False if among(filled, ["0"]).any() else None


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
    cells, below = rows.leading(row, _MOST_COLUMNS), rows.between(row + 1)
    others = (below.leading(n, _MOST_COLUMNS) for n in range(min(len(below), _SAMPLE_ROWS)))
    sample = [other for other in others if other != cells]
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
    return [re.sub(r"[\da-f]*\d[\da-f]*", "9", cell[:99]) for cell in cells if _has_digit(cell)]


def _check_title(rows: Rows, first: int, header: int, width: int) -> None:
    """Rows above the header that are like the table's must be set off by a blank line."""
    is_set_off = header > first and rows.lines[header] > rows.lines[header - 1] + 1
    above = rows.between(first, header)
    recurs = among(above.cells.filter(above.is_filled), rows.between(header + 1).cells)
    if (np.any(above.reach == width) or recurs.sum() > 1) and not is_set_off:
        raise Doubt(
            f"line {rows.lines[header]} looks like a header, but the lines above could be edges.",
            Choice("to skip them", skip=int(rows.lines[header]) - 1),
            Choice("to read all", header=False),
        )
