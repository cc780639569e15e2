"""One session's DuckDB cursors. Each open result needs one of its own."""

import contextlib
from collections.abc import Iterator

import duckdb
from duckdb import DuckDBPyConnection

from duckmbe.interface.quoting import identifier, literal
from duckmbe.server.database import Database
from duckmbe.server.errors import QueryError
from duckmbe.server.postgres import zones
from duckmbe.server.settings import Settings
from duckmbe.udfs.owners import free_connection

MAX_OPEN_RESULTS = 16


class Cursors:
    def __init__(self, database: Database, settings: Settings) -> None:
        self._database, self._settings = database, settings
        self._idle: list[DuckDBPyConnection] = []
        self._applied: dict[DuckDBPyConnection, str] = {}

    def take(self) -> DuckDBPyConnection:
        """With the session's settings, and inside a transaction that cannot write."""
        if not self._idle and len(self._applied) >= MAX_OPEN_RESULTS:
            raise QueryError("54000", f"{MAX_OPEN_RESULTS} results are open. Close some of them.")
        wanted = self._setup()
        cursor = self._idle.pop() if self._idle else self._database.cursor()
        try:
            if self._applied.setdefault(cursor, "") != wanted:
                cursor.execute(wanted)
                self._applied[cursor] = wanted
            return cursor.execute("BEGIN TRANSACTION READ ONLY")
        except BaseException:
            self._discard(cursor)
            raise

    def give_back(self, cursor: DuckDBPyConnection, is_unfinished: bool = False) -> None:
        if is_unfinished:  # else DuckDB would wait for a search that may never end
            cursor.interrupt()
            free_connection(cursor)
        try:
            cursor.execute("ROLLBACK")
            self._idle.append(cursor)
        except duckdb.Error:
            self._discard(cursor)

    @contextlib.contextmanager
    def borrowed(self) -> Iterator[DuckDBPyConnection]:
        cursor = self.take()
        try:
            yield cursor
        finally:
            self.give_back(cursor)

    def interrupt(self, spared: set[DuckDBPyConnection]) -> None:
        """Any thread may call this."""
        for cursor in self._applied.copy().keys() - spared:
            with contextlib.suppress(duckdb.ConnectionException):
                cursor.interrupt()

    def close(self) -> None:
        for cursor in list(self._applied):
            self._discard(cursor)

    def _discard(self, cursor: DuckDBPyConnection) -> None:
        del self._applied[cursor]
        cursor.close()

    def _setup(self) -> str:
        database = identifier(self._database.name)
        schemas = self._database.catalog.existing(self._settings.search_path)
        path = ",".join(f"{database}.{identifier(schema)}" for schema in schemas)
        zone = literal(zones.for_duckdb(self._settings.values["TimeZone"]))
        return f"SET SESSION TimeZone = {zone}; SET search_path = {literal(path)}"
