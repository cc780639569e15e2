"""A file's rows of trimmed cells, which need not be equally many."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Numbers = NDArray[Any]
TEXT = pa.large_string()
# How R, pandas, spreadsheets and databases write a missing value.
MISSING = ["NA", "NaN", "nan", "N/A", "n/a", "#N/A", "<NA>", "NULL", "null", "\\N"]


def flags(answers: pa.Array) -> NDArray[np.bool_]:
    return answers.to_numpy(zero_copy_only=False)


def offsets_of(cells: pa.Array) -> Numbers:
    """Where each text begins, and where the last ends."""
    return np.frombuffer(cells.buffers()[1], np.int64, len(cells) + 1, 8 * cells.offset)


def matching(cells: pa.Array, pattern: str) -> NDArray[np.bool_]:
    return flags(pc.match_substring_regex(cells, pattern))


def among(cells: pa.Array, texts: Sequence[str] | pa.Array) -> NDArray[np.bool_]:
    return flags(pc.is_in(cells, texts if isinstance(texts, pa.Array) else pa.array(texts, TEXT)))


def n_distinct(cells: pa.Array) -> int:
    return int(pc.count_distinct(cells).as_py())


def as_integers(cells: pa.Array) -> Numbers | None:
    """None unless every cell is a whole number, 0 or more."""
    return cells.cast("int64").to_numpy() if matching(cells, r"^[0-9]{1,18}$").all() else None


def is_counting(cells: pa.Array) -> bool:
    """Whether they are 0, 1, 2 or 1, 2, 3 and so on."""
    numbers = as_integers(cells)
    if numbers is None or not len(numbers):
        return False
    return bool(numbers[0] <= 1 and np.all(np.diff(numbers) == 1))


@dataclass(frozen=True)
class Rows:
    """Row i has the cells `cells[start[i]:start[i + 1]]`, and began on line `lines[i]`."""

    cells: pa.Array
    start: Numbers
    lines: Numbers

    @classmethod
    def of(cls, lists: pa.Array | Sequence[Sequence[str]], lines: Numbers) -> "Rows":
        if not isinstance(lists, pa.Array):
            lists = pa.array(lists, pa.large_list(TEXT))
        start = np.concatenate([[0], np.cumsum(lists.value_lengths().to_numpy(), dtype=np.int64)])
        return cls(pc.utf8_trim_whitespace(lists.flatten()), start, lines)

    @classmethod
    def of_columns(cls, columns: Sequence[pa.Array], lines: Numbers) -> "Rows":
        order = np.arange(len(columns) * len(lines)).reshape(len(columns), -1).T.ravel()
        cells = pc.utf8_trim_whitespace(pa.concat_arrays(columns).take(order))
        return cls(cells, np.arange(len(lines) + 1) * len(columns), lines)

    @classmethod
    def joined(cls, parts: Sequence["Rows"]) -> "Rows":
        if len(parts) < 2:
            return parts[0] if parts else cls.of([], np.arange(0))
        start = np.cumsum(np.concatenate([[0], *(part.widths for part in parts)]))
        cells = pa.concat_arrays([part.cells for part in parts])
        return cls(cells, start, np.concatenate([part.lines for part in parts]))

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, row: int) -> list[str]:
        return self.cells[self.start[row] : self.start[row + 1]].to_pylist()

    def leading(self, row: int, n_cells: int) -> list[str]:
        return self.cells[self.start[row] : self.start[row + 1]][:n_cells].to_pylist()

    @cached_property
    def widths(self) -> Numbers:
        return np.diff(self.start)

    @cached_property
    def row_of_cell(self) -> Numbers:
        return np.repeat(np.arange(len(self)), self.widths)

    @cached_property
    def column_of_cell(self) -> Numbers:
        return np.arange(len(self.cells)) - self.start[self.row_of_cell]

    @cached_property
    def is_filled(self) -> NDArray[np.bool_]:
        return pc.binary_length(self.cells).to_numpy() > 0

    @cached_property
    def reach(self) -> Numbers:
        """Each row's width without the empty cells at its end."""
        reach = np.zeros(len(self), np.int64)
        np.maximum.at(reach, self.row_of_cell, (self.column_of_cell + 1) * self.is_filled)
        return reach

    def column(self, number: int) -> pa.Array:
        """Empty where a row is too short."""
        places = pa.array(self.start[:-1] + number, mask=self.widths <= number)
        return self.cells.take(places).fill_null("")

    def where(self, is_kept: NDArray[np.bool_]) -> "Rows":
        if is_kept.all():
            return self
        start = np.concatenate([[0], np.cumsum(self.widths[is_kept])])
        return Rows(self.cells.filter(is_kept[self.row_of_cell]), start, self.lines[is_kept])

    def between(self, first: int, stop: int | None = None) -> "Rows":
        first, stop, _ = slice(first, stop).indices(len(self))
        start = self.start[first : max(first, stop) + 1]
        return Rows(self.cells[start[0] : start[-1]], start - start[0], self.lines[first:stop])

    def with_cells(self, cells: pa.Array) -> "Rows":
        return Rows(cells, self.start, self.lines)

    def emptied(self, is_emptied: NDArray[np.bool_]) -> "Rows":
        return self.with_cells(pc.if_else(is_emptied, "", self.cells)) if is_emptied.any() else self

    def from_column(self, number: int) -> "Rows":
        if not number:
            return self
        start = np.concatenate([[0], np.cumsum(np.maximum(self.widths - number, 0))])
        return Rows(self.cells.filter(self.column_of_cell >= number), start, self.lines)
