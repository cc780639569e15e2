"""Rows from any source: a sample to decide by, and the rest as it comes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from duckmbe.readers.advice import Choice, Doubt
from duckmbe.readers.cells import Rows
from duckmbe.readers.edges import Notes
from duckmbe.readers.options import ReadOptions

SAMPLE_CELLS = 30_000
SAMPLE_ROWS = 50
_MOST_SAMPLE_BYTES = 8 << 20


class Wanted(NamedTuple):
    """A request for a few columns, of rows whose cells past `width` are empty."""

    places: list[int]
    width: int


class Columns(NamedTuple):
    cells: list[pa.Array]  # trimmed, and beside Wanted.places


@dataclass
class Origin:
    """What a source knows about its rows."""

    name: str = ""
    comment_cells: list[str] | None = None  # the last comment above the rows may name the columns
    is_konect: bool = False
    is_spaced: bool = False
    is_quoted: bool = False  # all text is, and no number, as R writes a table
    hold: Callable[[str, str], None] = lambda what, advice: None  # as Source.hold
    # Set by a reader of the table. A source may then give Columns for rows that are plain.
    wanted: Wanted | None = None


class Table:
    """Blank rows, and columns at the left that are empty in the sample, are left out."""

    def __init__(
        self, parts: Iterator[Rows | Columns], origin: Origin, options: ReadOptions, notes: Notes
    ) -> None:
        self.origin = origin
        self._parts = parts
        self._options = options
        self._notes = notes
        self.is_whole = True  # the sample is known to be all there is
        taken, n_rows, n_cells, n_bytes = [], 0, 0, 0
        for part in parts:
            assert isinstance(part, Rows)
            if len(rows := self._filled(part)):
                taken.append(rows)
            n_rows, n_cells = n_rows + len(rows), n_cells + len(rows.cells)
            n_bytes += rows.cells.nbytes if len(rows) else 0
            if (n_rows >= SAMPLE_ROWS and n_cells >= SAMPLE_CELLS) or n_bytes > _MOST_SAMPLE_BYTES:
                self.is_whole = False
                break
        rows = Rows.joined(taken)
        self._margin = int(rows.column_of_cell[rows.is_filled].min()) if len(rows) else 0
        self.sample = rows.from_column(self._margin)
        self.n_rows = len(rows)  # so far

    def rest(self) -> Iterator[Rows]:
        for part in self.rest_or_columns(None):
            assert isinstance(part, Rows)
            yield part

    def rest_or_columns(self, wanted: Wanted | None) -> Iterator[Rows | Columns]:
        self.origin.wanted = None if self._margin else wanted
        for part in self._parts:
            if isinstance(part, Rows):
                part = self._without_margin(self._filled(part))
            self.n_rows += len(part if isinstance(part, Rows) else part.cells[0])
            yield part

    def _filled(self, rows: Rows) -> Rows:
        self._notes.skipped["blank rows"] += int(np.sum(rows.reach == 0))
        return rows.where(rows.reach > 0)

    def _without_margin(self, rows: Rows) -> Rows:
        if self._margin and not (self._options.left_col and self._options.right_col):
            strays = rows.row_of_cell[rows.is_filled & (rows.column_of_cell < self._margin)]
            if strays.size:
                raise Doubt(
                    f"line {rows.lines[strays[0]]} has a cell in a column at the left that is"
                    " empty in all the first lines.",
                    Choice("to read the two columns after it", left_col="1", right_col="2"),
                )
        return rows.from_column(self._margin)
