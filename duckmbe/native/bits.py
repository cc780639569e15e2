"""Single-instruction operations on a 64-bit word, with a fallback where a CPU lacks one."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

WORD = ir.IntType(64)
_UNARY = types.int64(types.int64)
_BINARY = types.int64(types.int64, types.int64)
# These run the instruction as microcode, at several cycles for each chosen bit.
_SLOW_PEXT = ("bdver4", "znver1", "znver2")


def call_llvm(builder: Any, name: str, returns: Any, *args: Any) -> Any:
    """Emit a call to an LLVM intrinsic."""
    signature = ir.FunctionType(returns, [arg.type for arg in args])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), args)


def cpu_has(context: Any, feature: str) -> bool:
    """Whether the CPU that Numba compiles for has an instruction set."""
    return f"+{feature}" in context.codegen().magic_tuple()[2].split(",")


@intrinsic
def popcount(_typing: Any, _word: Any) -> Any:
    return _UNARY, lambda _context, builder, _signature, args: builder.ctpop(args[0])


@intrinsic
def lowest_bit(_typing: Any, _word: Any) -> Any:
    """The position of the lowest set bit; 64 for zero."""
    return _UNARY, lambda _context, builder, _sig, args: builder.cttz(args[0], cgutils.false_bit)


@intrinsic
def bit_length(_typing: Any, _word: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.sub(WORD(64), builder.ctlz(args[0], cgutils.false_bit))

    return _UNARY, generate


@intrinsic
def shift_down(_typing: Any, _word: Any, _places: Any) -> Any:
    """A right shift that fills with zeros, not with the sign."""
    return _BINARY, lambda _context, builder, _signature, args: builder.lshr(*args)


@intrinsic
def hash_slot(_typing: Any, _word: Any, _bits: Any) -> Any:
    """A slot for a word in a table of 2**bits slots (Fibonacci hashing)."""

    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        spread = builder.mul(args[0], WORD(0x9E3779B97F4A7C15))
        return builder.lshr(spread, builder.sub(WORD(64), args[1]))

    return _BINARY, generate


def _extract_bits_by_loop(word: int, chosen: int) -> int:
    packed = 0
    word &= chosen
    while word:
        packed |= 1 << popcount(chosen & ((word & -word) - 1))
        word &= word - 1
    return packed


@intrinsic
def extract_bits(_typing: Any, _word: Any, _chosen: Any) -> Any:
    """The bits of a word at the chosen positions, packed into the low end."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if cpu_has(context, "bmi2") and context.codegen().magic_tuple()[1] not in _SLOW_PEXT:
            return call_llvm(builder, "llvm.x86.bmi.pext.64", WORD, *args)
        return context.compile_internal(builder, _extract_bits_by_loop, signature, args)

    return _BINARY, generate


@intrinsic
def byte_swap(_typing: Any, _word: Any) -> Any:
    return _UNARY, lambda _context, builder, _signature, args: builder.bswap(args[0])


@intrinsic
def prefetch(_typing: Any, pointer: Any, _index: Any) -> Any:
    """Start loading an element into the cache."""

    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> None:
        address = builder.bitcast(builder.gep(args[0], [args[1]]), cgutils.voidptr_t)
        for_reading, all_levels, as_data = map(cgutils.int32_t, (0, 3, 1))
        call_llvm(
            builder, "llvm.prefetch.p0", ir.VoidType(), address, for_reading, all_levels, as_data
        )

    return types.void(pointer, types.int64), generate
