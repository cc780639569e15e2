"""One session's settings. None reaches the shared database."""

import re
import shlex
from typing import NamedTuple

import duckdb

from duckmbe.server.errors import QueryError
from duckmbe.server.postgres import zones
from duckmbe.version import VERSION

SERVER_VERSION = "15.0"
VERSION_TEXT = f"PostgreSQL {SERVER_VERSION} (duckmbe {VERSION}, DuckDB {duckdb.__version__})"


class _Setting(NamedTuple):
    default: str
    allowed: str | None = ".*"  # a pattern; None if it cannot be set
    is_reported: bool = False


_SETTINGS = {
    "application_name": _Setting("", is_reported=True),
    "client_encoding": _Setting("UTF8", "utf-?8|unicode|sql_ascii|auto", True),
    "DateStyle": _Setting("ISO, MDY", "iso.*", True),
    "integer_datetimes": _Setting("on", None, True),
    "IntervalStyle": _Setting("postgres", "postgres", True),
    "is_superuser": _Setting("off", None, True),
    "server_encoding": _Setting("UTF8", None, True),
    "server_version": _Setting(SERVER_VERSION, None, True),
    "standard_conforming_strings": _Setting("on", "on|true", True),
    "TimeZone": _Setting("UTC", is_reported=True),
    "dialect": _Setting("duckdb", "duckdb|postgres"),
    "search_path": _Setting("main"),
    "statement_timeout": _Setting("0", r"\d{1,10}(\.\d+)? *(us|ms|s|min|h|d)?"),
    "server_version_num": _Setting("150000", None),
    "max_identifier_length": _Setting("63", None),
    "max_index_keys": _Setting("32", None),
    "lc_collate": _Setting("C", None),
    "lc_ctype": _Setting("C", None),
    "block_size": _Setting("8192", None),
    "role": _Setting("none"),
    "session_authorization": _Setting("", is_reported=True),
    # Clients send these, and they change nothing on a database that does not change.
    "bytea_output": _Setting("hex"),
    "client_min_messages": _Setting("notice"),
    "default_table_access_method": _Setting("heap"),
    "default_transaction_isolation": _Setting("read committed"),
    "default_transaction_read_only": _Setting("on"),
    "extra_float_digits": _Setting("1"),
    "idle_in_transaction_session_timeout": _Setting("0"),
    "jit": _Setting("off"),
    "idle_session_timeout": _Setting("0"),
    "lc_messages": _Setting("C"),
    "lc_monetary": _Setting("C", "C|POSIX"),
    "lc_numeric": _Setting("C", "C|POSIX"),
    "lc_time": _Setting("C", "C|POSIX"),
    "synchronize_seqscans": _Setting("on"),
    "work_mem": _Setting("4MB"),
    "lock_timeout": _Setting("0"),
    "row_security": _Setting("on"),
    "transaction_isolation": _Setting("read committed"),
    "transaction_read_only": _Setting("on"),
}
_NAMES = {name.lower(): name for name in _SETTINGS} | {
    "time zone": "TimeZone",
    "duckmbe.dialect": "dialect",
    "session authorization": "session_authorization",
    "names": "client_encoding",
    "schema": "search_path",
    "transaction isolation level": "transaction_isolation",
}
_KEPT_AS_IS = ("client_encoding", "DateStyle", "standard_conforming_strings")
_SECONDS = {"us": 1e-6, "ms": 1e-3, "": 1e-3, "s": 1, "min": 60, "h": 3600, "d": 86400}


class Settings:
    def __init__(self, startup: dict[str, str], dialect: str) -> None:
        self.values = {name: setting.default for name, setting in _SETTINGS.items()}
        self.values |= {"dialect": dialect, "session_authorization": startup["user"]}
        self._reported: dict[str, str] = {}
        options = [
            word.removeprefix("-c").lstrip("-") for word in shlex.split(startup.get("options", ""))
        ]
        for name, value in [*startup.items(), *(word.partition("=")[::2] for word in options)]:
            if self.knows(name):
                self.set(name, value)
        self._initial = dict(self.values)
        self._before_local: dict[str, str] = {}

    @staticmethod
    def knows(name: str) -> bool:
        return name.lower() in _NAMES

    def get(self, name: str) -> tuple[str, str]:
        """Its proper name and its value."""
        if not self.knows(name):
            raise QueryError("42704", f'unrecognized configuration parameter "{name}"')
        return _NAMES[name.lower()], self.values[_NAMES[name.lower()]]

    def set(self, name: str, value: str | None, is_local: bool = False) -> None:
        """None restores the value that the session began with."""
        allowed = _SETTINGS[_NAMES[name.lower()]].allowed if self.knows(name) else None
        if allowed is None:
            raise QueryError("42501", f'"{name}" cannot be set here: the database is shared.')
        name, before = self.get(name)
        value = self._initial[name] if value is None else value
        if not re.fullmatch(allowed, value.strip("'"), re.IGNORECASE | re.DOTALL):
            raise QueryError("22023", f"{name} cannot be {value!r}. Leave it at {before!r}.")
        if name in ("role", "session_authorization") and value not in self._roles(name):
            raise QueryError("42501", f'there is no role "{value}": this server has one user.')
        if name == "TimeZone":
            value = zones.proper_name(value)
        if is_local:
            self._before_local.setdefault(name, before)
        self.values[name] = before if name in _KEPT_AS_IS else value

    def _roles(self, name: str) -> list[str]:
        return [self.values["session_authorization"], *["none"] * (name == "role")]

    def reset(self) -> None:
        self.values = dict(self._initial)

    def end_transaction(self) -> None:
        self.values |= self._before_local
        self._before_local.clear()

    @property
    def dialect(self) -> str:
        return self.values["dialect"].strip("'").lower()

    @property
    def search_path(self) -> list[str]:
        return [name.strip(' "') for name in self.values["search_path"].split(",")]

    @property
    def timeout_seconds(self) -> float:
        """0 for none."""
        text = self.values["statement_timeout"].lower()
        number = text.rstrip("dhimnsu ")
        return float(number) * _SECONDS[text[len(number) :].strip()]

    def unreported(self) -> dict[str, str]:
        """What the client must now be told."""
        now = {
            name: self.values[name] for name, setting in _SETTINGS.items() if setting.is_reported
        }
        changes, self._reported = dict(now.items() - self._reported.items()), now
        return changes
