"""Matrix Market. Nodes are row and column numbers, and a stored zero is no edge."""

import re
from collections.abc import Iterator

import numpy as np

from duckmbe.errors import DuckmbeError
from duckmbe.readers.advice import shown
from duckmbe.readers.cells import Numbers, Rows, matching
from duckmbe.readers.edges import Edges, Notes, counted_from_one
from duckmbe.readers.encoding import opening, text_blocks
from duckmbe.readers.options import ReadOptions
from duckmbe.readers.source import Source
from duckmbe.readers.splitting import unquoted_rows

BANNER = re.compile(r"\s*%%? ?MatrixMarket.*", re.IGNORECASE)
_LARGEST_SIDE = 2**31


def matrix_market(source: Source, options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    notes.name_format("Matrix Market")
    banner = opening(source, options).lstrip().partition("\n")[0].lower().split()
    sizes, n_entries = None, 0
    for block in text_blocks(source, options, notes):
        rows = unquoted_rows(block, " ")
        rows = rows.where((rows.reach > 0) & ~matching(rows.column(0), "^%"))
        if sizes is None and len(rows):
            sizes, rows = _sizes(rows, banner), rows.between(1)
        if sizes is None:
            continue
        if n_entries + len(rows) > sizes[2]:
            raise _invalid(
                f"line {rows.lines[sizes[2] - n_entries]} is past what its size line allows"
            )
        if "array" in banner:
            lines, columns = _dense_places(n_entries + np.arange(len(rows)), sizes[0], banner)
        else:
            lines, columns = (_numbers(rows, side, sizes[side]) for side in range(2))
        n_entries += len(rows)
        is_edge = _is_nonzero(rows, banner)
        notes.skipped["stored zeros"] += int(np.sum(~is_edge))
        lines, columns = lines[is_edge], columns[is_edge]
        if "general" not in banner:
            off = lines != columns
            lines, columns = np.append(lines, columns[off]), np.append(columns, lines[off])
        yield Edges(counted_from_one(lines), counted_from_one(columns))
    if sizes is None:
        raise _invalid("it has no size line")
    if n_entries != sizes[2]:
        raise DuckmbeError(
            f"it has {n_entries:,} entries, which its size line does not allow. Get a new copy."
        )


def _sizes(rows: Rows, banner: list[str]) -> list[int]:
    """Rows, columns and stored entries."""
    if not {"general", "symmetric", "skew-symmetric", "hermitian"}.intersection(banner):
        raise _invalid("its first line does not say whether it is general or symmetric")
    cells = rows.leading(0, 4)
    is_sound = all(re.fullmatch(r"[0-9]{1,18}", cell) for cell in cells)
    if not is_sound or len(cells) != (2 if "array" in banner else 3):
        raise _invalid(f"line {rows.lines[0]} is no size line")
    n_rows, n_columns, *stored = map(int, cells)
    if stored:
        return [n_rows, n_columns, *stored]
    if max(n_rows, n_columns) > _LARGEST_SIDE or ("general" not in banner and n_rows != n_columns):
        raise _invalid(f"line {rows.lines[0]} gives impossible sizes")
    side = n_rows - ("skew-symmetric" in banner)
    return [
        n_rows,
        n_columns,
        n_rows * n_columns if "general" in banner else side * (side + 1) // 2,
    ]


def _dense_places(entries: Numbers, n_rows: int, banner: list[str]) -> tuple[Numbers, Numbers]:
    """An array is stored by columns, and a symmetric one from the diagonal down."""
    if "general" in banner or not len(entries):
        columns, lines = np.divmod(entries, max(n_rows, 1))
        return lines, columns
    below = "skew-symmetric" in banner
    side = n_rows - below
    # All but the last columns hold at least half a side, which bounds how many are begun.
    lengths = side - np.arange(min(side, 2 * int(entries[-1]) // side + 2))
    starts = np.cumsum(lengths) - lengths
    columns = np.searchsorted(starts, entries, "right") - 1
    return entries - starts[columns] + columns + below, columns


def _numbers(rows: Rows, place: int, most: int) -> Numbers:
    cells = rows.column(place)
    is_sound = matching(cells, r"^[0-9]{1,18}$")
    if is_sound.all():
        numbers = cells.cast("int64").to_numpy()
        if (is_sound := (numbers >= 1) & (numbers <= most)).all():
            return numbers - 1
    row = int(np.argmin(is_sound))
    raise _invalid(
        f"line {rows.lines[row]} has '{shown(cells[row].as_py())}', not a number from 1 to {most}"
    )


def _is_nonzero(rows: Rows, banner: list[str]) -> Numbers:
    if "pattern" in banner:
        return np.ones(len(rows), np.bool_)
    first = 0 if "array" in banner else 2
    is_value = rows.column_of_cell >= first
    is_number = matching(rows.cells, r"(?i)^[-+]?((\d+\.?\d*|\.\d+)([ed][-+]?\d+)?|inf|nan)$")
    is_faulty = rows.reach <= first
    is_faulty[rows.row_of_cell[is_value & ~is_number]] = True
    if is_faulty.any():
        raise _invalid(f"line {rows.lines[np.argmax(is_faulty)]} lacks a number")
    is_zero = matching(rows.cells, r"(?i)^[-+]?[0.]+([ed].*)?$")
    return np.bincount(rows.row_of_cell[is_value & ~is_zero], minlength=len(rows)) > 0


def _invalid(cause: str) -> DuckmbeError:
    return DuckmbeError(f"it is not valid Matrix Market ({cause}). Get a new copy.")
