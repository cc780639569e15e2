"""Every lane operation against plain Python, for whatever processor features are in force."""

import operator
import random

import numba
import numpy as np
import pytest

from duckmbe.native import lanes
from duckmbe.native.bits import extract_bits
from duckmbe.native.lanes import LANES, load, store
from duckmbe.native.memory import as_ints, as_words

EXTREMES = [0, 1, 2, 3, -1, 2**63 - 1, -(2**63), 2**62, 2**32, 2**31, 2**32 - 1]


def bit_count(word):
    return (word % 2**64).bit_count()


def flags(tests):
    return sum(bool(test) << lane for lane, test in enumerate(tests))


def wrapped(word):
    return (word + 2**63) % 2**64 - 2**63


def to_bytes(words):
    return np.array(words, np.int64).view(np.uint8).tolist()


def from_bytes(values):
    """Whole words only."""
    values = bytes(values)
    return np.frombuffer(values, np.int64, len(values) // 8).tolist()


def by_lane(symbol):
    return lambda a, b, *_: [wrapped(symbol(x, y)) for x, y in zip(a, b, strict=True)]


# In the order of `_apply_all`. Each takes two lists of words, a word, a choice and a count.
TO_LANES = {
    "compress": lambda a, b, word, chosen, n: [x for i, x in enumerate(a) if chosen >> i & 1],
    "blend": lambda a, b, word, chosen, n: [(b, a)[chosen >> i & 1][i] for i in range(LANES)],
    "within": lambda a, b, word, *_: [x & word for x in a],
    "lacking": lambda a, b, word, *_: [word & ~x for x in a],
    "repeated": lambda a, b, word, *_: [word] * LANES,
    "counting_from": lambda a, b, word, chosen, n: list(range(n, n + LANES)),
    "first_lanes": lambda a, b, word, chosen, n: [x * (i < n) for i, x in enumerate(a)],
    "popcounts": lambda a, *_: list(map(bit_count, a)),
    "lesser": by_lane(min),
    "add": by_lane(operator.add),
    "sub": by_lane(operator.sub),
    "and": by_lane(operator.and_),
    "or": by_lane(operator.or_),
    "shift": by_lane(lambda x, y: x << (y & 63)),
    "store_zeros": lambda *_: [0] * LANES,
    "xor": by_lane(operator.xor),
    "mul": by_lane(operator.mul),
    "invert": lambda a, *_: [~x for x in a],
    "shifted_down": lambda a, b, word, *_: [wrapped(x % 2**64 >> (word & 63)) for x in a],
    "where_inside": lambda a, b, word, chosen, n: [n * (x & word == x) for x in a],
    "marked_bytes": lambda a, b, word, *_: from_bytes(
        byte & 0x7B | 4 * (word >> at & 1) for at, byte in enumerate(to_bytes(a))
    ),
    "store_chosen_bytes": lambda a, b, word, *_: from_bytes(
        byte for at, byte in enumerate(to_bytes(a)) if word >> at & 1
    ),
    "load_bytes": lambda a, *_: to_bytes(a)[3:11],
}
TO_WORD = {
    "equal_to": lambda a, b, word, *_: flags(x == word for x in a),
    "at_least": lambda a, b, word, *_: flags(x >= word for x in a),
    "at_most": lambda a, b, word, *_: flags(x <= word for x in a),
    "with_bits": lambda a, b, word, chosen, n: flags(bit_count(x) >= n for x in a),
    "inside_any": lambda a, b, *_: flags(any(x & y == x for y in b) for x in a),
    "lowest": lambda a, *_: min(a),
    "ints_below": lambda a, b, word, chosen, n: flags(np.array(a, np.int64).view(np.int32) < n),
    "extract_bits": lambda a, b, word, *_: wrapped(
        flags(a[0] >> bit & 1 for bit in range(64) if word >> bit & 1)
    ),
}


@numba.njit
def _apply_all(given, word, chosen, n, vectors, words):
    """The two lists begin at odd places, since no load or store may need alignment."""
    a, b, target = load(as_words(given), 1), load(as_words(given), 1 + LANES), as_words(vectors)
    store(target, 0 * LANES, lanes.compress(a, chosen))
    store(target, 1 * LANES, lanes.blend(chosen, a, b))
    store(target, 2 * LANES, lanes.within(a, word))
    store(target, 3 * LANES, lanes.lacking(a, word))
    store(target, 4 * LANES, lanes.repeated(word))
    store(target, 5 * LANES, lanes.counting_from(n))
    store(target, 6 * LANES, lanes.first_lanes(a, n))
    store(target, 7 * LANES, lanes.popcounts(a))
    store(target, 8 * LANES, lanes.lesser(a, b))
    store(target, 9 * LANES, a + b)
    store(target, 10 * LANES, a - b)
    store(target, 11 * LANES, a & b)
    store(target, 12 * LANES, a | b)
    store(target, 13 * LANES, a << lanes.within(b, 63))
    lanes.store_zeros(target, 14 * LANES)
    store(target, 15 * LANES, a ^ b)
    store(target, 16 * LANES, a * b)
    store(target, 17 * LANES, ~a)
    store(target, 18 * LANES, lanes.shifted_down(a, word & 63))
    store(target, 19 * LANES, lanes.where_inside(a, word, n))
    store(target, 20 * LANES, lanes.marked_bytes(lanes.within(a, 0x7B7B7B7B7B7B7B7B), word, 4))
    lanes.store_chosen_bytes(as_words(vectors[21 * LANES :]), a, word)
    store(target, 22 * LANES, lanes.load_bytes(as_words(given), 11))
    words[0] = lanes.equal_to(a, word)
    words[1] = lanes.at_least(a, word)
    words[2] = lanes.at_most(a, word)
    words[3] = lanes.with_bits(a, n)
    words[4] = lanes.inside_any(a, as_words(given), 1 + LANES)
    words[5] = lanes.lowest(a)
    words[6] = lanes.ints_below(as_ints(given), 2, n)
    words[7] = extract_bits(given[1], word)


@pytest.fixture(scope="module")
def trials():
    """Arguments and outcomes, for every choice of lanes with and without stray high bits."""
    draw = random.Random(0)

    def word():
        bits = [wrapped(draw.getrandbits(64)) for _ in range(3)]
        return draw.choice([draw.choice(EXTREMES), bits[0], bits[0] & bits[1] & bits[2]])

    made = []
    for chosen in range(-(1 << LANES), 2 << LANES):
        b = [word() for _ in range(LANES)]
        span = draw.choice([-1, -1, 2**32 - 1])
        a = [word() & draw.choice([-1, *b]) & span for _ in range(LANES)]
        n = draw.choice([1, 2, draw.randint(-1, LANES + 1), draw.randint(0, 65)])
        arguments = a, b, draw.choice([word(), *a]), chosen, n
        memory = np.full(len(TO_LANES) * LANES + 2, 7, np.int64)
        words = np.empty(len(TO_WORD), np.int64)
        _apply_all(np.array([0, *a, *b], np.int64), *arguments[2:], memory[1:], words)
        assert memory[0] == memory[-1] == 7
        outcomes = [*memory[1:-1].reshape(-1, LANES).tolist(), *words.tolist()]
        made.append((arguments, dict(zip(TO_LANES | TO_WORD, outcomes, strict=True))))
    return made


@pytest.mark.parametrize("name", TO_LANES)
def test_operations_that_give_lanes(trials, name):
    for arguments, outcomes in trials:
        expected = TO_LANES[name](*arguments)
        assert outcomes[name][: len(expected)] == expected, arguments


@pytest.mark.parametrize("name", TO_WORD)
def test_operations_that_give_a_word(trials, name):
    for arguments, outcomes in trials:
        assert outcomes[name] == TO_WORD[name](*arguments), arguments
