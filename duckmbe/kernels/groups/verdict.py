"""A block's edges and its exact surprise. docs/rings.md has the formula."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from duckmbe.graph.adjacency import IntArray
from duckmbe.kernels.groups.layout import SEARCH_FROM
from duckmbe.native.jit import kernel, step
from duckmbe.native.memory import as_ints, shift
from duckmbe.native.sorting import first_at_least

FloatArray = NDArray[np.float64]


@step
def own_density_bits(edges: int, cells: int) -> float:
    """What a block's cells cost at its own density."""
    holes = cells - edges
    if holes == 0 or edges == 0:
        return 0.0
    return edges * math.log2(cells / edges) + holes * math.log2(cells / holes)


@kernel
def find_edges(
    start: IntArray,
    neighbours: IntArray,
    lefts: IntArray,
    rights: IntArray,
    marks: IntArray,
    edges: IntArray,
    inside: IntArray,
) -> int:
    """List a block's edges by their places in `neighbours`, and count each member's, lefts first.

    `marks` is by right node, and all zero before and after.
    """
    n_edges = 0
    for j in range(len(rights)):
        marks[rights[j]], inside[len(lefts) + j] = len(lefts) + j, 0
    for i in range(len(lefts)):
        first = start[lefts[i]]
        count = start[lefts[i] + 1] - first
        nodes = shift(as_ints(neighbours), first)
        is_long = count > SEARCH_FROM * len(rights)
        before = n_edges
        for j in range(len(rights) if is_long else count):
            at = min(first_at_least(nodes, count, rights[j]), count - 1) if is_long else j
            if nodes[at] == rights[j] if is_long else marks[nodes[at]] > 0:
                inside[marks[nodes[at]]] += 1
                edges[n_edges] = first + at
                n_edges += 1
        inside[i] = n_edges - before
    for j in range(len(rights)):
        marks[rights[j]] = 0
    return n_edges


@kernel
def saved_bits(weights: FloatArray, n_left: int, inside: IntArray, n_edges: int) -> float:
    """What a block's cells cost by chance, less their cost at its own density.

    The arrays are by member, lefts first. Equal weights stand together, and share their logarithms.
    """
    bits = 0.0
    for member in range(len(weights)):
        bits -= inside[member] * math.log2(weights[member])
    i = 0
    while i < n_left:
        next_i = _end_of_run(weights, i, n_left)
        j = n_left
        while j < len(weights):
            next_j = _end_of_run(weights, j, len(weights))
            bits += (next_i - i) * (next_j - j) * math.log2(1 + weights[i] * weights[j])
            j = next_j
        i = next_i
    return bits - own_density_bits(n_edges, n_left * (len(weights) - n_left))


@step
def _end_of_run(weights: Any, first: int, stop: int) -> int:
    end = first + 1
    while end < stop and weights[end] == weights[first]:
        end += 1
    return end
