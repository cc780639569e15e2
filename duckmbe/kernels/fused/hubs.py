"""Spare the root's branches the sweep over items that have very many rows.

If an earlier row, the *witness*, holds a branch's heaviest items, then rows that meet the branch
in those items alone add nothing. So their lists are skipped, and the rows that the other items
reach are asked for them by a mask. Without this, a hub costs the square of its degree.
"""

from typing import NamedTuple

import numpy as np

from duckmbe.graph.adjacency import Adjacency, IntArray, WordArray
from duckmbe.native.bits import bit_length, hash_slot
from duckmbe.native.jit import kernel

MAX_HUBS = 63


class Hubs(NamedTuple):
    row_hubs: WordArray  # each row's hubs, as a mask
    n_skipped: IntArray  # how many of its first items its witness holds
    witness: IntArray


def hubs_first(degrees: IntArray) -> IntArray:
    """An order of the items: the heaviest, falling, and then the rest as they are."""
    threshold = np.partition(degrees, -MAX_HUBS)[-MAX_HUBS] if len(degrees) > MAX_HUBS else 0
    heavy = np.flatnonzero(degrees >= threshold)
    hubs = heavy[np.argsort(-degrees[heavy], kind="stable")[:MAX_HUBS]]
    return np.concatenate([hubs, np.delete(np.arange(len(degrees)), hubs)]).astype(np.int32)


def find_hubs(items: Adjacency, rows: Adjacency) -> Hubs:
    n_rows = rows.n_nodes
    hubs = Hubs(np.zeros(n_rows, np.int64), np.zeros(n_rows, np.int32), np.zeros(n_rows, np.int32))
    n_prefixes = int(items.start[min(MAX_HUBS, items.n_nodes)])
    table = np.zeros(2 << n_prefixes.bit_length(), np.int32)
    _find_witnesses(*rows, hubs.row_hubs, hubs.n_skipped, hubs.witness, table)
    return hubs


@kernel
def _find_witnesses(
    start: IntArray,
    items: IntArray,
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
