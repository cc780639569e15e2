"""An edge a row."""

import itertools
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from duckmbe.errors import DuckmbeError
from duckmbe.readers import shape
from duckmbe.readers.advice import Choice, Doubt, shown
from duckmbe.readers.cells import MISSING, Rows, among, matching
from duckmbe.readers.columns import MOST_COMPARED, Heading, vetted, with_both_ends
from duckmbe.readers.edges import Edges, Notes
from duckmbe.readers.header import Frame, Header, frame_of, has_column_words, lacks_corner
from duckmbe.readers.lists import list_separator
from duckmbe.readers.options import ReadOptions
from duckmbe.readers.table import Table, Wanted

_TOTALS = ["Total", "TOTAL", "total", "Totals", "Total:", "Grand Total", "Grand total", "Sum"]


def edge_list(table: Table, header: Header, options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    rows = table.sample.between(header.n_title_rows)
    notes.skipped["title lines"] += header.n_title_rows
    described = table.origin.comment_cells
    is_described = len(described or ()) == rows.reach.max()
    # Between spaces, any comment of the right length would pass for the columns' names.
    is_named = is_described and (not table.origin.is_spaced or has_column_words(described or []))
    if header.is_present is None and not is_named:
        raise Doubt(
            f"it is unclear whether line {rows.lines[0]} ({', '.join(map(shown, rows[0][:2]))})"
            " is a header or an edge.",
            Choice(header=True),
            Choice(header=False),
        )
    frame = frame_of(rows, bool(header.is_present), options, table.origin)
    body = _below_rule(frame.body, notes) if frame.names else frame.body
    if body.widths.max(initial=2) < 2:
        raise shape.one_column(rows, options)
    names = frame.names or (described if is_described else None)
    width = max(int(body.reach.max(initial=2)), len(names or ()))
    if not names and len(body):  # columns that are empty so far can be named, too
        width = max(width, int(body.widths.min()) * options.names_a_column)
    while names and width > max(2, body.reach.max(initial=0)) and not names[width - 1]:
        width -= 1
    heading = Heading(names, width, int(frame.has_index))
    notes.add("header" if frame.names else "no header", *["row names"] * frame.has_index)
    reader = _Reader(table, frame._replace(body=body), heading, options, notes)
    batches = _without_total(reader.batches(), options, notes)
    if options.names_a_column or table.origin.is_konect:
        return batches
    _check_for_lists(body, heading, reader.places)
    if width - heading.first - bool(options.time_col) <= 2:
        return batches

    def others() -> list[Choice]:
        some = body.between(0, 5000)
        places = range(heading.first, min(width, MOST_COMPARED))
        wide = [] if options.format else shape.wide_readings(some)
        return [*heading.likely([some.column(place) for place in places]), *wide]

    return vetted(batches, heading, others)


class _Reader:
    def __init__(
        self, table: Table, frame: Frame, heading: Heading, options: ReadOptions, notes: Notes
    ) -> None:
        self._table, self._frame, self._heading, self._notes = table, frame, heading, notes
        self._is_detected = not (options.format or options.names_a_column or table.origin.is_konect)
        self._check(frame.body)
        self.places = heading.choose(options, notes)
        # Files that were joined repeat their header.
        self._header = [(frame.names or [])[place : place + 1] for place in self.places[:2]]
        self._numeric = [_is_numeric(frame.body.column(place)[:2000]) for place in self.places]

    def batches(self) -> Iterator[Edges]:
        n_edges = n_rows = 0
        wanted = Wanted(self.places, self._heading.width)
        for part in itertools.chain([self._frame.body], self._table.rest_or_columns(wanted)):
            if isinstance(part, Rows):
                self._check(part)
            cells = list(map(part.column, self.places)) if isinstance(part, Rows) else part.cells
            cells = self._without_headers(cells)
            cells = [
                _without_missing(column) if is_numeric else column
                for column, is_numeric in zip(cells, self._numeric, strict=True)
            ]
            edges = with_both_ends(cells, self._notes)
            n_edges, n_rows = n_edges + len(edges.left), n_rows + len(cells[0])
            yield edges
        if n_rows and not n_edges:
            left, right = map(self._heading.shown, self.places[:2])
            raise DuckmbeError(
                f"no row has both ends in columns {left} and {right}."
                " Name two that are filled, with left_col and right_col."
            )

    def _check(self, rows: Rows) -> None:
        names, width = self._frame.names, self._heading.width
        if names and (rows.reach > len(names)).any():
            raise _longer_than_header(rows, names)
        if not names and self._is_detected:
            is_odd = (rows.reach > width) | (rows.widths < width)
            if is_odd.any():
                row = int(np.argmax(is_odd))
                raise Doubt(
                    shape.unevenness(rows, row, width), Choice("to read on", format="edges")
                )

    def _without_headers(self, cells: list[pa.Array]) -> list[pa.Array]:
        if not all(self._header):
            return cells
        is_header = pc.equal(cells[1], self._header[1][0])
        if is_header.true_count:
            first = pc.utf8_ltrim(cells[0], "#% ")
            is_header = pc.and_(is_header, pc.equal(first, self._header[0][0].lstrip("#% ")))
            # pandas' 0,1 is also an ordinary edge.
            if not (self._header[0][0].isdecimal() and self._header[1][0].isdecimal()):
                self._notes.skipped["repeated headers"] += is_header.true_count
                return [column.filter(pc.invert(is_header)) for column in cells]
        return cells


def _longer_than_header(rows: Rows, names: list[str]) -> DuckmbeError:
    reason = (
        f"line {rows.lines[np.argmax(rows.reach > len(names))]} has more cells than the header."
    )
    remark = "Put quotes around a cell that holds the delimiter."
    whole = Rows.joined([Rows.of([names], np.zeros(1, np.int64)), rows])
    if len(rows) < 2 or not lacks_corner(whole):
        return DuckmbeError(f"{reason} {remark}")
    return Doubt(
        reason,
        Choice("if each row begins with its name", row_names=True),
        Choice("if the last column has no name", skip=int(rows.lines[0]) - 1, header=False),
        remark=remark,
    )


def _below_rule(body: Rows, notes: Notes) -> Rows:
    if len(body) and not "".join(body[0]).strip("-=:+"):
        notes.skipped["lines under the header"] += 1
        return body.between(1)
    return body


def _is_numeric(cells: pa.Array) -> bool:
    """In a column of names, NA may be Namibia. In one of numbers it is a missing value."""
    is_number = matching(cells, r"^-?[0-9.]+$")
    return bool(is_number.any() and (is_number | among(cells, ["", *MISSING])).all())


def _without_missing(cells: pa.Array) -> pa.Array:
    letters = np.frombuffer(cells.buffers()[2] or b"", np.uint8)
    if letters.max(initial=0) <= ord("9"):
        return cells
    return pc.if_else(among(cells, MISSING), "", cells)


def _check_for_lists(body: Rows, heading: Heading, places: list[int]) -> None:
    if list_separator(body.column(places[1])[:2000]):
        pair = heading.choice(places[0], places[1]).settings
        raise Doubt(
            f"column {heading.shown(places[1])} holds lists.",
            Choice("for an edge to each item", format="baskets", **pair),
            Choice("if each list is one node", **pair),
        )


def _without_total(batches: Iterator[Edges], options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    """A last row that begins with Total. The last edge so far waits for the next batch."""
    if options.totals is False:
        yield from batches
        return
    last, is_alone = None, True
    for batch in batches:
        if len(batch.left) and last:
            yield last
            last, is_alone = None, False
        if len(batch.left) and batch.left[-1].as_py() in _TOTALS:
            is_alone = is_alone and among(batch.left, _TOTALS).sum() == 1
            last, batch = batch.part(slice(-1, None)), batch.part(slice(-1))
        yield batch
    if last and options.totals:
        notes.skipped["total rows"] += 1
    elif last and is_alone and matching(last.right, r"^[-+\d., ]+$").all():
        raise Doubt(
            f"the last row ({last.left[0]}, {shown(last.right[0].as_py())}) may be a total.",
            Choice("to leave it out", totals=True),
            Choice("if it is an edge", totals=False),
        )
    elif last:
        yield last
