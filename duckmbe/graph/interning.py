"""Number labels in the order they come, holding each distinct one once.

Both tables are open-addressed by the top bits of a hash, so growing one walks both arrays in
order. Look-ups are prefetched a few rows ahead, since a large table misses every cache.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from duckmbe.graph.adjacency import IntArray, WordArray
from duckmbe.native.bits import hash_slot, prefetch, shift_down
from duckmbe.native.jit import inline, kernel
from duckmbe.native.memory import Words, as_words, shift

Bytes = NDArray[np.uint8]

_SMALL_PER_ROW = 4
_ALWAYS_SMALL = 1 << 16
_FIRST_BITS = 10
_QUADRUPLED_BELOW = 20  # bits; small tables grow fast, to be rebuilt less often
_AHEAD = 16
_LOW_HALF = 0xFFFFFFFF
_MULTIPLIER = 0x2545F4914F6CDD1D


class IntegerTable:
    """While the labels are small, each is its own number, and some numbers may belong to none."""

    def __init__(self) -> None:
        self.count = self._n_rows = 0
        self._bits = 0
        self._slots = np.zeros((0, 2), np.int64)  # the label, and its number plus 1

    @property
    def nbytes(self) -> int:
        return self._slots.nbytes

    def number(self, labels: NDArray[Any]) -> IntArray:
        self._n_rows += len(labels)
        if not self._bits:
            highest = int(labels.max())
            small = min(max(_SMALL_PER_ROW * self._n_rows, _ALWAYS_SMALL), 2**30)
            if highest < small and labels.min() >= 0:
                self.count = max(self.count, highest + 1)
                return labels.astype(np.int32, copy=False)
            earlier, self.count = np.arange(self.count), 0
            self._resize(_FIRST_BITS)
            self._look_up(earlier)
        return self._look_up(np.require(labels, np.int64, "W"))

    def labels_of(self, numbers: IntArray) -> WordArray:
        if not self._bits:
            return numbers.astype(np.int64)
        labels = np.empty(self.count + 1, np.int64)
        labels[self._slots[:, 1]] = self._slots[:, 0]
        return labels[1:].take(numbers)

    def _look_up(self, labels: WordArray) -> IntArray:
        numbers, done = np.empty(len(labels), np.int32), 0
        while True:
            done, self.count = _number_integers(
                labels, done, self._slots, self._bits, self.count, numbers
            )
            if done == len(labels):
                return numbers
            self._resize(_grown(self._bits))

    def _resize(self, bits: int) -> None:
        old, self._slots, self._bits = self._slots, np.zeros((1 << bits, 2), np.int64), bits
        _move_integers(old, self._slots, bits)


class Packed:
    """Texts as the records that a TextTable keeps. Packing needs no table, so no lock."""

    def __init__(self, offsets: WordArray, text: Bytes) -> None:
        count = len(offsets) - 1
        self.words = np.empty(2 * count + int(offsets[-1] - offsets[0]) // 8, np.int64)
        self.hashes = np.empty(count + 2 * _AHEAD, np.int64)
        _pack(offsets, text, self.words, self.hashes)


class TextTable:
    """A record is a word with the length and the number, then the text, padded to whole words."""

    def __init__(self) -> None:
        self.count = 0
        self._bits = _FIRST_BITS
        self._slots = np.zeros(1 << self._bits, np.int64)  # half a hash, and the record's place
        self._records = np.zeros(1, np.int64)
        self._used = 1  # place 0 marks an empty slot

    @property
    def nbytes(self) -> int:
        return self._slots.nbytes + 8 * self._used

    def number(self, packed: Packed) -> IntArray:
        if (needed := self._used + len(packed.words)) > _LOW_HALF:
            raise MemoryError
        if needed > len(self._records):
            old, self._records = self._records, np.empty(2 * needed, np.int64)
            self._records[: self._used] = old[: self._used]
        numbers = np.empty(len(packed.hashes) - 2 * _AHEAD, np.int32)
        done = read = 0
        while True:
            done, read, self.count, self._used = _number_texts(
                packed.words, packed.hashes, done, read,
                self._slots, self._bits, self._records, self.count, self._used, numbers,
            )  # fmt: skip
            if done == len(numbers):
                return numbers
            self._bits = _grown(self._bits)
            old, self._slots = self._slots, np.zeros(1 << self._bits, np.int64)
            _move_texts(old, self._slots, self._bits)

    def labels_of(self, numbers: IntArray) -> tuple[WordArray, Bytes]:
        """Offsets and text, for ascending numbers."""
        offsets, text = np.zeros(len(numbers) + 1, np.int64), np.empty(8 * self._used, np.uint8)
        _unpack(self._records, numbers, offsets, text)
        return offsets, text[: offsets[-1]]


def _grown(bits: int) -> int:
    if bits == 32:
        raise MemoryError
    return bits + 1 + (bits < _QUADRUPLED_BELOW)


@inline
def _is_full(count: int, bits: int) -> bool:
    return count >= (5 << bits) >> 3


@inline
def _integer_slot(label: int, bits: int) -> int:
    """Mixed twice: one multiplication leaves some strides of keys in long runs."""
    spread = label * _MULTIPLIER
    return hash_slot(spread ^ shift_down(spread, 32), bits)


@kernel
def _number_integers(
    labels: WordArray, first: int, table: WordArray, bits: int, count: int, numbers: IntArray
) -> tuple[int, int]:
    slots, given, last = as_words(table), as_words(labels), len(labels) - 1
    for row in range(first, len(labels)):
        prefetch(slots, 2 * _integer_slot(given[min(row + _AHEAD, last)], bits))
        label = given[row]
        slot = _integer_slot(label, bits)
        while (slots[2 * slot] != label) & (slots[2 * slot + 1] != 0):
            slot = (slot + 1) & ((1 << bits) - 1)
        if slots[2 * slot + 1] == 0:
            if _is_full(count, bits):
                return row, count
            count += 1
            slots[2 * slot], slots[2 * slot + 1] = label, count
        numbers[row] = slots[2 * slot + 1] - 1
    return len(labels), count


@kernel
def _move_integers(old: WordArray, new: WordArray, bits: int) -> None:
    for entry in range(len(old)):
        if old[entry, 1]:
            slot = _integer_slot(old[entry, 0], bits)
            while new[slot, 1]:
                slot = (slot + 1) & ((1 << bits) - 1)
            new[slot, 0], new[slot, 1] = old[entry, 0], old[entry, 1]


@inline
def _words_in(head: int) -> int:
    """The words of a record's text."""
    return (shift_down(head, 32) + 7) >> 3


