"""The lane operations that LLVM alone compiles badly, written out for each kind of processor.

Each class emits LLVM instructions for vectors of eight 64-bit words. Kernels see only `lanes`.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir

from duckmbe.native.bits import WORD, call_llvm, cpu_has

LANES = 8
VECTOR = ir.VectorType(WORD, LANES)
INDEX = ir.IntType(32)
_HALVES = ir.VectorType(INDEX, LANES)
BYTE = ir.IntType(8)
_BYTES = ir.VectorType(BYTE, 8 * LANES)
_WORD_BYTES = ir.VectorType(BYTE, 8)
_ALL_LANES = (1 << LANES) - 1


def _chosen_first(chosen: int) -> list[int]:
    """The lane that `compress` moves to each place. Places past the chosen take the last lane."""
    lanes = [lane for lane in range(LANES) if chosen >> lane & 1]
    return lanes + [LANES - 1] * (LANES - len(lanes))


class Portable:
    """For any processor. LLVM's own `vector.compress` is slow, and wrong on ARM with SVE."""

    def __init__(self, builder: Any, counts_bits: bool) -> None:
        self.builder = builder
        self._counts_bits = counts_bits  # of every lane, in one instruction

    def repeat(self, value: Any, count: int = LANES) -> Any:
        empty = ir.VectorType(value.type, count)(None)
        first = self.builder.insert_element(empty, value, INDEX(0))
        return self.builder.shuffle_vector(first, empty, ir.VectorType(INDEX, count)(None))

    def to_bits(self, flags: Any) -> Any:
        return self.builder.zext(self.builder.bitcast(flags, ir.IntType(flags.type.count)), WORD)

    def to_flags(self, bits: Any) -> Any:
        low = self.builder.trunc(bits, ir.IntType(LANES))
        return self.builder.bitcast(low, ir.VectorType(ir.IntType(1), LANES))

    def compare(self, relation: str, lanes: Any, value: Any) -> Any:
        return self.to_bits(self.builder.icmp_signed(relation, lanes, self.repeat(value)))

    def popcounts(self, lanes: Any) -> Any:
        return call_llvm(self.builder, "llvm.ctpop.v8i64", VECTOR, lanes)

    def with_bits(self, lanes: Any, count: Any) -> Any:
        """Where counting takes many instructions, the usual demands of 1 or 2 go without it."""
        builder = self.builder
        if self._counts_bits:
            return self.compare(">=", self.popcounts(lanes), count)
        spared = builder.sub(count, WORD(1))  # the lowest bits, which prove nothing

        def by_counting() -> Any:
            is_enough = builder.icmp_signed(">=", self.popcounts(lanes), self.repeat(count))
            return builder.sext(is_enough, VECTOR)

        proof = self._either(
            builder.icmp_unsigned("<=", spared, WORD(1)),
            lambda: builder.and_(lanes, builder.sub(lanes, self.repeat(spared))),
            by_counting,
        )
        return builder.xor(self.compare("==", proof, WORD(0)), WORD(_ALL_LANES))

    def inside_any(self, lanes: Any, masks: Any) -> Any:
        """Works on the words' halves, as only those have a maximum. The high ones are often 0."""
        builder = self.builder
        halves = builder.bitcast(builder.not_(lanes), ir.VectorType(INDEX, 2 * LANES))
        low, high = (
            builder.shuffle_vector(halves, halves, _HALVES(list(range(half, 2 * LANES, 2))))
            for half in range(2)
        )
        mask_halves = builder.bitcast(masks, INDEX.as_pointer())

        def filled(gaps: Any, at: int) -> Any:
            """All ones if that half of a mask has every bit of the lane's."""
            return builder.or_(
                gaps, self.repeat(builder.load(builder.gep(mask_halves, [WORD(at)])))
            )

        def fullest(with_high: bool) -> Any:
            fills = [filled(low, 2 * i) for i in range(LANES)]
            if with_high:
                fills = [builder.and_(fills[i], filled(high, 2 * i + 1)) for i in range(LANES)]
            return self._fold("llvm.umax.v8i32", fills)

        full = _HALVES([-1] * LANES)
        has_high = builder.icmp_signed(
            "!=", self.to_bits(builder.icmp_signed("!=", high, full)), WORD(0)
        )
        best = self._either(has_high, lambda: fullest(True), lambda: fullest(False))
        return self.to_bits(builder.icmp_signed("==", best, full))

    def compress(self, lanes: Any, chosen: Any) -> Any:
        return self._picked(lanes, self._look_up("lanes", lambda lane: [lane], chosen))

    def marked_bytes(self, lanes: Any, chosen: Any, bits: Any) -> Any:
        builder, old = self.builder, self.builder.bitcast(lanes, _BYTES)
        added = self.repeat(builder.trunc(bits, BYTE), _BYTES.count)
        new = builder.select(self._byte_flags(chosen), builder.add(old, added), old)
        return builder.bitcast(new, VECTOR)

    def store_chosen_bytes(self, pointer: Any, lanes: Any, chosen: Any) -> None:
        builder = self.builder
        start = builder.bitcast(pointer, BYTE.as_pointer())
        for lane, part in enumerate(self._split(builder.bitcast(lanes, _BYTES), LANES)):
            sources = self._look_up("lanes", lambda at: [at], builder.lshr(chosen, WORD(8 * lane)))
            before = builder.ctpop(builder.and_(chosen, WORD((1 << 8 * lane) - 1)))
            place = builder.bitcast(builder.gep(start, [before]), _WORD_BYTES.as_pointer())
            builder.store(self._picked_bytes(part, sources), place, align=1)

    def _byte_flags(self, chosen: Any) -> Any:
        builder, places = self.builder, range(_BYTES.count)
        pieces = builder.bitcast(chosen, _WORD_BYTES)
        owners = ir.VectorType(INDEX, len(places))([place // 8 for place in places])
        bits = _BYTES([1 << place % 8 for place in places])
        spread = builder.and_(builder.shuffle_vector(pieces, pieces, owners), bits)
        return builder.icmp_signed("==", spread, bits)

    def _picked(self, values: Any, sources: Any) -> Any:
        """For each of eight sources, the value at that place."""
        builder, moved = self.builder, values.type(None)
        for place in map(INDEX, range(LANES)):
            value = builder.extract_element(values, builder.extract_element(sources, place))
            moved = builder.insert_element(moved, value, place)
        return moved

    def _picked_bytes(self, values: Any, sources: Any) -> Any:
        return self._picked(values, sources)

    def _either(self, test: Any, *ways: Callable[[], Any]) -> Any:
        """The value of the first way if the test holds, and else of the second."""
        outcomes = []
        with self.builder.if_else(test) as blocks:
            for block, way in zip(blocks, ways, strict=True):
                with block:
                    outcomes.append((way(), self.builder.block))
        value = self.builder.phi(outcomes[0][0].type)
        for outcome in outcomes:
            value.add_incoming(*outcome)
        return value

    def _fold(self, name: str, vectors: list[Any]) -> Any:
        while len(vectors) > 1:
            vectors = [*vectors[2:], call_llvm(self.builder, name, vectors[0].type, *vectors[:2])]
        return vectors[0]

    def _look_up(self, name: str, spell: Callable[[int], list[int]], chosen: Any) -> Any:
        """The bytes that spell `_chosen_first`, from a table with a row for every choice."""
        builder, name = self.builder, f"duckmbe.compress.{name}"
        row = ir.VectorType(BYTE, LANES * len(spell(0)))
        if (table := builder.module.globals.get(name)) is None:
            rows = map(_chosen_first, range(_ALL_LANES + 1))
            content = bytearray(byte for lanes in rows for lane in lanes for byte in spell(lane))
            table = ir.GlobalVariable(builder.module, ir.ArrayType(BYTE, len(content)), name)
            table.initializer = table.value_type(content)
            table.linkage, table.global_constant, table.align = "linkonce_odr", True, 64
        start = builder.mul(builder.and_(chosen, WORD(_ALL_LANES)), WORD(row.count))
        return builder.load(builder.bitcast(builder.gep(table, [WORD(0), start]), row.as_pointer()))

    def _split(self, vector: Any, n_parts: int) -> list[Any]:
        size = vector.type.count // n_parts
        places = (list(range(part * size, (part + 1) * size)) for part in range(n_parts))
        return [
            self.builder.shuffle_vector(vector, vector, ir.VectorType(INDEX, size)(part))
            for part in places
        ]

    def _join(self, parts: list[Any]) -> Any:
        while len(parts) > 1:
            size = 2 * parts[0].type.count
            both = ir.VectorType(INDEX, size)(list(range(size)))
            parts = [*parts[2:], self.builder.shuffle_vector(*parts[:2], both)]
        return self.builder.bitcast(parts[0], VECTOR)


class _X86(Portable):
    def _picked_bytes(self, values: Any, sources: Any) -> Any:
        both = ir.VectorType(INDEX, 16)(list(range(16)))
        filled = [
            self.builder.shuffle_vector(v, v.type(ir.Undefined), both) for v in (values, sources)
        ]
        picked = call_llvm(self.builder, "llvm.x86.ssse3.pshuf.b.128", filled[0].type, *filled)
        return self._split(picked, 2)[0]


class Avx512(_X86):
    """One register holds all the lanes."""

    def inside_any(self, lanes: Any, masks: Any) -> Any:
        """A part of a lane is never greater than the lane itself."""
        words = [self.builder.load(self.builder.gep(masks, [WORD(i)])) for i in range(LANES)]
        shared = [self.builder.and_(lanes, self.repeat(mask)) for mask in words]
        greatest = self._fold("llvm.umax.v8i64", shared)
        return self.to_bits(self.builder.icmp_signed("==", greatest, lanes))

    def compress(self, lanes: Any, chosen: Any) -> Any:
        name = "llvm.experimental.vector.compress.v8i64"
        return call_llvm(self.builder, name, VECTOR, lanes, self.to_flags(chosen), VECTOR(None))

    def _byte_flags(self, chosen: Any) -> Any:
        return self.builder.bitcast(chosen, ir.VectorType(ir.IntType(1), _BYTES.count))


class Avx512WithBytes(Avx512):
    """Since Ice Lake and Zen 4, it can compress bytes too."""

    def store_chosen_bytes(self, pointer: Any, lanes: Any, chosen: Any) -> None:
        builder, name = self.builder, "llvm.experimental.vector.compress.v64i8"
        every = builder.bitcast(lanes, _BYTES)
        front = call_llvm(builder, name, _BYTES, every, self._byte_flags(chosen), _BYTES(None))
        builder.store(front, builder.bitcast(pointer, _BYTES.as_pointer()), align=1)


class Avx2(_X86):
    """Two registers, each of which can be permuted as eight 32-bit halves."""

    def compare(self, relation: str, lanes: Any, value: Any) -> Any:
        """Reading each register's signs beats narrowing both into one."""
        builder, values = self.builder, self.repeat(value, LANES // 2)
        flags = (builder.icmp_signed(relation, part, values) for part in self._split(lanes, 2))
        low, high = map(self.to_bits, flags)
        return builder.add(low, builder.shl(high, WORD(LANES // 2)))

    def compress(self, lanes: Any, chosen: Any) -> Any:
        def spell(lane: int) -> list[int]:
            """Its halves' places in their register, negative for the second register."""
            return [(2 * lane + half) % LANES | 0x80 * (lane >= LANES // 2) for half in range(2)]

        def permuted(register: Any, places: Any) -> Any:
            halves = builder.bitcast(register, _HALVES)
            return call_llvm(builder, "llvm.x86.avx2.permd", _HALVES, halves, places)

        builder = self.builder
        low, high = self._split(lanes, 2)
        sources = self._split(self._look_up("halves", spell, chosen), 2)
        front, back = (builder.sext(places, _HALVES) for places in sources)
        is_high = builder.icmp_signed("<", front, _HALVES(None))
        first = builder.select(is_high, permuted(high, front), permuted(low, front))
        return self._join([first, permuted(high, back)])  # no lane moves towards the back


class Neon(Portable):
    """Four registers, from which one instruction gathers any sixteen bytes."""

    def compress(self, lanes: Any, chosen: Any) -> Any:
        def spell(lane: int) -> list[int]:
            return list(range(8 * lane, 8 * lane + 8))

        all_bytes = self.builder.bitcast(lanes, _BYTES)
        registers, name = self._split(all_bytes, 4), "llvm.aarch64.neon.tbl4.v16i8"
        sources = self._split(self._look_up("bytes", spell, chosen), 4)
        return self._join(
            [call_llvm(self.builder, name, at.type, *registers, at) for at in sources]
        )

    def _picked_bytes(self, values: Any, sources: Any) -> Any:
        table = self.builder.shuffle_vector(
            values, values, ir.VectorType(INDEX, 16)(list(range(16)))
        )
        return call_llvm(self.builder, "llvm.aarch64.neon.tbl1.v8i8", _WORD_BYTES, table, sources)


def instruction_set(context: Any, builder: Any) -> Portable:
    """The best for the processor that Numba compiles for."""
    triple = context.codegen().magic_tuple()[0]
    kind = Portable
    if triple.startswith(("aarch64-", "arm64-")):
        kind = Neon
    elif cpu_has(context, "avx512f"):
        kind = Avx512WithBytes if cpu_has(context, "avx512vbmi2") else Avx512
    elif cpu_has(context, "avx2"):
        kind = Avx2
    return kind(builder, counts_bits=cpu_has(context, "avx512vpopcntdq"))
