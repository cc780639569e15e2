"""Results in the protocol's binary format, a whole column at a time."""

import struct

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from duckmbe.server.postgres.texts import text_sql
from duckmbe.server.types import NUMERIC, OID, REFERENCES, PgType
from duckmbe.udfs.arrow import to_numpy

NEGATIVE = 0x4000
_NOTHING = pa.scalar(b"", pa.large_binary())
_ARRAY_HEAD = np.dtype([(name, ">i4") for name in ("rank", "has_null", "oid", "length", "low")])


def _since_epoch(count: str, bits: int) -> str:
    largest = 2 ** (bits - 1) - 1
    infinite = f"if({{0}}::VARCHAR = 'infinity', {largest}, -{largest} - 1)"
    return f"if(NOT isfinite({{0}}), {infinite}, {count})::INT{bits // 8}"


_MICROSECONDS = _since_epoch("epoch_us({0}) - 946684800000000", 64)
# SQL that turns a column, {0}, into numbers or bytes. Every other type goes as its text.
_PLAIN = {
    "bool": "{0}::TINYINT",
    **{name: f"{{0}}::{name}" for name in ("int2", "int4", "int8", "float4", "float8")},
    **{kind.name: "{0}::UINTEGER" for kind in (OID, *REFERENCES)},
    "bytea": "{0}",
    "uuid": "{0}::BLOB",
    "jsonb": "chr(1) || {0}::VARCHAR",
    "char": "if({0} = '', chr(0), {0})",
    "date": _since_epoch("{0} - DATE '2000-01-01'", 32),
    "time": "epoch_us({0})",
    "timestamp": _MICROSECONDS,
    "timestamptz": _MICROSECONDS,
    "interval": (
        "if({0} IS NULL, NULL, {{'time': (hour({0}) * 60 + minute({0})) * 60000000"
        " + microsecond({0}), 'days': day({0})::INT,"
        " 'months': (year({0}) * 12 + month({0}))::INT}})"
    ),
}


def plain_sql(kind: PgType, column: str, scale: int) -> str:
    """What `packed` takes."""
    if kind.element and _PLAIN.get(kind.element.name, "").endswith(kind.element.name):
        return f"{column}::{kind.storage}"
    if kind.element:
        return f"list_transform({column}, lambda item: {plain_sql(kind.element, 'item', scale)})"
    if kind.name in _PLAIN:
        return _PLAIN[kind.name].format(column)
    return text_sql(kind, column, scale)


def packed(kind: PgType, values: pa.Array) -> pa.Array:
    """As bytes, with NULLs kept."""
    if kind.element:
        return _with_nulls_of(values, _arrays(kind.element, values))
    if kind is NUMERIC:
        distinct = values.dictionary_encode()
        cells = map(_numeric, distinct.dictionary.to_pylist())
        return pa.array(cells, pa.large_binary()).take(distinct.indices)
    if pa.types.is_struct(values.type):
        return _with_nulls_of(values, concatenated(*(_numbers(part) for part in values.flatten())))
    if pa.types.is_primitive(values.type):
        return _with_nulls_of(values, _numbers(values))
    return values.cast(pa.large_binary())


def concatenated(*parts: pa.Array | bytes) -> pa.Array:
    """Row by row. A NULL adds nothing."""
    columns = (pa.scalar(p, pa.large_binary()) if isinstance(p, bytes) else p for p in parts)
    return pc.binary_join_element_wise(*columns, _NOTHING, null_handling="replace")


def lengths_of(cells: pa.Array) -> np.ndarray:
    """-1 for NULL."""
    lengths = pc.binary_length(cells)
    return to_numpy(lengths.fill_null(-1) if cells.null_count else lengths)


def int32s(numbers: np.ndarray) -> pa.Array:
    return _records(numbers.astype(">i4"))


def _records(table: np.ndarray) -> pa.Array:
    return _cut(pa.py_buffer(table.view(np.uint8)), np.arange(len(table) + 1) * table.itemsize)


def _cut(data: pa.Buffer, offsets: np.ndarray) -> pa.Array:
    buffers = [None, pa.py_buffer(offsets.astype(np.int64, copy=False)), data]
    return pa.Array.from_buffers(pa.large_binary(), len(offsets) - 1, buffers)


def _native(values: pa.Array) -> np.ndarray:
    return to_numpy(values, f"i{values.type.byte_width}")


def _numbers(values: pa.Array) -> pa.Array:
    return _records(_native(values).byteswap())


def _with_nulls_of(values: pa.Array, cells: pa.Array) -> pa.Array:
    return pc.if_else(values.is_valid(), cells, None) if values.null_count else cells


def _arrays(element: PgType, lists: pa.Array) -> pa.Array:
    counts = to_numpy(pc.list_value_length(lists).fill_null(0).cast(pa.int64()))
    ends = np.concatenate([[0], np.cumsum(counts)])
    items = lists.flatten()
    heads = np.zeros(len(lists), _ARRAY_HEAD)
    heads["rank"], heads["oid"], heads["length"], heads["low"] = counts > 0, element.oid, counts, 1
    if pa.types.is_primitive(items.type) and not items.null_count:
        width = items.type.byte_width
        table = np.empty(len(items), [("length", ">i4"), ("value", f">i{width}")])
        table["length"], table["value"] = width, _native(items)
        bodies = _cut(pa.py_buffer(table.view(np.uint8)), ends * table.itemsize)
    else:
        cells = packed(element, items)
        lengths = lengths_of(cells)
        heads["has_null"] = np.diff(np.concatenate([[0], np.cumsum(lengths < 0)])[ends]) > 0
        joined = concatenated(int32s(lengths), cells)
        bodies = _cut(joined.buffers()[2], np.frombuffer(joined.buffers()[1], np.int64)[ends])
    arrays = concatenated(_records(heads), bodies)
    if counts.all():
        return arrays
    empty = pa.scalar(struct.pack("!iiI", 0, 0, element.oid), pa.large_binary())
    return pc.if_else(pa.array(counts > 0), arrays, empty)


def _numeric(text: str) -> bytes:
    """Digits in base 10,000, counted from the decimal point."""
    whole, _, fraction = text.lstrip("-").partition(".")
    padded = "0" * (-len(whole) % 4) + whole + fraction + "0" * (-len(fraction) % 4)
    digits = [int(padded[at : at + 4]) for at in range(0, len(padded), 4)]
    weight = (len(whole) + 3) // 4 - 1
    while digits and not digits[0]:
        digits, weight = digits[1:], weight - 1
    while digits and not digits[-1]:
        digits.pop()
    sign = NEGATIVE * text.startswith("-")
    return struct.pack(
        f"!hhHh{len(digits)}h", len(digits), weight * bool(digits), sign, len(fraction), *digits
    )
