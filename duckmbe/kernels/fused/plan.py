"""Prepare a graph for the default engine, and walk its tree."""

import numpy as np

from duckmbe.graph.adjacency import identity
from duckmbe.graph.bipartite import Graph
from duckmbe.graph.orient import orient, row_costs
from duckmbe.kernels.fused import sparse
from duckmbe.kernels.fused.column_branches import take_column_branch
from duckmbe.kernels.fused.columns import (
    column_space,
    fill_columns,
    prefers_columns,
)
from duckmbe.kernels.fused.hubs import find_hubs, heaviest_first
from duckmbe.kernels.fused.layout import (
    COLUMNS,
    LEAF,
    LISTS,
    MATRIX,
    WORD_ITEMS,
    WORDS,
    Node,
    Search,
)
from duckmbe.kernels.fused.leaves import LEAF_SPACE, take_leaf_branches
from duckmbe.kernels.fused.lists import take_list_branch
from duckmbe.kernels.fused.matrix import fill_matrix, prefers_matrix, take_matrix_branch
from duckmbe.kernels.fused.words import take_word_branch
from duckmbe.native.jit import in_python, kernel
from duckmbe.native.memory import shift, view
from duckmbe.search.state import NEEDS_SPACE, Plan, has_branch, status

_PADDING = 128


def prepare(graph: Graph, min_left: int, min_right: int) -> Plan:
    graph, min_items, min_rows = orient(graph, min_left, min_right)
    graph = heaviest_first(graph)
    items, rows = graph.left, graph.right
    hubs = find_hubs(items, rows)
    has_hub = np.pad(hubs.row_hubs != 0, (0, -rows.n_nodes % 64))
    hub_rows = np.packbits(has_hub, bitorder="little").view(np.int64)

    def new_run() -> Search:
        n_items, n_rows = items.n_nodes + _PADDING, rows.n_nodes + _PADDING
        return Search(
            min_items=min_items,
            min_rows=min_rows,
            **hubs._asdict(),
            marked_item=-1,
            is_sparse=rows.n_nodes >= sparse.SPARSE_ROWS,
            hub_rows=hub_rows,
            **{
                name: np.zeros(n_rows // 64, np.int64)
                for name in ("marks", "met_once", "met_twice", "earlier")
            },
            **{name: np.empty(LEAF_SPACE, np.int64) for name in ("leaf_masks", "leaf_holdings")},
            starts=np.empty(n_items, np.int64),
            tally=np.zeros(n_rows, np.int64),
            **{name: np.empty(n_rows, np.int32) for name in ("chosen", "order")},
            **{name: np.empty(n_items, np.int32) for name in ("items", "root_items", "buckets")},
            **{name: np.empty(2 * n_rows, np.int64) for name in ("links", "spare")},
            **{
                name: np.empty(n_rows, np.int64)
                for name in ("met_rows", "met_values", "masks", "groups", "excluded")
            },
        )

    return Plan(graph, _advance, new_run, _root(graph), row_costs(graph))


def _root(graph: Graph) -> Node:
    items, rows = graph.left, graph.right
    root = Node(
        form=LISTS,
        width=rows.n_nodes,
        n_entries=graph.n_edges,
        item_ids=identity(items.n_nodes),
        row_ids=identity(rows.n_nodes),
        item_start=items.start,
        item_rows=items.neighbours,
        first_row=items.neighbours[items.start[:-1]],
        row_start=rows.start,
        row_end=rows.start[1:].copy(),
        row_items=rows.neighbours,
    )
    # Only lists can skip hubs, so the root keeps them unless it is dense.
    shape, sweep_cost = (items.n_nodes, rows.n_nodes), int(graph.flipped().two_hop_cost())
    if in_python(prefers_matrix)(*shape, rows.n_nodes, sweep_cost):
        degrees, space = rows.degrees, in_python(column_space)(graph.n_edges)
        n_narrow = int(degrees[degrees <= WORD_ITEMS].sum())
        as_columns = in_python(prefers_columns)(*shape, space, n_narrow, graph.n_edges)
        n_words = space if as_columns else rows.n_nodes * ((items.n_nodes + 63) // 64)
        root.masks = np.empty(n_words, np.int64)
        _fill_root(root.address, items.n_nodes, as_columns)
    return root


@kernel
def _fill_root(address: int, n_items: int, as_columns: bool) -> None:
    if as_columns:
        fill_columns(view(Node, address), n_items)
    else:
        fill_matrix(view(Node, address), n_items)


@kernel
def _advance(address: int) -> int:
    search = view(Search, address)
    frames = view(Node, search.frames)
    while has_branch(search, frames):
        node = shift(frames, search.depth)
        if node.form == LEAF:
            take_leaf_branches(search, node)
            continue
        if node.form == WORDS:
            taken = take_word_branch(search, node)
        elif node.form == COLUMNS:
            taken = take_column_branch(search, node)
        elif node.form == MATRIX:
            taken = take_matrix_branch(search, node)
        else:
            taken = take_list_branch(search, node)
        if not taken:
            return NEEDS_SPACE
    return status(search)
