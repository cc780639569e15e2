"""Compile a function in FROM: one of PostgreSQL's, or one of ours, which DuckDB describes."""

import re

from duckmbe.interface.functions import FUNCTIONS
from duckmbe.interface.parameters import COLUMNS, Parameter
from duckmbe.interface.quoting import identifier
from duckmbe.server.errors import QueryError, unsupported
from duckmbe.server.postgres import casts
from duckmbe.server.postgres.calls import function_name, matched
from duckmbe.server.postgres.expressions import expression
from duckmbe.server.postgres.functions.arrays import bare
from duckmbe.server.postgres.scopes import Field, Scope, Source, from_duckdb
from duckmbe.server.postgres.signatures import SIGNATURES, missing
from duckmbe.server.postgres.syntax import Node, column_name, words
from duckmbe.server.postgres.values import Value, listed, stored
from duckmbe.server.types import FLOAT8, INT4, INT8, NUMERIC, TEXT, UNKNOWN, PgType

_KEYWORDS = "(SELECT keyword_name AS word FROM duckdb_keywords())"
_COUNTS = re.compile(r"(min|max)_(left|right).*|[kn]|threads|parts?")


def function_rows(scope: Scope, body: Node, alias: str) -> tuple[Source, Node, str]:
    """The rows, the node that holds their alias, and their name without one."""
    nodes = [item["List"]["items"][0] for item in body["functions"]]
    name = column_name(nodes[0])
    call = nodes[0].get("FuncCall")
    if "coldeflist" in body:
        raise unsupported("a list of column definitions")
    if call and name not in SIGNATURES:
        if len(nodes) > 1 or body.get("ordinality"):
            raise unsupported(f"ROWS FROM or WITH ORDINALITY for {name}")
        return _described(scope, name, call, alias), body, name
    if call and name == "unnest":  # of several arrays, side by side
        nodes[:1] = [{"FuncCall": call | {"args": [node]}} for node in call.get("args", [])]
    label = body.get("alias", {}).get("aliasname", name) if len(nodes) == 1 else name
    label = "value" if "_array_elements" in name else label
    if len(nodes) == 1 and not body.get("ordinality") and (rows := _series(scope, call, alias)):
        return Source(rows[0], [Field(label, rows[1])], []), body, name
    values = [casts.settled(scope.context, expression(scope, node)) for node in nodes]
    columns = [(label, value) for value in values]
    if body.get("ordinality"):
        lengths = (
            f"len{value.sql.removeprefix('unnest')}" if value.sql.startswith("unnest(") else "1"
            for value in values
        )
        places = f"unnest(generate_series(1, greatest({', '.join(lengths)})))"
        columns.append(("ordinality", Value(places, INT8)))
    items = ", ".join(f"{value.sql} AS c{n}" for n, (_, value) in enumerate(columns))
    fields = [Field(own, v.read_from(f"{alias}.c{n}")) for n, (own, v) in enumerate(columns)]
    return Source(f"(SELECT {items}) {alias}", fields, []), body, name


def _series(scope: Scope, call: Node | None, alias: str) -> tuple[str, Value] | None:
    """A series of constants streams, and need not fit in a list."""
    if not call or words(call["funcname"])[-1] != "generate_series":
        return None
    match = matched(scope, call)
    if match.kind.element in (None, NUMERIC) or not all(v.text for v in match.arguments):
        return None
    sql = f"generate_series({listed(match.arguments)}) {alias}(item)"
    return sql, stored(f"{alias}.item", match.kind.element or TEXT)


def _described(scope: Scope, name: str, call: Node, alias: str) -> Source:
    context = scope.context
    if name.startswith("json"):  # DuckDB's have other columns
        raise missing(name, [])
    declared = [*COLUMNS, *FUNCTIONS[name].parameters] if name in FUNCTIONS else []
    by_name = {parameter.name: parameter for parameter in declared}
    arguments: list[tuple[str, Parameter | None, Value]] = []
    for place, node in enumerate(call.get("args", [])):
        if argument := node.get("NamedArgExpr"):
            key = argument["name"]
            label = f"{key if re.fullmatch(r'[a-z_]+', key) else identifier(key)} := "
            arguments.append((label, by_name.get(key), expression(scope, argument["arg"])))
        else:
            parameter = declared[place - 1] if 0 < place <= len(declared) else None
            arguments.append(("", parameter, _edges_or_value(scope, node, place)))

    def written(kinds: dict[str, PgType]) -> str:
        texts = (label + _argument(scope, p, value, kinds) for label, p, value in arguments)
        return (
            _KEYWORDS if name == "pg_get_keywords" else f"{function_name(call)}({', '.join(texts)})"
        )

    ctes = [cte for outer in scope.outwards() for cte in list(outer.ctes.items())[::-1]]
    within = "".join(f"WITH RECURSIVE {identifier(n)} AS ({c.sql}) FROM (" for n, c in ctes[::-1])
    try:
        columns = context.describe(f"{within}FROM {written({})}{')' * len(ctes)}")
    except QueryError as error:
        if name in FUNCTIONS and arguments and arguments[0][2].is_null:
            advice = "its columns depend on its edges. Write the table's name into the query."
            raise QueryError("42P18", f"{name} cannot be described: {advice}") from error
        raise
    fields = [Field(own, from_duckdb(f"{alias}.{identifier(own)}", kind)) for own, kind in columns]
    nodes = {
        f"with_{own.split('_')[0]}": (value.kind.element or value.kind).array
        for own, value in fields
        if re.fullmatch("(left|right)_nodes?", own)
    }
    return Source(f"{written(nodes)} {alias}", fields, [])


def _edges_or_value(scope: Scope, node: Node, place: int) -> Value:
    """A table's name may stand without quotes."""
    if not place and "ColumnRef" in node:
        return Value(".".join(map(identifier, words(node["ColumnRef"]["fields"]))), TEXT)
    return expression(scope, node)


def _argument(
    scope: Scope, parameter: Parameter | None, value: Value, nodes: dict[str, PgType]
) -> str:
    """Until the nodes' types are known, a list of them is taken as text and its type left open."""
    if parameter and value.kind is UNKNOWN:
        if parameter.is_nodes and (value.parameter or (value.text or "").startswith("{")):
            if parameter.name not in nodes:
                value = Value(value.sql, UNKNOWN, text=value.text, is_null=value.is_null)
            value = casts.cast(scope.context, value, nodes.get(parameter.name, TEXT.array))
        elif value.parameter and (value.text is None or value.text.isdecimal()):
            is_count = _COUNTS.fullmatch(parameter.name)
            kind = INT4 if is_count else FLOAT8 if parameter.name == "min_density" else TEXT
            value = casts.cast(scope.context, value, kind)
    return bare(value)
