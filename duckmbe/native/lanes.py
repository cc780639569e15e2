"""Eight 64-bit words handled as one value.

These are portable LLVM vectors: one register with AVX-512, two with AVX2, four with NEON.
Comparisons return an integer with one bit a lane. Loads and stores always touch all eight
words, so a buffer needs LANES spare words at its end.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from duckmbe.native.bits import WORD, call_llvm
from duckmbe.native.memory import Ints, Words

LANES = 8
INT_LANES = 16

_VECTOR = ir.VectorType(WORD, LANES)
_FLAGS = ir.VectorType(ir.IntType(1), LANES)
_INDEX = ir.IntType(32)


class _LanesType(types.Type):
    pass


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: _LanesType) -> None:
        super().__init__(manager, lanes, _VECTOR)


Lanes: Any = _LanesType("duckmbe.Lanes")
_int = types.int64


def _operation(signature: Any) -> Callable[[Callable[..., Any]], Any]:
    """Turn a function that emits LLVM instructions into one that kernels can call."""

    def decorate(emit: Callable[..., Any]) -> Any:
        typed = signature, lambda _context, builder, _signature, args: emit(builder, *args)
        by_arity: list[Callable[..., Any]] = [
            lambda _typing, a: typed,
            lambda _typing, a, b: typed,
            lambda _typing, a, b, c: typed,
        ]
        definition = by_arity[len(signature.args) - 1]
        definition.__name__ = emit.__name__
        return intrinsic(definition)

    return decorate


def _repeat(builder: Any, value: Any, count: int = LANES) -> Any:
    empty = ir.VectorType(value.type, count)(None)
    first = builder.insert_element(empty, value, _INDEX(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(_INDEX, count)(None))


def _vector_at(builder: Any, pointer: Any, index: Any, vector: Any = _VECTOR) -> Any:
    return builder.bitcast(builder.gep(pointer, [index]), vector.as_pointer())


def _to_bits(builder: Any, flags: Any) -> Any:
    return builder.zext(builder.bitcast(flags, ir.IntType(flags.type.count)), WORD)


def _to_flags(builder: Any, bits: Any) -> Any:
    return builder.bitcast(builder.trunc(bits, ir.IntType(LANES)), _FLAGS)


def _popcounts(builder: Any, lanes: Any) -> Any:
    return call_llvm(builder, "llvm.ctpop.v8i64", _VECTOR, lanes)


@_operation(Lanes(Words, _int))
def load(builder: Any, pointer: Any, index: Any) -> Any:
    return builder.load(_vector_at(builder, pointer, index), align=8)


@_operation(types.void(Words, _int, Lanes))
def store(builder: Any, pointer: Any, index: Any, lanes: Any) -> None:
    builder.store(lanes, _vector_at(builder, pointer, index), align=8)


@_operation(types.void(Words, _int))
def store_zeros(builder: Any, pointer: Any, index: Any) -> None:
    builder.store(_VECTOR(None), _vector_at(builder, pointer, index), align=8)


@_operation(Lanes(_int))
def counting_from(builder: Any, first: Any) -> Any:
    return builder.add(_VECTOR(list(range(LANES))), _repeat(builder, first))


@_operation(Lanes(Lanes, _int))
def within(builder: Any, lanes: Any, mask: Any) -> Any:
    """Every lane's bits that are also in the mask."""
    return builder.and_(lanes, _repeat(builder, mask))


@_operation(Lanes(Lanes, _int))
def first_lanes(builder: Any, lanes: Any, count: Any) -> Any:
    """The first `count` lanes, and zeros in the rest."""
    valid = builder.icmp_signed("<", _VECTOR(list(range(LANES))), _repeat(builder, count))
    return builder.select(valid, lanes, _VECTOR(None))


@_operation(Lanes(Lanes, _int))
def compress(builder: Any, lanes: Any, chosen: Any) -> Any:
    """The chosen lanes moved to the front, and zeros in the rest."""
    name = "llvm.experimental.vector.compress.v8i64"
    return call_llvm(builder, name, _VECTOR, lanes, _to_flags(builder, chosen), _VECTOR(None))


