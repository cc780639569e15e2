"""Prepare a graph for MBET or MBETM, take its rows in turn, and grow the trees' memory."""

import itertools
from typing import Any

import numpy as np

from duckmbe.errors import DuckmbeError
from duckmbe.graph.adjacency import ascending, identity
from duckmbe.graph.bipartite import Graph
from duckmbe.graph.orient import orient
from duckmbe.kernels.mbet import candidates, results
from duckmbe.kernels.mbet.candidates import (
    CURSOR,
    ITEM,
    OUTER,
    PARENT,
    RESULT,
    STOP,
    extract,
    is_end,
    node_of,
    plant,
    trace_path,
    tree_length,
)
from duckmbe.kernels.mbet.completion import MEMO, complete_next, start_completing
from duckmbe.kernels.mbet.intervals import find_intervals, has_later_holder
from duckmbe.kernels.mbet.layout import COMPLETING, FINDING, STARTING, Search
from duckmbe.kernels.mbet.results import MARKS, SEEN, accept, child_with, rehash, result_node
from duckmbe.native.jit import kernel, step
from duckmbe.native.memory import Ints, shift, view
from duckmbe.search.state import NEEDS_GROWTH, Frame, Plan, has_branch, status

# MBET reclaims once its result tree has grown by a quarter and by this many nodes.
_RECLAIM_STEP = 1024
_MOST_SLOTS = 2**31 - 1


