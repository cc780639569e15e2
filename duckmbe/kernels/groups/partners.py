"""Cut a small matrix out of a root's surroundings: its likeliest partners, by their shared edges.

A partner is a node of the root's side. It is the more promising the more bits its edges to the
root's neighbours carry, beyond what chance gives. The walk starts at the rarest neighbours, and
reads only a part of a hub's list, so its cost follows the root's degree and not the hubs'.
"""

from typing import Any

from duckmbe.kernels.groups.layout import COLUMNS, ROWS, SEARCH_FROM, holds, neighbours_of
from duckmbe.native.bits import prefetch
from duckmbe.native.jit import inline, step
from duckmbe.native.memory import Ints, shift
from duckmbe.native.sorting import first_at_least

_MOST_LISTS = 1 << 20  # keeps a partner's units within 32 bits
_FETCHED_AHEAD = 16
_LISTS_AHEAD = 3  # no list takes more than one such part of the steps that are left


@step
def choose_rows(s: Any, own: Any, other: Any, root: int) -> int:
    """The root, and its best partners among those that share two neighbours with it."""
    n_touched = _walk(s, own, other, root)
    s.marks[root], s.rows[0] = 0, root
    return 1 + _take_highest(s.marks, s.touched, n_touched, shift(s.rows, 1), s.units, ROWS - 1)


@inline
def _walk(s: Any, own: Any, other: Any, root: int) -> int:
    """Mark a node met once with the negated level of the way there, and others with their units."""
    marks, touched, edge_units, own_level = s.marks, s.touched, s.edge_units, own.level
    ways, degree = neighbours_of(own, root)
    allowance = s.steps_per_edge * degree
    n_touched = n_whole = level_sum = 0
    _fetch_lists(other, ways, min(degree, _FETCHED_AHEAD))
    for i in range(min(degree, _MOST_LISTS)):
        _fetch_lists(other, shift(ways, min(i + _FETCHED_AHEAD, degree - 1)), 1)
        nodes, count = neighbours_of(other, ways[i])
        width = min(count, allowance // min(_LISTS_AHEAD, degree - i))
        if width < count:
            if width < _LISTS_AHEAD:
                break
            # Parts of different lists overlap best if all lie around the root.
            middle = first_at_least(nodes, count, root)
            nodes = shift(nodes, max(0, min(middle - width // 2, count - width)))
        allowance -= width
        level = other.level[ways[i]]
        if width == count:
            n_whole, level_sum = n_whole + 1, level_sum + level
        for at in range(width):
            prefetch(marks, nodes[min(at + _FETCHED_AHEAD, width - 1)])
            node = nodes[at]
            mark = marks[node]
            if mark == 0:
                marks[node] = -1 - level
                touched[n_touched] = node
                n_touched += 1
            else:
                before = mark if mark > 0 else 1 + edge_units[own_level[node] - 1 - mark]
                marks[node] = before + edge_units[own_level[node] + level]
    s.steps += s.steps_per_edge * degree - allowance
    _discount(s, own, touched, n_touched, n_whole, level_sum)
    return n_touched


@inline
def _fetch_lists(side: Any, nodes: Ints, count: int) -> None:
    """On a large graph the time goes to cache misses, so let them overlap."""
    for i in range(count):
        prefetch(side.neighbours, side.start[nodes[i]])
        prefetch(side.level, nodes[i])
        prefetch(side.name_units, nodes[i])


@step
def _discount(s: Any, side: Any, nodes: Ints, count: int, n_lists: int, level_sum: int) -> None:
    """Take from each positive mark what chance would have earned it in so many lists."""
    expected = shift(s.expected_units, level_sum // max(n_lists, 1))
    for i in range(count):
        mark = s.marks[nodes[i]]
        if mark > 0:
            s.marks[nodes[i]] = max(1, mark - int(n_lists * expected[side.level[nodes[i]]]))


@step
def fill_matrix(s: Any, own: Any, other: Any, n_rows: int) -> None:
    """Choose the columns, and give each row its mask and its edges' units."""
    marks, columns = s.marks, s.columns
    _fetch_lists(own, s.rows, n_rows)
    n_columns = _choose_columns(s, own, other, n_rows)
    for column in range(n_columns):
        marks[columns[column]] = column + 1
    for row in range(n_rows):
        nodes, count = neighbours_of(own, s.rows[row])
        mask = 0
        if count > SEARCH_FROM * n_columns:
            for column in range(n_columns):
                mask |= holds(nodes, count, columns[column]) << column
        else:
            for at in range(count):
                mark = marks[nodes[at]]
                mask |= (mark > 0) << ((mark - 1) & (COLUMNS - 1))
        s.masks[row] = mask
        units = shift(s.edge_units, own.level[s.rows[row]])
        for column in range(n_columns):
            s.cells[row * COLUMNS + column] = units[other.level[columns[column]]]
        s.steps += n_columns + min(count, SEARCH_FROM * n_columns)
    for column in range(n_columns):
        marks[columns[column]] = 0


@inline
def _choose_columns(s: Any, own: Any, other: Any, n_rows: int) -> int:
    """The root's neighbours if they fit, and else those whose edges to the partners earn most."""
    marks, columns = s.marks, s.columns
    ways, degree = neighbours_of(own, s.rows[0])
    if degree <= COLUMNS:
        for i in range(degree):
            columns[i] = ways[i]
        return degree
    for i in range(degree):
        marks[ways[i]] = 1
    last_step = s.steps + s.steps_per_edge * degree
    row, level_sum = 1, 0
    while row < n_rows and s.steps < last_step:
        nodes, count = neighbours_of(own, s.rows[row])
        units = shift(s.edge_units, own.level[s.rows[row]])
        if count > SEARCH_FROM * degree:
            for i in range(degree):
                if holds(nodes, count, ways[i]):
                    marks[ways[i]] += units[other.level[ways[i]]]
        else:
            for at in range(count):
                if marks[nodes[at]]:
                    marks[nodes[at]] += units[other.level[nodes[at]]]
        s.steps += min(count, SEARCH_FROM * degree)
        row, level_sum = row + 1, level_sum + own.level[s.rows[row]]
    _discount(s, other, ways, degree, row - 1, level_sum)
    return _take_highest(marks, ways, degree, columns, s.units, COLUMNS)


@step
def _take_highest(marks: Ints, nodes: Ints, count: int, best: Ints, units: Ints, most: int) -> int:
    """List the nodes with the highest positive marks, and clear all their marks."""
    n_best = 0
    for i in range(count):
        node = nodes[i]
        mark = marks[node]
        marks[node] = 0
        if mark > 0 and (n_best < most or mark > units[most - 1]):
            n_best = min(n_best + 1, most)
            place = n_best - 1
            while place > 0 and units[place - 1] < mark:
                best[place], units[place] = best[place - 1], units[place - 1]
                place -= 1
            best[place], units[place] = node, mark
    return n_best
