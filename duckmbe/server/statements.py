"""Run a session's statements: queries, and the commands for settings, transactions and cursors."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import duckdb

from duckmbe.interface.quoting import literal
from duckmbe.server.cursors import Cursors
from duckmbe.server.data_rows import Column
from duckmbe.server.database import Database
from duckmbe.server.dialect import Context
from duckmbe.server.errors import QueryError
from duckmbe.server.portals import Result, bound
from duckmbe.server.queries import Query, understand
from duckmbe.server.settings import SERVER_VERSION, Settings
from duckmbe.version import VERSION

MAX_NAMED = 1000  # prepared statements, and portals
_NAME = r'("(?:[^"]|"")+"|[\w.$]+)'
# A space stands for any white space. Each command has the method of its name.
_GRAMMAR = {
    "begin": "(?:begin|start transaction)(?: .*)?",
    "savepoint": f"(savepoint|release|rollback(?: work| transaction)? to) (?:savepoint )?{_NAME}",
    "end": "(commit|end|rollback|abort)(?: work| transaction)?",
    "ignore": "(set(?= (?:session characteristics as |local )?transaction )|unlisten) .*",
    "set": r'set (?:(local) |session )?(time zone|"?[\w.]+"?)\s*(?:=|to\b)?\s*(.+)',
    "reset": r"reset (time zone|\w+)",
    "show": r"show (transaction isolation level|time zone|(?!tables|databases|schemas)\w+)",
    "discard": "discard all",
    "deallocate": f"deallocate (?:prepare )?{_NAME}",
    "declare": rf"declare {_NAME} ((?:\w+ ){{0,4}})cursor (with hold )?(?:without hold )?for (.*)",
    "fetch": rf"fetch (?:forward |next )?(?:(all|\d{{1,18}}) )?(?:from |in )?{_NAME}",
    "close": f"close {_NAME}",
    "explain": "explain (?!analy[sz]e)(.*)",
}
_COMMANDS = {
    name: re.compile(rule.replace(" ", r"\s++"), re.IGNORECASE | re.DOTALL)
    for name, rule in _GRAMMAR.items()
}
_VERSION = f"PostgreSQL {SERVER_VERSION} (duckmbe {VERSION}, DuckDB {duckdb.__version__})"
_ENDS_TRANSACTION = re.compile(r"(commit|end|rollback|abort)\b", re.IGNORECASE)


@dataclass
class Statement:
    text: str
    oids: list[int]
    told: list[Column] | None = None  # the columns that the client was told of


@dataclass
class Portal:
    tag: str
    columns: list[Column] = field(default_factory=list)
    result: Result | None = None
    most: int | None = None  # rows that a FETCH takes
    action: Callable[[], object] | None = None
    is_held: bool = False  # outlives its transaction


class Runner:
    def __init__(self, database: Database, startup: dict[str, str], process_id: int) -> None:
        self._database = database
        self.settings = Settings(startup)
        self.cursors = Cursors(database, self.settings)
        self.statements: dict[str, Statement] = {}
        self.portals: dict[str, Portal] = {}
        self.status = b"I"  # idle, in a transaction (T), or in a failed one (E)
        facts = {"version": _VERSION, "pg_backend_pid": str(process_id)}
        self._facts = facts | dict.fromkeys(["current_user", "session_user"], startup["user"])

    def bind(self, text: str, values: Mapping[int, Any]) -> Portal:
        """Nothing happens until the portal is run."""
        if self.status == b"E" and not _ENDS_TRANSACTION.match(text):
            raise QueryError("25P02", "the transaction has failed. Send ROLLBACK.")
        for name, pattern in _COMMANDS.items():
            if found := pattern.fullmatch(text):
                command: Callable[..., Portal] = getattr(self, f"_{name}")
                return command(*found.groups(), *[values] * (name in ("declare", "explain")))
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

    def _understand(self, text: str, values: Mapping[int, Any], changes: dict[str, str]) -> Query:
        """Settings that the query would change go into `changes`."""
        context = Context(
            self._database.catalog_names,
            self._facts,
            values,
            lambda name: self.settings.get(name)[1],
            changes.__setitem__,
        )
        return understand(self.cursors, self._database.guard, context, text)

    def _query(self, text: str, values: Mapping[int, Any]) -> Portal:
        changes: dict[str, str] = {}
        sql, columns = self._understand(text, values, changes)

        def apply_changes() -> None:
            for name, value in changes.items():
                self._change(name, value)

        return Portal("SELECT", columns, Result(self.cursors, sql, values), action=apply_changes)

    def _explain(self, text: str, values: Mapping[int, Any]) -> Portal:
        sql, _ = self._understand(text, values, {})
        with self.cursors.borrowed() as cursor:
            plan = cursor.execute(f"EXPLAIN FROM ({sql}\n)", bound(sql, values)).fetchall()[-1][1]
        lines = Result(self.cursors, "SELECT unnest(split($1, chr(10)))", {1: plan})
        return Portal("EXPLAIN", [Column("QUERY PLAN", "VARCHAR")], lines)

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
        wanted = None if text.lower() in ("default", "local") else value
        name = " ".join(name.strip('"').split())
        return Portal("SET", action=lambda: self._change(name, wanted, bool(local)))

    def _change(self, name: str, value: str | None, is_local: bool = False) -> None:
        before = dict(self.settings.values)
        self.settings.set(name, value, is_local)
        try:
            with self.cursors.borrowed():  # DuckDB is the judge of time zones
                pass
        except duckdb.Error:
            self.settings.values = before
            raise

    def _reset(self, name: str) -> Portal:
        is_all = name.lower() == "all"
        return Portal(
            "RESET", action=self.settings.reset if is_all else lambda: self._change(name, None)
        )

    def _show(self, name: str) -> Portal:
        name, value = self.settings.get(name)
        return Portal(
            "SHOW", [Column(name, "VARCHAR")], Result(self.cursors, f"SELECT {literal(value)}", {})
        )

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
        self, name: str, kind: str, hold: str | None, text: str, values: Mapping[int, Any]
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


def _unquoted(name: str) -> str:
    return name[1:-1].replace('""', '"') if name.startswith('"') else name.lower()
