"""Result columns, and whole batches of messages. DuckDB and Arrow do the per-cell work."""

import struct
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from duckmbe.server import binary, packing
from duckmbe.server.errors import QueryError
from duckmbe.server.postgres.scopes import from_duckdb
from duckmbe.server.postgres.texts import text_sql
from duckmbe.server.postgres.values import WIDE_SCALE, Value, stored
from duckmbe.server.types import INTEGERS, NUMERIC, TEXT
from duckmbe.server.wire import texts

CELL = "{0}"


class Column(NamedTuple):
    name: str
    value: Value  # its SQL reads the query's own column, which stands there as CELL
    is_binary: bool = False

    def sql(self, source: str) -> str:
        """The expression that prepares this column for `messages`."""
        write = binary.plain_sql if self.is_binary else text_sql
        return write(self.value.kind, self.value.sql.replace(CELL, source), self.value.scale)

    def held_to(self, told: "Column") -> "Column":
        """With the type that the client was told of, before the parameters had values."""
        value, kind = self.value, told.value.kind
        if value.kind == kind:
            return self._replace(name=told.name)
        if kind.category == "S":
            return Column(told.name, Value(text_sql(value.kind, value.sql, value.scale), kind))
        if kind in INTEGERS and value.kind not in INTEGERS and not value.is_null:
            raise QueryError(
                "42804", f'"{told.name}" was described as {kind.sql_name}. Cast its parameters.'
            )
        return Column(told.name, stored(value.sql, kind, WIDE_SCALE * (kind is NUMERIC)))


def duckdb_column(name: str, duckdb_type: str = "VARCHAR") -> Column:
    if duckdb_type == '"NULL"':
        return Column(name, replace(stored(CELL, TEXT), is_null=True))
    value = from_duckdb(CELL, duckdb_type)
    if NUMERIC in (value.kind, value.kind.element):  # its text has every digit
        value = replace(value, sql=value.sql if value.scale else CELL, scale=0)
    return Column(name, value)


def description(columns: list[Column]) -> bytes:
    fields = [
        texts(name)
        + struct.pack("!ihihih", 0, 0, value.kind.oid, value.kind.size, value.modifier, is_binary)
        for name, value, is_binary in columns
    ]
    return struct.pack("!h", len(columns)) + b"".join(fields)


class Rows(NamedTuple):
    """How a result is written: as the fields of DataRow messages, or of binary COPY."""

    columns: list[Column]
    letter: bytes = b"D"

    def cells(self, sources: list[str]) -> list[str]:
        return [column.sql(source) for column, source in zip(self.columns, sources, strict=True)]

    def messages(self, batch: pa.RecordBatch) -> pa.Array:
        """A whole message for each row."""
        kinds = (column.value.kind if column.is_binary else TEXT for column in self.columns)
        return packing.messages(self.letter, list(map(binary.field, kinds, batch.columns)))


def joined(rows: pa.Array) -> memoryview:
    offsets = np.frombuffer(rows.buffers()[1], np.int64)
    return memoryview(rows.buffers()[2])[offsets[rows.offset] : offsets[rows.offset + len(rows)]]
