"""From a parameter's bytes to a value that DuckDB binds. No text of it enters the SQL."""

import re
import struct
import uuid
from collections.abc import Callable
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from duckmbe.server import binary
from duckmbe.server.errors import FatalError, QueryError
from duckmbe.server.types import BY_OID, PgType
from duckmbe.server.wire import decoded

_ARRAY_ITEM = re.compile(r'"((?:[^"\\]|\\.)*)"|([^,{}"\s](?:[^,{}"]*[^,{}"\s])?)', re.DOTALL)
_TRUTHS = dict.fromkeys(["t", "true", "y", "yes", "on", "1"], True)
_TRUTHS |= dict.fromkeys(["f", "false", "n", "no", "off", "0"], False)
# Each type's reader, and a value to stand in while a statement is only described.
_READERS: dict[str, tuple[Callable[[str], Any], str]] = {
    "bool": (lambda text: _TRUTHS[text.strip().lower()], "t"),
    **dict.fromkeys(["int2", "int4", "int8", "oid"], (int, "1")),
    **dict.fromkeys(["float4", "float8"], (float, "1")),
    "numeric": (Decimal, "1.0000000000"),
    "bytea": (lambda text: bytes.fromhex(text.removeprefix("\\x")), ""),
    "uuid": (uuid.UUID, "0" * 32),
    "date": (lambda text: date.fromisoformat(text[:10]), "2000-01-01"),
    "time": (lambda text: time.fromisoformat(text).replace(tzinfo=None), "00:00"),
    "timestamp": (lambda text: datetime.fromisoformat(text).replace(tzinfo=None), "2000-01-01"),
    "timestamptz": (datetime.fromisoformat, "2000-01-01 00:00+00"),
}


def parameter(oid: int, is_binary: bool, data: bytes | None) -> Any:
    """Text of no known type stays text, which DuckDB casts as its place demands."""
    kind = BY_OID.get(oid)
    if data is None:
        return None
    if kind is None and is_binary and oid:
        raise QueryError(
            "0A000", f"a binary parameter has the unknown type {oid}. Send it as text."
        )
    try:
        if kind is None:
            return decoded(data)
        return binary.unpack(kind, data) if is_binary else _from_text(kind, decoded(data))
    except (ValueError, ArithmeticError, KeyError, struct.error, FatalError):
        raise QueryError("22P02", f"a parameter is not a valid {kind and kind.sql_name}") from None


def stand_in(oid: int) -> Any:
    if (kind := BY_OID.get(oid)) is None:
        return None
    scalar = kind.element or kind
    value = _from_text(scalar, _READERS.get(scalar.name, (str, ""))[1])
    return [value] if kind.element else value


def _from_text(kind: PgType, text: str) -> Any:
    if not kind.element:
        return _READERS.get(kind.name, (str, ""))[0](text)
    if (items := array_items(text)) is None:
        raise ValueError(text)
    return [None if item is None else _from_text(kind.element, item) for item in items]


def array_items(text: str) -> list[str | None] | None:
    """The items of PostgreSQL's text for an array, or None if it is not that of a flat one."""
    if _ARRAY_ITEM.sub("", text).replace(",", "").replace(" ", "") != "{}":
        return None
    return [
        None if bare.upper() == "NULL" else bare or re.sub(r"\\(.)", r"\1", quoted)
        for quoted, bare in _ARRAY_ITEM.findall(text)
    ]
