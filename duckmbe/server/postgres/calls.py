"""Compile a call of a function, with the clauses of an aggregate or a window."""

import re

from duckmbe.interface.quoting import identifier
from duckmbe.server.errors import QueryError, unsupported
from duckmbe.server.postgres import casts
from duckmbe.server.postgres.constants import constant
from duckmbe.server.postgres.expressions import expression, expressions, filter_sql, handles, row
from duckmbe.server.postgres.functions.aggregates import Clauses
from duckmbe.server.postgres.functions.dates import INTERVAL_ARGUMENTS
from duckmbe.server.postgres.functions.documents import build_object
from duckmbe.server.postgres.scopes import Scope, from_duckdb
from duckmbe.server.postgres.signatures import SIGNATURES, Match, missing, resolve
from duckmbe.server.postgres.syntax import Node, words
from duckmbe.server.postgres.values import Value, listed, null, stored
from duckmbe.server.types import BY_NAME, INT4, INT8, JSON, TEXT

# DuckDB's functions that PostgreSQL has no others by the names of.
_FOR_LISTS = re.compile(r"len|list_\w+")
_TAKE_ROWS = ("to_json", "to_jsonb", "row_to_json", "json_agg", "jsonb_agg")
# The bits of a window's frame.
_HAS_FRAME = 0x1
_UNITS = {0x2: "RANGE", 0x4: "ROWS", 0x8: "GROUPS"}
_STARTS = {0x20: "UNBOUNDED PRECEDING", 0x200: "CURRENT ROW"}
_STARTS |= {0x800: "{} PRECEDING", 0x2000: "{} FOLLOWING"}
_ENDS = {0x100: "UNBOUNDED FOLLOWING", 0x400: "CURRENT ROW"}
_ENDS |= {0x1000: "{} PRECEDING", 0x4000: "{} FOLLOWING"}
_EXCLUSIONS = {0x8000: "EXCLUDE CURRENT ROW", 0x10000: "EXCLUDE GROUP", 0x20000: "EXCLUDE TIES"}


@handles("FuncCall")
def _call(scope: Scope, body: Node) -> Value:
    context, name = scope.context, words(body["funcname"])[-1]
    if name not in SIGNATURES:
        return _foreign(scope, name, body)
    match = matched(scope, body)
    role = match.signature.role
    if role == "rows":
        rows = match.value(context)
        assert rows.kind.element
        return Value(f"unnest({rows.sql})", rows.kind.element, rows.scale)
    if role in ("strict", "lenient"):
        if body.keys() & {"over", "agg_order", "agg_filter", "agg_distinct", "agg_star"}:
            raise QueryError("42809", f"{name} is not an aggregate or window function")
        return match.value(context)
    if (role == "ordered") != bool(body.get("agg_within_group")):
        raise QueryError("42809", f"WITHIN GROUP does not fit this call of {name}")
    scope.has_aggregate |= "over" not in body
    test = filter_sql(scope, body["agg_filter"], "FILTER") if "agg_filter" in body else None
    if test:  # DuckDB would compute the arguments of every row, and might divide by zero
        guarded = [
            v if v.is_constant else v.computed(f"CASE WHEN {test} THEN {v.sql} END")
            for v in match.arguments
        ]
        match = match._replace(arguments=guarded)
    return match.value(_clauses(scope, body, match, test))


def matched(scope: Scope, body: Node) -> Match:
    name, nodes = words(body["funcname"])[-1], body.get("args", [])
    if body.get("func_variadic"):
        raise unsupported("VARIADIC")
    if name == "make_interval":
        given = dict(zip(INTERVAL_ARGUMENTS, nodes, strict=False))
        given = {key: node for key, node in given.items() if "NamedArgExpr" not in node}
        named = (node["NamedArgExpr"] for node in nodes if "NamedArgExpr" in node)
        given |= {argument["name"]: argument["arg"] for argument in named}
        if given.keys() - set(INTERVAL_ARGUMENTS):
            raise missing(name, [])
        zero = constant(INT4, "0")
        arguments = [
            expression(scope, given[k]) if k in given else zero for k in INTERVAL_ARGUMENTS
        ]
    elif name == "count" and nodes and "RowExpr" in nodes[0]:
        arguments = [Value(f"row({listed(row(scope, nodes[0]))})", JSON)]
    elif name in _TAKE_ROWS and len(nodes) == 1:
        arguments = [_row_or_value(scope, nodes[0])]
    else:
        arguments = expressions(scope, nodes)
    if body.get("agg_within_group"):
        arguments += expressions(scope, [key["SortBy"]["node"] for key in body["agg_order"]])
    return resolve(scope.context, name, arguments)


def _row_or_value(scope: Scope, node: Node) -> Value:
    """A table's alias stands for its whole row."""
    path = words(node.get("ColumnRef", {}).get("fields", []))
    is_column = any(path[:1] == [name] for outer in scope.outwards() for name, _ in outer.fields)
    if path[1:] in ([], ["*"]) and path and not is_column and (fields := scope.table(path[0])):
        parts = (part for name, value in fields for part in (constant(TEXT, name), value))
        return Value(build_object(scope.context, *parts), JSON)
    return expression(scope, node)


