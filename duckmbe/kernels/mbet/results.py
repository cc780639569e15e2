"""The result tree. Children are found through a chained hash table."""

from duckmbe.kernels.mbet.layout import Search
from duckmbe.native.bits import hash_slot
from duckmbe.native.jit import inline, step
from duckmbe.native.memory import Ints, shift

ITEM = 0
PARENT = 1
CHAIN = 2  # the next node in its bucket, or on the free list
FIRST_CHILD = 3
SIBLING = 4
MARKS = 5
NODE = 6

SEEN = 1
IS_RESULT = 2
LEADS_TO_RESULT = 4


@inline
def result_node(search: Search, number: int) -> Ints:
    return shift(search.results, NODE * number)


@inline
def _bucket(search: Search, parent: int, item: int) -> Ints:
    return shift(search.buckets, hash_slot((parent << 32) | item, search.bucket_bits))


@inline
def child_with(search: Search, parent: int, item: int) -> int:
    """The parent's child with that item, made if need be."""
    bucket = _bucket(search, parent, item)
    number = bucket[0]
    while number:
        node = result_node(search, number)
        if node[PARENT] == parent and node[ITEM] == item:
            return number
        number = node[CHAIN]
    number = search.first_free
    if number:
        search.first_free = result_node(search, number)[CHAIN]
    else:
        number = search.n_slots
        search.n_slots += 1
    search.n_in_tree += 1
    node, above = result_node(search, number), result_node(search, parent)
    node[ITEM], node[PARENT], node[FIRST_CHILD], node[MARKS] = item, parent, 0, 0
    node[CHAIN], bucket[0] = bucket[0], number
    node[SIBLING], above[FIRST_CHILD] = above[FIRST_CHILD], number
    return number


@inline
def accept(search: Search, number: int) -> None:
    result_node(search, number)[MARKS] |= IS_RESULT
    while number and not result_node(search, number)[MARKS] & LEADS_TO_RESULT:
        result_node(search, number)[MARKS] |= LEADS_TO_RESULT
        number = result_node(search, number)[PARENT]


@step
def release(search: Search, number: int) -> None:
    """Free a node that its parent no longer lists."""
    node = result_node(search, number)
    link = _bucket(search, node[PARENT], node[ITEM])
    while link[0] != number:
        link = shift(result_node(search, link[0]), CHAIN)
    link[0] = node[CHAIN]
    node[CHAIN], search.first_free = search.first_free, number
    node[PARENT] = -1
    search.n_in_tree -= 1


@step
def rehash(search: Search) -> None:
    """Fill a new, empty table."""
    for number in range(1, search.n_slots):
        node = result_node(search, number)
        if node[PARENT] >= 0:
            bucket = _bucket(search, node[PARENT], node[ITEM])
            node[CHAIN], bucket[0] = bucket[0], number
