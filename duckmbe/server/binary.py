"""Results in the protocol's binary format, a whole column at a time."""

import struct

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from duckmbe.server.packing import Arrays, Cells
from duckmbe.server.postgres.texts import text_sql
from duckmbe.server.types import NUMERIC, OID, REFERENCES, PgType
from duckmbe.udfs.arrow import to_numpy

NEGATIVE = 0x4000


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
    """What `field` takes."""
    if kind.element and _PLAIN.get(kind.element.name, "").endswith(kind.element.name):
        return f"{column}::{kind.storage}"
    if kind.element:
        return f"list_transform({column}, lambda item: {plain_sql(kind.element, 'item', scale)})"
    if kind.name in _PLAIN:
        return _PLAIN[kind.name].format(column)
    return text_sql(kind, column, scale)


def field(kind: PgType, values: pa.Array) -> Cells | Arrays:
    if not kind.element:
        return _cells(kind, values)
    counts = to_numpy(pc.list_value_length(values).cast(pa.int64()).fill_null(-1)).copy()
    items = values.flatten()
    is_plain = pa.types.is_primitive(items.type) and items.type.byte_width >= 4
    held = _native(items) if is_plain and not items.null_count else _cells(kind.element, items)
    return Arrays(counts, held, kind.element.oid)


def _cells(kind: PgType, values: pa.Array) -> Cells:
    if kind is NUMERIC:
        distinct = values.dictionary_encode()
        numerics = map(_numeric, distinct.dictionary.to_pylist())
        values = pa.array(numerics, pa.large_binary()).take(distinct.indices)
    if pa.types.is_struct(values.type) or pa.types.is_primitive(values.type):
        parts = values.flatten() if pa.types.is_struct(values.type) else [values]
        columns = [_native(part).byteswap()[:, None].view(np.uint8) for part in parts]
        table = np.hstack(columns)
        offsets, data = np.arange(len(table) + 1) * table.shape[1], pa.py_buffer(table)
    else:
        values = values.cast(pa.large_binary())
        _, marks, data = values.buffers()
        offsets = np.frombuffer(marks, np.int64, values.offset + len(values) + 1)[values.offset :]
    lengths = np.diff(offsets)
    if values.null_count:
        lengths[values.is_null().to_numpy(zero_copy_only=False)] = -1
    return Cells(lengths, offsets.copy(), data or pa.py_buffer(b""))


def _native(values: pa.Array) -> np.ndarray:
    return to_numpy(values, f"i{values.type.byte_width}")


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
