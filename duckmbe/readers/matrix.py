"""A matrix of marks or counts. Rows and columns without names are numbered."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from duckmbe.errors import DuckmbeError
from duckmbe.readers.advice import Choice, Doubt, listed, shown
from duckmbe.readers.cells import TEXT, Numbers, Rows, flags, is_counting, n_distinct
from duckmbe.readers.columns import Heading
from duckmbe.readers.edges import Edges, Notes, between_labels, counted_from_one
from duckmbe.readers.header import Header, has_column_words, lacks_corner
from duckmbe.readers.marks import are_names, read_marks
from duckmbe.readers.options import ReadOptions
from duckmbe.readers.table import Table
from duckmbe.readers.totals import Entries, find_totals


class _Layout(NamedTuple):
    names: list[str] | None  # one for each column of the file
    body: Rows
    name_place: int | None
    is_value: Numbers  # for each column


def matrix(table: Table, header: Header, options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    """It is read whole, since only the last row shows whether a column is a total."""
    table.origin.hold("a matrix", "Use table_edges on it in SQL, or save it as an edge list.")
    n_titles = header.n_title_rows if len(table.sample) > header.n_title_rows + 1 else 0
    titles = table.sample.between(0, n_titles)
    if not read_marks(titles.cells.filter(titles.is_filled)).is_text.all():
        n_titles = 0  # rows with one mark
    notes.skipped["title lines"] += n_titles
    layout = _lay_out(table.sample.between(n_titles), options, notes)
    blocks, lefts, lines, n_rows = [], [], [], 0
    for rows in itertools.chain([layout.body], table.rest()):
        blocks.append(_entries(rows, n_rows, layout, table.origin.is_spaced))
        lefts.append(rows.column(layout.name_place or 0))
        lines.append(rows.lines)
        n_rows += len(rows)
        yield Edges(lefts[0][:0], lefts[0][:0], is_numbered=layout.name_place is None)

    width = int(layout.is_value.sum())
    row_names = None if layout.name_place is None else pa.concat_arrays(lefts)
    column_names = pa.array(layout.names, TEXT).filter(layout.is_value) if layout.names else None
    total_rows, total_columns = find_totals(
        blocks, (n_rows, width), (row_names, column_names), options, notes
    )
    left = counted_from_one(np.arange(n_rows)) if row_names is None else row_names
    right = counted_from_one(np.arange(width)) if column_names is None else column_names
    is_nameless = [flags(pc.equal(names, "")) for names in (left, right)]
    for which, names, nameless in zip(("row", "column"), (left, right), is_nameless, strict=True):
        if n_distinct(names.filter(~nameless)) < np.sum(~nameless):
            notes.add(f"{which}s of one name are one node")
    for block in blocks:
        is_edge = ~(np.isin(block.rows, total_rows) | np.isin(block.columns, total_columns))
        rows_at, columns_at = block.rows[is_edge], block.columns[is_edge]
        for faulty, fault in [
            (is_nameless[1][columns_at], "a mark in a column with no name. Give it one."),
            (is_nameless[0][rows_at], "marks but no name. Give it one."),
        ]:
            if faulty.any():
                raise DuckmbeError(f"line {np.concatenate(lines)[rows_at[faulty][0]]} has {fault}")
        yield from between_labels(left, rows_at, right, columns_at, None, row_names is None)


def _lay_out(rows: Rows, options: ReadOptions, notes: Notes) -> _Layout:
    has_header = _has_header(rows, options)
    names, body = (rows[0], rows.between(1)) if has_header else (None, rows)
    if names and lacks_corner(rows):
        names = ["", *names]
    width = len(names) if names else int(rows.widths.max())
    is_value = np.ones(width, np.bool_)
    if options.left_col:
        name_place: int | None = Heading(names, width).place_of(options.left_col)
    elif not _has_row_names(names, body, options):
        name_place = None
    else:
        is_indexed = bool(names) and is_counting(body.column(0)) and options.row_names is None
        name_place = int(is_indexed and width > 2 and _is_all_text(body, width)[1])
    if options.left_col or options.row_names is not None:
        is_value &= ~_is_all_text(body, width)
    if name_place is not None:
        is_value[0] &= not (names and names[0] == "")
        is_value[name_place] = False
    if not is_value.any():
        raise DuckmbeError("it has no column of numbers or marks, so it is no matrix.")
    notes.add("column names" if names else "no column names")
    notes.add("no row names" if name_place is None else "row names")
    others = [place for place in np.flatnonzero(~is_value).tolist() if place != name_place]
    if others:
        notes.add(f"other columns: {listed(list(map(Heading(names, width).shown, others)))}")
    return _Layout(names, body, name_place, is_value)


def _has_header(rows: Rows, options: ReadOptions) -> bool:
    if options.header is not None:
        return options.header
    first = rows.between(0, 1)
    line = first.cells[1 : first.reach[0]]
    if lacks_corner(rows) or not (options.left_col or "0").isdecimal():
        return True
    if not first.is_filled[0] and n_distinct(line) == len(line) and first.is_filled[1:3].all():
        return True
    corner = read_marks(first.cells[:1], with_letters=True)
    is_named_row = bool(corner.is_text[0] or options.row_names)
    line = line if is_named_row else first.cells[: first.reach[0]]
    is_announced = has_column_words(rows.leading(0, 1))
    verdict = are_names(line, _inside(rows.between(1), is_named_row), is_announced, False)
    if is_named_row and not verdict and len(rows) > 1 and not options.row_names:
        # Text in the corner, over numbers: it names the first column.
        verdict = True if not read_marks(rows.column(0)[1:], True).is_text.any() else verdict
    if verdict is None:
        raise Doubt(
            f"it is unclear whether line {rows.lines[0]} names the matrix's columns.",
            Choice(header=True),
            Choice(header=False),
        )
    return verdict


def _has_row_names(names: list[str] | None, body: Rows, options: ReadOptions) -> bool:
    if options.row_names is not None:
        return options.row_names
    if not len(body) or (names and names[0] in ("", "Unnamed: 0")):
        return True
    is_announced = bool(names and has_column_words(names[:1]) and not has_column_words(names[1:2]))
    is_usual = bool(names) and not is_counting(pa.array(names, TEXT))
    verdict = are_names(body.column(0), _inside(body, True), is_announced, is_usual)
    if verdict is None:
        raise Doubt(
            "it is unclear whether the matrix's first column names its rows.",
            Choice(row_names=True),
            Choice(row_names=False),
        )
    return verdict


def _inside(rows: Rows, without_first: bool) -> Numbers:
    return read_marks(rows.from_column(without_first).cells).amounts


def _is_all_text(rows: Rows, width: int) -> Numbers:
    """For each column."""
    marks = read_marks(rows.cells, with_letters=True)
    n_texts = np.bincount(rows.column_of_cell[marks.is_text], minlength=width)[:width]
    n_filled = np.bincount(rows.column_of_cell[~marks.is_blank], minlength=width)[:width]
    return n_texts > 0.8 * n_filled


def _entries(rows: Rows, n_before: int, layout: _Layout, is_spaced: bool) -> Entries:
    width = len(layout.is_value)
    # Between spaces an empty cell cannot be seen, so a short row may have slipped.
    if (is_odd := (rows.reach > width) | (rows.widths < width * is_spaced)).any():
        row = int(np.argmax(is_odd))
        raise DuckmbeError(
            f"line {rows.lines[row]} has {rows.widths[row]} cells, and the matrix has {width}"
            " columns. Fill each cell, and put quotes around a name that holds the delimiter."
        )
    columns = np.minimum(rows.column_of_cell, width - 1)
    amounts = read_marks(rows.cells, with_letters=True).amounts
    is_marked = layout.is_value[columns] & (amounts != 0)
    if (faults := np.flatnonzero(is_marked & np.isnan(amounts))).size:
        raise _not_a_number(rows, int(faults[0]), layout)
    numbers = np.cumsum(layout.is_value, dtype=np.int32) - 1
    owners = (rows.row_of_cell[is_marked] + n_before).astype(np.int32)
    return Entries(owners, numbers[columns[is_marked]], amounts[is_marked])


def _not_a_number(rows: Rows, cell: int, layout: _Layout) -> DuckmbeError:
    row, column = rows.row_of_cell[cell], rows.column_of_cell[cell]
    reason = f"line {rows.lines[row]} has '{shown(rows.cells[cell].as_py())}' in the matrix."
    width, heading = len(layout.is_value), Heading(layout.names, len(layout.is_value))
    if len(rows) > 1 and (is_text := _is_all_text(rows, width))[column]:
        purpose = "to leave out the columns of text that do not name the rows"
        choice = Choice(purpose, row_names=layout.name_place is not None)
        if layout.name_place != 0 and n_distinct(
            rows.column(first := int(np.argmax(is_text)))
        ) == len(rows):
            choice = Choice("if that column names the rows", left_col=heading.name(first))
        return Doubt(reason, choice, remark=heading.remark())
    if (
        row < 5
        and rows is layout.body
        and _is_all_text(rows.between(row, row + 1), width).mean() > 0.8
    ):
        return Doubt(
            reason, Choice("if that line names the columns", skip=int(rows.lines[row]) - 1)
        )
    return DuckmbeError(f"{reason} Write a number, or leave the cell empty.")
