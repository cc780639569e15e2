"""COPY ... TO STDOUT, in text, CSV and binary. No other COPY is a query."""

import re
import struct
from dataclasses import dataclass, field
from typing import Any

import pyarrow as pa

from duckmbe.interface.quoting import identifier, literal
from duckmbe.server import binary, packing
from duckmbe.server.data_rows import Column, Rows
from duckmbe.server.errors import QueryError
from duckmbe.server.postgres.constants import normal_text
from duckmbe.server.postgres.syntax import Node, opened, parse, words
from duckmbe.server.tokens import closing, tokens_of
from duckmbe.server.types import BOOL, TEXT

_SIGNATURE = b"PGCOPY\n\xff\r\n\0" + bytes(8)
_END_OF_ROWS = b"\xff\xff"
_ESCAPED = {"\\": "\\", "\n": "n", "\r": "r", "\t": "t", "\b": "b", "\f": "f", "\v": "v"}
_OPTIONS = {
    "binary": {"format", "encoding"},
    "text": {"format", "encoding", "delimiter", "null", "header"},
    "csv": {"format", "encoding", "delimiter", "null", "header", "quote", "escape", "force_quote"},
}
_REFUSAL = "this server is read-only and has no files. Only COPY ... TO STDOUT runs."


def parse_copy(text: str) -> tuple[str, dict[str, Any]]:
    """The query and the options. The query may be in either dialect, so it is cut out first."""
    tokens, query = tokens_of(text), None
    if tokens[1:] and tokens[1].text == "(" and (end := closing(tokens, 1)):
        query = text[tokens[1].start + 1 : tokens[end].start]
        text = f"COPY (SELECT 1{text[tokens[end].start :]}"
    body = parse(text)["CopyStmt"]
    if body.keys() & {"is_from", "filename", "is_program"}:
        raise QueryError("25006", _REFUSAL)
    if query is None:
        table = body["relation"]
        path = (table[part] for part in ("catalogname", "schemaname", "relname") if part in table)
        columns = ", ".join(map(identifier, words(body.get("attlist", [])))) or "*"
        query = f"SELECT {columns} FROM {'.'.join(map(identifier, path))}"
    options = (node["DefElem"] for node in body.get("options", []))
    return query.strip(), {option["defname"]: _value(option.get("arg")) for option in options}


def _value(node: Node | None) -> Any:
    kind, body = opened(node or {"Boolean": {"boolval": True}})
    if kind in ("List", "A_Star"):
        return words(body.get("items", [node]))
    return str(next(iter(body.values()), "" if kind == "String" else 0))


@dataclass
class Copy:
    columns: list[Column]
    options: dict[str, Any]
    form: str = field(init=False)

    def __post_init__(self) -> None:
        self.form = self.options.get("format", "text")
        if not isinstance(self.form, str) or self.form not in _OPTIONS:
            raise QueryError("22023", f'COPY format "{self.form}" is not text, csv or binary')
        for name, value in self.options.items():
            if name not in _OPTIONS[self.form] or isinstance(value, list) != (
                name == "force_quote"
            ):
                raise QueryError("42601", f'COPY in {self.form} cannot take that option "{name}"')
        if not re.fullmatch("(?i)utf-?8|unicode", self.options.get("encoding", "utf8")):
            raise QueryError("22023", "COPY writes only UTF8")
        is_csv = self.form == "csv"
        self._delimiter = self.options.get("delimiter", "," if is_csv else "\t")
        self._null = self.options.get("null", "" if is_csv else "\\N")
        self._quote = self.options.get("quote", '"')
        self._escape = self.options.get("escape", self._quote)
        self._has_header = normal_text(BOOL, self.options.get("header", "f")) == "t"
        self._forced = self.options.get("force_quote", [])
        self._check()
        self.columns = [column._replace(is_binary=self.form == "binary") for column in self.columns]

    def _check(self) -> None:
        if any(len(c.encode()) != 1 for c in (self._delimiter, self._quote, self._escape)):
            raise QueryError("0A000", "COPY's delimiter, quote and escape must be one byte each")
        taken = self._quote if self.form == "csv" else "\\.abcdefghijklmnopqrstuvwxyz0123456789"
        if self._delimiter in f"\r\n{taken}{self._null}" or re.search("[\r\n]", self._null):
            raise QueryError("22023", "with that delimiter or null, rows could not be read back")
        if absent := set(self._forced) - {"*", *(column.name for column in self.columns)}:
            raise QueryError("42703", f'column "{min(absent)}" does not exist')

    def response(self) -> bytes:
        is_binary, width = self.form == "binary", len(self.columns)
        return struct.pack(f"!bh{width}h", is_binary, width, *[is_binary] * width)

    def header_sql(self) -> str | None:
        names = [self._field(literal(column.name), False) for column in self.columns]
        return self._line(names) if self._has_header else None

    @property
    def opening(self) -> bytes:
        """Goes in one message with what follows it, where clients look for it."""
        return _SIGNATURE if self.form == "binary" else b""

    @property
    def ending(self) -> bytes:
        return _END_OF_ROWS if self.form == "binary" else b""

    def cells(self, sources: list[str]) -> list[str]:
        cells = Rows(self.columns).cells(sources)
        if self.form == "binary":
            return cells
        forced = ("*" in self._forced or column.name in self._forced for column in self.columns)
        return [self._line(list(map(self._field, cells, forced)))]

    def messages(self, batch: pa.RecordBatch) -> pa.Array:
        if self.form == "binary":
            return Rows(self.columns, b"d").messages(batch)
        return packing.messages(b"d", [binary.field(TEXT, batch.column(0))], has_fields=False)

    def _line(self, fields: list[str]) -> str:
        cells = ", ".join(f"coalesce({sql}, {literal(self._null)})" for sql in fields)
        return f"concat_ws({literal(self._delimiter)}, {cells}) || chr(10)"

    def _field(self, text: str, is_forced: bool) -> str:
        if self.form == "text":
            escapes = _ESCAPED | {self._delimiter: _ESCAPED.get(self._delimiter, self._delimiter)}
            return _replaced(text, {plain: "\\" + letter for plain, letter in escapes.items()})
        quote = literal(self._quote)
        escaped = _replaced("cell", {c: self._escape + c for c in (self._escape, self._quote)})
        special = "".join(f"\\x{ord(c):02x}" for c in f"\r\n{self._delimiter}{self._quote}")
        alone = [self._null, *["\\."] * (len(self.columns) == 1)]
        tests = [f"regexp_matches(cell, '[{special}]')", *(f"cell = {literal(t)}" for t in alone)]
        quoted = f"{quote} || {escaped} || {quote}"
        written = quoted if is_forced else f"if({' OR '.join(tests)}, {quoted}, cell)"
        # The lambda gives the text a name, so that it is made only once.
        return f"list_transform([{text}], lambda cell: {written})[1]"


def _replaced(text: str, replacements: dict[str, str]) -> str:
    for old, new in replacements.items():
        text = f"replace({text}, chr({ord(old)}), {literal(new)})"
    return text
