"""Whole loops over weighted words, written as vector instructions.

Numba's own vectoriser would add a scalar head and tail, which cost more than these mostly short
loops do. Where a key selects the words, zeros must follow the keys up to a multiple of LANES.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from duckmbe.native.bits import WORD, call_llvm, cpu_has
from duckmbe.native.instruction_sets import INDEX, LANES, VECTOR, Portable, instruction_set
from duckmbe.native.lanes import Lanes
from duckmbe.native.memory import Ints, Words

HALF_WORD = 32
# Sums up to here fit lanes of 16 bits, of which a register holds twice as many.
_SHORT_SUM = (1 << 16) - 1
_SHORT = ir.IntType(16)
_SUMS = ir.VectorType(INDEX, HALF_WORD)
_int = types.int64


def _fold(builder: Any, count: Any, stride: int, first: Any, fold: Callable[..., Any]) -> Any:
    """Emit a loop that does `value = fold(value, index)`."""
    value = cgutils.alloca_once_value(builder, first)
    with cgutils.for_range_slice(builder, WORD(0), count, WORD(stride)) as (index, _):
        builder.store(fold(builder.load(value), index), value)
    return builder.load(value)


def _keyed(operation: str, neutral: int) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        values, keys, bits, count = args
        wanted = instruction_set(context, builder).repeat(bits)

        def load(pointer: Any, index: Any) -> Any:
            place = builder.bitcast(builder.gep(pointer, [index]), VECTOR.as_pointer())
            return builder.load(place, align=8)

        def fold(so_far: Any, index: Any) -> Any:
            is_held = builder.icmp_signed(
                "!=", builder.and_(load(keys, index), wanted), VECTOR(None)
            )
            return builder.select(
                is_held, getattr(builder, operation)(so_far, load(values, index)), so_far
            )

        lanes = _fold(builder, count, LANES, VECTOR([neutral] * LANES), fold)
        return call_llvm(builder, f"llvm.vector.reduce.{operation.rstrip('_')}.v8i64", WORD, lanes)

    return _int(Words, Words, _int, _int), generate


@intrinsic
def sum_where(_typing: Any, _values: Any, _keys: Any, _bit: Any, _count: Any) -> Any:
    """The wrapping sum of the values whose keys have the bit."""
    return _keyed("add", 0)


@intrinsic
def shared_where(_typing: Any, _values: Any, _keys: Any, _bit: Any, _count: Any) -> Any:
    """The bits that all the values have whose keys have the bit."""
    return _keyed("and_", -1)


@intrinsic
def total(_typing: Any, _lanes: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return call_llvm(builder, "llvm.vector.reduce.add.v8i64", WORD, args[0])

    return _int(Lanes), generate


def _flags_of(cpu: Portable, half: Any, lane: Any, has_flag_registers: bool) -> Any:
    """A flag for each bit of half a word, in the form that suits lanes of the given type."""
    builder = cpu.builder
    if has_flag_registers:
        return builder.bitcast(half, ir.VectorType(ir.IntType(1), HALF_WORD))
    pieces = builder.bitcast(half, ir.VectorType(lane, HALF_WORD // lane.width))
    spread = builder.shuffle_vector(
        pieces, pieces, _SUMS([i // lane.width for i in range(HALF_WORD)])
    )
    bits = spread.type([1 << i % lane.width for i in range(HALF_WORD)])
    return builder.icmp_signed("==", builder.and_(spread, bits), bits)


@intrinsic
def weigh_bits(
    _typing: Any, _halves: Any, _weights: Any, _count: Any, _most: Any, _least: Any, _sums: Any
) -> Any:
    """For each bit of one half of `count` words, sum the weights of the words that have it.

    `halves` points at that half of the first word, and a weight is the low half of its word. No
    sum exceeds `most`. Writes the HALF_WORD sums, and returns the bits whose sums reach `least`.
    """

    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        halves, weights, count, most, least, target = args
        cpu, has_flag_registers = instruction_set(context, builder), cpu_has(context, "avx512bw")

        def sums_in(lane: Any) -> Any:
            def fold(sums: Any, index: Any) -> Any:
                half = builder.load(builder.gep(halves, [builder.shl(index, WORD(1))]))
                place = builder.bitcast(builder.gep(weights, [index]), lane.as_pointer())
                added = builder.add(sums, cpu.repeat(builder.load(place), HALF_WORD))
                return builder.select(_flags_of(cpu, half, lane, has_flag_registers), added, sums)

            return builder.zext(
                _fold(builder, count, 1, ir.VectorType(lane, HALF_WORD)(None), fold), _SUMS
            )

        outcome = cgutils.alloca_once(builder, _SUMS)
        with builder.if_else(builder.icmp_signed("<=", most, WORD(_SHORT_SUM))) as blocks:
            for block, lane in zip(blocks, (_SHORT, INDEX), strict=True):
                with block:
                    builder.store(sums_in(lane), outcome)
        sums = builder.load(outcome)
        builder.store(sums, builder.bitcast(target, _SUMS.as_pointer()), align=4)
        return cpu.to_bits(
            builder.icmp_signed(">=", sums, cpu.repeat(builder.trunc(least, INDEX), HALF_WORD))
        )

    return _int(Ints, Words, _int, _int, _int, Ints), generate
