"""A root's seed: the most surprising biclique of its matrix, by branch and bound.

A biclique's surprise is its edges' bits less the cost of naming its members. A column that does not
pay for its name is left out. Going down the tree adds rows and loses columns, so a row can add no
more than the bits of its edges to the present columns, less its name. The sum of those gains bounds
the subtree, and rows without a gain leave it. That is what cuts off the bicliques of hubs.
"""

from typing import Any

from duckmbe.kernels.groups.layout import COLUMNS, NO_SEED, neighbours_of
from duckmbe.kernels.groups.partners import choose_rows, fill_matrix
from duckmbe.native.bits import lowest_bit, popcount
from duckmbe.native.jit import inline, step
from duckmbe.native.memory import Ints, shift


@step
def find_seed(s: Any, own: Any, other: Any, root: int) -> int:
    """The seed's surprise in units, or NO_SEED. Its nodes of the root's side go to `s.seed`."""
    s.steps += 8
    degree = neighbours_of(own, root)[1]
    n_rows = choose_rows(s, own, other, root) if degree > 1 else 0
    if n_rows < 2:
        return NO_SEED
    fill_matrix(s, own, other, n_rows)
    _start(s, own, other, n_rows)
    # A seed is only a part of its group, so it may fall short by the root's name.
    best = floor = -own.name_units[root]
    last_step = s.steps + s.steps_per_edge * min(degree, COLUMNS)
    depth = 0
    while depth >= 0:
        if s.n_candidates[depth] == 0 or s.bounds[depth] <= best:
            depth = depth - 1 if s.steps < last_step else -1  # the first dive always ends
            continue
        row = _take_best(s, depth)
        depth += 1
        surprise, n_paying = _add_row(s, depth, row, own.name_units[s.rows[row]])
        s.bounds[depth] = surprise + _narrow(s, depth)
        if surprise > best and n_paying > 1:
            best, s.seed_size = surprise, depth + 1
            for i in range(depth + 1):
                s.seed[i] = s.rows[s.path[i]]
    return best if best > floor else NO_SEED


@inline
def _sum_over(units: Ints, columns: int) -> int:
    total = 0
    while columns:
        total += units[lowest_bit(columns)]
        columns &= columns - 1
    return total


@inline
def _start(s: Any, own: Any, other: Any, n_rows: int) -> None:
    s.shared[0], s.path[0], s.row_names[0] = s.masks[0], 0, own.name_units[s.rows[0]]
    bound = -s.row_names[0]
    for column in range(popcount(s.masks[0])):
        s.column_units[column] = s.cells[column] - other.name_units[s.columns[column]]
        bound += max(0, s.column_units[column])
    count = 0
    for row in range(1, n_rows):
        gain = _sum_over(shift(s.cells, row * COLUMNS), s.masks[row]) - own.name_units[s.rows[row]]
        if gain > 0:
            s.candidates[count], s.gains[count] = row, gain
            count += 1
            bound += gain
    s.n_candidates[0], s.bounds[0] = count, bound


@inline
def _take_best(s: Any, depth: int) -> int:
    """Remove the candidate with the largest gain: later branches go without it."""
    candidates, gains = shift(s.candidates, depth * COLUMNS), shift(s.gains, depth * COLUMNS)
    last = s.n_candidates[depth] - 1
    best = 0
    for i in range(1, last + 1):
        if gains[i] > gains[best]:
            best = i
    row = candidates[best]
    s.bounds[depth] -= gains[best]
    candidates[best], gains[best] = candidates[last], gains[last]
    s.n_candidates[depth] = last
    return row


@inline
def _add_row(s: Any, depth: int, row: int, name: int) -> tuple[int, int]:
    """The surprise of the rows so far with their paying columns, and how many those are."""
    s.visited += 1
    s.path[depth], s.row_names[depth] = row, s.row_names[depth - 1] + name
    columns = s.shared[depth] = s.shared[depth - 1] & s.masks[row]
    units, cells = shift(s.column_units, depth * COLUMNS), shift(s.cells, row * COLUMNS)
    earned = n_paying = n_columns = 0
    while columns:
        column = lowest_bit(columns)
        total = units[column] = units[column - COLUMNS] + cells[column]
        earned += max(0, total)
        n_paying += total > 0
        n_columns += 1
        columns &= columns - 1
    s.steps += n_columns
    return earned - s.row_names[depth], n_paying


@inline
def _narrow(s: Any, depth: int) -> int:
    """Hand down the candidates that still gain, and return the sum of their gains."""
    candidates, gains = shift(s.candidates, depth * COLUMNS), shift(s.gains, depth * COLUMNS)
    lost = s.shared[depth - 1] & ~s.shared[depth]
    count = total = 0
    for i in range(s.n_candidates[depth - 1]):
        row = candidates[i - COLUMNS]
        gain = gains[i - COLUMNS] - _sum_over(shift(s.cells, row * COLUMNS), s.masks[row] & lost)
        if gain > 0:
            candidates[count], gains[count] = row, gain
            count += 1
            total += gain
    s.n_candidates[depth] = count
    s.steps += 4 * s.n_candidates[depth - 1]
    return total
