"""What the group kernels read and write.

Each side's nodes are numbered by rising degree, so the front of a list holds the edges that carry
the most bits. A node's *level* is the logarithm of its weight in the model of chance, rounded to
`1 / UNIT` bit. The search looks a cell's cost up by the sum of two levels. The verdict is exact.
"""

from typing import TYPE_CHECKING, Any

import numpy as np
from numba import types

from duckmbe.graph.adjacency import Adjacency, IntArray
from duckmbe.native.jit import inline
from duckmbe.native.memory import Ints, Struct, Words, shift
from duckmbe.native.sorting import first_at_least

if TYPE_CHECKING:
    Floats = Any
else:
    Floats = types.CPointer(types.float64)

UNIT = 16
WEIGHT_BITS = 40  # weights lie within 2 ** ±WEIGHT_BITS
N_LEVELS = 2 * WEIGHT_BITS * UNIT + 1
EVEN_ODDS = N_LEVELS - 1  # the sum of two levels at which an edge is as likely as not

# A seed is sought in a matrix of this size, whose rows are words.
ROWS = 32
COLUMNS = 64
NO_SEED = -(1 << 40)
# Searching a list for some nodes beats walking it once it is this many times as long.
SEARCH_FROM = 12

_ODDS = np.exp2((np.arange(2 * N_LEVELS) - EVEN_ODDS) / UNIT)
_EDGE_UNITS = np.rint(UNIT * np.log2(1 + 1 / _ODDS)).astype(np.int32)
_HOLE_BITS = np.log2(1 + _ODDS)
_CHANCE = _ODDS / (1 + _ODDS)


class Side(Struct):
    """One side of the graph. Threads share it."""

    start: Ints
    neighbours: Ints
    level: Ints
    name_units: Ints  # what it costs to name a node as a member
    least: int  # a group's least size on this side
    required: Ints  # ascending
    n_required: int


def new_side(
    lists: Adjacency, levels: IntArray, name_units: IntArray, least: int, required: IntArray
) -> Side:
    return Side(
        start=lists.start,
        neighbours=lists.neighbours,
        level=levels,
        name_units=name_units,
        least=min(least, lists.n_nodes + 1),
        required=required,
        n_required=len(required),
    )


@inline
def neighbours_of(side: Any, node: int) -> tuple[Ints, int]:
    return shift(side.neighbours, side.start[node]), side.start[node + 1] - side.start[node]


@inline
def holds(nodes: Ints, count: int, node: int) -> bool:
    """For an ascending list."""
    return count > 0 and nodes[min(first_at_least(nodes, count, node), count - 1)] == node


class Seeding(Struct):
    """One thread's memory for finding seeds."""

    steps: int  # work done so far
    visited: int
    steps_per_edge: int  # a root may spend this much for each of its edges
    edge_units: Ints  # by sum of levels
    expected_units: Floats  # those times the edge's chance

    marks: Ints  # by node; all zero between uses
    touched: Ints
    rows: Ints  # the root, then its partners
    columns: Ints
    units: Ints  # of the rows or columns, while they are chosen
    masks: Words  # by row
    cells: Ints  # by row and column: the edge's units

    # The stack, by depth
    shared: Words  # the columns that all rows so far have
    column_units: Ints  # by column too: its edges' units less its name
    row_names: Words  # the units that name all rows so far
    candidates: Ints
    gains: Ints
    n_candidates: Ints
    bounds: Words
    path: Ints

    seed: Ints  # nodes of the root's side
    seed_size: int


def new_seeding(n_nodes: int, steps_per_edge: int) -> Seeding:
    lengths = dict.fromkeys(["rows", "n_candidates", "path", "seed"], ROWS + 1)
    lengths |= dict.fromkeys(["cells", "column_units", "candidates", "gains"], ROWS * COLUMNS)
    lengths |= {"marks": n_nodes, "touched": n_nodes, "columns": COLUMNS, "units": COLUMNS}
    return Seeding(
        steps_per_edge=steps_per_edge,
        edge_units=_EDGE_UNITS,
        expected_units=_EDGE_UNITS * _CHANCE,
        **{name: np.zeros(length, np.int32) for name, length in lengths.items()},
        **{name: np.zeros(ROWS, np.int64) for name in ["masks", "shared", "row_names", "bounds"]},
    )


class Growing(Struct):
    """One thread's memory for growing seeds."""

    steps: int
    hole_bits: Floats  # by sum of levels
    chance: Floats
    shares: Floats  # the least density of a group, and of each member's row or column

    # By node, towards the side that is held fixed
    counts: Ints  # all zero between uses
    level_sums: Words
    # By candidate
    candidates: Ints
    bits: Floats
    # The distinct levels of the fixed side, and how many of its nodes have each
    levels: Ints
    level_counts: Ints
    # By a candidate's level: its cells' cost if all were holes, and its expected edges
    empty_bits: Floats
    expected: Floats
    # By number of edges: the candidates that have so many, and their bits
    tier_sizes: Ints
    tier_bits: Floats

    fixed: Ints
    earlier: Ints
    chosen: Ints
    spare: Ints
    best: Ints  # the root's side, then the other
    best_own: int
    best_other: int


def new_growing(n_nodes: int, min_density: float, member_share: float) -> Growing:
    ints = ["counts", "candidates", "levels", "level_counts", "tier_sizes"]
    ints += ["fixed", "earlier", "chosen", "spare"]
    return Growing(
        hole_bits=_HOLE_BITS,
        chance=_CHANCE,
        shares=np.array([min_density, member_share], np.float64),
        level_sums=np.zeros(n_nodes, np.int64),
        best=np.zeros(2 * n_nodes, np.int32),
        **{name: np.zeros(n_nodes + 1, np.int32) for name in ints},
        **{name: np.zeros(n_nodes + 1) for name in ["bits", "tier_bits"]},
        **{name: np.zeros(N_LEVELS) for name in ["empty_bits", "expected"]},
    )
