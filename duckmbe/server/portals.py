"""A statement with its parameters bound, and its result as far as it has been read."""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import duckdb
import pyarrow as pa
from duckdb import DuckDBPyConnection

from duckmbe.server.copying import Copy
from duckmbe.server.cursors import Cursors
from duckmbe.server.data_rows import Column, Rows, joined
from duckmbe.server.errors import translated
from duckmbe.server.wire import message, texts

_BATCH_ROWS = 8192


class Result:
    """Nothing runs until the first rows are asked for."""

    def __init__(self, cursors: Cursors, query: str) -> None:
        self._cursors, self._query = cursors, query
        self.cursor: DuckDBPyConnection | None = None
        self._reader: pa.RecordBatchReader | None = None
        self._waiting: pa.Array | None = None
        self.is_finished = False

    def fetch(self, form: Rows | Copy, most: int | None) -> Iterator[pa.Array]:
        """Runs of messages, one a row."""
        while most != 0 and not self.is_finished:
            rows = self._next_batch(form) if self._waiting is None else self._waiting
            if rows is None:
                return
            taken = rows[:most]
            self._waiting = rows[len(taken) :] if len(taken) < len(rows) else None
            most = None if most is None else most - len(taken)
            if len(taken):
                yield taken

    def copied(self, copy: Copy) -> Iterator[bytes | memoryview]:
        """All the messages that answer a COPY."""
        yield message(b"H", copy.response())
        if header := copy.header_sql():
            with self._cursors.borrowed() as cursor:
                [(line,)] = cursor.execute(f"SELECT {header}").fetchall()
            yield message(b"d", line.encode())
        count, opening = 0, copy.opening
        for rows in self.fetch(copy, None):
            count += len(rows)
            if opening:
                yield message(b"d", opening + bytes(joined(rows[:1])[5:]))
                rows, opening = rows[1:], b""
            yield joined(rows)
        if copy.ending:
            yield message(b"d", opening + copy.ending)
        yield message(b"c") + message(b"C", texts(f"COPY {count}"))

    def close(self, is_unfinished: bool = True) -> None:
        cursor, self.cursor, self.is_finished = self.cursor, None, True
        if cursor is not None:
            self._cursors.give_back(cursor, is_unfinished)
        self._reader = self._waiting = None

    def _next_batch(self, form: Rows | Copy) -> pa.Array | None:
        try:
            self._reader = self._reader or self._start(form)
            with contextlib.suppress(StopIteration):
                return form.messages(self._reader.read_next_batch())
        except (duckdb.Error, OSError) as failure:
            self.close()
            raise translated(failure) from None
        self.close(is_unfinished=False)
        return None

    def _start(self, form: Rows | Copy) -> pa.RecordBatchReader:
        self.cursor = self._cursors.take()
        names = [f"c{place}" for place in range(len(form.columns))]
        cells = (f"{cell} AS out{place}" for place, cell in enumerate(form.cells(names)))
        query = f"SELECT {', '.join(cells)} FROM ({self._query}\n) result({', '.join(names)})"
        return self.cursor.sql(query).to_arrow_reader(_BATCH_ROWS)


@dataclass
class Portal:
    tag: str
    columns: list[Column] = field(default_factory=list)
    result: Result | None = None
    most: int | None = None  # rows that a FETCH takes
    action: Callable[[], object] | None = None
    is_held: bool = False  # outlives its transaction
    copy: Copy | None = None