def prepare(graph: Graph, min_left: int, min_right: int, is_per_root: bool = False) -> Plan:
    graph, min_items, min_rows = orient(graph, min_left, min_right)
    graph = graph.induced(ascending(graph.left.degrees)[::-1].copy(), identity(graph.right.n_nodes))
    graph = graph.induced(identity(graph.left.n_nodes), _by_path(graph))
    items, rows = graph.left, graph.right
    longest_row = int(rows.degrees.max(initial=0))
    intervals = find_intervals(items) if is_per_root else {}

    def new_run() -> Search:
        n_nodes = graph.n_edges + 2
        search = Search(
            min_items=min_items,
            min_rows=min_rows,
            is_per_root=is_per_root,
            item_start=items.start,
            item_rows=items.neighbours,
            row_start=rows.start,
            row_items=rows.neighbours,
            row_nodes=np.empty(rows.n_nodes + 1, np.int32),
            **intervals,
            longest_row=longest_row,
            path=np.empty(longest_row, np.int32),
            trees=np.zeros(candidates.NODE * n_nodes, np.int32),
            **{
                name: np.zeros(n_nodes // 64 + 1, np.int64) for name in ("reached", "reached_words")
            },
            **{name: np.zeros(n_nodes, np.int32) for name in ("above", "forks")},
            drafts=np.empty(candidates.DRAFT * n_nodes, np.int32),
            latest=np.zeros(items.n_nodes, np.int32),
            results=np.zeros(results.NODE, np.int32),
            n_slots=1,
            stack=np.empty(0, np.int64),
            top_item=items.n_nodes - 1,
            top_place=np.full(rows.n_nodes, -1, np.int32),
            n_tops=1,
            memo=np.zeros(MEMO * items.n_nodes, np.int64),
        )
        search.top_place[items.of(items.n_nodes - 1)] = identity(items.degrees[-1])
        _plant(search.address, rows.n_nodes)
        search.latest[:] = 0
        return search

    return Plan(
        graph,
        _advance,
        new_run,
        Frame(width=rows.n_nodes),
        rows.degrees.astype(np.float64),
        grow=_grow,
        has_long_branches=True,
        is_sequential=not is_per_root,
    )


def prepare_per_root(graph: Graph, min_left: int, min_right: int) -> Plan:
    return prepare(graph, min_left, min_right, is_per_root=True)


def _by_path(graph: Graph) -> Any:
    """The rows in the lexicographic order of their items."""
    text = graph.right.neighbours.astype(">u4").tobytes()
    paths = [text[4 * a : 4 * b] for a, b in itertools.pairwise(graph.right.start.tolist())]
    return np.array(sorted(range(len(paths)), key=paths.__getitem__), np.int32)


def _grow(search: Any, most_bytes: int) -> None:
    for name, unit in ("trees", 1), ("stack", 1), ("results", results.NODE):
        old, wanted = getattr(search, name), getattr(search, f"{name}_wanted")
        if wanted <= getattr(search, f"{name}_length"):
            continue
        length = max(2 * wanted, len(old) // unit)
        if name == "results" and (length * unit * 4 > most_bytes or length > _MOST_SLOTS):
            other = "auto" if search.is_per_root else "mbetm"
            raise DuckmbeError(
                f"the result tree has outgrown {most_bytes / 2**20:,.0f} MiB, half of"
                f" memory_limit. Use algorithm := '{other}', which needs far less."
            )
        new = np.empty(length * unit, old.dtype)
        new[: len(old)] = old
        setattr(search, name, new)
        setattr(search, f"{name}_length", length)
        if name == "results":
            search.bucket_bits = length.bit_length()
            search.buckets = np.zeros(1 << search.bucket_bits, np.int32)
            _rehash(search.address)


@kernel
def _plant(address: int, n_rows: int) -> None:
    plant(view(Search, address), n_rows)


@kernel
def _rehash(address: int) -> None:
    rehash(view(Search, address))


@kernel
def _advance(address: int) -> int:
    search = view(Search, address)
    root = view(Frame, search.frames)
    while has_branch(search, root):
        row = root.cursor
        # The next row's path, and all after it, may still be asked about.
        kept, n_kept = shift(search.row_items, search.row_start[row + 1]), 0
        if not search.is_per_root and row + 1 < root.width:
            n_kept = search.row_start[row + 2] - search.row_start[row + 1]
        if search.phase == COMPLETING:
            if not complete_next(search, kept, n_kept):
                return NEEDS_GROWTH
            if search.level == 0:
                search.reclaim_at = search.n_in_tree + search.n_in_tree // 4 + _RECLAIM_STEP
                search.phase = STARTING
                root.cursor += 1
        elif search.phase == STARTING or search.tree:
            if not _find_next(search, row):
                return NEEDS_GROWTH
        elif n_kept and search.n_in_tree < search.reclaim_at:
            search.phase = STARTING
            root.cursor += 1
        elif start_completing(search, 2 * search.row_start[root.width] + 2, kept, n_kept):
            search.phase = COMPLETING
        else:
            return NEEDS_GROWTH
    return status(search)


@step
def _find_next(search: Search, row: int) -> bool:
    """Try the root's own set, or the current tree's next one. False if memory must grow first."""
    tree = shift(search.trees, search.tree)
    search.trees_wanted = search.tree + 2 * tree_length(tree)
    search.results_wanted = search.n_in_tree + search.longest_row + 1
    if search.trees_wanted > search.trees_length or search.results_wanted > search.results_length:
        return False
    search.fuel -= 50
    if search.phase == STARTING:
        search.phase = FINDING
        end = search.row_nodes[row]
        result = 0
        for at in range(search.row_start[row], search.row_start[row + 1]):
            result = child_with(search, result, search.row_items[at])
    elif tree[CURSOR] == tree[STOP]:
        search.tree = tree[OUTER]
        return True
    else:
        end, result = _next_end(search, tree)
    search.visited += 1
    if not result_node(search, result)[MARKS] & SEEN:
        result_node(search, result)[MARKS] |= SEEN
        length = trace_path(search, tree, end)
        if not (search.is_per_root and has_later_holder(search, tree, length, row)):
            accept(search, result)
            if length > search.min_items:
                extract(search, tree, length)
    return True


@step
def _next_end(search: Search, tree: Ints) -> tuple[int, int]:
    """Move on to the next node where a set ends, and follow the way there in the result tree."""
    while True:
        number = tree[CURSOR]
        tree[CURSOR] += 1
        node = node_of(tree, number)
        node[RESULT] = child_with(search, node_of(tree, node[PARENT])[RESULT], node[ITEM])
        if is_end(tree, number):
            return number, node[RESULT]
