"""Compile a query."""

from collections.abc import Sequence

from duckmbe.interface.quoting import identifier
from duckmbe.server.errors import QueryError, unsupported
from duckmbe.server.guard import READ_ONLY
from duckmbe.server.postgres import casts, conversions, subqueries  # noqa: F401 (handlers)
from duckmbe.server.postgres.calls import as_key, direction, whole_window
from duckmbe.server.postgres.context import Context
from duckmbe.server.postgres.expressions import expression, expressions, filter_sql, forgiving
from duckmbe.server.postgres.scopes import Compiled, Field, Scope, projected, renamed
from duckmbe.server.postgres.sources import source
from duckmbe.server.postgres.syntax import Node, column_name, integer, words
from duckmbe.server.postgres.values import Value, listed, null
from duckmbe.server.types import INT8, UNKNOWN

_GROUPING_SETS = {"EMPTY": "", "SIMPLE": "", "ROLLUP": "ROLLUP", "CUBE": "CUBE"}


def compile_statement(context: Context, statement: Node) -> Compiled:
    if "SelectStmt" not in statement:
        raise QueryError("25006", READ_ONLY)
    query = Scope(context, _query).subquery(statement)
    if not query.fields:
        raise unsupported("a query without columns")
    return query._replace(fields=[Field(n, casts.settled(context, v)) for n, v in query.fields])


def _query(outer: Scope, body: Node, names: Sequence[str] = ()) -> Compiled:
    if "intoClause" in body or "lockingClause" in body:
        raise QueryError("25006", READ_ONLY)
    scope = outer.inner()
    ctes = _with(scope, body.get("withClause", {}))
    if "larg" in body or "valuesLists" in body:
        query = (_set_operation if "larg" in body else _values)(scope, body, names)
        keys = [key["SortBy"] for key in body.get("sortClause", [])]
        places = [_place(key["node"], query.fields) for key in keys]
        if None in places:
            raise QueryError("0A000", "only a result column's name or place can order this query")
        rest = _ordered([f"{p}{direction(k)}" for p, k in zip(places, keys, strict=True)])
    else:
        query, rest = _select(scope, body, names), ""
    return query._replace(sql=ctes + query.sql + rest + _limits(scope, body))


def _with(scope: Scope, clause: Node) -> str:
    for node in clause.get("ctes", []):
        cte = node["CommonTableExpr"]
        if (body := cte["ctequery"].get("SelectStmt")) is None:
            raise QueryError("25006", READ_ONLY)
        if "search_clause" in cte or "cycle_clause" in cte:
            raise unsupported("SEARCH or CYCLE")
        names = words(cte.get("aliascolnames", []))
        if clause.get("recursive") and "larg" in body:
            scope.ctes[cte["ctename"]] = _query(scope, body["larg"], names)._replace(is_empty=False)
        first, query = scope.ctes.get(cte["ctename"]), _query(scope, body, names)
        if first and [v.storage for _, v in first.fields] != [v.storage for _, v in query.fields]:
            query = _widened_recursion(scope, cte["ctename"], body, names, query)
        scope.ctes[cte["ctename"]] = query
    defined = ", ".join(f"{identifier(name)} AS ({cte.sql})" for name, cte in scope.ctes.items())
    return f"WITH {'RECURSIVE ' * ('recursive' in clause)}{defined} " * bool(defined)


def _widened_recursion(
    scope: Scope, name: str, body: Node, names: list[str], query: Compiled
) -> Compiled:
    """The rows that come back have the union's types. Numerics may need the wide scale."""
    for _ in range(24):
        scope.ctes[name], before = query, [value.storage for _, value in query.fields]
        query = _query(scope, body, names)
        if [value.storage for _, value in query.fields] == before:
            return query
    raise unsupported("a recursive query whose types keep changing")


def _set_operation(scope: Scope, body: Node, names: Sequence[str]) -> Compiled:
    context, word = scope.context, body["op"].removeprefix("SETOP_")
    sides = [_query(scope, body[side]) for side in ("larg", "rarg")]
    if len(sides[0].fields) != len(sides[1].fields):
        raise QueryError("42601", f"each {word} query must have the same number of columns")
    aliases = [context.new_alias() for _ in sides]
    left, right = (side.read_as(alias) for side, alias in zip(sides, aliases, strict=True))
    pairs = [
        casts.unified(context, [a.value, b.value], word) for a, b in zip(left, right, strict=True)
    ]
    labels = [name for name, _ in renamed(left, names)]
    first, second = (
        projected(
            map(Field, labels, (pair[n].computed(pair[n].sql) for pair in pairs)),
            rest=f"FROM ({sides[n].sql}) {aliases[n]}",
        )
        for n in range(2)
    )
    sql = f"({first.sql}) {word} {'ALL ' * ('all' in body)}({second.sql})"
    return Compiled(sql, first.fields, sides[0].is_empty and sides[1].is_empty)


