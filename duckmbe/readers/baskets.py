"""A left node a row, with its right nodes in the row's cells."""

import itertools
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from duckmbe.errors import DuckmbeError
from duckmbe.readers.advice import Choice, Doubt
from duckmbe.readers.cells import MISSING, TEXT, Numbers, Rows, among, flags, matching, n_distinct
from duckmbe.readers.columns import Heading
from duckmbe.readers.edges import Edges, Notes, between_labels, counted_from_one
from duckmbe.readers.header import Frame, Header, frame_of, has_column_words
from duckmbe.readers.lists import list_separator, split_lists
from duckmbe.readers.options import ReadOptions
from duckmbe.readers.table import Table


class RowNodes:
    """The left nodes: a column's cells, or else the numbers of the rows that are not blank."""

    def __init__(self, name_place: int | None = None) -> None:
        self.name_place = name_place
        self._n_before = 0

    def edges(
        self, rows: Rows, owners: Numbers, items: pa.Array, places: Numbers | None = None
    ) -> Iterator[Edges]:
        """An edge from each row in `owners` to the item, or the item's place, beside it."""
        places = np.arange(len(items)) if places is None else places
        if self.name_place is None:
            labels = counted_from_one(self._n_before + np.arange(len(rows)))
        else:
            labels = rows.column(self.name_place)
            if (nameless := owners[flags(pc.equal(labels, ""))[owners]]).size:
                raise DuckmbeError(f"line {rows.lines[nameless[0]]} has no name. Give it one.")
        self._n_before += len(rows)
        is_numbered = self.name_place is None
        yield from between_labels(labels, owners, items, places, None, is_numbered)
        if not len(items):
            yield Edges(labels[:0], items, is_numbered=is_numbered)

    def is_item(self, rows: Rows) -> Numbers:
        return rows.is_filled & (rows.column_of_cell != self.name_place)


