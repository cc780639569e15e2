"""Operators between values: comparisons, and those applied to each item of a list."""

from collections.abc import Sequence

from duckmbe.server.errors import QueryError, unsupported
from duckmbe.server.postgres import casts
from duckmbe.server.postgres.context import Context
from duckmbe.server.postgres.functions.arrays import bare
from duckmbe.server.postgres.signatures import missing, resolve
from duckmbe.server.postgres.values import Value
from duckmbe.server.types import BOOL, FLOAT4, FLOAT8, INTEGERS, TEXT, UNKNOWN

DISTINCTIONS = ("IS DISTINCT FROM", "IS NOT DISTINCT FROM")
_COMPARISONS = ("=", "<>", "<", "<=", ">", ">=", *DISTINCTIONS)


def operated(context: Context, operator: str, *sides: Value) -> Value:
    if operator not in _COMPARISONS:
        return resolve(context, operator, sides).value(context)
    a, b = comparable(context, sides, operator)
    sql = f"({bare(a)} {operator} {bare(b)})"
    if operator in DISTINCTIONS or not (a.plain or b.plain) or a.kind not in INTEGERS:
        return Value(sql, BOOL)
    return Value(sql, BOOL, plain=f"{sql} AND {a.plain or bare(a)} {operator} {b.plain or bare(b)}")


def comparable(context: Context, values: Sequence[Value], operator: str = "=") -> list[Value]:
    try:
        kind = casts.common_kind(values, operator)
    except QueryError:
        raise missing(operator if operator not in DISTINCTIONS else "=", values[:2]) from None
    if kind.category == "S":
        typed = [casts.cast(context, v, kind) if v.kind is UNKNOWN else v for v in values]
        return casts.unified(context, typed, operator, TEXT)
    if kind in INTEGERS:  # DuckDB compares these exactly, and a bare column can prune
        return [v if v.kind in INTEGERS else casts.cast(context, v, kind) for v in values]
    if kind is FLOAT4 and len(values) == 2 and {v.kind for v in values} - {FLOAT4, UNKNOWN}:
        kind = FLOAT8
    return casts.unified(context, values, operator, kind)


def combined(word: str, conditions: Sequence[Value]) -> Value:
    """By AND or OR."""
    sql = f"({f' {word} '.join(condition.sql for condition in conditions)})"
    plain = " AND ".join(condition.plain or condition.sql for condition in conditions)
    has_plain = word == "AND" and any(condition.plain for condition in conditions)
    return Value(sql, BOOL, plain=plain if has_plain else None)


def negated(condition: Value) -> Value:
    return Value(f"(NOT {condition.sql})", BOOL)


def between_rows(context: Context, operator: str, a: list[Value], b: list[Value]) -> Value:
    """Rows of one value are that value."""
    if len(a) != len(b):
        raise QueryError("42601", "unequal number of entries in row expressions")
    if len(a) == 1:
        return operated(context, operator, *a, *b)
    if operator not in _COMPARISONS:
        raise unsupported(f"{operator} between rows")
    if operator[0] not in "<>" or operator == "<>":
        each = [operated(context, operator, *pair) for pair in zip(a, b, strict=True)]
        return combined("OR" if operator in ("<>", DISTINCTIONS[0]) else "AND", each)
    first, same = (operated(context, sign, a[0], b[0]) for sign in (operator[0], "="))
    rest = between_rows(context, operator, a[1:], b[1:])
    return combined("OR", [first, combined("AND", [same, rest])])


def among(context: Context, value: Value, options: Sequence[Value]) -> Value:
    subject, *others = comparable(context, [value, *options])
    return Value(f"({subject.sql} IN ({', '.join(map(bare, others))}))", BOOL)


def quantified(context: Context, operator: str, is_any: bool, value: Value, array: Value) -> Value:
    """`value operator ANY(array)`, or ALL."""
    if array.kind is UNKNOWN:
        kind = TEXT if value.kind is UNKNOWN or value.kind.category == "S" else value.kind
        array = casts.cast(context, array, kind.array)
    if not array.kind.element:
        raise QueryError("42809", "op ANY/ALL (array) requires array on right side")
    if (operator, is_any) == ("<>", False):
        return negated(quantified(context, "=", True, value, array))
    if (operator, is_any) == ("=", True):
        return among(context, value, array.parts) if array.parts else _held(context, value, array)
    test = operated(context, operator, value, Value("each", array.kind.element, array.scale))
    outcomes = f"list_transform({array.sql}, lambda each: {test.sql})"
    return _decided(f"list_contains({outcomes}, {is_any})", outcomes, is_any)


def _held(context: Context, value: Value, array: Value) -> Value:
    assert array.kind.element
    item = Value("each", array.kind.element, array.scale)
    value, alike = comparable(context, [value, item])
    items = (
        array.sql
        if alike.sql == item.sql
        else (f"list_transform({array.sql}, lambda each: {alike.sql})")
    )
    found = f"list_contains({items}, {bare(value)})"
    sql = f"CASE WHEN len({items}) = 0 THEN false WHEN {value.sql} IS NOT NULL THEN"
    return Value(f"{sql} {_decided(found, items, True).sql} END", BOOL, plain=found)


def _decided(is_found: str, items: str, outcome: bool) -> Value:
    """If no item decides it, a NULL among them leaves it open."""
    is_whole = f"list_count({items}) = len({items})"
    return Value(
        f"CASE WHEN {is_found} THEN {outcome} WHEN {is_whole} THEN {not outcome} END", BOOL
    )
