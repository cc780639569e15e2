"""Sets of small integers as the bits of consecutive words."""

from duckmbe.native.bits import extract_bits, popcount, shift_down
from duckmbe.native.jit import inline
from duckmbe.native.memory import Words, shift


@inline
def pack(bits: Words, chosen: Words, words: int, target: Words, stride: int) -> None:
    """Write the bits at the chosen positions side by side, in words that lie `stride` apart."""
    word = 0
    filled = 0
    for at in range(words):
        part = extract_bits(bits[at], chosen[at])
        word |= part << filled
        count = popcount(chosen[at])
        if filled + count >= 64:
            target[0] = word
            target = shift(target, stride)
            word = shift_down(shift_down(part, 1), 63 - filled)
        filled = (filled + count) & 63
    if filled:
        target[0] = word


@inline
def has(bits: Words, place: int) -> int:
    return (bits[place >> 6] >> (place & 63)) & 1


@inline
def add(bits: Words, place: int) -> None:
    bits[place >> 6] |= 1 << (place & 63)


@inline
def size(bits: Words, words: int) -> int:
    total = 0
    for at in range(words):
        total += popcount(bits[at])
    return total
