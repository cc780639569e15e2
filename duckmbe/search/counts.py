"""Counts of results by their pair of sizes."""

import threading
from typing import NamedTuple

import numpy as np

from duckmbe.graph.adjacency import IntArray, WordArray, identity
from duckmbe.graph.bipartite import Graph
from duckmbe.graph.interning import IntegerTable
from duckmbe.native.jit import kernel
from duckmbe.native.memory import as_ints, as_words
from duckmbe.search.state import RECORD
from duckmbe.search.work import Found

_SUMMED_IN_PLACE = 64  # a power of two


class Tally(NamedTuple):
    left_sizes: WordArray
    right_sizes: WordArray
    counts: WordArray


def tally(found: Found, searched: Graph) -> Tally:
    """A pair of sizes may stand more than once."""
    return _by_sides(*_pairs(found), searched)


class Totals:
    """The counts of a whole search, with each pair of sizes once."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._places = IntegerTable()
        self._counts = np.zeros(0, np.int64)

    def add(self, found: Found) -> None:
        """Any thread may call."""
        pairs, counts = _pairs(found)
        with self._lock:
            places = self._places.number(pairs)
            if self._places.count > len(self._counts):
                self._counts = np.append(self._counts, np.zeros(self._places.count, np.int64))
            np.add.at(self._counts, places, counts)

    def tally(self, searched: Graph) -> Tally:
        pairs = self._places.labels_of(identity(self._places.count))
        return _by_sides(pairs, self._counts[: len(pairs)], searched)


def _by_sides(pairs: WordArray, counts: WordArray, searched: Graph) -> Tally:
    lefts, rights = pairs >> 32, pairs & 0xFFFFFFFF
    return Tally(rights, lefts, counts) if searched.is_flipped else Tally(lefts, rights, counts)


def _pairs(found: Found) -> tuple[WordArray, WordArray]:
    """Each pair of sizes as one word, and its count."""
    small = np.zeros(_SUMMED_IN_PLACE**2, np.int64)
    pairs, counts = np.empty((2, len(found.sizes)), np.int64)
    n_pairs = _count(np.ascontiguousarray(found.sizes), small, pairs, counts)
    return pairs[:n_pairs], counts[:n_pairs]


@kernel
def _count(sizes: IntArray, small: WordArray, pairs: WordArray, counts: WordArray) -> int:
    """Small pairs are summed. A large one stands by itself, which is cheap beside finding it."""
    records, n_pairs = as_ints(sizes), 0
    for result in range(len(sizes)):
        n_left, n_right = records[RECORD * result], records[RECORD * result + 1]
        if (n_left | n_right) < _SUMMED_IN_PLACE:
            as_words(small)[_SUMMED_IN_PLACE * n_left + n_right] += 1
        else:
            pairs[n_pairs], counts[n_pairs] = (n_left << 32) | n_right, 1
            n_pairs += 1
    for at in range(len(small)):
        if small[at]:
            n_left, n_right = divmod(at, _SUMMED_IN_PLACE)
            pairs[n_pairs], counts[n_pairs] = (n_left << 32) | n_right, small[at]
            n_pairs += 1
    return n_pairs
