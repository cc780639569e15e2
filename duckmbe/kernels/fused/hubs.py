"""Spare the root's branches the sweep over items that have very many rows.

If an earlier row, the *witness*, holds a branch's heaviest items, then rows that meet the branch
in those items alone add nothing. So their lists are skipped, and the rows that the other items
reach are asked for them by a mask. Without this, a hub costs the square of its degree.

A branch with no such hubs still spares its heaviest item, whose rows are marked instead. The
marks serve a whole run of branches, since rows of one degree are sorted by that item.
"""

from typing import NamedTuple

import numpy as np

from duckmbe.graph.adjacency import Adjacency, IntArray, WordArray, ascending, positions
from duckmbe.graph.bipartite import Graph
from duckmbe.kernels.fused.layout import Node, Search
from duckmbe.native.bits import bit_length, hash_slot
from duckmbe.native.bitsets import add
from duckmbe.native.jit import kernel, step
from duckmbe.native.memory import as_ints

MAX_HUBS = 63


class Hubs(NamedTuple):
    row_hubs: WordArray  # each row's hubs, as a mask
    n_skipped: IntArray  # how many of its first items its witness holds
    witness: IntArray


def heaviest_first(graph: Graph) -> Graph:
    """Items by falling degree. Rows by rising degree, and then by their heaviest item."""
    items = ascending(graph.left.degrees)[::-1].copy()
    heaviest = np.empty(graph.right.n_nodes, np.int32)
    _find_heaviest(*graph.right, positions(items, len(items)), heaviest)
    rows = ascending(heaviest)
    return graph.induced(items, rows.take(ascending(graph.right.degrees.take(rows))))


def find_hubs(items: Adjacency, rows: Adjacency) -> Hubs:
    n_rows = rows.n_nodes
    hubs = Hubs(np.zeros(n_rows, np.int64), np.zeros(n_rows, np.int32), np.zeros(n_rows, np.int32))
    n_prefixes = int(items.start[min(MAX_HUBS, items.n_nodes)])
    table = np.zeros(2 << n_prefixes.bit_length(), np.int32)
    _find_witnesses(
        *rows,
        items.neighbours.take(items.start[:-1]),
        hubs.row_hubs,
        hubs.n_skipped,
        hubs.witness,
        table,
    )
    return hubs


@step
def mark_rows(search: Search, root: Node, item: int) -> None:
    if item != search.marked_item:
        old = max(search.marked_item, 0)
        for at in range(root.item_start[old], root.item_start[old + 1]):
            search.marks[root.item_rows[at] >> 6] = 0
        for at in range(root.item_start[item], root.item_start[item + 1]):
            add(search.marks, root.item_rows[at])
        search.marked_item = item


@kernel
def _find_heaviest(start: IntArray, items: IntArray, places: IntArray, heaviest: IntArray) -> None:
    for row in range(len(heaviest)):
        least = len(places)
        for at in range(start[row], start[row + 1]):
            least = min(least, as_ints(places)[as_ints(items)[at]])
        heaviest[row] = least


@kernel
def _find_witnesses(
    start: IntArray,
    items: IntArray,
    first_row: IntArray,
    row_hubs: WordArray,
    n_skipped: IntArray,
    witness: IntArray,
    table: IntArray,
) -> None:
    """Look up each prefix of a row's hubs in a table of the first row to begin that way."""
    bits = bit_length(len(table) - 1)
    for row in range(len(row_hubs)):
        for at in range(start[row], start[row + 1]):
            if items[at] >= MAX_HUBS:
                break
            bit = 1 << items[at]
            row_hubs[row] |= bit
            prefix = row_hubs[row]
            slot = hash_slot(prefix, bits)
            while table[slot] and (
                table[slot] - 1 == row or row_hubs[table[slot] - 1] & prefix != prefix
            ):
                slot = (slot + 1) & (len(table) - 1)
            if table[slot]:
                n_skipped[row] = at - start[row] + 1
                witness[row] = table[slot] - 1
            else:
                table[slot] = row + 1
        if n_skipped[row] == 0 and first_row[items[start[row]]] < row:
            n_skipped[row], witness[row] = 1, first_row[items[start[row]]]
