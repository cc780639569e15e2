"""SQL that writes a value as PostgreSQL does."""

import struct
from decimal import Decimal

from duckmbe.server.postgres.emulated import call_sql, emulated
from duckmbe.server.postgres.values import WIDE_SCALE
from duckmbe.server.types import INTEGERS, NUMERIC, REFERENCES, PgType

_SESSION_PATH = "CAST(to_json(current_schemas(false)) AS VARCHAR)"
_PLAIN = "CAST({0} AS VARCHAR)"


def _float(size: int, largest_plain: str) -> str:
    # DuckDB turns to exponents later than PostgreSQL does. NaN counts as the largest.
    large = call_sql("large_float", "CAST(CAST({0} AS DOUBLE) AS VARCHAR)", f"'{size}'")
    return (
        f"CASE WHEN abs({{0}}) >= {largest_plain} THEN {large}"
        rf" ELSE regexp_replace({_PLAIN}, '\.0$', '') END"
    )


@emulated
def large_float(text: str, size: str) -> str:
    """The fewest digits that read back as the same number."""
    number = Decimal(text)
    if not number.is_finite():
        return str(number).replace("-NaN", "NaN")
    if size == "4":
        tries = (f"{float(text):.{digits}e}" for digits in range(9))
        bits = struct.pack("f", float(text))
        number = Decimal(next(t for t in tries if _as_single(float(t)) == bits))
    digits, exponent = f"{number.normalize():e}".split("e")
    return f"{digits}e{int(exponent):+03}"


def _as_single(number: float) -> bytes:
    return struct.pack("f", number) if abs(number) < 3.40282356e38 else b""


_DATED = rf"regexp_replace({_PLAIN}, ' \(BC\)(.*)', '\1 BC')"
# PostgreSQL says "-1 days", and gives a plus to the part after a negative one.
_INTERVAL = (
    f"regexp_replace(regexp_replace(replace({_PLAIN}, 'month', 'mon'),"
    r" '(-1 (?:year|mon|day))\b', '\1s', 'g'), '(-\d+ \w+ )(\d)', '\1+\2', 'g')"
)
_TEMPLATES = {
    "bool": f"left({_PLAIN}, 1)",
    "bytea": r"('\x' || lower(hex({0})))",
    "float4": _float(4, "1e6"),
    "float8": _float(8, "1e15"),
    "date": _DATED,
    "timestamp": _DATED,
    "timestamptz": _DATED,
    "interval": _INTERVAL,
    "json": "CAST(to_json({0}) AS VARCHAR)",
    **{
        kind.name: call_sql("name_of_reference", f"'{kind.name}'", _PLAIN, _SESSION_PATH)
        for kind in REFERENCES
    },
}
_ARRAY_ITEM = (
    r"""CASE WHEN item IS NULL THEN 'NULL' WHEN regexp_matches(item, '(?i)^(null)?$|[\s"\\,{}]')"""
    r""" THEN '"' || replace(replace(item, '\', '\\'), '"', '\"') || '"' ELSE item END"""
)


def text_sql(kind: PgType, sql: str, scale: int = 0) -> str:
    if kind is NUMERIC and scale == WIDE_SCALE:
        return f"rtrim(rtrim(CAST({sql} AS VARCHAR), '0'), '.')"
    if not kind.element:
        return _TEMPLATES.get(kind.name, _PLAIN).format(sql)
    if kind.element in INTEGERS:  # the fastest way that DuckDB has
        braced = f"replace(replace(CAST(to_json({sql}) AS VARCHAR), '[', '{{'), ']', '}}')"
        return f"replace({braced}, 'null', 'NULL')"
    items = f"list_transform({sql}, lambda item: {text_sql(kind.element, 'item', scale)})"
    quoted = f"list_transform({items}, lambda item: {_ARRAY_ITEM})"
    return f"('{{' || array_to_string({quoted}, ',') || '}}')"
