"""Prepare a graph for the biplex engine, and walk its tree."""

import dataclasses

import numpy as np

from duckmbe.errors import DuckmbeError
from duckmbe.graph.adjacency import WordArray, positions
from duckmbe.graph.bipartite import Graph, Sides
from duckmbe.graph.required import biplex_core
from duckmbe.kernels.biplex import branching, leaves, matrix, tally
from duckmbe.kernels.biplex.branches import (
    take_leaf_branch,
    take_root_branch,
    take_wide_branch,
    take_word_branch,
)
from duckmbe.kernels.biplex.layout import FEW_CHOSEN, Node, Search
from duckmbe.kernels.biplex.order import choose_roots, left_is_near, with_twins_together
from duckmbe.kernels.biplex.thinning import is_drawn, weigh_branch
from duckmbe.native.jit import kernel
from duckmbe.native.lanes import LANES
from duckmbe.native.memory import shift, view
from duckmbe.search.state import NEEDS_SPACE, Plan, Run, has_branch, status

_PADDING = 256
_RISES = 16  # of the floor, while as many results come as there are places
_MOST_NODES = 2_000_000_000  # they are numbered in 32 bits


def prepare(graph: Graph, k: int, min_left: int, min_right: int, required: Sides) -> Plan:
    graph = biplex_core(graph, k, min_left, min_right, required)
    n_left, n_right = graph.left.n_nodes, graph.right.n_nodes
    start = joined_starts(graph)
    neighbours = np.concatenate([graph.left.neighbours + n_left, graph.right.neighbours])
    degrees = np.diff(start)
    lefts, rights = graph.numbers_of(required)
    chosen = np.concatenate([lefts, rights + n_left])

    if len(chosen):
        is_near = np.where(chosen < n_left, left_is_near(k, min_right), min_left > 2 * k)
        roots = chosen[np.lexsort([degrees[chosen], ~is_near])[:1]]
    else:
        roots = choose_roots(graph, k, min_left, min_right)
    roots, witnesses = with_twins_together(roots, start, neighbours)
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
            look_up_cost=tally.LOOK_UP_COST,
            narrow=branching.NARROW,
            leaf_candidates=leaves.LEAF_CANDIDATES,
            at_most=leaves.choices_with_at_most(),
            room=np.empty(leaves.ROOM_WORDS, np.int64),
            n_left=n_left,
            n_right=n_right,
            n_required=len(chosen),
            start=start,
            neighbours=neighbours,
            roots=roots,
            rank=rank,
            witnesses=witnesses,
            witness=-1,
            place=np.full(n_places, -1, np.int32),
            tally=np.zeros(n_places, np.int32),
            **{name: np.empty(n_places, np.int32) for name in ("near", "touched", "sources")},
            **{name: np.zeros(n_places // 64, np.int64) for name in ("row", "free", "live_words")},
            beyond=np.empty(FEW_CHOSEN * (n_places // 64), np.int64),
            counts=np.empty(4 * LANES, np.int64),
        )

    return Plan(graph, _advance, new_run, Node(width=len(roots)), degrees[roots] + 1.0)


def with_floor(plan: Plan, ranking: int, floor: WordArray, margin: int, n: int) -> Plan:
    """The same search, less what falls short of the floor plus the margin. n is the places."""

    def new_run() -> Run:
        run = plan.new_run()
        run.is_ranked, run.ranking, run.floor, run.margin = 1, ranking, floor, margin
        run.batch = n // _RISES + 1
        return run

    return dataclasses.replace(plan, new_run=new_run)


def joined_starts(graph: Graph) -> WordArray:
    """Where each node's list begins. Both sides' lists together may pass 32 bits."""
    if graph.left.n_nodes + graph.right.n_nodes > _MOST_NODES:
        raise DuckmbeError(
            f"biplexes are searched among {_MOST_NODES:,} nodes at most. Raise min_left and"
            " min_right, or filter the table first."
        )
    after_left = graph.right.start.astype(np.int64) + graph.n_edges
    return np.concatenate([graph.left.start[:-1], after_left])


@kernel
def _advance(address: int) -> int:
    search = view(Search, address)
    frames = view(Node, search.frames)
    while has_branch(search, frames):
        node = shift(frames, search.depth)
        if search.is_thinned and not is_drawn(search, node):
            node.cursor += 1
            continue
        depth, n_results, fuel = search.depth, search.n_results, search.fuel
        if node.is_leaf:
            taken = take_leaf_branch(search, node)
        elif node.left_words + node.right_words == 2 and node.is_matrix:
            taken = take_word_branch(search, node)
        elif search.depth == 0:
            taken = take_root_branch(search, node)
        else:
            taken = take_wide_branch(search, node)
        if not taken:
            return NEEDS_SPACE
        if search.is_thinned:
            weigh_branch(search, node, depth, search.n_results - n_results, fuel - search.fuel)
        node.cursor += 1
        search.visited += 1
    return status(search)
