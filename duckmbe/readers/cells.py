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


def flags(answers: pa.Array) -> NDArray[np.bool_]:
    return answers.to_numpy(zero_copy_only=False)


@dataclass(frozen=True)
class Rows:
    """Row i has the cells `cells[start[i]:start[i + 1]]`, and began on line `lines[i]`."""

    cells: pa.Array
    start: Numbers
    lines: Numbers

    @classmethod
    def of(cls, lists: pa.Array | Sequence[Sequence[str]], lines: Numbers) -> "Rows":
        if not isinstance(lists, pa.Array):
            lists = pa.array(lists, pa.large_list(pa.large_string()))
        start = np.concatenate([[0], np.cumsum(lists.value_lengths().to_numpy(), dtype=np.int64)])
        return cls(pc.utf8_trim_whitespace(lists.flatten()), start, lines)

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, row: int) -> list[str]:
        return self.cells[self.start[row] : self.start[row + 1]].to_pylist()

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

    def without_margin(self) -> "Rows":
        """Without columns at the left that are empty throughout."""
        margin = int(self.column_of_cell[self.is_filled].min()) if self.is_filled.any() else 0
        if not margin:
            return self
        start = np.concatenate([[0], np.cumsum(np.maximum(self.widths - margin, 0))])
        return Rows(self.cells.filter(self.column_of_cell >= margin), start, self.lines)
