"""Values in the protocol's binary format."""

import struct
import uuid
from collections.abc import Callable
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from duckmbe.server.types import PgType
from duckmbe.server.wire import Body, decoded

_EPOCH = datetime(2000, 1, 1)
_NEGATIVE, _NOT_A_NUMBER = 0x4000, 0xC000


class _Form(NamedTuple):
    plain: str  # SQL that turns a column, {0}, into what `pack` takes
    pack: Callable[[Any], bytes]
    unpack: Callable[[bytes], Any]  # into what DuckDB takes as a parameter


def _number(code: str, plain: str = "{0}", meaning: Callable[[Any], Any] = lambda n: n) -> _Form:
    layout = struct.Struct(f"!{code}")
    return _Form(plain, layout.pack, lambda data: meaning(layout.unpack(data)[0]))


def _since_epoch(count: str, bits: int) -> str:
    largest = 2 ** (bits - 1) - 1
    infinite = f"if({{0}}::VARCHAR = 'infinity', {largest}, -{largest} - 1)"
    return f"if(NOT isfinite({{0}}), {infinite}, {count})"


def _pack_numeric(text: str) -> bytes:
    """Digits in base 10,000, counted from the decimal point."""
    whole, _, fraction = text.lstrip("-").partition(".")
    padded = "0" * (-len(whole) % 4) + whole + fraction + "0" * (-len(fraction) % 4)
    digits = [int(padded[at : at + 4]) for at in range(0, len(padded), 4)]
    weight = (len(whole) + 3) // 4 - 1
    while digits and not digits[0]:
        digits, weight = digits[1:], weight - 1
    sign = _NEGATIVE * text.startswith("-")
    return struct.pack(
        f"!hhHh{len(digits)}h", len(digits), weight * bool(digits), sign, len(fraction), *digits
    )


def _unpack_numeric(data: bytes) -> Decimal:
    count, weight, sign, scale = struct.unpack_from("!hhHh", data)
    if sign >= _NOT_A_NUMBER:
        return Decimal({0xD000: "Infinity", 0xF000: "-Infinity"}.get(sign, "NaN"))
    digits = "".join(f"{digit:04}" for digit in struct.unpack_from(f"!{count}h", data, 8))
    exact = Decimal(f"{'-' * (sign == _NEGATIVE)}{digits or 0}E{4 * (weight + 1 - count)}")
    return Decimal(f"{exact:.{scale}f}")


def _unpack_interval(data: bytes) -> str:
    return "{2} months {1} days {0} microseconds".format(*struct.unpack("!qii", data))


def _moment(microseconds: int) -> datetime:
    return _EPOCH + timedelta(microseconds=microseconds)


_MICROSECONDS = _since_epoch("epoch_us({0}) - 946684800000000", 64)
_INTERVAL_PARTS = (
    "if({0} IS NULL, NULL, [(hour({0}) * 60 + minute({0})) * 60000000 + microsecond({0}),"
    " day({0}), year({0}) * 12 + month({0})])"
)
_TEXT = _Form("{0}::VARCHAR", str.encode, decoded)
_FORMS = {
    "bool": _number("?"),
    "int2": _number("h"),
    "int4": _number("i"),
    "int8": _number("q"),
    "oid": _number("I"),
    "float4": _number("f"),
    "float8": _number("d"),
    "bytea": _Form("{0}", bytes, bytes),
    "json": _TEXT._replace(plain="to_json({0})::VARCHAR"),
    "numeric": _Form("{0}::VARCHAR", _pack_numeric, _unpack_numeric),
    "uuid": _Form(
        "{0}::VARCHAR", lambda text: uuid.UUID(text).bytes, lambda data: uuid.UUID(bytes=data)
    ),
    "date": _number(
        "i",
        _since_epoch("{0} - DATE '2000-01-01'", 32),
        lambda days: date(2000, 1, 1) + timedelta(days),
    ),
    "time": _number("q", "epoch_us({0})", lambda count: _moment(count).time()),
    "timestamp": _number("q", _MICROSECONDS, _moment),
    "timestamptz": _number("q", _MICROSECONDS, lambda count: _moment(count).replace(tzinfo=UTC)),
    "interval": _Form(_INTERVAL_PARTS, lambda parts: struct.pack("!qii", *parts), _unpack_interval),
}


def plain_sql(kind: PgType, column: str) -> str:
    if kind.element:
        return f"list_transform({column}, lambda item: {plain_sql(kind.element, 'item')})"
    return _FORMS.get(kind.name, _TEXT).plain.format(column)


def pack(kind: PgType, value: Any) -> bytes:
    if not (element := kind.element):
        return _FORMS.get(kind.name, _TEXT).pack(value)
    parts = [struct.pack("!iiI", bool(value), None in value, element.oid)]
    parts += [struct.pack("!ii", len(value), 1)] * bool(value)
    for item in value:
        data = b"" if item is None else pack(element, item)
        parts.append(struct.pack("!i", -1 if item is None else len(data)) + data)
    return b"".join(parts)


def unpack(kind: PgType, data: bytes) -> Any:
    if not (element := kind.element):
        return _FORMS.get(kind.name, _TEXT).unpack(data)
    body = Body(data)
    n_dimensions, _, _ = body.int32(), body.int32(), body.int32()
    if n_dimensions > 1:
        raise ValueError("an array may have only one dimension")
    length, _ = (body.int32(), body.int32()) if n_dimensions else (0, 0)
    items = (body.value() for _ in range(length))
    return [None if item is None else unpack(element, item) for item in items]
