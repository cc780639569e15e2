"""Result columns, and whole batches of DataRow messages. DuckDB and Arrow do the per-cell work."""

import struct
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from duckmbe.server import binary
from duckmbe.server.types import PgType, modifier_for, type_for
from duckmbe.server.wire import texts
from duckmbe.udfs.arrow import from_numpy

_FLOAT = (
    "CASE WHEN isnan({0}) THEN 'NaN' WHEN isinf({0}) THEN if({0} > 0, 'Infinity', '-Infinity')"
    " ELSE {0}::VARCHAR END"
)
_DATED = r"regexp_replace({0}::VARCHAR, ' \(BC\)(.*)', '\1 BC')"
_AS_TEXT = {
    "bool": "left({0}::VARCHAR, 1)",
    "bytea": r"'\x' || lower(hex({0}))",
    "float4": _FLOAT,
    "float8": _FLOAT,
    "date": _DATED,
    "timestamp": _DATED,
    "timestamptz": _DATED,
    "interval": "replace({0}::VARCHAR, 'month', 'mon')",
    "json": "to_json({0})::VARCHAR",
}
_ARRAY_ITEM = (
    r"""CASE WHEN item IS NULL THEN 'NULL' WHEN regexp_matches(item, '(?i)^(null)?$|[\s"\\,{}]')"""
    r""" THEN '"' || replace(replace(item, '\', '\\'), '"', '\"') || '"' ELSE item END"""
)


class Column(NamedTuple):
    name: str
    duckdb_type: str
    is_binary: bool = False

    @property
    def kind(self) -> PgType:
        return type_for(self.duckdb_type)

    def sql(self, value: str) -> str:
        """The expression that prepares this column for `messages`."""
        kind = self.kind
        if self.is_binary:
            return binary.plain_sql(kind, value)
        if not kind.element:
            return _as_text(kind, value)
        if kind.element.name in ("int2", "int4", "int8"):  # the fastest way that DuckDB has
            braced = f"replace(replace(to_json({value})::VARCHAR, '[', '{{'), ']', '}}')"
            return f"replace({braced}, 'null', 'NULL')"
        items = f"list_transform({value}, lambda item: {_as_text(kind.element, 'item')})"
        quoted = f"list_transform({items}, lambda item: {_ARRAY_ITEM})"
        return f"'{{' || array_to_string({quoted}, ',') || '}}'"


def _as_text(kind: PgType, value: str) -> str:
    return _AS_TEXT.get(kind.name, "{0}::VARCHAR").format(value)


def description(columns: list[Column]) -> bytes:
    fields = [
        texts(column.name)
        + struct.pack(
            "!ihihih",
            0,
            0,
            column.kind.oid,
            column.kind.size,
            modifier_for(column.duckdb_type),
            column.is_binary,
        )
        for column in columns
    ]
    return struct.pack("!h", len(columns)) + b"".join(fields)


def messages(columns: list[Column], batch: pa.RecordBatch) -> pa.Array:
    """A whole message for each row."""
    parts, total = [], np.full(len(batch), 6, np.int64)
    for column, values in zip(columns, batch.columns, strict=True):
        if column.is_binary:
            kind = column.kind
            packed = [None if v is None else binary.pack(kind, v) for v in values.to_pylist()]
            values = pa.array(packed, pa.large_binary())
        values = values.cast(pa.large_binary())
        lengths = pc.binary_length(values).fill_null(-1).to_numpy()
        total += 4 + np.maximum(lengths, 0)
        parts += [_big_endian(lengths), values]
    kind_of_message, width, nothing = (
        pa.scalar(data, pa.large_binary()) for data in (b"D", struct.pack("!h", len(columns)), b"")
    )
    return pc.binary_join_element_wise(
        kind_of_message, _big_endian(total), width, *parts, nothing, null_handling="replace"
    )


def joined(rows: pa.Array) -> memoryview:
    offsets = np.frombuffer(rows.buffers()[1], np.int64)
    return memoryview(rows.buffers()[2])[offsets[rows.offset] : offsets[rows.offset + len(rows)]]


def _big_endian(numbers: np.ndarray) -> pa.Array:
    return from_numpy(numbers.astype(">i4").view(np.int32), pa.binary(4)).cast(pa.large_binary())
