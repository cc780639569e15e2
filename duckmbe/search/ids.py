"""Result ids. Users store them, so this arithmetic must never change; docs/sql.md defines it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from duckmbe.graph.adjacency import WordArray
from duckmbe.native.bits import byte_swap, shift_down
from duckmbe.native.jit import inline, kernel


def _signed(word: int) -> int:
    return word - (word >> 63 << 64)


_FIRST_MULTIPLIER = _signed(0xBF58476D1CE4E5B9)
_SECOND_MULTIPLIER = _signed(0x94D049BB133111EB)
_VARIANT = _signed(1 << 63)


@inline
def _mix(word: int) -> int:
    """SplitMix64's finaliser."""
    word = (word ^ shift_down(word, 30)) * _FIRST_MULTIPLIER
    word = (word ^ shift_down(word, 27)) * _SECOND_MULTIPLIER
    return word ^ shift_down(word, 31)


def hash_nodes(offsets: WordArray, text: NDArray[np.uint8], is_right: bool) -> WordArray:
    """Two words for each node, from its side and its label in UTF-8."""
    hashes = np.empty((len(offsets) - 1, 2), np.int64)
    _hash_nodes(offsets, text, 1 + 2 * is_right, hashes)
    return hashes


@kernel
def _hash_nodes(offsets: WordArray, text: NDArray[np.uint8], seed: int, hashes: WordArray) -> None:
    for node in range(len(hashes)):
        start, end = offsets[node], offsets[node + 1]
        high = _mix(_mix(seed) ^ (end - start))
        low = _mix(_mix(seed + 1) ^ (end - start))
        for at in range(start, end, 8):
            word: Any = 0
            for byte in range(min(8, end - at)):
                word |= np.int64(text[at + byte]) << (8 * byte)
            high = _mix(high ^ word)
            low = _mix(low ^ word)
        hashes[node, 0] = high
        hashes[node, 1] = low


@kernel
def seal(sums: WordArray) -> None:
    """Turn each result's summed node hashes into the bytes of a version 8 UUID."""
    for result in range(len(sums)):
        sums[result, 0] = byte_swap((_mix(sums[result, 0]) & ~0xF000) | 0x8000)
        sums[result, 1] = byte_swap(shift_down(_mix(sums[result, 1]), 2) | _VARIANT)
