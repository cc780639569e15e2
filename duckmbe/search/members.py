"""One side of a page of results: its members' hash sums, and their labels in ascending order."""

import numpy as np

from duckmbe.graph.adjacency import IntArray, WordArray
from duckmbe.native.bits import lowest_bit, popcount
from duckmbe.native.bitsets import add
from duckmbe.native.jit import inline, kernel, step
from duckmbe.native.lanes import INT_LANES, ints_below
from duckmbe.native.memory import Ints, Words, as_ints, as_words, shift
from duckmbe.native.sorting import merge_sort

# A node's row in a side's table: its label, then its two hash words.
NODE_WORDS = 3

# Up to here, counting each member's smaller neighbours beats sorting: it never branches.
_RANKED_BY_COUNTING = 96
# Marking members and reading the marks back beats merging, up to this many words a member.
_WORDS_PER_MARK = 4


def list_side(
    spans: WordArray,
    members: IntArray,
    origin: IntArray,
    node_table: WordArray,
    hash_sums: WordArray,
    count: int,
) -> WordArray:
    """The `count` labels, result after result. A span is where one's members start and stop."""
    labels = np.empty(count, np.int64)
    scratch = np.empty(2 * len(labels) + INT_LANES, np.int32)
    n_words = len(node_table) // 64 + 1
    marks = np.zeros(n_words if n_words <= _WORDS_PER_MARK * len(labels) else 0, np.int64)
    _list_side(spans, members, origin, node_table, scratch, marks, labels, hash_sums)
    return labels


@kernel
def sum_side(
    spans: WordArray,
    members: IntArray,
    origin: IntArray,
    node_table: WordArray,
    hash_sums: WordArray,
) -> None:
    for result in range(len(spans)):
        high = 0
        low = 0
        for at in range(spans[result, 0], spans[result, 1]):
            entry = shift(as_words(node_table), NODE_WORDS * as_ints(origin)[as_ints(members)[at]])
            high += entry[1]
            low += entry[2]
        hash_sums[result, 0] += high
        hash_sums[result, 1] += low


@kernel
def _list_side(
    spans: WordArray,
    members: IntArray,
    origin: IntArray,
    node_table: WordArray,
    scratch: IntArray,
    marks: WordArray,
    labels: WordArray,
    hash_sums: WordArray,
) -> None:
    # All members are renumbered first: a vector load right after single stores would stall.
    nodes, table, target = as_ints(scratch), as_words(node_table), as_words(labels)
    spare = nodes
    for result in range(len(spans)):
        own, count = shift(as_ints(members), spans[result, 0]), spans[result, 1] - spans[result, 0]
        for i in range(count):
            spare[i] = as_ints(origin)[own[i]]
        spare = shift(spare, count)
    for result in range(len(spans)):
        count = spans[result, 1] - spans[result, 0]
        is_long = count > _RANKED_BY_COUNTING
        ordered = _sort(nodes, spare, count, as_words(marks), len(marks)) if is_long else nodes
        high = 0
        low = 0
        for i in range(count):
            entry = shift(table, NODE_WORDS * ordered[i])
            target[i if is_long else _count_below(nodes, count, nodes[i])] = entry[0]
            high += entry[1]
            low += entry[2]
        hash_sums[result, 0] += high
        hash_sums[result, 1] += low
        nodes, target = shift(nodes, count), shift(target, count)


@step
def _sort(nodes: Ints, spare: Ints, count: int, marks: Words, n_words: int) -> Ints:
    if not 0 < n_words <= _WORDS_PER_MARK * count:
        return merge_sort(nodes, spare, count)
    for i in range(count):
        add(marks, nodes[i])
    place = 0
    for at in range(n_words):
        bits, marks[at] = marks[at], 0
        while bits:
            nodes[place] = 64 * at + lowest_bit(bits)
            place += 1
            bits &= bits - 1
    return nodes


@inline
def _count_below(nodes: Ints, count: int, node: int) -> int:
    below = 0
    at = 0
    while count - at > INT_LANES:
        below += popcount(ints_below(nodes, at, node))
        at += INT_LANES
    return below + popcount(ints_below(nodes, at, node) & ((1 << (count - at)) - 1))
