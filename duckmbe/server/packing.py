"""Lay a batch's columns out as one message a row. Each byte is written once, without the GIL."""

from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from duckmbe.native.jit import kernel

_ARRAY_HEAD_BYTES, _EMPTY_ARRAY_BYTES = 20, 12
_NONE = np.empty(0, np.int64)


class Cells(NamedTuple):
    """A column of bytes."""

    lengths: np.ndarray  # -1 for NULL
    starts: np.ndarray
    data: pa.Buffer

    def write(self, places: np.ndarray) -> None:
        _write_cells(places, self.lengths, self.starts, self.data.address)


class Arrays:
    """A column of arrays. Their items are cells, or numbers of 4 or 8 bytes with no NULL."""

    def __init__(self, counts: np.ndarray, items: Cells | np.ndarray, oid: int) -> None:
        self._counts, self._items, self._oid = counts, items, oid  # a count of -1 is NULL
        if isinstance(items, Cells):
            ends = np.concatenate([[0], np.cumsum(np.maximum(items.lengths, 0))])
            held = np.diff(ends[np.cumsum(np.maximum(counts, 0))], prepend=0)
        else:
            held = counts * items.itemsize
        bare = np.where(counts, -1, _EMPTY_ARRAY_BYTES)
        self.lengths = np.where(counts > 0, _ARRAY_HEAD_BYTES + 4 * counts + held, bare)

    def write(self, places: np.ndarray) -> None:
        if isinstance(items := self._items, Cells):
            source = items.lengths, items.starts, items.data.address, 0
        else:
            source = _NONE, _NONE, items.ctypes.data, items.itemsize
        _write_arrays(places, self.lengths, self._counts, self._oid, *source)


def messages(letter: bytes, columns: list[Cells | Arrays], has_fields: bool = True) -> pa.Array:
    """Without fields, each message holds just the bytes of the one column."""
    sizes = (7 if has_fields else 1) + sum(4 + np.maximum(c.lengths, 0) for c in columns)
    offsets = np.concatenate([[0], np.cumsum(sizes)])
    data = pa.allocate_buffer(int(offsets[-1]))
    places = offsets[:-1] + data.address + (7 if has_fields else 1)  # where each row goes on
    for column in columns:
        column.write(places)
    _write_heads(offsets, data.address, letter[0], len(columns) * has_fields)
    buffers = [None, pa.py_buffer(offsets), data]
    return pa.Array.from_buffers(pa.large_binary(), len(places), buffers)


def _big_endian_store(bits: int) -> Any:
    @intrinsic
    def store(_typing: Any, _address: Any, _number: Any) -> Any:
        def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> None:
            kind = ir.IntType(bits)
            number = builder.trunc(args[1], kind) if bits < 64 else args[1]
            number = builder.bswap(number) if bits > 8 else number
            builder.store(number, builder.inttoptr(args[0], kind.as_pointer()), align=1)

        return types.void(types.int64, types.int64), generate

    return store


_put8, _put16, _put32, _put64 = map(_big_endian_store, (8, 16, 32, 64))


def _load(bits: int) -> Any:
    @intrinsic
    def load(_typing: Any, _address: Any) -> Any:
        def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
            number = builder.load(builder.inttoptr(args[0], ir.IntType(bits).as_pointer()))
            return builder.zext(number, ir.IntType(64)) if bits < 64 else number

        return types.int64(types.int64), generate

    return load


_get32, _get64 = map(_load, (32, 64))


@intrinsic
def _copy(_typing: Any, _target: Any, _source: Any, _count: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> None:
        target, source = (builder.inttoptr(address, cgutils.voidptr_t) for address in args[:2])
        cgutils.raw_memcpy(builder, target, source, args[2], 1)

    return types.void(types.int64, types.int64, types.int64), generate


@kernel
def _write_heads(offsets: Any, data: int, letter: int, width: int) -> None:
    for row in range(len(offsets) - 1):
        _put8(data + offsets[row], letter)
        _put32(data + offsets[row] + 1, offsets[row + 1] - offsets[row] - 1)
        if width:
            _put16(data + offsets[row] + 5, width)


@kernel
def _write_cells(places: Any, lengths: Any, starts: Any, data: int) -> None:
    for row in range(len(places)):
        length = max(lengths[row], 0)
        _put32(places[row], lengths[row])
        _copy(places[row] + 4, data + starts[row], length)
        places[row] += 4 + length


@kernel
def _write_arrays(
    places: Any, sizes: Any, counts: Any, oid: int, lengths: Any, starts: Any, data: int, width: int
) -> None:
    first = 0
    for row in range(len(places)):
        head, count = places[row] + 4, max(counts[row], 0)
        _put32(head - 4, sizes[row])
        places[row] = head + max(sizes[row], 0)
        if sizes[row] > 0:
            _put32(head, min(count, 1))  # dimensions
            _put32(head + 4, 0)  # whether it holds a NULL
            _put32(head + 8, oid)
        if count:
            _put32(head + 12, count)
            _put32(head + 16, 1)  # its first subscript
        at = head + _ARRAY_HEAD_BYTES
        for item in range(first, first + count):
            length = width if width else lengths[item]
            _put32(at, length)
            if width == 8:
                _put64(at + 4, _get64(data + 8 * item))
            elif width == 4:
                _put32(at + 4, _get32(data + 4 * item))
            elif length < 0:
                _put32(head + 4, 1)
            else:
                _copy(at + 4, data + starts[item], length)
            at += 4 + max(length, 0)
        first += count