@_operation(Lanes(Lanes))
def popcounts(builder: Any, lanes: Any) -> Any:
    return _popcounts(builder, lanes)


@_operation(_int(Lanes, _int))
def equal_to(builder: Any, lanes: Any, value: Any) -> Any:
    return _to_bits(builder, builder.icmp_signed("==", lanes, _repeat(builder, value)))


@_operation(_int(Lanes, _int))
def at_least(builder: Any, lanes: Any, value: Any) -> Any:
    return _to_bits(builder, builder.icmp_signed(">=", lanes, _repeat(builder, value)))


@_operation(_int(Lanes, _int))
def at_most(builder: Any, lanes: Any, value: Any) -> Any:
    return _to_bits(builder, builder.icmp_signed("<=", lanes, _repeat(builder, value)))


@_operation(Lanes(_int))
def repeated(builder: Any, value: Any) -> Any:
    return _repeat(builder, value)


@_operation(Lanes(Lanes, _int))
def lacking(builder: Any, lanes: Any, mask: Any) -> Any:
    """The mask's bits that each lane does not have."""
    return builder.and_(builder.not_(lanes), _repeat(builder, mask))


@_operation(Lanes(Lanes, Lanes))
def lesser(builder: Any, lanes: Any, others: Any) -> Any:
    return call_llvm(builder, "llvm.smin.v8i64", _VECTOR, lanes, others)


@_operation(Lanes(_int, Lanes, Lanes))
def blend(builder: Any, chosen: Any, lanes: Any, others: Any) -> Any:
    """The chosen lanes of the first value, and the rest from the second."""
    return builder.select(_to_flags(builder, chosen), lanes, others)


@_operation(_int(Lanes))
def lowest(builder: Any, lanes: Any) -> Any:
    return call_llvm(builder, "llvm.vector.reduce.smin.v8i64", WORD, lanes)


def _lane_by_lane(symbol: Callable[..., Any], instruction: str) -> None:
    def emit(builder: Any, lanes: Any, others: Any) -> Any:
        return getattr(builder, instruction)(lanes, others)

    lower_builtin(symbol, Lanes, Lanes)(lambda _context, builder, _sig, args: emit(builder, *args))
    type_callable(symbol)(lambda _context: lambda a, b: Lanes if a == b == Lanes else None)


for _symbols, _instruction in [
    ((operator.add, operator.iadd), "add"),
    ((operator.sub, operator.isub), "sub"),
    ((operator.or_, operator.ior), "or_"),
    ((operator.lshift,), "shl"),
]:
    for _symbol in _symbols:
        _lane_by_lane(_symbol, _instruction)


@_operation(_int(Lanes, Words, _int))
def inside_any(builder: Any, lanes: Any, masks: Any, index: Any) -> Any:
    """The lanes that are a subset of any of the eight masks from `index` on."""
    places = [builder.gep(masks, [builder.add(index, WORD(i))]) for i in range(LANES)]
    shared = [builder.and_(lanes, _repeat(builder, builder.load(place))) for place in places]
    while len(shared) > 1:  # a part of a lane is never greater than the lane itself
        shared = [*shared[2:], call_llvm(builder, "llvm.smax.v8i64", _VECTOR, *shared[:2])]
    return _to_bits(builder, builder.icmp_signed("==", shared[0], lanes))


@_operation(_int(Ints, _int, _int))
def ints_below(builder: Any, pointer: Any, index: Any, value: Any) -> Any:
    """Which of the sixteen 32-bit integers from `index` on are less than the value."""
    vector = ir.VectorType(_INDEX, INT_LANES)
    ints = builder.load(_vector_at(builder, pointer, index, vector), align=4)
    bound = _repeat(builder, builder.trunc(value, _INDEX), INT_LANES)
    return _to_bits(builder, builder.icmp_signed("<", ints, bound))
