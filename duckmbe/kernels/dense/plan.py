"""Prepare a graph for the dense engine, and walk its tree."""

import dataclasses

import numpy as np
from numpy.typing import NDArray

from duckmbe.graph.adjacency import IntArray, WordArray, identity, positions
from duckmbe.graph.bipartite import Graph
from duckmbe.kernels.dense.layout import (
    HIGH_SUMS,
    LISTS,
    TABLE,
    TAGS,
    Node,
    Search,
    lay_out,
    plane_of,
    table_words,
)
from duckmbe.kernels.dense.lists import prefers_table, take_list_branch
from duckmbe.kernels.dense.table import open_table, take_table_branch, weigh_table
from duckmbe.native.bitsets import add
from duckmbe.native.jit import in_python, kernel
from duckmbe.native.memory import as_ints, shift, view
from duckmbe.search.state import NEEDS_SPACE, NO_CAP, Plan, has_branch, status

_PADDING = 128
_MOST_SLOT_BITS = 20


def prepare(
    graph: Graph,
    min_records: int,
    min_columns: int,
    only_maximal: bool = False,
    excluded: NDArray[np.bool_] | None = None,
) -> Plan:
    """The graph's left nodes are the records. No result holds an excluded right node."""
    supports = graph.right.degrees
    is_live = supports >= min_records
    n_excluded = 0 if excluded is None else int((excluded & is_live).sum())
    rarity = supports if excluded is None else np.where(excluded, 0, supports)
    live = np.flatnonzero(is_live).astype(np.int32)
    columns = live[np.argsort(rarity[live], kind="stable")]
    n_records, n_columns = graph.left.n_nodes + _PADDING, len(columns) + _PADDING
    slot_bits = min(n_records.bit_length() + 2, _MOST_SLOT_BITS)

    def new_run(first_plane: int = TAGS, **more: WordArray) -> Search:
        return Search(
            min_records=min_records,
            min_columns=min_columns,
            only_maximal=only_maximal,
            first_plane=first_plane,
            most_slot_bits=slot_bits,
            slots=np.zeros(1 << slot_bits, np.int32),
            twins=np.empty(n_records, np.int32),
            keys=np.empty(n_records, np.int64),
            **{name: np.empty(2 * n_records, np.int64) for name in ("links", "pending")},
            **{
                name: np.zeros(n_columns, np.int32)
                for name in ("chosen", "supports", "tally", "met")
            },
            **{name: np.empty(n_columns, np.int64) for name in ("candidates", "entries")},
            **more,
        )

    def summing(node_table: WordArray) -> Plan:
        hashes = np.ascontiguousarray(node_table.take(graph.left_origin, axis=0)[:, 1:])
        if root.form == TABLE:
            _fill_sums(root.address, hashes)
        return dataclasses.replace(
            plan, new_run=lambda: new_run(HIGH_SUMS, hashes=hashes), is_summed=True
        )

    n_entries = int(supports[columns].sum())
    if len(columns) - n_excluded < min_columns:
        root = Node()
    elif in_python(prefers_table)(graph.left.n_nodes, len(columns), n_entries):
        root = _table_root(graph, columns, n_excluded, new_run())
    else:
        root = _list_root(graph, columns, n_excluded)
    plan = Plan(
        graph,
        _advance,
        new_run,
        root,
        _root_costs(root, supports[columns[n_excluded:]]),
        summing=summing,
    )
    return plan


def _root_costs(root: Node, supports: IntArray) -> NDArray[np.float64]:
    """A branch has more records than the one before it, and fewer candidates."""
    later = np.arange(len(supports), 0, -1)
    return (supports * later.astype(np.float64))[: root.width]


def _table_root(graph: Graph, columns: IntArray, n_excluded: int, search: Search) -> Node:
    """The commonest columns take the lowest bits, since deep nodes have no other candidates."""
    n_planes = (len(columns) + 63) // 64
    words = in_python(table_words)(graph.left.n_nodes, n_planes, len(columns))
    root = Node(space=np.zeros(words, np.int64), n_records=graph.left.n_nodes)
    search.depth, search.max_left, search.max_right = -1, NO_CAP, NO_CAP
    _open_root(search.address, root.address, *graph.right, columns[::-1].copy(), n_excluded)
    return root


def _list_root(graph: Graph, columns: IntArray, n_excluded: int) -> Node:
    start = np.zeros(graph.left.n_nodes + 1, np.int32)
    renamed = np.empty(graph.n_edges + 1, np.int32)
    _rename(*graph.left, positions(columns, graph.right.n_nodes), start, renamed)
    return Node(
        form=LISTS,
        width=len(columns) - n_excluded,
        n_excluded=n_excluded,
        column_ids=columns,
        record_ids=identity(graph.left.n_nodes),
        record_start=start,
        record_columns=renamed,
        holder_start=graph.right.start[columns[n_excluded:]],
        holder_end=graph.right.start[columns[n_excluded:] + 1],
        holders=graph.right.neighbours,
    )


@kernel
def _rename(
    start: IntArray, columns: IntArray, names: IntArray, new_start: IntArray, renamed: IntArray
) -> None:
    count = 0
    for record in range(len(start) - 1):
        for at in range(start[record], start[record + 1]):
            name = as_ints(renamed)[count] = as_ints(names)[as_ints(columns)[at]]
            count += name >= 0
        new_start[record + 1] = count


@kernel
def _open_root(
    address: int,
    root_address: int,
    start: IntArray,
    holders: IntArray,
    columns: IntArray,
    n_excluded: int,
) -> None:
    """Its records stay apart, as it serves searches that list them and searches that do not."""
    search, root = view(Search, address), view(Node, root_address)
    n_records, n_planes = root.n_records, (len(columns) + 63) >> 6
    lay_out(root, n_records, n_planes, len(columns))
    for record in range(n_records):
        plane_of(root, TAGS)[record] = (record << 32) | 1
    for plane in range(n_planes):
        search.candidates[plane] = 0
    for place in range(len(columns)):
        root.column_ids[place] = columns[place]
        add(root.live, place)
        if place < len(columns) - n_excluded:
            add(search.candidates, place)
        masks, bit = plane_of(root, place >> 6), 1 << (place & 63)
        for at in range(start[columns[place]], start[columns[place] + 1]):
            masks[as_ints(holders)[at]] |= bit
    if weigh_table(search, root, n_planes, n_records, len(columns) - n_excluded):
        open_table(search, root)


@kernel
def _fill_sums(root_address: int, hashes: WordArray) -> None:
    root = view(Node, root_address)
    for record in range(root.n_records):
        for word in range(2):
            plane_of(root, HIGH_SUMS + word)[record] = hashes[
                plane_of(root, TAGS)[record] >> 32, word
            ]


@kernel
def _advance(address: int) -> int:
    search = view(Search, address)
    frames = view(Node, search.frames)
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
