"""One client's messages after login: the simple and the extended query protocol."""

import contextlib
import select
import socket
import struct
import time
from collections.abc import Iterator

import duckdb

from duckmbe.server import parameters
from duckmbe.server.data_rows import Column, description, joined
from duckmbe.server.database import Database
from duckmbe.server.errors import FatalError, QueryError, malformed, translated
from duckmbe.server.statements import Portal, Runner, Statement
from duckmbe.server.tokens import parameter_numbers, split_statements
from duckmbe.server.types import SCALARS
from duckmbe.server.wire import Body, Wire, texts


class Session:
    def __init__(
        self, wire: Wire, database: Database, startup: dict[str, str], key: bytes, timeout: float
    ) -> None:
        self._wire, self._key, self._server_timeout = wire, key, timeout
        self._runner = Runner(database, startup, int.from_bytes(key[:4]))
        self._is_working = False
        self._deadline: float | None = None
        self._stop_reason: str | None = None
        self._running: Portal | None = None
        self._handlers = {
            b"Q": self._simple_query,
            b"P": self._parse,
            b"B": self._bind,
            b"D": self._describe,
            b"E": self._execute,
            b"C": self._close,
            b"H": lambda _body: wire.flush(),
            b"S": lambda _body: None,
        }

    def run(self) -> None:
        try:
            self._wire.send(b"K", self._key)
            self._ready()
            is_skipping = False  # after an error, until the next Sync
            while (message := self._wire.receive())[0] != b"X":
                kind, body = message
                if kind not in self._handlers:
                    raise malformed(f"the type {kind!r} is unknown")
                if not is_skipping:
                    is_skipping = not self._handle(kind, body)
                if kind == b"S" or kind == b"Q":
                    is_skipping = False
                    self._ready()
        finally:
            self._runner.end_transaction(with_held=True)
            self._runner.cursors.close()

    def stop(self, reason: str) -> None:
        """End the current statement, if there is one. Any thread may call this."""
        if self._is_working:
            self._stop_reason = self._stop_reason or reason
            self.watch()

    def watch(self) -> None:
        """Called every so often from another thread, as this one may be inside DuckDB."""
        if not self._is_working:
            return
        if (deadline := self._deadline) and time.monotonic() > deadline:
            self._stop_reason = self._stop_reason or "statement timeout"
        if _has_hung_up(self._wire.socket):
            self._stop_reason = "a lost connection"
        if self._stop_reason:
            running = self._running and self._running.result
            results = [portal.result for portal in list(self._runner.portals.values())]
            self._runner.cursors.interrupt(
                {r.cursor for r in results if r and r.cursor and r is not running}
            )

    def _handle(self, kind: bytes, body: Body) -> bool:
        try:
            with self._working():
                self._handlers[kind](body)
            return True
        except FatalError:
            raise
        except (QueryError, duckdb.Error) as failure:
            error = failure if isinstance(failure, QueryError) else translated(failure)
        self._wire.send_error(self._stopped() if self._stop_reason else error)
        self._wire.flush()
        if self._runner.status == b"T":
            self._runner.status = b"E"
        return False

    @contextlib.contextmanager
    def _working(self) -> Iterator[None]:
        self._stop_reason, self._is_working = None, True
        self._start_clock()
        try:
            yield
        finally:
            self._is_working, self._running = False, None

    def _start_clock(self) -> None:
        limits = [
            limit
            for limit in (self._runner.settings.timeout_seconds, self._server_timeout)
            if limit
        ]
        self._deadline = time.monotonic() + min(limits) if limits else None

    def _stopped(self) -> QueryError:
        return QueryError("57014", f"canceling statement due to {self._stop_reason}")

    def _ready(self) -> None:
        if self._runner.status == b"I":
            self._runner.end_transaction()
        for name, value in self._runner.settings.unreported().items():
            self._wire.send(b"S", texts(name, value))
        self._wire.send(b"Z", self._runner.status)
        self._wire.flush()

    def _simple_query(self, body: Body) -> None:
        for text in split_statements(body.text()) or [""]:
            self._start_clock()
            if numbers := parameter_numbers(text):
                raise QueryError("42P02", f"there is no parameter ${min(numbers)}")
            portal = self._runner.bind(text, {})
            self._runner.keep(self._runner.portals, "", portal)
            if portal.columns:
                self._wire.send(b"T", description(portal.columns))
            self._run(portal, None)

    def _parse(self, body: Body) -> None:
        name, (text, *more) = body.text(), split_statements(body.text()) or [""]
        oids = [body.int32() for _ in range(body.count())]
        if more:
            raise QueryError("42601", "a prepared statement cannot hold several commands")
        oids += [0] * (min(max(parameter_numbers(text), default=0), 0xFFFF) - len(oids))
        self._runner.keep(self._runner.statements, name, Statement(text, oids))
        self._wire.send(b"1")

    def _statement(self, name: str) -> Statement:
        if name not in self._runner.statements:
            raise QueryError("26000", f'prepared statement "{name}" does not exist')
        return self._runner.statements[name]

    def _bind(self, body: Body) -> None:
        name, statement = body.text(), self._statement(body.text())
        codes = [body.count() for _ in range(body.count())]
        data = [body.value() for _ in range(body.count())]
        result_codes = [body.count() for _ in range(body.count())]
        if len(data) != len(statement.oids):
            raise QueryError(
                "08P01", f"the statement has {len(statement.oids)} parameters, not {len(data)}"
            )
        values = map(parameters.parameter, statement.oids, _formats(codes, len(data)), data)
        portal = self._runner.bind(statement.text, dict(enumerate(values, start=1)))
        columns = statement.told if statement.told and portal.tag == "SELECT" else portal.columns
        formats = _formats(result_codes, len(columns)) if columns else []
        portal.columns = [
            c._replace(is_binary=f or c.is_binary) for c, f in zip(columns, formats, strict=True)
        ]
        self._runner.keep(self._runner.portals, name, portal)
        self._wire.send(b"2")

    def _describe(self, body: Body) -> None:
        kind, name = body.take(1), body.text()
        if kind == b"S":
            statement = self._statement(name)
            stand_ins = dict(enumerate(map(parameters.stand_in, statement.oids), start=1))
            columns = statement.told = list(
                map(_typed, self._runner.bind(statement.text, stand_ins).columns)
            )
            oids = [oid or SCALARS["text"].oid for oid in statement.oids]
            self._wire.send(b"t", struct.pack(f"!H{len(oids)}i", len(oids), *oids))
        else:
            columns = self._runner.portal(name).columns
        self._wire.send(*((b"T", description(columns)) if columns else (b"n", b"")))

    def _execute(self, body: Body) -> None:
        self._run(self._runner.portal(body.text()), max(body.int32(), 0) or None)

    def _close(self, body: Body) -> None:
        kind, name = body.take(1), body.text()
        if kind == b"S":
            self._runner.statements.pop(name, None)
        else:
            self._runner.close_portal(name)
        self._wire.send(b"3")

    def _run(self, portal: Portal, most: int | None) -> None:
        action, portal.action, self._running = portal.action, None, portal
        if action:
            action()
        if portal.result is None:
            self._wire.send(*((b"C", texts(portal.tag)) if portal.tag else (b"I", b"")))
            return
        count = 0
        for rows in portal.result.fetch(
            portal.columns, most if portal.most is None else portal.most
        ):
            if self._stop_reason:
                raise self._stopped()
            self._wire.write(joined(rows))
            count += len(rows)
        if portal.result.is_finished or portal.tag == "FETCH":
            has_count = portal.tag in ("SELECT", "FETCH")
            self._wire.send(b"C", texts(f"{portal.tag} {count}" if has_count else portal.tag))
        else:
            self._wire.send(b"s")


def _typed(column: Column) -> Column:
    return column._replace(duckdb_type="VARCHAR") if column.duckdb_type == '"NULL"' else column


def _formats(codes: list[int], count: int) -> list[bool]:
    """Whether each value is binary. No code means text, and one code counts for all."""
    if len(codes) not in (0, 1, count) or set(codes) - {0, 1}:
        raise QueryError("08P01", "the format codes do not fit the values")
    return [bool(code) for code in (codes if len(codes) == count else (codes or [0]) * count)]


def _has_hung_up(connection: socket.socket) -> bool:
    """Without reading: a message or the end of TLS may stand before the end of the stream."""
    try:
        if hasattr(select, "POLLRDHUP"):
            poll = select.poll()
            poll.register(connection, select.POLLRDHUP)
            return bool(poll.poll(0))
        is_readable = bool(select.select([connection], [], [], 0)[0])
        return is_readable and socket.socket.recv(connection, 1, socket.MSG_PEEK) in (b"", b"X")
    except (OSError, ValueError):
        return True
