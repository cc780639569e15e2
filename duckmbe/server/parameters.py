"""From a parameter's bytes to PostgreSQL's text for its value."""

import struct
import uuid
from collections.abc import Callable
from datetime import datetime, timedelta
from decimal import Decimal

from duckmbe.server.binary import NEGATIVE
from duckmbe.server.errors import FatalError, QueryError
from duckmbe.server.postgres.constants import array_text
from duckmbe.server.postgres.values import Parameter
from duckmbe.server.types import BY_OID, OID, REFERENCES, UNKNOWN, PgType
from duckmbe.server.wire import Body, decoded

_EPOCH = datetime(2000, 1, 1)
_NOT_FINITE = {0xC000: "NaN", 0xD000: "Infinity", 0xF000: "-Infinity"}


def _number(code: str) -> Callable[[bytes], str]:
    return lambda data: str(struct.unpack(f"!{code}", data)[0])


def _moment(code: str, unit: str, zone: str = "") -> Callable[[bytes], str]:
    def read(data: bytes) -> str:
        [count] = struct.unpack(f"!{code}", data)
        if abs(count) >= 2 ** (8 * len(data) - 1) - 1:
            return "infinity" if count > 0 else "-infinity"
        return f"{_EPOCH + timedelta(**{unit: count})}{zone}"

    return read


def _numeric(data: bytes) -> str:
    count, weight, sign, scale = struct.unpack_from("!hhHh", data)
    if sign in _NOT_FINITE:
        return _NOT_FINITE[sign]
    digits = "".join(f"{digit:04}" for digit in struct.unpack_from(f"!{count}h", data, 8))
    exact = Decimal(f"{'-' * (sign == NEGATIVE)}{digits or 0}E{4 * (weight + 1 - count)}")
    return f"{exact:.{scale}f}"


_READERS: dict[str, Callable[[bytes], str]] = {
    "bool": _number("?"),
    "int2": _number("h"),
    "int4": _number("i"),
    "int8": _number("q"),
    **{kind.name: _number("I") for kind in (OID, *REFERENCES)},
    "float4": _number("f"),
    "float8": _number("d"),
    "numeric": _numeric,
    "bytea": lambda data: "\\x" + data.hex(),
    "jsonb": lambda data: decoded(data[1:]),
    "uuid": lambda data: str(uuid.UUID(bytes=data)),
    "date": _moment("i", "days"),
    "time": _moment("q", "microseconds"),
    "timestamp": _moment("q", "microseconds"),
    "timestamptz": _moment("q", "microseconds", "+00"),
    "interval": lambda data: "{2} mons {1} days {0} us".format(*struct.unpack("!qii", data)),
}


def declared(oid: int) -> Parameter:
    """One of a type that the server lacks is read as if it had none."""
    return Parameter(BY_OID.get(oid, UNKNOWN), is_guess=oid not in BY_OID)


def formats(codes: list[int], count: int) -> list[bool]:
    """Whether each value is binary. No code means text, and one code counts for all."""
    if len(codes) not in (0, 1, count) or set(codes) - {0, 1}:
        raise QueryError("08P01", "the format codes do not fit the values")
    return [bool(code) for code in (codes if len(codes) == count else (codes or [0]) * count)]


def parameter_text(kind: PgType, is_binary: bool, data: bytes | None) -> str | None:
    if data is None:
        return None
    try:
        text = _unpacked(kind, data) if is_binary else decoded(data)
    except (ValueError, ArithmeticError, struct.error, FatalError):
        raise QueryError("22P02", f"a parameter is not a valid {kind.sql_name}") from None
    if "\0" in text:
        raise QueryError("22021", "text cannot hold the byte 0x00")
    return text


def _unpacked(kind: PgType, data: bytes) -> str:
    if not (element := kind.element):
        return _READERS.get(kind.name, decoded)(data)
    body = Body(data)
    n_dimensions, _, _ = body.int32(), body.int32(), body.int32()
    if n_dimensions > 1:
        raise ValueError("an array may have only one dimension")
    length, _ = (body.int32(), body.int32()) if n_dimensions else (0, 0)
    items = (body.value() for _ in range(length))
    return array_text([None if item is None else _unpacked(element, item) for item in items])
