"""Run a session's statements: queries, and the commands for settings, transactions and cursors."""

import functools
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import duckdb

from duckmbe.interface.quoting import literal
from duckmbe.server.copying import Copy, parse_copy
from duckmbe.server.cursors import Cursors
from duckmbe.server.data_rows import Column, duckdb_column
from duckmbe.server.database import Database
from duckmbe.server.errors import QueryError, translated
from duckmbe.server.portals import Portal, Result
from duckmbe.server.postgres.constants import normal_text
from duckmbe.server.postgres.context import Context
from duckmbe.server.postgres.values import Parameter
from duckmbe.server.queries import Interpreter, Query
from duckmbe.server.settings import Settings
from duckmbe.server.types import INTERVAL

Parameters = Mapping[int, Parameter]

MAX_NAMED = 1000  # prepared statements, and portals
_NAME = r'("(?:[^"]|"")+"|[\w.$]+)'
_SETTING = r'(transaction isolation level|time zone|session authorization|"?[\w.]+"?)'
# A space stands for any white space. Each command has the method of its name.
_GRAMMAR = {
    "begin": "(?:begin|start transaction)(?: .*)?",
    "savepoint": f"(savepoint|release|rollback(?: work| transaction)? to) (?:savepoint )?{_NAME}",
    "end": "(commit|end|rollback|abort)(?: work| transaction)?",
    "ignore": "(set(?= (?:session characteristics as |local )?transaction )|unlisten) .*",
    "set": rf"set (?:(local) |session (?!authorization))?{_SETTING}\s*(?:=|to\b)?\s*(.+)",
    "reset": f"reset {_SETTING}",
    "show": f"show (?!(?:tables|databases|schemas)$){_SETTING}",
    "discard": "discard all",
    "deallocate": f"deallocate (?:prepare )?{_NAME}",
    "declare": rf"declare {_NAME} ((?:\w+ ){{0,4}})cursor (with hold )?(?:without hold )?for (.*)",
    "fetch": rf"fetch (?:forward |next )?(?:(all|\d{{1,18}}) )?(?:from |in )?{_NAME}",
    "close": f"close {_NAME}",
    "copy": r"(copy\b.*)",
    "explain": "explain (?!analy[sz]e)(.*)",
}
_COMMANDS = {
    name: re.compile(rule.replace(" ", r"\s++"), re.IGNORECASE | re.DOTALL)
    for name, rule in _GRAMMAR.items()
}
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
        self._described = functools.lru_cache(64)(self._describe_for_compiler)
        self._is_describing = False

    def bind(self, text: str, values: Parameters, is_described: bool = False) -> Portal:
        """Nothing happens until the portal is run. Parameters of no type are given one."""
        if self.status == b"E" and not _ENDS_TRANSACTION.match(text):
            raise QueryError("25P02", "the transaction has failed. Send ROLLBACK.")
        self._is_describing = is_described
        for name, pattern in _COMMANDS.items():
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

    def _describe_for_compiler(self, _search_path: str, sql: str) -> list[tuple[str, str]]:
        try:
            return self._interpreter.described(sql)
        except duckdb.Error as failure:
            raise translated(failure) from None

    def _understand(self, text: str, values: Parameters) -> tuple[Query, Context]:
        describe = functools.partial(self._described, self.settings.values["search_path"])
        context = Context(self._database.catalog, self.settings, self._process_id, values, describe)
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
        name = _setting_name(name)
        if name.lower() == "time zone" and (span := re.match(r"(?i)interval\s*'(.*)'", text)):
            wanted = str(_hours(span[1]))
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
            else lambda: self._change(_setting_name(name), None),
        )

    def _show(self, name: str) -> Portal:
        if name.lower() == "all":
            rows = [[name, value, ""] for name, value in self.settings.values.items()]
            return self._texts("SHOW", ["name", "setting", "description"], rows)
        name, value = self.settings.get(_setting_name(name))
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
        return Portal("DEALLOCATE", action=lambda: self.statements.pop(_unquoted(name), None))

    def _declare(
        self, name: str, kind: str, hold: str | None, text: str, values: Parameters
    ) -> Portal:
        portal = self._query(text, values)
        portal.columns = [
            column._replace(is_binary="binary" in kind.lower()) for column in portal.columns
        ]
        portal.is_held = bool(hold)
        return Portal(
            "DECLARE CURSOR", action=lambda: self.keep(self.portals, _unquoted(name), portal)
        )

    def _fetch(self, count: str | None, name: str) -> Portal:
        source = self.portal(_unquoted(name))
        most = None if (count or "").lower() == "all" else int(count or 1)
        return Portal("FETCH", source.columns, source.result, most)

    def _close(self, name: str) -> Portal:
        def close() -> None:
            for other in list(self.portals) if name.lower() == "all" else [_unquoted(name)]:
                self.close_portal(other)

        return Portal("CLOSE CURSOR", action=close)


def _setting_name(text: str) -> str:
    return " ".join(text.strip('"').split())


def _hours(interval: str) -> float:
    return int(normal_text(INTERVAL, interval).split()[-2]) / 3.6e9


def _unquoted(name: str) -> str:
    return name[1:-1].replace('""', '"') if name.startswith('"') else name.lower()
