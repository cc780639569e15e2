"""One client's messages after login: the simple and the extended query protocol."""

import contextlib
import struct
import sys
import time
import traceback
from collections.abc import Iterator
from dataclasses import replace

import duckdb

from duckmbe.server.data_rows import Column, Rows, description, joined
from duckmbe.server.database import Database
from duckmbe.server.errors import FatalError, QueryError, malformed, translated
from duckmbe.server.parameters import declared, formats, parameter_text
from duckmbe.server.portals import Portal
from duckmbe.server.statements import Runner, Statement
from duckmbe.server.tokens import parameter_numbers, split_statements
from duckmbe.server.types import TEXT, UNKNOWN
from duckmbe.server.wire import Body, Hangup, Wire, texts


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
        if self._wire.has_hung_up():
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
        except (FatalError, Hangup):
            raise
        except (QueryError, duckdb.Error) as failure:
            error = failure if isinstance(failure, QueryError) else translated(failure)
        except RecursionError:
            error = QueryError("54001", "the statement is too deeply nested. Split it up.")
        except Exception:
            traceback.print_exc(file=sys.stderr)
            error = QueryError("XX000", "internal error; see the server's log")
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
        self._runner.keep(self._runner.statements, name, Statement(text, [*map(declared, oids)]))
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
        if len(data) != (count := len(statement.parameters)):
            raise QueryError("08P01", f"the statement has {count} parameters, not {len(data)}")
        are_binary = formats(codes, count)
        pairs = list(zip(statement.parameters, are_binary, strict=True))
        if statement.told is None and any(p.kind is UNKNOWN and binary for p, binary in pairs):
            self._settle(statement)
        values = [
            replace(parameter, text=parameter_text(parameter.kind, is_binary, given))
            for (parameter, is_binary), given in zip(pairs, data, strict=True)
        ]
        portal = self._runner.bind(statement.text, dict(enumerate(values, start=1)))
        columns = portal.columns
        if statement.told and portal.tag == "SELECT":
            if len(columns) != len(statement.told):
                raise QueryError("0A000", "cached plan must not change result type")
            columns = list(map(Column.held_to, columns, statement.told))
        portal.columns = [
            column._replace(is_binary=is_binary or column.is_binary)
            for column, is_binary in zip(
                columns, formats(result_codes, len(columns)) if columns else [], strict=True
            )
        ]
        self._runner.keep(self._runner.portals, name, portal)
        self._wire.send(b"2")

    def _settle(self, statement: Statement) -> list[Column]:
        """Give its parameters their types, and find its columns."""
        parameters = dict(enumerate(statement.parameters, start=1))
        return self._runner.bind(statement.text, parameters, is_described=True).columns

    def _describe(self, body: Body) -> None:
        kind, name = body.take(1), body.text()
        if kind == b"S":
            statement = self._statement(name)
            columns = statement.told = self._settle(statement)
            if statement.parameters:  # a numeric's scale will follow their values
                columns = [c._replace(value=replace(c.value, modifier=-1)) for c in columns]
            oids = [(TEXT if p.kind is UNKNOWN else p.kind).oid for p in statement.parameters]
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
        if portal.copy:
            for messages in portal.result.copied(portal.copy):
                self._write(messages)
            return
        count = 0
        most = most if portal.most is None else portal.most
        for rows in portal.result.fetch(Rows(portal.columns), most):
            self._write(joined(rows))
            count += len(rows)
        if portal.result.is_finished or portal.tag == "FETCH":
            has_count = portal.tag in ("SELECT", "FETCH")
            self._wire.send(b"C", texts(f"{portal.tag} {count}" if has_count else portal.tag))
        else:
            self._wire.send(b"s")

    def _write(self, messages: bytes | memoryview) -> None:
        if self._stop_reason:
            raise self._stopped()
        self._wire.write(messages)
