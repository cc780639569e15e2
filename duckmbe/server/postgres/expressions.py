"""Compile an expression. Each kind of node has a handler, here or in a module that imports this."""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import replace

from duckmbe.server.errors import QueryError, unsupported
from duckmbe.server.postgres import casts, comparisons
from duckmbe.server.postgres.constants import constant, number
from duckmbe.server.postgres.scopes import Scope
from duckmbe.server.postgres.signatures import resolve
from duckmbe.server.postgres.syntax import Node, opened, words
from duckmbe.server.postgres.values import Value, listed, null, stored, untyped
from duckmbe.server.types import BOOL, INT4, NUMERIC, UNKNOWN

Handler = Callable[[Scope, Node], Value]
_HANDLERS: dict[str, Handler] = {}
# Of what could not be compiled, where errors are passed over.
OPAQUE = replace(UNKNOWN, name="opaque")
_LONGEST_SQL = 40 << 20


def handles(*kinds: str) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        _HANDLERS.update(dict.fromkeys(kinds, handler))
        return handler

    return register


def expression(scope: Scope, node: Node) -> Value:
    kind, body = opened(node)
    try:
        if kind not in _HANDLERS:
            raise unsupported("a row value here" if kind == "RowExpr" else f"the construct {kind}")
        value = _HANDLERS[kind](scope, body)
    except QueryError:
        if scope.context.is_lenient:
            return Value("NULL", OPAQUE)
        raise
    if len(value.sql) > _LONGEST_SQL:  # some translations repeat their arguments
        raise QueryError("54001", "the expression is too deeply nested. Split it with a subquery.")
    return value


def expressions(scope: Scope, nodes: list[Node]) -> list[Value]:
    return [expression(scope, node) for node in nodes]


def row(scope: Scope, node: Node) -> list[Value]:
    return expressions(scope, node["RowExpr"].get("args", []) if "RowExpr" in node else [node])


def condition(scope: Scope, node: Node, place: str) -> Value:
    return casts.coerced(scope.context, expression(scope, node), BOOL, place)


def filter_sql(scope: Scope, node: Node, place: str) -> str:
    """Where NULL is as good as false."""
    value = condition(scope, node, place)
    return value.plain or value.sql


@contextlib.contextmanager
def forgiving(has_no_input: bool) -> Iterator[None]:
    """Tools ask elaborate things of parts of the catalog that are empty here. No row will care."""
    try:
        yield
    except QueryError as error:
        if not has_no_input or error.state not in ("0A000", "42883", "42704"):
            raise


@handles("A_Const")
def _constant(_scope: Scope, body: Node) -> Value:
    if "ival" in body:
        return number(str(body["ival"].get("ival", 0)))
    if "fval" in body:
        return number(body["fval"]["fval"])
    if "boolval" in body:
        return constant(BOOL, str(body["boolval"].get("boolval", False)))
    if "bsval" in body:
        raise unsupported("a bit string")
    return untyped(body["sval"].get("sval", "") if "sval" in body else None)


@handles("ParamRef")
def _parameter(scope: Scope, body: Node) -> Value:
    if (parameter := scope.context.parameters.get(body.get("number", 0))) is None:
        raise QueryError("42P02", f"there is no parameter ${body.get('number', 0)}")
    given = untyped(parameter.text)
    if parameter.kind is UNKNOWN:
        return replace(given, parameter=parameter)
    return casts.cast(scope.context, given, parameter.kind)


@handles("ColumnRef")
def _column(scope: Scope, body: Node) -> Value:
    return scope.column(*words(body["fields"]))


@handles("CollateClause")
def _collate(scope: Scope, body: Node) -> Value:
    if (name := words(body["collname"])[-1]) not in ("C", "POSIX", "default", "ucs_basic"):
        raise unsupported(f'the collation "{name}"')
    return casts.settled(scope.context, expression(scope, body["arg"]))


