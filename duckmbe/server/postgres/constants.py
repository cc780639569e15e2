"""From PostgreSQL's text for a value to a typed constant. DuckDB's casts accept too much."""

import json
import math
import re
import uuid
from dataclasses import replace
from decimal import Decimal

from duckmbe.interface.quoting import literal
from duckmbe.server.errors import QueryError, raising
from duckmbe.server.postgres import calendar
from duckmbe.server.postgres.values import DIGITS, Value, listed, null, stored
from duckmbe.server.types import BOOL, FLOATS, INT4, INT8, NUMERIC, PgType

_ARRAY_ITEM = re.compile(r'"((?:[^"\\]|\\.)*)"|([^,{}"\s](?:[^,{}"]*[^,{}"\s])?)', re.DOTALL)
_ARRAY_FRAME = re.compile(r"\s*\{\s*(?:@\s*(?:,\s*@\s*)*)?\}\s*")
_BYTE_ESCAPE = re.compile(rb"\\(\\|[0-3][0-7]{2})")
WHOLE_NUMBER = r"\s*[-+]?[0-9]+\s*"
NUMBER = re.compile(r"\s*[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,4})?\s*")
_NOT_FINITE = re.compile(r"\s*[-+]?(?:nan|inf|infinity)\s*", re.IGNORECASE)
_TRUTHS = {"true": "t", "yes": "t", "on": "t", "1": "t"}
_TRUTHS |= {"false": "f", "no": "f", "off": "f", "0": "f"}


def constant(kind: PgType, text: str | None) -> Value:
    if text is None:
        return null(kind)
    if "\0" in text:
        raise QueryError("22021", "text cannot hold the byte 0x00")
    if kind.element:
        return _array(kind.element, text)
    text = normal_text(kind, text)
    if kind is NUMERIC:
        return _numeric(text)
    if kind is BOOL:
        sql = "true" if text == "t" else "false"
    elif kind is INT4 and not text.startswith("-"):
        sql = text
    elif kind.storage == "VARCHAR":
        sql = literal(text)
    elif kind.name == "bytea":
        sql = f"unhex('{text[2:]}')"
    else:
        is_dated = kind.category == "D"
        sql = stored((is_dated and calendar.RELATIVE.get(text)) or literal(text), kind).sql
    return Value(sql, kind, text=text)


def number(text: str) -> Value:
    """As written in a query: of the smallest type that holds it."""
    if re.fullmatch(WHOLE_NUMBER, text) and len(text) < 22:
        for kind in INT4, INT8:
            if _fits(int(text), kind):
                return constant(kind, text)
    return constant(NUMERIC, text)


def normal_text(kind: PgType, text: str) -> str:
    """Text that DuckDB casts to the value that PostgreSQL would read."""
    try:
        return _normal_text(kind, text)
    except (ValueError, OverflowError):
        state = "22007" if kind.category in "DT" else "22P02"
        raise QueryError(
            state, f'invalid input syntax for type {kind.sql_name}: "{text[:200]}"'
        ) from None


def _normal_text(kind: PgType, text: str) -> str:
    if kind.category == "N":
        return _normal_number(kind, text)
    if kind.category in "DT":
        return calendar.normal_text(kind.name, text)
    if kind is BOOL:
        start = text.strip().lower()
        [truth] = {truth for word, truth in _TRUTHS.items() if word.startswith(start)}
        return truth
    if kind.name == "uuid":
        return str(uuid.UUID(text))
    if kind.name == "bytea":
        if text.startswith("\\x"):
            return "\\x" + bytes.fromhex(text[2:]).hex()
        return "\\x" + _BYTE_ESCAPE.sub(_escaped_byte, text.encode()).hex()
    if kind.storage == "JSON":
        json.loads(text)
    return text


def _escaped_byte(found: re.Match[bytes]) -> bytes:
    return b"\\" if found[1] == b"\\" else bytes([int(found[1], 8)])


def _normal_number(kind: PgType, text: str) -> str:
    if kind not in (NUMERIC, *FLOATS):
        if not re.fullmatch(WHOLE_NUMBER, text):
            raise ValueError(text)
        is_in_range = _fits(int(text), kind)
        text = str(int(text))
    elif _NOT_FINITE.fullmatch(text):
        return text.strip()
    elif not NUMBER.fullmatch(text):
        raise ValueError(text)
    elif kind is NUMERIC:
        return f"{Decimal(text):f}"
    else:
        is_in_range = math.isfinite(float(text))
    if not is_in_range:
        raise QueryError("22003", f'value "{text}" is out of range for type {kind.sql_name}')
    return text.strip()


def _fits(value: int, kind: PgType) -> bool:
    bits = 8 * kind.size - (kind.name.startswith("int"))
    return -(1 << bits) <= value < 1 << bits


def _numeric(text: str) -> Value:
    """One that is too long fails only when it is used, since it may yet be cast to a float."""
    whole, _, fraction = text.lstrip("-0").partition(".")
    if len(whole) + len(fraction) > DIGITS:
        fraction = fraction.rstrip("0")
    if len(whole) + len(fraction) > DIGITS or _NOT_FINITE.fullmatch(text):
        advice = f"a numeric holds {DIGITS} digits here. Cast {text[:50]} to double precision."
        return replace(stored(raising("22003", advice), NUMERIC), text=text)
    return replace(stored(literal(text), NUMERIC, len(fraction)), text=text)


def _array(element: PgType, text: str) -> Value:
    items = [constant(element, item) for item in array_items(text)]
    scale = max((item.scale for item in items), default=0)
    cells = [stored(item.sql, element, scale) if item.scale < scale else item for item in items]
    array = stored(f"[{listed(cells)}]", element.array, scale)
    return replace(array, text=text, parts=tuple(items))


def array_items(text: str) -> list[str | None]:
    if not _ARRAY_FRAME.fullmatch(_ARRAY_ITEM.sub("@", text)):
        raise QueryError("22P02", f'malformed array literal, or not a flat one: "{text[:200]}"')
    return [
        None if bare.upper() == "NULL" else re.sub(r"(?s)\\(.)", r"\1", bare or quoted)
        for quoted, bare in _ARRAY_ITEM.findall(text)
    ]


def array_text(items: list[str | None]) -> str:
    cells = ("NULL" if i is None else '"' + re.sub(r'["\\]', r"\\\g<0>", i) + '"' for i in items)
    return "{" + ",".join(cells) + "}"
