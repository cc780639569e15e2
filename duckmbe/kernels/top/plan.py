"""Prepare a graph for the search for its best n bicliques, and walk its tree."""

import numpy as np

from duckmbe.graph.bipartite import Graph
from duckmbe.graph.core import core
from duckmbe.kernels.top.branches import take_branch
from duckmbe.kernels.top.layout import Node, Search
from duckmbe.kernels.top.ranked import Sizes, rank, sides_of
from duckmbe.kernels.top.roots import take_root
from duckmbe.native.jit import kernel
from duckmbe.native.lanes import LANES
from duckmbe.native.memory import shift, view
from duckmbe.search.floor import Leaders
from duckmbe.search.state import NEEDS_SPACE, Plan, has_branch, status

# For a larger n, threads keep no heaps, and the floor rises only between time slices.
_LARGEST_HEAP = 1 << 16


def prepare(graph: Graph, least: Sizes, most: Sizes, leaders: Leaders) -> Plan:
    """Its walkers must list members. Sizes are those of the left and the right side."""
    graph = core(graph, least[1], least[0])
    ranked = rank(graph)
    sides = sides_of(graph, ranked, leaders.rank_by, least, most)
    n_nodes, n = len(ranked.origin), leaders.n if leaders.n <= _LARGEST_HEAP else 0

    def new_run() -> Search:
        room, n_words = n_nodes + 2, n_nodes // 64 + 1 + LANES
        return Search(
            n_nodes=n_nodes,
            **ranked._asdict(),
            left_side=sides[0].address,
            right_side=sides[1].address,
            shared_floor=leaders.floor,
            n=n,
            best=np.empty(n, np.int64),
            tally=np.zeros(room, np.int32),
            **{name: np.empty(room, np.int32) for name in ("chosen", "met")},
            **{name: np.empty(room, np.int64) for name in ("candidates", "charges", "spare")},
            buckets=np.empty(4 * room, np.int32),
            live=np.zeros(n_words, np.int64),
            missed=np.empty(3 * n_words, np.int64),
        )

    costs = np.square(np.diff(ranked.start), dtype=np.float64)
    return Plan(graph, _advance, new_run, Node(width=n_nodes), costs, has_fixed_tree=False)


@kernel
def _advance(address: int) -> int:
    search = view(Search, address)
    frames = view(Node, search.frames)
    while has_branch(search, frames):
        search.floor = max(search.floor, search.shared_floor[0])
        node = shift(frames, search.depth)
        if not (take_branch(search, node) if search.depth else take_root(search, node)):
            return NEEDS_SPACE
    return status(search)