@handles("A_Expr")
def _operation(scope: Scope, body: Node) -> Value:
    context, kind = scope.context, body["kind"].removeprefix("AEXPR_")
    operator = words(body["name"])[-1]
    if "lexpr" not in body:
        return comparisons.operated(context, operator, expression(scope, body["rexpr"]))
    left = row(scope, body["lexpr"])
    if kind == "IN":
        options = [row(scope, node) for node in body["rexpr"]["List"]["items"]]
        if all(len(option) == 1 for option in [left, *options]):
            found = comparisons.among(context, left[0], [value for [value] in options])
        else:
            each = [comparisons.between_rows(context, "=", left, option) for option in options]
            found = comparisons.combined("OR", each)
        return found if operator == "=" else comparisons.negated(found)
    if "BETWEEN" in kind:
        ends = [row(scope, node) for node in body["rexpr"]["List"]["items"]]
        inside = _between(scope, left, *ends)
        if kind.endswith("SYM"):
            inside = comparisons.combined("OR", [inside, _between(scope, left, *ends[::-1])])
        return comparisons.negated(inside) if kind.startswith("NOT") else inside
    right = row(scope, body["rexpr"])
    if kind in ("OP_ANY", "OP_ALL", "NULLIF") and len(left + right) != 2:
        raise unsupported("a row value here")
    if kind in ("OP_ANY", "OP_ALL"):
        return comparisons.quantified(context, operator, kind == "OP_ANY", *left, *right)
    if kind == "NULLIF":
        a, b = comparisons.comparable(context, left + right)
        if a.kind is NUMERIC or a.kind == b.kind:
            return a.computed(f"nullif({a.sql}, {b.sql})")
        return a.computed(f"CASE WHEN {a.sql} = {b.sql} THEN NULL ELSE {a.sql} END")
    if kind.endswith("DISTINCT"):
        operator = comparisons.DISTINCTIONS[kind == "NOT_DISTINCT"]
    return comparisons.between_rows(context, operator, left, right)


def _between(scope: Scope, value: list[Value], low: list[Value], high: list[Value]) -> Value:
    tests = (">=", low), ("<=", high)
    each = [comparisons.between_rows(scope.context, sign, value, end) for sign, end in tests]
    return comparisons.combined("AND", each)


@handles("BoolExpr")
def _logic(scope: Scope, body: Node) -> Value:
    word = body["boolop"].removesuffix("_EXPR")
    parts = [condition(scope, node, word) for node in body["args"]]
    return comparisons.negated(*parts) if word == "NOT" else comparisons.combined(word, parts)


@handles("NullTest")
def _null_test(scope: Scope, body: Node) -> Value:
    test = body["nulltesttype"].replace("_", " ")
    each = [Value(f"({value.sql} {test})", BOOL) for value in row(scope, body["arg"])]
    return comparisons.combined("AND", each)


@handles("BooleanTest")
def _truth_test(scope: Scope, body: Node) -> Value:
    test = body["booltesttype"].replace("_", " ").replace("UNKNOWN", "NULL")
    return Value(f"({condition(scope, body['arg'], test).sql} {test})", BOOL)


@handles("CaseExpr")
def _case(scope: Scope, body: Node) -> Value:
    context, branches = scope.context, [node["CaseWhen"] for node in body["args"]]
    if "arg" in body:
        subject = casts.settled(context, expression(scope, body["arg"]))
        options = expressions(scope, [branch["expr"] for branch in branches])
        tests = [comparisons.operated(context, "=", subject, option) for option in options]
    else:
        tests = [condition(scope, branch["expr"], "CASE/WHEN") for branch in branches]
    results = expressions(scope, [branch["result"] for branch in branches])
    otherwise = expression(scope, body["defresult"]) if "defresult" in body else null()
    otherwise, *results = casts.unified(context, [otherwise, *results], "CASE")
    whens = (f"WHEN {test.sql} THEN {r.sql}" for test, r in zip(tests, results, strict=True))
    return otherwise.computed(f"CASE {' '.join(whens)} ELSE {otherwise.sql} END")


@handles("CoalesceExpr", "MinMaxExpr")
def _choice(scope: Scope, body: Node) -> Value:
    name = body.get("op", "COALESCE").removeprefix("IS_")
    values = casts.unified(scope.context, expressions(scope, body["args"]), name)
    return values[0].computed(f"{name}({listed(values)})")


@handles("SQLValueFunction")
def _keyword_function(scope: Scope, body: Node) -> Value:
    name = body["op"].removeprefix("SVFOP_").removesuffix("_N").lower()
    value = resolve(scope.context, name, []).value(scope.context)
    digits = body.get("typmod", 0)
    return value if digits < 0 else casts.limited(scope.context, value, value.kind, [digits])


@handles("GroupingFunc")
def _grouping(scope: Scope, body: Node) -> Value:
    return stored(f"GROUPING({listed(expressions(scope, body['args']))})", INT4)
