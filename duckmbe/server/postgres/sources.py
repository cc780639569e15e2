"""Compile the items of FROM: tables, subqueries and joins."""

from duckmbe.interface.quoting import identifier, literal
from duckmbe.server.catalog import Relation
from duckmbe.server.errors import QueryError, unsupported
from duckmbe.server.postgres import casts, comparisons
from duckmbe.server.postgres.context import Context
from duckmbe.server.postgres.expressions import expression, filter_sql, forgiving
from duckmbe.server.postgres.scopes import Field, Scope, Source, from_duckdb, named, renamed
from duckmbe.server.postgres.syntax import Node, opened, words
from duckmbe.server.postgres.table_functions import function_rows
from duckmbe.server.postgres.values import Value, stored
from duckmbe.server.types import BOOL, FLOAT8, INTEGERS, OID, REFERENCES, PgType


def source(scope: Scope, node: Node) -> Source:
    """The scope holds the items to the left, which a function or a LATERAL subquery may read."""
    kind, body = opened(node)
    alias = scope.context.new_alias()
    if kind == "JoinExpr":
        return _join(scope, body)
    if kind == "RangeTableSample":
        return _sample(scope, body)
    if kind == "RangeVar":
        return _aliased(_table(scope, body, alias), body, body["relname"])
    if kind == "RangeFunction":
        return _aliased(*function_rows(scope, body, alias))
    if kind != "RangeSubselect":
        raise unsupported(f"the construct {kind}")
    outer = scope if body.get("lateral") else _without_sources(scope)
    query = outer.subquery(body["subquery"])
    fields = [Field(n, casts.settled(scope.context, v)) for n, v in query.read_as(alias)]
    return _aliased(Source(f"({query.sql}) {alias}", fields, [], query.is_empty), body, "")


def _without_sources(scope: Scope) -> Scope:
    assert scope.parent
    return scope.parent


def _aliased(item: Source, body: Node, name: str) -> Source:
    alias = body.get("alias", {})
    fields = renamed(item.fields, words(alias.get("colnames", [])))
    return item._replace(fields=fields, tables=[(alias.get("aliasname", name), fields)])


def _table(scope: Scope, body: Node, alias: str) -> Source:
    context = scope.context
    path = [body[part] for part in ("catalogname", "schemaname", "relname") if part in body]
    ctes = (outer.ctes.get(path[0]) for outer in scope.outwards() if len(path) == 1)
    if cte := next(filter(None, ctes), None):
        fields = [Field(name, casts.settled(context, v)) for name, v in cte.read_as(alias)]
        return Source(f"{identifier(path[0])} {alias}", fields, [], cte.is_empty)
    if (relation := context.catalog.find(path, context.path)) is None:
        raise QueryError("42P01", f'relation "{".".join(path)}" does not exist')
    if relation.is_system:
        return system_table(context, relation, alias)
    name = ".".join(map(identifier, [context.catalog.database, relation.schema, relation.name]))
    if not relation.columns:
        context.describe(f"FROM {name}")  # a broken view: DuckDB says why
    fields = [
        Field(column.name, from_duckdb(f"{alias}.{identifier(column.name)}", column.duckdb_type))
        for column in relation.columns
    ]
    return Source(f"{name} {alias}", fields, [])


def system_table(context: Context, relation: Relation, alias: str) -> Source:
    """Every documented column is there, though few are stored."""
    rows, known = context.catalog.contents.get(relation.oid, ("(SELECT 1 WHERE false)", []))
    if relation.name == "pg_settings":
        pairs = context.settings.values.items()
        values = ", ".join(f"({literal(name)}, {literal(value)})" for name, value in pairs)
        rows, known = f"(FROM (VALUES {values}) settings(name, setting))", ["name", "setting"]
    items, fields = [], []
    for column in relation.columns:
        name = identifier(column.name)
        sql = name if column.name in known else _blank(column.kind, relation)
        items.append(f"{stored(sql, column.kind).sql} AS {name}")
        fields.append(Field(column.name, Value(f"{alias}.{name}", column.kind)))
    return Source(f"(SELECT {', '.join(items)} FROM {rows}) {alias}", fields, [], not known)


def _blank(kind: PgType, relation: Relation) -> str:
    if relation.schema != "pg_catalog":
        return "NULL"
    return (
        "0"
        if kind in (BOOL, OID, *INTEGERS, *REFERENCES)
        else "''"
        if kind.name == "char"
        else "NULL"
    )


def _sample(scope: Scope, body: Node) -> Source:
    table = source(scope, body["relation"])
    given = (expression(scope, node) for node in [body["args"][0], body.get("repeatable")] if node)
    numbers = [casts.cast(scope.context, value, FLOAT8) for value in given]
    if not all(number.is_constant for number in numbers):
        raise unsupported("a sample whose size or seed is not a constant")
    percent, seed = [*(number.text for number in numbers), None][:2]
    if words(body["method"])[-1] not in ("system", "bernoulli"):
        raise unsupported("that method of sampling")
    try:  # DuckDB's own blocks are so large that a small table would be all or nothing
        method = "bernoulli" + (f", {abs(int(float(seed)))}" if seed else "")
        return table._replace(sql=f"{table.sql} TABLESAMPLE {float(percent or 0)}% ({method})")
    except (ValueError, OverflowError):
        raise QueryError("2202H", "a sample's size and seed must be numbers") from None


def _join(scope: Scope, body: Node) -> Source:
    side = body["jointype"].removeprefix("JOIN_")
    outer = _without_sources(scope)
    left = source(scope, body["larg"])
    right = source(outer.inner(*scope.sources, left), body["rarg"])
    shared = words(body.get("usingClause", []))
    if body.get("isNatural"):
        shared = [name for name, _ in left.fields if named(right.fields, name)]
    merged, tests = [], []
    for name in shared:
        a, b = (outer.inner(item).column(name) for item in (left, right))
        tests.append(comparisons.operated(scope.context, "=", a, b).sql)
        a, b = casts.unified(scope.context, [a, b], "JOIN/USING")
        either = a.computed(f"coalesce({a.sql}, {b.sql})")
        merged.append(Field(name, {"RIGHT": b, "FULL": either}.get(side, a)))
    if "quals" in body:
        tests.append("false")
        with forgiving(left.is_empty or right.is_empty):
            tests[-1] = filter_sql(outer.inner(left, right), body["quals"], "JOIN/ON")
    fields = merged + [field for field in left.fields + right.fields if field.name not in shared]
    is_empty = {
        "INNER": left.is_empty or right.is_empty,
        "LEFT": left.is_empty,
        "RIGHT": right.is_empty,
    }.get(side, False)
    if side == "LEFT" and right.is_empty:  # DuckDB cannot do every condition of an outer join
        tests = ["false"]
    right_sql = f"({right.sql})" if "JoinExpr" in body["rarg"] else right.sql
    if tests or side != "INNER":
        sql = f"{left.sql} {side} JOIN {right_sql} ON {' AND '.join(tests) or 'true'}"
    else:
        sql = f"{left.sql} CROSS JOIN {right_sql}"
    joined = Source(sql, fields, left.tables + right.tables, is_empty)
    return _aliased(joined, body, "") if "alias" in body else joined
