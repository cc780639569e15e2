"""Notice a matrix's row or column that is the sum of the others."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from duckmbe.readers.advice import Choice, Doubt, shown
from duckmbe.readers.cells import Numbers, matching
from duckmbe.readers.edges import Notes
from duckmbe.readers.options import ReadOptions

_TOTAL = r"(?i)(^|[^a-z]|row|col)(totals?|sums?|totale?s?|summe|somme)([^a-z]|$)|^(all|σ|gesamt.*)$"
_MOST_CANDIDATES = 6


class Entries(NamedTuple):
    """The cells that are not 0."""

    rows: Numbers
    columns: Numbers
    amounts: Numbers


def find_totals(
    blocks: Sequence[Entries],
    shape: tuple[int, int],
    names: tuple[pa.Array | None, pa.Array | None],
    options: ReadOptions,
    notes: Notes,
) -> tuple[list[int], list[int]]:
    """The rows and columns to leave out. One that is not called a total needs the user's word."""
    found: tuple[list[int], list[int]] = [], []
    if options.totals is False or min(shape) == 0:
        return found
    called = [_called_total(side) for side in names]
    for axis, which in enumerate(("row", "column")):
        labels, n_lines = names[axis], shape[axis]
        for line in dict.fromkeys([*called[axis], n_lines - 1, 0]):
            is_called = line in called[axis]
            name = None if labels is None else labels[line].as_py()
            # Where two totals cross, the cell is often left empty.
            with np.errstate(all="ignore"):
                n_proofs = _n_proofs(blocks, shape, axis, line, called[1 - axis], is_called)
            is_sum = n_proofs is not None and (is_called or n_proofs >= 2)
            if (is_sum and (is_called or name == "")) or (options.totals and (is_sum or is_called)):
                found[axis].append(line)
                notes.skipped[f"total {which}s"] += 1
            elif is_sum:
                raise Doubt(
                    f"{which} {f'{shown(name)!r}' if name else line + 1} of the matrix is the sum"
                    " of the others.",
                    Choice("to leave totals out", totals=True),
                    Choice("to keep it", totals=False),
                )
            elif is_called and name:
                notes.add(f'{which} "{shown(name)}" kept, since it is not the sum')
    return found


def _called_total(names: pa.Array | None) -> list[int]:
    if names is None:
        return []
    return np.flatnonzero(matching(names, _TOTAL))[-_MOST_CANDIDATES:].tolist()


def _n_proofs(
    blocks: Sequence[Entries],
    shape: tuple[int, int],
    axis: int,
    line: int,
    ignored: list[int],
    may_be_rounded: bool,
) -> int | None:
    """None if the line is not the sum of the others. Else, in how many places it adds up two."""
    own, sums, n_terms = np.zeros((3, shape[1 - axis]))
    is_rounded = False
    for block in blocks:
        is_own, across = block[axis] == line, block[1 - axis]
        own[across[is_own]] = block.amounts[is_own]
        np.add.at(sums, across[~is_own], block.amounts[~is_own])
        np.add.at(n_terms, across[~is_own], 1.0)
        is_rounded |= may_be_rounded and bool(np.any(block.amounts % 1))
    own[ignored] = sums[ignored] = n_terms[ignored] = 0
    if not own.any() or not np.allclose(own, sums, rtol=0.02 if is_rounded else 1e-6, atol=0):
        return None
    return int(np.sum(n_terms > 1))
