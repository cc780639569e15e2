"""Eight 64-bit words handled as one value.

They fill one register with AVX-512, two with AVX2 and four with NEON. This is their one face:
what differs by processor is in `instruction_sets`.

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
from duckmbe.native.instruction_sets import BYTE, INDEX, LANES, VECTOR, Portable, instruction_set
from duckmbe.native.memory import Ints, Words

INT_LANES = 16
ALL_LANES = (1 << LANES) - 1


class _LanesType(types.Type):
    pass


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: _LanesType) -> None:
        super().__init__(manager, lanes, VECTOR)


Lanes: Any = _LanesType("duckmbe.Lanes")
_int = types.int64


def _operation(signature: Any) -> Callable[[Callable[..., Any]], Any]:
    """Turn a function that emits LLVM instructions into one that kernels can call."""

    def decorate(emit: Callable[..., Any]) -> Any:
        def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
            return emit(instruction_set(context, builder), *args)

        typed = signature, generate
        by_arity: list[Callable[..., Any]] = [
            lambda _typing, a: typed,
            lambda _typing, a, b: typed,
            lambda _typing, a, b, c: typed,
        ]
        definition = by_arity[len(signature.args) - 1]
        definition.__name__ = emit.__name__
        return intrinsic(definition)

    return decorate


def _vector_at(builder: Any, pointer: Any, index: Any, vector: Any = VECTOR) -> Any:
    return builder.bitcast(builder.gep(pointer, [index]), vector.as_pointer())


@_operation(Lanes(Words, _int))
def load(cpu: Portable, pointer: Any, index: Any) -> Any:
    return cpu.builder.load(_vector_at(cpu.builder, pointer, index), align=8)


@_operation(types.void(Words, _int, Lanes))
def store(cpu: Portable, pointer: Any, index: Any, lanes: Any) -> None:
    cpu.builder.store(lanes, _vector_at(cpu.builder, pointer, index), align=8)


@_operation(types.void(Words, _int))
def store_zeros(cpu: Portable, pointer: Any, index: Any) -> None:
    cpu.builder.store(VECTOR(None), _vector_at(cpu.builder, pointer, index), align=8)


@_operation(Lanes(_int))
def counting_from(cpu: Portable, first: Any) -> Any:
    return cpu.builder.add(VECTOR(list(range(LANES))), cpu.repeat(first))


@_operation(Lanes(Lanes, _int))
def within(cpu: Portable, lanes: Any, mask: Any) -> Any:
    """Every lane's bits that are also in the mask."""
    return cpu.builder.and_(lanes, cpu.repeat(mask))


@_operation(Lanes(Lanes, _int))
def shifted_down(cpu: Portable, lanes: Any, places: Any) -> Any:
    return cpu.builder.lshr(lanes, cpu.repeat(places))


@_operation(Lanes(Lanes, _int))
def first_lanes(cpu: Portable, lanes: Any, count: Any) -> Any:
    """The first `count` lanes, and zeros in the rest."""
    valid = cpu.builder.icmp_signed("<", VECTOR(list(range(LANES))), cpu.repeat(count))
    return cpu.builder.select(valid, lanes, VECTOR(None))


@_operation(Lanes(Lanes, _int))
def compress(cpu: Portable, lanes: Any, chosen: Any) -> Any:
    """The chosen lanes moved to the front. The rest may hold anything."""
    return cpu.compress(lanes, chosen)


@_operation(Lanes(Lanes))
def popcounts(cpu: Portable, lanes: Any) -> Any:
    return cpu.popcounts(lanes)


@_operation(_int(Lanes, _int))
def with_bits(cpu: Portable, lanes: Any, count: Any) -> Any:
    """The lanes that have at least `count` bits set."""
    return cpu.with_bits(lanes, count)


@_operation(_int(Lanes, _int))
def equal_to(cpu: Portable, lanes: Any, value: Any) -> Any:
    return cpu.compare("==", lanes, value)


@_operation(_int(Lanes, _int))
def at_least(cpu: Portable, lanes: Any, value: Any) -> Any:
    return cpu.compare(">=", lanes, value)


@_operation(_int(Lanes, _int))
def at_most(cpu: Portable, lanes: Any, value: Any) -> Any:
    return cpu.compare("<=", lanes, value)


@_operation(Lanes(_int))
def repeated(cpu: Portable, value: Any) -> Any:
    return cpu.repeat(value)


