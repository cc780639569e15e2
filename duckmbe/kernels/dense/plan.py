"""Prepare a graph for the dense engine, and walk its tree."""

import dataclasses

import numpy as np
from numpy.typing import NDArray

from duckmbe.graph.adjacency import IntArray, WordArray
from duckmbe.graph.bipartite import Graph
from duckmbe.kernels.dense.children import prefers_table
from duckmbe.kernels.dense.layout import HIGH_SUMS, LISTS, TAGS, Node, Search
from duckmbe.kernels.dense.lists import take_list_branch
from duckmbe.kernels.dense.root import fill_sums, list_root, table_root
from duckmbe.kernels.dense.table import open_filled, take_table_branch
from duckmbe.native.jit import in_python, kernel
from duckmbe.native.memory import shift, view
from duckmbe.search.state import FINISHED, NEEDS_SPACE, NO_CAP, Plan, has_branch, status

_PADDING = 128
_MOST_SLOT_BITS = 20
# Where there are more later columns than this, most are too rare to be a branch's candidates.
_CANDIDATES_THAT_TELL = 48


def prepare(
    graph: Graph,
    min_records: int,
    min_columns: int,
    only_maximal: bool = False,
    excluded: NDArray[np.bool_] | None = None,
) -> Plan:
    """The graph's left nodes are the records. No result holds an excluded right node."""
    supports = graph.right.degrees
    rarity = supports if excluded is None else np.where(excluded, 0, supports)
    live = np.flatnonzero(supports >= min_records).astype(np.int32)
    columns = live[np.argsort(rarity[live], kind="stable")]
    n_excluded = int(np.count_nonzero(rarity[columns] == 0))
    n_records, n_columns = graph.left.n_nodes + _PADDING, len(columns) + _PADDING
    slot_bits = min(n_records.bit_length() + 2, _MOST_SLOT_BITS)

    root, root_links = Node(), np.empty(0, np.int64)

    def new_run(first_plane: int = TAGS, lists_records: bool = True) -> Search:
        return Search(
            min_records=min_records,
            min_columns=min_columns,
            only_maximal=only_maximal,
            first_plane=first_plane,
            lists_records=lists_records,
            root_links=root_links,
            n_root_links=root.n_links,
            most_slot_bits=slot_bits,
            seen=np.zeros(1 << slot_bits, np.int32),
            twins=np.empty(n_records, np.int32),
            keys=np.empty(n_records + 2 * _PADDING, np.int64),
            **{name: np.empty(2 * n_records, np.int64) for name in ("links", "pending")},
            **{
                name: np.zeros(n_columns, np.int32)
                for name in ("chosen", "supports", "is_held", "met")
            },
            **{name: np.zeros(n_columns, np.int64) for name in ("candidates", "entries", "tally")},
        )

    def summing(node_table: WordArray | None) -> Plan:
        if node_table is not None:
            fill_sums(root, root_links, graph.left_origin, node_table)
        first_plane = TAGS if node_table is None else HIGH_SUMS
        return dataclasses.replace(
            plan, new_run=lambda: new_run(first_plane, False), is_summed=True
        )

    if len(columns) - n_excluded >= min_columns:
        if in_python(prefers_table)(graph.left.n_nodes, len(columns), int(supports[columns].sum())):
            search = new_run()
            root, root_links = table_root(graph, columns, n_excluded, search), search.links
            _open(search, root)
        else:
            root = list_root(graph, columns, n_excluded)
    costs = _root_costs(supports[columns[n_excluded:]])[: root.width]
    plan = Plan(graph, _advance, new_run, root, costs, summing=summing)
    return plan


def _root_costs(supports: IntArray) -> NDArray[np.float64]:
    """A branch has more records than the one before it, and fewer candidates."""
    n_later = np.arange(len(supports), 0, -1, dtype=np.float64)
    return np.square(np.minimum(n_later, _CANDIDATES_THAT_TELL)) * supports.astype(np.float64)


def _open(search: Search, root: Node) -> None:
    """Through the one kernel, so that what opens a table is compiled once.

    Merged records are linked, since the same root serves searches that list them.
    """
    search.frames = root.address
    search.is_planning = search.with_members = True
    search.max_left = search.max_right = NO_CAP
    _advance(search.address)


@kernel
def _advance(address: int) -> int:
    search = view(Search, address)
    frames = view(Node, search.frames)
    if search.is_planning:
        open_filled(search, frames, frames.n_records)
        return FINISHED
    while has_branch(search, frames):
        node = shift(frames, search.depth)
        if node.form == LISTS:
            taken = take_list_branch(search, node)
        elif node.n_planes == 1:
            taken = take_table_branch(search, node, 1)
        else:
            taken = take_table_branch(search, node, node.n_planes)
        if not taken:
            return NEEDS_SPACE
    return status(search)
