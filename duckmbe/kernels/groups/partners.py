"""Cut a small matrix out of a root's surroundings: its likeliest partners, by their shared edges.

A partner is a node of the root's side. It is the more promising the more bits its edges to the
root's neighbours carry. The walk starts at the rarest neighbours, and reads only a part of a hub's
list, so its cost follows the root's degree and not the hubs'.
"""

from typing import Any

from duckmbe.kernels.groups.layout import COLUMNS, ROWS, SEARCH_FROM, neighbours_of
from duckmbe.native.jit import inline, step
from duckmbe.native.memory import shift
from duckmbe.native.sorting import first_at_least

_MOST_LISTS = 1 << 20  # keeps a partner's units within 32 bits
_LISTS_AHEAD = 3  # no list takes more than one such part of the steps that are left


@step
def choose_rows(s: Any, own: Any, other: Any, root: int) -> int:
    """The root, and its best partners among those that share two neighbours with it."""
    n_touched = _walk(s, own, other, root)
    marks, rows, units = s.marks, s.rows, s.row_units
    marks[root] = 0
    rows[0] = root
    n_rows = 1
    for i in range(n_touched):
        node = s.touched[i]
        shared = marks[node]
        marks[node] = 0
        if shared > 0 and (n_rows < ROWS or shared > units[ROWS - 1]):
            n_rows = min(n_rows + 1, ROWS)
            place = n_rows - 1
            while place > 1 and units[place - 1] < shared:
                rows[place], units[place] = rows[place - 1], units[place - 1]
                place -= 1
            rows[place], units[place] = node, shared
    return n_rows


@inline
def _walk(s: Any, own: Any, other: Any, root: int) -> int:
    """Mark a node met once with the negated level of the way there, and others with their units."""
    marks, touched, edge_units, own_level = s.marks, s.touched, s.edge_units, own.level
    ways, degree = neighbours_of(own, root)
    allowance = s.steps_per_edge * degree
    n_touched = 0
    for i in range(min(degree, _MOST_LISTS)):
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
        for at in range(width):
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
    return n_touched


@step
def fill_matrix(s: Any, own: Any, other: Any, n_rows: int) -> None:
    """Choose the columns, and give each row its mask and its edges' units."""
    marks, columns = s.marks, s.columns
    n_columns = _choose_columns(s, own, n_rows)
    for row in range(n_rows):
        nodes, count = neighbours_of(own, s.rows[row])
        mask = 0
        if count > SEARCH_FROM * n_columns:
            for column in range(n_columns):
                at = min(first_at_least(nodes, count, columns[column]), count - 1)
                mask |= (nodes[at] == columns[column]) << column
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
def _choose_columns(s: Any, own: Any, n_rows: int) -> int:
    """The root's neighbours if they fit, and else those that it shares with its best partners."""
    ways, degree = neighbours_of(own, s.rows[0])
    n_columns = 0
    for row in range(degree > COLUMNS, n_rows if degree > COLUMNS else 1):
        nodes, count = neighbours_of(own, s.rows[row])
        few, n_few, many, n_many = (
            (nodes, count, ways, degree) if count < degree else (ways, degree, nodes, count)
        )
        for i in range(n_few):
            node = few[i]
            s.steps += 4
            if s.marks[node] == 0 and (
                row == 0 or many[min(first_at_least(many, n_many, node), n_many - 1)] == node
            ):
                s.columns[n_columns] = node
                n_columns += 1
                s.marks[node] = n_columns
                if n_columns == COLUMNS:
                    return n_columns
    return n_columns
