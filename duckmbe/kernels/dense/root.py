"""The root of the search, in either form."""

import numpy as np

from duckmbe.graph.adjacency import IntArray, WordArray, positions
from duckmbe.graph.bipartite import Graph
from duckmbe.kernels.dense.layout import (
    HIGH_SUMS,
    LISTS,
    LOW_SUMS,
    TAGS,
    WEIGHT,
    Node,
    Search,
    lay_out,
    plane_of,
    table_words,
)
from duckmbe.native.bitsets import add
from duckmbe.native.jit import in_python, inline, kernel
from duckmbe.native.memory import Words, as_ints, as_words, shift, view
from duckmbe.search.members import NODE_WORDS


def table_root(graph: Graph, columns: IntArray, n_excluded: int, search: Search) -> Node:
    """The commonest columns take the lowest bits, since deep nodes have no other candidates.

    The node is still to be weighed and opened, with `search.candidates`.
    """
    n_planes = (len(columns) + 63) // 64
    words = in_python(table_words)(graph.left.n_nodes, n_planes, len(columns))
    root = Node(space=np.zeros(words, np.int64), n_records=graph.left.n_nodes)
    _fill_table(search.address, root.address, *graph.right, columns[::-1].copy(), n_excluded)
    return root


def list_root(graph: Graph, columns: IntArray, n_excluded: int) -> Node:
    n_records = graph.left.n_nodes
    weights = np.zeros((1 - HIGH_SUMS, n_records), np.int64)
    weights[TAGS - HIGH_SUMS] = (np.arange(n_records) << 32) | 1
    start = np.zeros(n_records + 1, np.int32)
    root = Node(
        form=LISTS,
        width=len(columns) - n_excluded,
        n_records=n_records,
        n_excluded=n_excluded,
        column_ids=columns,
        planes=weights[-1],
        stride=n_records,
        first_column=np.empty(n_records, np.int32),
        record_start=start,
        record_end=start[1:],
        record_columns=np.empty(graph.n_edges + 1, np.int32),
        holder_start=graph.right.start[columns[n_excluded:]],
        holder_end=graph.right.start[columns[n_excluded:] + 1],
        holders=graph.right.neighbours,
    )
    _fill_lists(root.address, *graph.left, positions(columns, graph.right.n_nodes))
    return root


def fill_sums(root: Node, links: WordArray, origin: IntArray, node_table: WordArray) -> None:
    """Give each record the sums of its parts' hash words."""
    _fill_sums(root.address, links, origin, node_table, np.empty((root.n_links, 2), np.int64))


@kernel
def _fill_sums(
    address: int, links: WordArray, origin: IntArray, node_table: WordArray, link_sums: WordArray
) -> None:
    root = view(Node, address)
    for link in range(root.n_links):  # its parts were linked before it
        one = _sums_of(links[2 * link], origin, node_table, link_sums)
        other = _sums_of(links[2 * link + 1], origin, node_table, link_sums)
        link_sums[link, 0], link_sums[link, 1] = one[0] + other[0], one[1] + other[1]
    for record in range(root.n_records):
        sums = _sums_of(plane_of(root, TAGS)[record], origin, node_table, link_sums)
        plane_of(root, HIGH_SUMS)[record], plane_of(root, LOW_SUMS)[record] = sums[0], sums[1]


@inline
def _sums_of(tag: int, origin: IntArray, node_table: WordArray, link_sums: WordArray) -> Words:
    if tag & WEIGHT > 1:
        return shift(as_words(link_sums), 2 * (tag >> 32))
    return shift(as_words(node_table), NODE_WORDS * origin[tag >> 32] + 1)


@kernel
def _fill_lists(address: int, start: IntArray, columns: IntArray, names: IntArray) -> None:
    root = view(Node, address)
    renamed, count = root.record_columns, 0
    for record in range(root.n_records):
        lowest = len(names)
        for at in range(start[record], start[record + 1]):
            name = renamed[count] = as_ints(names)[as_ints(columns)[at]]
            count += name >= 0
            lowest = min(lowest, name & 0x7FFFFFFF)
        root.record_end[record], root.first_column[record] = count, lowest


@kernel
def _fill_table(
    address: int,
    root_address: int,
    start: IntArray,
    holders: IntArray,
    columns: IntArray,
    n_excluded: int,
) -> None:
    search, root = view(Search, address), view(Node, root_address)
    lay_out(root, root.n_records, (len(columns) + 63) >> 6, len(columns))
    for record in range(root.n_records):
        plane_of(root, TAGS)[record] = (record << 32) | 1
    for place in range(len(columns)):
        root.column_ids[place] = columns[place]
        add(root.live, place)
        if place < len(columns) - n_excluded:
            add(search.candidates, place)
        masks, bit = plane_of(root, place >> 6), 1 << (place & 63)
        for at in range(start[columns[place]], start[columns[place] + 1]):
            masks[as_ints(holders)[at]] |= bit