def _values(scope: Scope, body: Node, names: Sequence[str]) -> Compiled:
    rows = [expressions(scope, row["List"]["items"]) for row in body["valuesLists"]]
    if len(set(map(len, rows))) > 1:
        raise QueryError("42601", "VALUES lists must all be the same length")
    columns = [casts.unified(scope.context, column, "VALUES") for column in zip(*rows, strict=True)]
    alias, labels = scope.context.new_alias(), [f"column{n + 1}" for n in range(len(columns))]
    fields = [Field(n, c[0].computed(f"{alias}.{n}")) for n, c in zip(labels, columns, strict=True)]
    written = ", ".join(f"({listed(row)})" for row in zip(*columns, strict=True))
    rest = f"FROM (VALUES {written}) {alias}({', '.join(labels)})"
    return projected(renamed(fields, names), rest=rest)


def _select(outer: Scope, body: Node, names: Sequence[str]) -> Compiled:
    scope = outer.inner()
    for node in body.get("fromClause", []):
        scope.sources.append(source(scope, node))
    for node in body.get("windowClause", []):
        scope.windows[node["WindowDef"]["name"]] = whole_window(scope, node["WindowDef"])
    has_no_input = any(item.is_empty for item in scope.sources)
    fields = []
    for target in (node["ResTarget"] for node in body.get("targetList", [])):
        path = words(target["val"].get("ColumnRef", {}).get("fields", []))
        if path[-1:] == ["*"]:
            fields += scope.table_or_fail(path[-2]) if path[1:] else scope.fields
            continue
        value = null()
        with forgiving(has_no_input):
            value = expression(scope, target["val"])
        fields.append(Field(target.get("name") or column_name(target["val"]), value))
    head, rest = "SELECT", "FROM (SELECT 1 WHERE false)"
    with forgiving(has_no_input):
        head, rest = _clauses(scope, body, fields)
    is_total = scope.has_aggregate or "havingClause" in body
    if has_no_input and (not is_total or "groupClause" in body):
        blanks = [Field(n, v if v.kind is UNKNOWN else null(v.kind, v.scale)) for n, v in fields]
        return projected(renamed(blanks, names), rest="WHERE false")._replace(is_empty=True)
    return projected(renamed(fields, names), head, rest)


def _clauses(scope: Scope, body: Node, fields: list[Field]) -> tuple[str, str]:
    """What stands before the select items, and what after."""
    head, rest = "SELECT", ""
    if scope.sources:
        rest += f"FROM {', '.join(item.sql for item in scope.sources)}"
    if "whereClause" in body:
        rest += f" WHERE {filter_sql(scope, body['whereClause'], 'WHERE')}"
    if "groupClause" in body:
        rest += (
            f" GROUP BY {', '.join(_group(scope, node, fields) for node in body['groupClause'])}"
        )
    if "havingClause" in body:
        rest += f" HAVING {filter_sql(scope, body['havingClause'], 'HAVING')}"
    if "distinctClause" in body:
        keys = [_key(scope, node, fields) for node in body["distinctClause"] if node]
        head += f" DISTINCT ON ({', '.join(keys)})" if keys else " DISTINCT"
    order = [key["SortBy"] for key in body.get("sortClause", [])]
    return head, rest + _ordered([_key(scope, k["node"], fields) + direction(k) for k in order])


def _ordered(keys: list[str]) -> str:
    return f" ORDER BY {', '.join(keys)}" * bool(keys)


def _bare_name(node: Node) -> str | None:
    path = words(node.get("ColumnRef", {}).get("fields", []))
    return path[0] if len(path) == 1 else None


def _place(node: Node, fields: list[Field]) -> int | None:
    """Of the select item that a number or a bare name stands for, from 1."""
    if (place := integer(node)) is not None:
        if not 1 <= place <= len(fields):
            raise QueryError("42P10", f"position {place} is not in select list")
        return place
    found = {v.sql: n for n, (name, v) in enumerate(fields, start=1) if name == _bare_name(node)}
    if len(found) > 1:
        raise QueryError("42702", f'"{_bare_name(node)}" is ambiguous')
    return next(iter(found.values()), None)


def _key(scope: Scope, node: Node, fields: list[Field]) -> str:
    return str(_place(node, fields) or as_key(scope, expression(scope, node)))


def _group(scope: Scope, node: Node, fields: list[Field]) -> str:
    """Here a bare name means an input column first."""
    if sets := node.get("GroupingSet"):
        word = _GROUPING_SETS.get(sets["kind"].split("_")[-1], "GROUPING SETS")
        return f"{word} ({', '.join(_group(scope, n, fields) for n in sets.get('content', []))})"
    if "RowExpr" in node:
        return f"({', '.join(_group(scope, n, fields) for n in node['RowExpr']['args'])})"
    is_input = any(name == _bare_name(node) for name, _ in scope.fields)
    place = None if is_input else _place(node, fields)
    return as_key(scope, fields[place - 1].value if place else expression(scope, node))


def _limits(scope: Scope, body: Node) -> str:
    if body.get("limitOption") == "LIMIT_OPTION_WITH_TIES":
        raise unsupported("WITH TIES")
    counts: dict[str, Value] = {
        word: casts.cast(scope.context, expression(scope, body[key]), INT8)
        for word, key in [("LIMIT", "limitCount"), ("OFFSET", "limitOffset")]
        if key in body
    }
    return "".join(f" {word} {v.text or v.sql}" for word, v in counts.items() if not v.is_null)
