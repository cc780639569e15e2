"""A statement with its parameters bound, and its result as far as it has been read."""

import contextlib
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

import duckdb
import pyarrow as pa
from duckdb import DuckDBPyConnection

from duckmbe.server.cursors import Cursors
from duckmbe.server.data_rows import Column, messages
from duckmbe.server.errors import translated
from duckmbe.server.tokens import parameter_numbers

_BATCH_ROWS = 8192

# The way that it suggests would run a query with parameters to its end before the first row.
warnings.filterwarnings("ignore", "Arrow output on a DB-API result", module=__name__)


def bound(query: str, values: Mapping[int, Any]) -> dict[str, Any] | None:
    return {str(number): values.get(number) for number in parameter_numbers(query)} or None


class Result:
    """Nothing runs until the first rows are asked for."""

    def __init__(self, cursors: Cursors, query: str, values: Mapping[int, Any]) -> None:
        self._cursors, self._query, self._values = cursors, query, values
        self.cursor: DuckDBPyConnection | None = None
        self._reader: pa.RecordBatchReader | None = None
        self._waiting: pa.Array | None = None
        self.is_finished = False

    def fetch(self, columns: list[Column], most: int | None) -> Iterator[pa.Array]:
        """Runs of messages, one a row."""
        while most != 0 and not self.is_finished:
            rows = self._next_batch(columns) if self._waiting is None else self._waiting
            if rows is None:
                return
            taken = rows[:most]
            self._waiting = rows[len(taken) :] if len(taken) < len(rows) else None
            most = None if most is None else most - len(taken)
            if len(taken):
                yield taken

    def close(self, is_unfinished: bool = True) -> None:
        cursor, self.cursor, self.is_finished = self.cursor, None, True
        if cursor is not None:
            self._cursors.give_back(cursor, is_unfinished)
        self._reader = self._waiting = None

    def _next_batch(self, columns: list[Column]) -> pa.Array | None:
        try:
            self._reader = self._reader or self._start(columns)
            with contextlib.suppress(StopIteration):
                return messages(columns, self._reader.read_next_batch())
        except (duckdb.Error, OSError) as failure:
            self.close()
            raise translated(failure) from None
        self.close(is_unfinished=False)
        return None

    def _start(self, columns: list[Column]) -> pa.RecordBatchReader:
        self.cursor = self._cursors.take()
        names = [f"c{place}" for place in range(len(columns))]
        # The casts hold the result to the types that the client was told.
        cells = [
            column.sql(name if column.duckdb_type == '"NULL"' else f"{name}::{column.duckdb_type}")
            for name, column in zip(names, columns, strict=True)
        ]
        query = f"SELECT {', '.join(cells)} FROM ({self._query}\n) result({', '.join(names)})"
        if values := bound(self._query, self._values):
            return self.cursor.execute(query, values).to_arrow_reader(_BATCH_ROWS)
        return self.cursor.sql(query).to_arrow_reader(_BATCH_ROWS)
