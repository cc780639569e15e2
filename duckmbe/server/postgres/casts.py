"""PostgreSQL's casts, and its rules for which type an expression takes."""

from collections.abc import Sequence
from dataclasses import replace

from duckmbe.interface.quoting import literal
from duckmbe.server.errors import QueryError, unsupported
from duckmbe.server.postgres import emulated
from duckmbe.server.postgres.constants import (
    NUMBER,
    WHOLE_NUMBER,
    array_items,
    array_text,
    constant,
    normal_text,
)
from duckmbe.server.postgres.context import Context
from duckmbe.server.postgres.texts import text_sql
from duckmbe.server.postgres.values import WIDE_SCALE, Value, null, stored
from duckmbe.server.types import (
    BOOL,
    BY_NAME,
    DATE,
    FLOAT4,
    FLOAT8,
    FLOATS,
    INT4,
    INTEGERS,
    INTERVAL,
    NUMERIC,
    OID,
    REFERENCES,
    TEXT,
    TIMESTAMP,
    TIMESTAMPTZ,
    UNKNOWN,
    PgType,
)

PREFERRED = (FLOAT8, OID, TEXT, TIMESTAMPTZ, BOOL, INTERVAL)
_LADDERS = [(*INTEGERS, NUMERIC, *FLOATS), (DATE, TIMESTAMP, TIMESTAMPTZ)]
_IDENTIFIERS = (OID, *REFERENCES)
# Text of these shapes means the same to DuckDB. Any other is read in Python.
_DAY = r"\d{4}-\d\d-\d\d"
_USUAL_TEXT = {
    **dict.fromkeys([*INTEGERS, OID], WHOLE_NUMBER),
    **dict.fromkeys([*FLOATS, NUMERIC], NUMBER.pattern),
    **dict.fromkeys(_LADDERS[1], rf"{_DAY}([ T]\d\d:\d\d:\d\d(\.\d{{1,6}})?)?"),
    BY_NAME["uuid"]: r"\w{8}(-\w{4}){3}-\w{12}",
}


def is_implicit(source: PgType, target: PgType) -> bool:
    if source == target or source is UNKNOWN:
        return True
    if source.element and target.element:
        return is_implicit(source.element, target.element)
    for ladder in _LADDERS:
        if source in ladder and target in ladder:
            return ladder.index(source) < ladder.index(target)
    if target in _IDENTIFIERS:
        return (
            source in INTEGERS
            or source in _IDENTIFIERS
            or (target.name, source)
            == (
                "regclass",
                TEXT,
            )
        )
    if source.category == target.category == "S":
        return target.name != "char"
    return (source.name, target) == ("time", INTERVAL)


def common_kind(values: Sequence[Value], place: str) -> PgType:
    best = UNKNOWN
    for kind in (value.kind for value in values if value.kind is not UNKNOWN):
        if not is_implicit(best, kind) and not is_implicit(kind, best):
            raise QueryError(
                "42804", f"{place} types {best.sql_name} and {kind.sql_name} cannot be matched"
            )
        best = best if is_implicit(kind, best) else kind
    return TEXT if best is UNKNOWN else best


def unified(
    context: Context, values: Sequence[Value], place: str, kind: PgType | None = None
) -> list[Value]:
    """All of one type, and numerics of one scale: DuckDB might round to find a common one."""
    kind = kind or common_kind(values, place)
    values = [cast(context, value, kind) for value in values]
    scale = max(value.scale for value in values)
    return [rescaled(value, scale) for value in values]


def rescaled(value: Value, scale: int) -> Value:
    if value.scale == scale:
        return value
    return null(value.kind, scale) if value.is_null else stored(value.sql, value.kind, scale)


def coerced(context: Context, value: Value, kind: PgType, place: str) -> Value:
    if not is_implicit(value.kind, kind):
        raise QueryError(
            "42804", f"argument of {place} must be type {kind.sql_name}, not {value.kind.sql_name}"
        )
    return cast(context, value, kind)


def settled(context: Context, value: Value) -> Value:
    """What is still of no type is text."""
    return cast(context, value, TEXT) if value.kind is UNKNOWN else value


def as_text(value: Value) -> str:
    return value.sql if value.storage == "VARCHAR" else text_sql(value.kind, value.sql, value.scale)


def cast(context: Context, value: Value, kind: PgType) -> Value:
    source = value.kind
    if source == kind:
        return value
    if value.parameter and value.parameter.kind is UNKNOWN:
        value.parameter.kind = kind
    if value.is_null or kind.category == "X":
        return null(kind)
    if source.name == "bpchar" and kind.category == "S":
        return Value(f"rtrim({value.sql}, ' ')", kind)
    if source is UNKNOWN or source.category == "S":
        return _from_text(context, value, kind)
    if kind.category == "S":
        return Value(f"CAST({value.sql} AS VARCHAR)" if source is BOOL else as_text(value), kind)
    if source.element and kind.element:
        items = [cast(context, part, kind.element) for part in value.parts]
        if items and all(item.is_constant for item in items):
            return constant(kind, array_text([item.text for item in items]))
        item = cast(context, Value("item", source.element, value.scale), kind.element)
        return Value(f"list_transform({value.sql}, lambda item: {item.sql})", kind, item.scale)
    if source.category == kind.category == "N":
        return _number(value, kind)
    if source.storage == "JSON" and (kind.category in "NB" or kind.storage == "JSON"):
        return _from_text(context, stored(value.sql, TEXT), kind)
    return _other(value, kind)


