"""Compile casts, and the arrays that they may give a type to."""

from dataclasses import replace

from duckmbe.server.errors import QueryError, unsupported
from duckmbe.server.postgres import casts
from duckmbe.server.postgres.constants import array_text, constant
from duckmbe.server.postgres.expressions import expression, expressions, handles
from duckmbe.server.postgres.scopes import Scope
from duckmbe.server.postgres.syntax import Node, integer, words
from duckmbe.server.postgres.values import Value, listed, stored
from duckmbe.server.types import BY_NAME, INT4, INTERVAL, PgType

_OTHER_TYPE_NAMES = {"int2vector": "_int2", "oidvector": "_oid", "xid": "oid"}
_OTHER_TYPE_NAMES |= {"sql_identifier": "name", "cardinal_number": "int4"}
_OTHER_TYPE_NAMES |= dict.fromkeys(["character_data", "yes_or_no"], "varchar")
_INTERVAL_UNITS = {4: "year", 2: "month", 8: "day", 1024: "hour", 2048: "minute", 4096: "second"}


def type_named(body: Node) -> PgType:
    name = words(body["names"])[-1]
    name = "_" * ("arrayBounds" in body) + _OTHER_TYPE_NAMES.get(name, name)
    if name not in BY_NAME:
        raise QueryError("42704", f'type "{name.lstrip("_")}" does not exist on this server')
    return BY_NAME[name]


@handles("TypeCast")
def _cast(scope: Scope, body: Node) -> Value:
    kind = type_named(body["typeName"])
    if "A_ArrayExpr" in body["arg"] and kind.element:
        value = _array(scope, body["arg"]["A_ArrayExpr"], kind.element)
    else:
        value = expression(scope, body["arg"])
    limits = [integer(node) or 0 for node in body["typeName"].get("typmods", [])]
    if kind is INTERVAL and limits:
        if limits[0] not in _INTERVAL_UNITS or not (value.text or "0").lstrip("-").isdecimal():
            raise unsupported("an interval with such a range of fields")
        return constant(kind, value.text and f"{value.text} {_INTERVAL_UNITS[limits[0]]}")
    if limits:
        return casts.limited(scope.context, value, kind, limits)
    return replace(casts.cast(scope.context, value, kind), modifier=-1)


def _array(scope: Scope, body: Node, element: PgType | None = None) -> Value:
    items = expressions(scope, body.get("elements", []))
    if any(item.kind.element for item in items):
        raise unsupported("an array of several dimensions")
    if not items:
        if element is None:
            raise QueryError("42P18", "cannot determine type of empty array. Cast it.")
        return constant(element.array, "{}")
    kind = element or casts.common_kind(items, "ARRAY")
    typed = [casts.cast(scope.context, item, kind) for item in items]
    if all(item.is_constant for item in typed):
        return constant(kind.array, array_text([item.text for item in typed]))
    typed = casts.unified(scope.context, typed, "ARRAY")
    return stored(f"[{listed(typed)}]", kind.array, typed[0].scale)


handles("A_ArrayExpr")(_array)


@handles("A_Indirection")
def _subscript(scope: Scope, body: Node) -> Value:
    array = expression(scope, body["arg"])
    step, *more = body["indirection"]
    if more or "A_Indices" not in step or not array.kind.element:
        raise unsupported("anything but one subscript of an array")
    low, high = (
        casts.cast(scope.context, expression(scope, node), INT4).sql if node else None
        for node in map(step["A_Indices"].get, ["lidx", "uidx"])
    )
    # DuckDB counts a place below 1 from the end.
    if not step["A_Indices"].get("is_slice"):
        return Value(f"({array.sql})[if({high} < 1, 0, {high})]", array.kind.element, array.scale)
    ends = f"if({low} < 1, 1, {low})" if low else "", f"if({high} < 1, 0, {high})" if high else ""
    return array.computed(f"({array.sql})[{':'.join(ends)}]")