@inline
def _word_at(text: Bytes, at: int, end: int) -> int:
    """Up to eight bytes, little-endian and padded with zeros."""
    if at + 8 <= len(text):
        return as_words(text[at:])[0] & shift_down(-1, 8 * max(at + 8 - end, 0))
    word = 0
    for byte in range(end - at):
        word |= np.int64(text[at + byte]) << (8 * byte)  # type: ignore[assignment]
    return word


@kernel
def _pack(offsets: WordArray, text: Bytes, words: WordArray, hashes: WordArray) -> None:
    target, written = as_words(words), 0
    for row in range(len(offsets) - 1):
        start, end = offsets[row], offsets[row + 1]
        target[written] = mixed = (end - start) << 32
        written += 1
        for at in range(start, end, 8):
            target[written] = word = _word_at(text, at, end)
            written += 1
            mixed = (mixed ^ shift_down(mixed, 32) ^ word) * _MULTIPLIER
        hashes[row] = hash_slot(mixed ^ shift_down(mixed, 29), 32) << 32


@inline
def _is_same(record: Words, other: Words) -> bool:
    if shift_down(record[0] ^ other[0], 32):
        return False
    differing = 0
    for at in range(1, 1 + _words_in(record[0])):
        differing |= record[at] ^ other[at]
    return differing == 0


@inline
def _like_slot(slots: Words, slot: int, bits: int, hashed: int) -> int:
    """The first slot from this one on that is empty or has that hash."""
    while (slots[slot] != 0) & (shift_down(slots[slot] ^ hashed, 32) != 0):
        slot = (slot + 1) & ((1 << bits) - 1)
    return slot


@kernel
def _number_texts(
    words: WordArray,
    hashes: WordArray,
    first: int,
    read: int,
    table: WordArray,
    bits: int,
    kept: WordArray,
    count: int,
    used: int,
    numbers: IntArray,
) -> tuple[int, int, int, int]:
    slots, records = as_words(table), as_words(kept)
    for row in range(first, len(numbers)):
        prefetch(slots, shift_down(hashes[row + 2 * _AHEAD], 64 - bits))
        soon = hashes[row + _AHEAD]
        likely = slots[_like_slot(slots, shift_down(soon, 64 - bits), bits, soon)] & _LOW_HALF
        prefetch(records, likely)
        prefetch(records, likely + 4)
        record, hashed = shift(as_words(words), read), hashes[row]
        slot = _like_slot(slots, shift_down(hashed, 64 - bits), bits, hashed)
        while slots[slot] and not _is_same(record, shift(records, slots[slot] & _LOW_HALF)):
            slot = _like_slot(slots, (slot + 1) & ((1 << bits) - 1), bits, hashed)
        length = 1 + _words_in(record[0])
        if slots[slot] == 0:
            if _is_full(count, bits):
                return row, read, count, used
            slots[slot] = hashed | used
            for at in range(length):
                records[used + at] = record[at]
            records[used] |= count
            used += length
            count += 1
        numbers[row] = records[slots[slot] & _LOW_HALF] & _LOW_HALF
        read += length
    return len(numbers), read, count, used


@kernel
def _move_texts(old: WordArray, new: WordArray, bits: int) -> None:
    for entry in range(len(old)):
        if old[entry]:
            slot = shift_down(old[entry], 64 - bits)
            while new[slot]:
                slot = (slot + 1) & ((1 << bits) - 1)
            new[slot] = old[entry]


@kernel
def _unpack(records: WordArray, numbers: IntArray, offsets: WordArray, text: Bytes) -> None:
    place = 1
    for row in range(len(numbers)):
        while records[place] & _LOW_HALF != numbers[row]:
            place += 1 + _words_in(records[place])
        for at in range(_words_in(records[place])):
            as_words(text[offsets[row] + 8 * at :])[0] = records[place + 1 + at]
        offsets[row + 1] = offsets[row] + shift_down(records[place], 32)