def _number(value: Value, kind: PgType) -> Value:
    source = value.kind
    is_exact = source in INTEGERS or (source is NUMERIC and kind in FLOATS)
    if value.text is not None and is_exact:
        return constant(kind, value.text)
    if source in _IDENTIFIERS and kind in _IDENTIFIERS:
        return replace(value, kind=kind)
    if source in FLOATS and kind is NUMERIC:
        digits = 6 if source is FLOAT4 else 15
        return stored(f"printf('%.{digits}g', {value.sql})", kind, WIDE_SCALE)
    if source is NUMERIC and kind in FLOATS and value.scale > 8:
        # Straight from so long a DECIMAL, DuckDB may miss the nearest float.
        return stored(f"CAST({value.sql} AS VARCHAR)", kind)
    plain = (value.plain or value.sql) if source in INTEGERS and kind in INTEGERS else None
    return replace(stored(value.sql, kind), plain=plain)


def _other(value: Value, kind: PgType) -> Value:
    pair = value.kind.name, kind.name
    if pair == ("time", "interval"):
        return Value(f"to_microseconds(epoch_us({value.sql}))", kind)
    if pair == ("interval", "time"):
        return Value(f"(TIME '00:00:00' + {value.sql})", kind)
    if pair == ("timestamptz", "time"):
        return stored(stored(value.sql, TIMESTAMP).sql, kind)
    is_dated = value.kind in _LADDERS[1] and kind in _LADDERS[1]
    if is_dated or {value.kind, kind} == {INT4, BOOL} or pair == ("timestamp", "time"):
        return stored(value.sql, kind)
    raise QueryError("42846", f"cannot cast type {value.kind.sql_name} to {kind.sql_name}")


def _from_text(context: Context, value: Value, kind: PgType) -> Value:
    if kind in REFERENCES:
        arguments = (constant(TEXT, text) for text in (kind.name, context.path_text, "strict"))
        return in_python(context, "reference_by_name", kind, value, *arguments)
    if value.text is not None:
        if kind.element in REFERENCES:
            items = (
                cast(context, constant(TEXT, i), kind.element) for i in array_items(value.text)
            )
            return constant(kind, array_text([item.text for item in items]))
        return constant(kind, value.text)
    if kind.category == "S":
        return Value(value.sql, kind)
    if kind.storage == "JSON":
        return stored(value.sql, kind)
    if kind.name == "bytea" or (kind.element and kind.element.name == "bytea"):
        raise unsupported("a cast of a text column to bytea")
    read = emulated.call_sql("read_text", f"'{kind.name}'", value.sql)
    if kind in _USUAL_TEXT:
        is_usual = f"regexp_full_match({value.sql}, {literal(_USUAL_TEXT[kind])})"
        read = f"CASE WHEN {is_usual} THEN {value.sql} ELSE {read} END"
    return _from_python(read, kind)


@emulated.emulated
def read_text(name: str, text: str) -> str:
    if element := BY_NAME[name].element:
        return array_text([item and normal_text(element, item) for item in array_items(text)])
    return normal_text(BY_NAME[name], text)


def in_python(context: Context, name: str, kind: PgType, *arguments: Value) -> Value:
    """A call of an emulated function."""
    if all(argument.is_constant for argument in arguments):
        return constant(kind, emulated.call(context.catalog, name, *(a.text for a in arguments)))
    texts = (
        f"CAST({value.sql} AS VARCHAR)" if value.kind in REFERENCES else as_text(value)
        for value in arguments
    )
    return _from_python(emulated.call_sql(name, *texts), kind)


def _from_python(sql: str, kind: PgType) -> Value:
    if kind.element:  # DuckDB reads a list whose items are all quoted, but for its brackets
        sql = f"'[' || ({sql})[2:-2] || ']'"
    return stored(sql, kind, WIDE_SCALE if NUMERIC in (kind, kind.element) else 0)


def limited(context: Context, value: Value, kind: PgType, limits: list[int]) -> Value:
    """A cast to a type with a length, a precision or a scale."""
    value = cast(context, value, kind)
    if kind.element:
        item = limited(context, Value("item", kind.element, value.scale), kind.element, limits)
        return Value(f"list_transform({value.sql}, lambda item: {item.sql})", kind, item.scale)
    if kind is NUMERIC:
        digits, scale = [*limits, 0][:2]
        if not 0 <= scale <= min(digits, 37):
            raise unsupported(f"numeric({digits}, {scale})")
        held = digits if digits <= 38 else 38 if scale <= WIDE_SCALE else None
        kept = scale if held else WIDE_SCALE
        narrow = stored(f"CAST({value.sql} AS DECIMAL({held or 38}, {kept}))", kind, kept)
        return replace(narrow, modifier=(digits << 16) + scale + 4)
    if kind.name in ("varchar", "bpchar"):
        sql = f"left({value.sql}, {limits[0]})"
        sql = f"rpad({sql}, {limits[0]}, ' ')" if kind.name == "bpchar" else sql
        return Value(sql, kind, modifier=limits[0] + 4)
    if kind in (TIMESTAMP, TIMESTAMPTZ) and limits[0] < 6:
        step = 10 ** (6 - limits[0])
        excess = f"(microsecond({value.sql}) + {step // 2}) % {step} - {step // 2}"
        return Value(f"({value.sql} - to_microseconds({excess}))", kind, modifier=limits[0])
    if kind.category == "D" and limits[0] >= 6:
        return value
    raise unsupported(f"a precision for {kind.sql_name}")
