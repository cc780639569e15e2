"""Compile a subquery that stands in an expression."""

from duckmbe.server.errors import QueryError, unsupported
from duckmbe.server.postgres import casts, comparisons
from duckmbe.server.postgres.expressions import handles, row
from duckmbe.server.postgres.scopes import Compiled, Scope
from duckmbe.server.postgres.syntax import Node, words
from duckmbe.server.postgres.values import Value, listed, null, stored
from duckmbe.server.types import BOOL, TEXT, UNKNOWN


@handles("SubLink")
def _subquery(scope: Scope, body: Node) -> Value:
    kind = body["subLinkType"].removesuffix("_SUBLINK")
    query = scope.subquery(body["subselect"])
    if kind == "EXISTS":
        return Value("false" if query.is_empty else f"EXISTS ({query.sql})", BOOL)
    if kind in ("ANY", "ALL"):
        return _quantified(scope, body, query, kind)
    if len(query.fields) != 1:
        raise QueryError("42601", "subquery must return only one column")
    [(_, value)] = query.fields
    item = TEXT if value.kind is UNKNOWN else value.kind
    if kind == "EXPR":
        if query.is_empty:
            return stored("NULL", item, value.scale)
        return Value(f"({query.sql})", item, value.scale, value.modifier)
    if item.element:
        raise unsupported("an array of several dimensions")
    return stored("[]" if query.is_empty else f"ARRAY({query.sql})", item.array, value.scale)


def _quantified(scope: Scope, body: Node, query: Compiled, word: str) -> Value:
    context, alias = scope.context, scope.context.new_alias()
    operator = words(body["operName"])[-1] if "operName" in body else "="
    left = row(scope, body["testexpr"])
    right = [casts.settled(context, field.value) for field in query.read_as(alias)]
    if len(left) != len(right):
        raise QueryError("42601", "subquery has too many or too few columns")
    if len(left) > 1 or operator not in ("=", "<>", "<", "<=", ">", ">="):
        test = comparisons.between_rows(context, operator, left, right).sql
        outcome, rows = word == "ANY", f"SELECT 1 FROM ({query.sql}) {alias} WHERE {test}"
        return Value(
            f"CASE WHEN EXISTS ({rows} = {outcome}) THEN {outcome}"
            f" WHEN EXISTS ({rows} IS NULL) THEN {null(BOOL).sql} ELSE {not outcome} END",
            BOOL,
        )
    subject, *items = comparisons.comparable(context, left + right, operator)
    if query.is_empty:
        return Value(str(word == "ALL"), BOOL)
    rows = f"SELECT {listed(items)} FROM ({query.sql}) {alias}"
    return Value(f"({subject.sql} {operator} {word} ({rows}))", BOOL)