def baskets(table: Table, header: Header, options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    rows = table.sample
    if header.is_numbered and header.is_present:
        notes.skipped["title lines"] += header.n_title_rows
        rows = rows.between(header.n_title_rows)
    has_header = _has_header(rows, header, options)
    notes.skipped["header lines"] += has_header
    frame = frame_of(rows, has_header, options, table.origin)
    heading = Heading(frame.names, int(rows.widths.max()))
    is_keyed = header.is_numbered and has_header and not rows[0][0][-1:].isdecimal()
    nodes = _row_nodes(frame, heading, options, notes, is_keyed and options.row_names is None)

    list_place, separator = None, None
    if options.right_col:
        list_place = heading.place_of(options.right_col)
        separator = list_separator(frame.body.column(list_place)[:2000], is_known=True)
    elif len(frame.body) and frame.body.reach.max() == 1 + (nodes.name_place == 0):
        list_place = int(nodes.name_place == 0)
        separator = list_separator(frame.body.column(list_place)[:2000])
    is_padded = _is_padded_with_missing(frame.body)
    has_floats = has_header and header.is_numbered
    for part in itertools.chain([frame.body], table.rest()):
        if has_header:
            part = _without_headers(part, rows[0], notes) if not header.is_numbered else part
        if separator and list_place is not None:
            lists = split_lists(part.column(list_place), separator, part.lines)
            owners, items = lists.row_of_cell[lists.is_filled], lists.cells.filter(lists.is_filled)
        else:
            is_item = nodes.is_item(part)
            is_item &= ~among(part.cells, MISSING) if is_padded else True
            owners, items = part.row_of_cell[is_item], part.cells.filter(is_item)
        if has_floats:  # pandas writes 2.0 for 2 in the columns that it pads
            items = pc.replace_substring_regex(items, r"^(-?[0-9]+)\.0$", r"\1")
        yield from nodes.edges(part, owners, items)


def attributes(table: Table, header: Header, options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    """Each cell is the item `column=value`. Columns with no name go by their number."""
    notes.skipped["title lines"] += header.n_title_rows
    rows = table.sample.between(header.n_title_rows)
    has_header = options.header if options.header is not None else _names_categories(rows, header)
    frame = frame_of(rows, has_header, options, table.origin)
    width = len(frame.names or ()) or int(rows.widths.max())
    nodes = _row_nodes(frame, Heading(frame.names, width), options, notes)
    names = [name or str(place) for place, name in enumerate(frame.names or [""] * width, 1)]
    if len(set(names)) < width:
        raise DuckmbeError("two columns have one name, so their values would mix. Rename one.")
    notes.add("header" if has_header else "no header")
    if max(map(len, names)) > 1000:
        raise DuckmbeError("a column's name has over 1,000 characters. Shorten it.")
    labels = pa.array(names, TEXT)
    for whole in itertools.chain([frame.body], table.rest()):
        if (
            is_odd := (whole.reach > width) | (whole.widths < width * table.origin.is_spaced)
        ).any():
            row = int(np.argmax(is_odd))
            raise DuckmbeError(
                f"line {whole.lines[row]} has {whole.widths[row]} cells, and the table has {width}"
                " columns. Put quotes around a cell that is empty or holds the delimiter."
            )
        whole = _without_headers(whole, rows[0], notes) if has_header else whole
        step = max(1, (1 << 20) // sum(map(len, names)) * 16)
        for first in range(0, len(whole) or 1, step):
            part = whole.between(first, first + step)
            is_item = nodes.is_item(part) & ~among(part.cells, MISSING)
            columns, values = labels.take(part.column_of_cell[is_item]), part.cells.filter(is_item)
            items = pc.binary_join_element_wise(columns, values, pa.scalar("=", TEXT))
            yield from nodes.edges(part, part.row_of_cell[is_item], items)


def _row_nodes(
    frame: Frame, heading: Heading, options: ReadOptions, notes: Notes, is_keyed: bool = False
) -> RowNodes:
    if options.left_col:
        place = heading.place_of(options.left_col)
    elif frame.has_index or is_keyed:
        place = 0
    else:
        return RowNodes()
    notes.add(f"row names from column {heading.shown(place)}")
    return RowNodes(place)


def _has_header(rows: Rows, header: Header, options: ReadOptions) -> bool:
    if options.header is not None:
        return options.header
    names = [name.lower() for name in (options.left_col, options.right_col) if name]
    if any(not name.isdecimal() for name in names) or (header.is_present and header.is_numbered):
        return True
    if header.is_present and not rows[0][0]:  # over an index
        return True
    is_set_off = len(rows) > 2 and rows.lines[1] - rows.lines[0] > rows.lines[2] - rows.lines[1]
    is_odd = is_set_off or has_column_words(rows.leading(0, 50)) or _is_sentence(rows)
    if header.is_numbered or (is_odd and not _recurs(rows)):
        raise Doubt(
            f"it is unclear whether line {rows.lines[0]} is a header or a basket.",
            Choice(header=True),
            Choice(header=False),
        )
    return False


def _is_sentence(rows: Rows) -> bool:
    """Whether the first row is words over numbers, or one cell of more words than any item."""
    first, others = rows.between(0, 1).cells, rows.between(1, 2000).cells
    if len(rows) < 3:
        return False
    if matching(first, r"\pL").any() and not matching(others, r"\pL").any():
        return True
    n_spaces = pc.max(pc.count_substring(others, " ")).as_py()
    return bool(rows.reach[0] == 1 and rows[0][0].count(" ") > n_spaces + 1)


def _recurs(rows: Rows) -> bool:
    first = rows.between(0, 1)
    items = first.cells.filter(first.is_filled)
    return bool(np.mean(among(items, rows.between(1).cells)) > 0.3)


def _names_categories(rows: Rows, header: Header) -> bool:
    """A value comes again in its column, and a name does not."""
    body, cells = rows.between(1), rows.leading(0, 50)
    again = [among(body.column(place), [cell]).any() for place, cell in enumerate(cells) if cell]
    if header.is_present or not any(again):
        return True
    if np.mean(again) < 0.5:
        raise Doubt(
            f"it is unclear whether line {rows.lines[0]} names the columns.",
            Choice(header=True),
            Choice(header=False),
        )
    return False


def _is_padded_with_missing(rows: Rows) -> bool:
    """Whether NA fills rows up to one length, and stands nowhere else."""
    if not len(rows) or rows.widths.min() < rows.reach.max():
        return False
    trimmed = without_missing(rows)
    n_items = np.bincount(trimmed.row_of_cell[trimmed.is_filled], minlength=len(rows))
    return trimmed is not rows and bool(np.all(n_items == trimmed.reach))


def without_missing(rows: Rows) -> Rows:
    return rows.emptied(among(rows.cells, MISSING))


def _without_headers(rows: Rows, header: list[str], notes: Notes) -> Rows:
    """Files that were joined repeat their header."""
    is_header = rows.widths == len(header)
    for place, name in enumerate(header[:5]):
        is_header &= flags(pc.equal(rows.column(place), name))
    notes.skipped["repeated headers"] += int(is_header.sum())
    return rows.where(~is_header)


def is_keyed(rows: Rows) -> bool:
    """Whether the first cells could name the baskets: no other cell is like them."""
    firsts, items = rows.column(0), rows.cells.filter(rows.is_filled & (rows.column_of_cell > 0))
    if len(rows) < 3 or n_distinct(firsts) < len(rows) or n_distinct(items) == len(items):
        return False
    return len(rows) >= 50 or not among(firsts, items).any()