@_operation(Lanes(Lanes, _int))
def lacking(cpu: Portable, lanes: Any, mask: Any) -> Any:
    """The mask's bits that each lane does not have."""
    return cpu.builder.and_(cpu.builder.not_(lanes), cpu.repeat(mask))


@_operation(Lanes(Lanes, _int, _int))
def where_inside(cpu: Portable, lanes: Any, mask: Any, value: Any) -> Any:
    """The value in the lanes that are a subset of the mask, and zero in the rest."""
    builder = cpu.builder
    outside = builder.and_(lanes, builder.not_(cpu.repeat(mask)))
    is_inside = builder.icmp_signed("==", outside, VECTOR(None))
    return builder.select(is_inside, cpu.repeat(value), VECTOR(None))


@_operation(Lanes(Lanes, Lanes))
def lesser(cpu: Portable, lanes: Any, others: Any) -> Any:
    return call_llvm(cpu.builder, "llvm.smin.v8i64", VECTOR, lanes, others)


@_operation(Lanes(_int, Lanes, Lanes))
def blend(cpu: Portable, chosen: Any, lanes: Any, others: Any) -> Any:
    """The chosen lanes of the first value, and the rest from the second."""
    return cpu.builder.select(cpu.to_flags(chosen), lanes, others)


@_operation(_int(Lanes))
def lowest(cpu: Portable, lanes: Any) -> Any:
    return call_llvm(cpu.builder, "llvm.vector.reduce.smin.v8i64", WORD, lanes)


def _lane_by_lane(symbol: Callable[..., Any], instruction: str) -> None:
    def emit(builder: Any, lanes: Any, others: Any) -> Any:
        return getattr(builder, instruction)(lanes, others)

    lower_builtin(symbol, Lanes, Lanes)(lambda _context, builder, _sig, args: emit(builder, *args))
    type_callable(symbol)(lambda _context: lambda a, b: Lanes if a == b == Lanes else None)


for _symbols, _instruction in [
    ((operator.add, operator.iadd), "add"),
    ((operator.sub, operator.isub), "sub"),
    ((operator.mul,), "mul"),
    ((operator.and_, operator.iand), "and_"),
    ((operator.or_, operator.ior), "or_"),
    ((operator.xor, operator.ixor), "xor"),
    ((operator.lshift,), "shl"),
]:
    for _symbol in _symbols:
        _lane_by_lane(_symbol, _instruction)


lower_builtin(operator.invert, Lanes)(lambda _context, builder, _sig, args: builder.not_(*args))
type_callable(operator.invert)(lambda _context: lambda a: Lanes if a == Lanes else None)


@_operation(_int(Lanes, Words, _int))
def inside_any(cpu: Portable, lanes: Any, masks: Any, index: Any) -> Any:
    """The lanes that are a subset of any of the eight masks from `index` on."""
    return cpu.inside_any(lanes, cpu.builder.gep(masks, [index]))


@_operation(Lanes(Lanes, _int, _int))
def marked_bytes(cpu: Portable, lanes: Any, chosen: Any, bits: Any) -> Any:
    """The lanes' 64 bytes, with bits that they lacked added to the chosen ones."""
    return cpu.marked_bytes(lanes, chosen, bits)


@_operation(types.void(Words, Lanes, _int))
def store_chosen_bytes(cpu: Portable, pointer: Any, lanes: Any, chosen: Any) -> None:
    """Side by side. The rest of the 64 bytes may hold anything."""
    cpu.store_chosen_bytes(pointer, lanes, chosen)


@_operation(Lanes(Words, _int))
def load_bytes(cpu: Portable, pointer: Any, index: Any) -> Any:
    """A lane for each of the eight bytes from that one on."""
    builder = cpu.builder
    start = builder.bitcast(pointer, BYTE.as_pointer())
    place = _vector_at(builder, start, index, ir.VectorType(BYTE, LANES))
    return builder.zext(builder.load(place, align=1), VECTOR)


@_operation(_int(Ints, _int, _int))
def ints_below(cpu: Portable, pointer: Any, index: Any, value: Any) -> Any:
    """Which of the sixteen 32-bit integers from `index` on are less than the value."""
    vector = ir.VectorType(INDEX, INT_LANES)
    ints = cpu.builder.load(_vector_at(cpu.builder, pointer, index, vector), align=4)
    bound = cpu.repeat(cpu.builder.trunc(value, INDEX), INT_LANES)
    return cpu.to_bits(cpu.builder.icmp_signed("<", ints, bound))
