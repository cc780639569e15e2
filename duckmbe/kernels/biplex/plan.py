"""Prepare a graph for the biplex engine, and walk its tree."""

import numpy as np

from duckmbe.graph.adjacency import IntArray, ascending, positions
from duckmbe.graph.bipartite import Graph, Sides
from duckmbe.graph.required import biplex_core
from duckmbe.kernels.biplex import matrix
from duckmbe.kernels.biplex.branches import take_wide_branch, take_word_branch
from duckmbe.kernels.biplex.layout import FEW_CHOSEN, Node, Search
from duckmbe.native.jit import kernel
from duckmbe.native.lanes import LANES
from duckmbe.native.memory import shift, view
from duckmbe.search.state import NEEDS_SPACE, Plan, has_branch, status

_PADDING = 256


def prepare(graph: Graph, k: int, min_left: int, min_right: int, required: Sides) -> Plan:
    graph = biplex_core(graph, k, min_left, min_right, required)
    n_left, n_right = graph.left.n_nodes, graph.right.n_nodes
    start = np.concatenate([graph.left.start[:-1], graph.right.start + graph.n_edges])
    neighbours = np.concatenate([graph.left.neighbours + n_left, graph.right.neighbours])
    degrees = np.diff(start)
    lefts, rights = graph.numbers_of(required)
    chosen = np.concatenate([lefts, rights + n_left])

    if len(chosen):
        roots = chosen[ascending(degrees[chosen])]
        roots = np.concatenate([_with_few_hops(roots, n_left, k, min_left, min_right), roots])[:1]
    else:
        roots = _with_few_hops(ascending(degrees), n_left, k, min_left, min_right)
    rank = positions(roots, n_left + n_right)
    rank[rank < 0] = len(roots)
    rank[chosen] = -1

    def new_run() -> Search:
        n_places = n_left + n_right + _PADDING
        return Search(
            k=k,
            min_left=min_left,
            min_right=min_right,
            matrix_blocks=matrix.MATRIX_BLOCKS,
            n_left=n_left,
            n_right=n_right,
            n_required=len(chosen),
            start=start,
            neighbours=neighbours,
            roots=roots,
            rank=rank,
            place=np.full(n_places, -1, np.int32),
            tally=np.zeros(n_places, np.int32),
            **{name: np.empty(n_places, np.int32) for name in ("near", "touched")},
            **{name: np.zeros(n_places // 64, np.int64) for name in ("row", "free")},
            beyond=np.empty(FEW_CHOSEN * (n_places // 64), np.int64),
            counts=np.empty(4 * LANES, np.int64),
        )

    return Plan(graph, _advance, new_run, Node(width=len(roots)), degrees[roots].astype(np.float64))


def _with_few_hops(nodes: IntArray, n_left: int, k: int, min_left: int, min_right: int) -> IntArray:
    """Where just one side's nodes must be within two hops of each other, only that side's."""
    if (min_left > 2 * k) == (min_right > 2 * k):
        return nodes
    return nodes[(nodes < n_left) == (min_right > 2 * k)]


@kernel
def _advance(address: int) -> int:
    search = view(Search, address)
    frames = view(Node, search.frames)
    while has_branch(search, frames):
        node = shift(frames, search.depth)
        if node.left_words + node.right_words == 2 and node.is_matrix:
            taken = take_word_branch(search, node)
        else:
            taken = take_wide_branch(search, node)
        if not taken:
            return NEEDS_SPACE
        node.cursor += 1
        search.visited += 1
    return status(search)
