"""Run a session's statements: queries, and the commands for settings, transactions and cursors."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import duckdb

from duckmbe.interface.quoting import literal
from duckmbe.server.commands import COMMANDS, hours_in, setting_name, unquoted
from duckmbe.server.copying import Copy, parse_copy
from duckmbe.server.cursors import Cursors
from duckmbe.server.data_rows import Column, duckdb_column
from duckmbe.server.database import Database
from duckmbe.server.errors import QueryError, translated
from duckmbe.server.portals import Portal, Result
from duckmbe.server.postgres.context import Context
from duckmbe.server.postgres.values import Parameter
from duckmbe.server.queries import Interpreter, Query
from duckmbe.server.settings import Settings

Parameters = Mapping[int, Parameter]

MAX_NAMED = 1000  # prepared statements, and portals
_MAX_DESCRIPTIONS, _LONGEST_REMEMBERED = 1000, 10_000
_WITH_QUERIES = ("declare", "explain", "copy")
_ENDS_TRANSACTION = re.compile(r"(commit|end|rollback|abort)\b", re.IGNORECASE)


@dataclass
class Statement:
    text: str
    parameters: list[Parameter]  # without values
    told: list[Column] | None = None  # the columns that the client was told of


class Runner:
    def __init__(self, database: Database, startup: dict[str, str], process_id: int) -> None:
        self._database, self._process_id = database, process_id
        self.settings = Settings(startup, database.dialect)
        self.cursors = Cursors(database, self.settings)
        self.statements: dict[str, Statement] = {}
        self.portals: dict[str, Portal] = {}
        self.status = b"I"  # idle, in a transaction (T), or in a failed one (E)
        self._interpreter = Interpreter(self.cursors, database.guard)
        self._is_describing = False

    def bind(self, text: str, values: Parameters, is_described: bool = False) -> Portal:
        """Nothing happens until the portal is run. Parameters of no type are given one."""
        if self.status == b"E" and not _ENDS_TRANSACTION.match(text):
            raise QueryError("25P02", "the transaction has failed. Send ROLLBACK.")
        self._is_describing = is_described
        for name, pattern in COMMANDS.items():
            if found := pattern.fullmatch(text):
                command: Callable[..., Portal] = getattr(self, f"_{name}")
                return command(*found.groups(), *[values] * (name in _WITH_QUERIES))
        return self._query(text, values) if text else Portal("")

    def keep(self, registry: dict[str, Any], name: str, thing: Statement | Portal) -> None:
        if name and name in registry:
            raise QueryError(
                "42P05" if registry is self.statements else "42P03", f'"{name}" already exists'
            )
        if name and len(registry) >= MAX_NAMED:
            raise QueryError("54000", f"a session may keep {MAX_NAMED} of these. Close some.")
        if registry is self.portals:
            self.close_portal(name)
        registry[name] = thing

    def portal(self, name: str) -> Portal:
        if name not in self.portals:
            raise QueryError("34000", f'portal "{name}" does not exist')
        return self.portals[name]

    def close_portal(self, name: str) -> None:
        portal = self.portals.pop(name, None)
        if portal and portal.result and portal.tag != "FETCH":
            portal.result.close()

    def end_transaction(self, with_held: bool = False) -> None:
        for name in [name for name, p in self.portals.items() if with_held or not p.is_held]:
            self.close_portal(name)
        self.settings.end_transaction()
        self.status = b"I"

    def _describe(self, sql: str) -> list[tuple[str, str]]:
        key, known = (self.settings.values["search_path"], sql), self._database.descriptions
        try:
            columns = known.get(key) or self._interpreter.described(sql)
        except duckdb.Error as failure:
            raise translated(failure) from None
        if len(known) >= _MAX_DESCRIPTIONS:
            known.clear()
        if sum(map(len, key)) <= _LONGEST_REMEMBERED:
            known[key] = columns
        return columns

    def _understand(self, text: str, values: Parameters) -> tuple[Query, Context]:
        context = Context(
            self._database.catalog, self.settings, self._process_id, values, self._describe
        )
        return self._interpreter.understand(context, text, self._is_describing), context

    def _query(self, text: str, values: Parameters) -> Portal:
        (sql, columns), context = self._understand(text, values)

        def apply_changes() -> None:
            for change in context.changes:
                self._change(*change)

        return Portal("SELECT", columns, Result(self.cursors, sql), action=apply_changes)

    def _texts(self, tag: str, names: list[str], rows: list[list[str]]) -> Portal:
        written = ", ".join(f"({', '.join(map(literal, row))})" for row in rows)
        return Portal(
            tag, list(map(duckdb_column, names)), Result(self.cursors, f"VALUES {written}")
        )

    def _explain(self, text: str, values: Parameters) -> Portal:
        (sql, _), _ = self._understand(text, values)
        with self.cursors.borrowed() as cursor:
            plan = cursor.execute(f"EXPLAIN FROM ({sql}\n)").fetchall()[-1][1]
        return self._texts("EXPLAIN", ["QUERY PLAN"], [[line] for line in plan.split("\n")])

    def _copy(self, text: str, values: Parameters) -> Portal:
        query, options = parse_copy(text)
        portal = self._query(query, values)
        return replace(portal, tag="COPY", columns=[], copy=Copy(portal.columns, options))

    def _begin(self) -> Portal:
        return Portal("BEGIN", action=lambda: setattr(self, "status", b"T"))

    def _savepoint(self, word: str, _name: str) -> Portal:
        if self.status == b"I":
            return Portal(word.split()[0].upper())
        return Portal(word.split()[0].upper(), action=lambda: setattr(self, "status", b"T"))

    def _end(self, word: str) -> Portal:
        is_commit = word.lower() in ("commit", "end") and self.status != b"E"
        return Portal("COMMIT" if is_commit else "ROLLBACK", action=self.end_transaction)

    def _ignore(self, word: str) -> Portal:
        return Portal(word.upper())

    def _set(self, local: str | None, name: str, text: str) -> Portal:
        parts = re.findall(r"'((?:[^']|'')*)'|([^,\s]+)", text)
        value = ", ".join(bare or quoted.replace("''", "'") for quoted, bare in parts)
        value = "none" if text.lower() == "none" else value.strip('"') if len(parts) == 1 else value
        wanted = None if text.lower() in ("default", "local") else value
        name = setting_name(name)
        if name.lower() == "time zone" and (span := re.match(r"(?i)interval\s*'(.*)'", text)):
            wanted = str(hours_in(span[1]))
        return Portal("SET", action=lambda: self._change(name, wanted, bool(local)))

    def _change(self, name: str, value: str | None, is_local: bool = False) -> None:
        before = dict(self.settings.values)
        self.settings.set(name, value, is_local)
        try:
            with self.cursors.borrowed():  # DuckDB is the judge of time zones
                pass
        except (duckdb.Error, QueryError):
            self.settings.values = before
            raise

    def _reset(self, name: str) -> Portal:
        is_all = name.lower() == "all"
        return Portal(
            "RESET",
            action=self.settings.reset
            if is_all
            else lambda: self._change(setting_name(name), None),
        )

    def _show(self, name: str) -> Portal:
        if name.lower() == "all":
            rows = [[name, value, ""] for name, value in self.settings.values.items()]
            return self._texts("SHOW", ["name", "setting", "description"], rows)
        name, value = self.settings.get(setting_name(name))
        return self._texts("SHOW", [name], [[value]])

    def _discard(self) -> Portal:
        def discard() -> None:
            self.end_transaction(with_held=True)
            self.statements.clear()
            self.settings.reset()

        return Portal("DISCARD ALL", action=discard)

    def _deallocate(self, name: str) -> Portal:
        if name.lower() == "all":
            return Portal("DEALLOCATE ALL", action=self.statements.clear)
        return Portal("DEALLOCATE", action=lambda: self.statements.pop(unquoted(name), None))

    def _declare(
        self, name: str, kind: str, hold: str | None, text: str, values: Parameters
    ) -> Portal:
        portal = self._query(text, values)
        portal.columns = [
            column._replace(is_binary="binary" in kind.lower()) for column in portal.columns
        ]
        portal.is_held = bool(hold)
        return Portal(
            "DECLARE CURSOR", action=lambda: self.keep(self.portals, unquoted(name), portal)
        )

    def _fetch(self, count: str | None, name: str) -> Portal:
        source = self.portal(unquoted(name))
        most = None if (count or "").lower() == "all" else int(count or 1)
        return Portal("FETCH", source.columns, source.result, most)

    def _close(self, name: str) -> Portal:
        def close() -> None:
            for other in list(self.portals) if name.lower() == "all" else [unquoted(name)]:
                self.close_portal(other)

        return Portal("CLOSE CURSOR", action=close)