def _foreign(scope: Scope, name: str, body: Node) -> Value:
    """A cast that is written as a call, one of DuckDB's list functions, or a database's macro."""
    context, arguments = scope.context, expressions(scope, body.get("args", []))
    if name in BY_NAME and len(arguments) == 1:
        return casts.cast(context, arguments[0], BY_NAME[name])
    is_known = _FOR_LISTS.fullmatch(name) or name in context.catalog.macros
    is_plain = not body.keys() & {"over", "agg_order", "agg_filter", "agg_distinct"}
    if not (is_known and is_plain) and not context.is_lenient:
        raise missing(name, arguments)
    function = function_name(body)
    # As columns, since DuckDB gives no type to what it folds to NULL.
    stand_ins = [v.sql if v.is_constant else f"a{n}" for n, v in enumerate(arguments)]
    columns = [f"{null(v.kind, v.scale).sql} AS a{n}" for n, v in enumerate(arguments)]
    probe = f"SELECT {function}({', '.join(stand_ins)}) FROM (SELECT {', '.join([*columns, '1'])})"
    [(_, duckdb_type)] = context.describe(probe)
    if duckdb_type == '"NULL"' and context.is_lenient:
        raise missing(name, arguments)
    return from_duckdb(f"{function}({listed(arguments)})", duckdb_type)


def function_name(body: Node) -> str:
    """Without needless quotes, so that pushdown knows it."""
    parts = words(body["funcname"])
    return ".".join(p if re.fullmatch(r"[a-z]\w*_\w+|len", p) else identifier(p) for p in parts)


def _clauses(scope: Scope, body: Node, match: Match, test: str | None) -> Clauses:
    keys = [key["SortBy"] for key in body.get("agg_order", [])]
    if body.get("agg_within_group"):
        order = [match.arguments[-1].sql + direction(keys[0])]
    else:
        order = [sort_key(scope, key) for key in keys]
    if "agg_distinct" in body and words(body["funcname"])[-1].endswith("_agg"):
        # Distinct values can be sorted only by themselves, and PostgreSQL always does sort them.
        order = [match.arguments[0].sql + (direction(keys[0]) if keys else " NULLS LAST")]
    after = f" FILTER (WHERE {test})" if test else ""
    if "over" in body:
        after += f" OVER ({_window(scope, body['over'])})"
    distinct = "DISTINCT " * ("agg_distinct" in body)
    return Clauses(scope.context, distinct, f" ORDER BY {', '.join(order)}" * bool(order), after)


def direction(key: Node) -> str:
    """In PostgreSQL, NULL is the largest value."""
    if key["sortby_dir"] == "SORTBY_USING":
        raise unsupported("ORDER BY with USING")
    is_descending = key["sortby_dir"] == "SORTBY_DESC"
    nulls = key["sortby_nulls"].removeprefix("SORTBY_NULLS_")
    nulls = ("FIRST" if is_descending else "LAST") if nulls == "DEFAULT" else nulls
    return f" {'DESC' if is_descending else 'ASC'} NULLS {nulls}"


def as_key(scope: Scope, value: Value) -> str:
    """To group or sort by. DuckDB would take a bare number for a column's place."""
    value = casts.settled(scope.context, value)
    return stored(value.sql, value.kind, value.scale).sql if value.is_constant else value.sql


def sort_key(scope: Scope, key: Node) -> str:
    return as_key(scope, expression(scope, key["node"])) + direction(key)


def _defined(scope: Scope, name: str) -> Node:
    if name not in scope.windows:
        raise QueryError("42P20", f'window "{name}" does not exist')
    return scope.windows[name]


def whole_window(scope: Scope, window: Node) -> Node:
    """With the parts that it takes from the window that it names."""
    return _defined(scope, window["refname"]) | window if "refname" in window else window


def _window(scope: Scope, over: Node) -> str:
    window = _defined(scope, over["name"]) if "name" in over else whole_window(scope, over)
    groups = [as_key(scope, v) for v in expressions(scope, window.get("partitionClause", []))]
    order = [sort_key(scope, key["SortBy"]) for key in window.get("orderClause", [])]
    sql = f"PARTITION BY {', '.join(groups)} " * bool(groups)
    sql += f"ORDER BY {', '.join(order)}" * bool(order)
    if not (bits := window["frameOptions"]) & _HAS_FRAME:
        return sql
    unit, start, end, exclusion = (
        next((text for bit, text in table.items() if bits & bit), "")
        for table in (_UNITS, _STARTS, _ENDS, _EXCLUSIONS)
    )
    before, after = (_offset(scope, window, side, unit) for side in ("startOffset", "endOffset"))
    return f"{sql} {unit} BETWEEN {start.format(before)} AND {end.format(after)} {exclusion}"


def _offset(scope: Scope, window: Node, side: str, unit: str) -> str:
    if side not in window:
        return ""
    value, kind = expression(scope, window[side]), INT8
    if unit == "RANGE" and "orderClause" in window:
        kind = expression(scope, window["orderClause"][0]["SortBy"]["node"]).kind
        kind = BY_NAME["interval"] if kind.category == "D" else kind
    value = casts.cast(scope.context, value, kind)
    return "0" if value.is_null else value.sql
