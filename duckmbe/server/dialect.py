"""Translate the queries that clients write for PostgreSQL's catalog, and their SQL in general."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

import sqlglot
from sqlglot import exp
from sqlglot.errors import ErrorLevel, SqlglotError

from duckmbe.server.catalog import CATALOG
from duckmbe.server.parameters import array_items

_HINT = re.compile(
    r"pg_|information_schema|::reg|to_reg|version|current_|session_user|set_config", re.IGNORECASE
)
# Strings match first, so that nothing inside one changes.
_NOISE = re.compile(
    r"""('(?:[^']|'')*')|OPERATOR\s*\(pg_catalog\.([^)]+)\)|COLLATE\s+(?:pg_catalog\.)?(?:"\w+"|default)|\bpg_catalog\.""",
    re.IGNORECASE,
)
_CONSTANT_FUNCTIONS = {
    r"pg_\w+_is_visible|has_\w+_privilege|pg_has_role": "true",
    r"pg_is_in_recovery|pg_is_other_temp_schema|pg_relation_is_publishable": "false",
    r"pg_my_temp_schema|pg_\w*size": "0",
    r"pg_get_\w+|pg_size_pretty|col_description|shobj_description": "NULL::VARCHAR",
}
_RENAMED = {"json_build_object": "json_object", "json_build_array": "json_array"}
# Nothing is ever listed in these, so a query about them that does not translate has no rows.
_EMPTY_SUBJECT = re.compile(
    r"pg_(constraint|index(es)?|inherits|policy|publication\w*|statistic_ext|trigger|rewrite|enum"
    r"|extension|foreign_\w+|event_trigger|depend|partitioned_table|auth_members|opclass)"
    r"|information_(\w*constraints|\w*column_usage|routines|triggers|sequences)"
)


class Translation(NamedTuple):
    sql: str
    fallback: str | None = None  # an empty result with the same columns


class Context(NamedTuple):
    """What the session knows."""

    names: frozenset[str]  # the catalog's tables and macros
    facts: Mapping[str, str]  # by function
    values: Mapping[int, object]  # of the parameters
    get_setting: Callable[[str], str]
    set_setting: Callable[[str, str], None]


def for_catalog(query: str, context: Context) -> Translation | None:
    """None if the query is not about the catalog or the session."""
    if not _HINT.search(query):
        return None
    tree = _parse(_NOISE.sub(lambda found: found[1] or found[2] or "", query))
    if tree is None:
        return None
    for item in tree.selects:  # PostgreSQL names a column after its function
        if isinstance(item, exp.Anonymous | exp.AggFunc) or (
            isinstance(item, exp.Func) and _name_of(item) in context.facts
        ):
            item.replace(exp.alias_(item.copy(), _name_of(item), quoted=True))
    is_changed = False
    for node in reversed(list(tree.walk())):
        if (new := _translated(node, context)) is not None:
            is_changed = True
            node.replace(new)
    if not is_changed:
        return None
    names = [
        f"NULL::VARCHAR AS {exp.to_identifier(item.output_name or '?column?', True)}"
        for item in tree.selects
    ]
    return Translation(
        _in_duckdb(tree), f"SELECT {', '.join(names)} LIMIT 0" if _is_empty(tree) else None
    )


def _is_empty(source: exp.Expr) -> bool:
    """Whether the rows come from a table that has none."""
    if isinstance(source, exp.Table):
        return bool(_EMPTY_SUBJECT.fullmatch(source.name))
    if isinstance(source, exp.SetOperation):
        return _is_empty(source.left) and _is_empty(source.right)
    if isinstance(source, exp.Subquery):
        return _is_empty(source.this)
    joins = [join for join in source.args.get("joins") or [] if join.side != "LEFT"]
    parts = [part.this for part in [source.args.get("from_"), *joins] if part]
    is_total = not source.args.get("group") and any(
        isinstance(item.unalias(), exp.AggFunc) for item in source.expressions
    )
    return not is_total and any(map(_is_empty, parts))


def from_postgres(query: str) -> str | None:
    """A second reading, for a query that DuckDB does not understand."""
    tree = _parse(query)
    return None if tree is None else _in_duckdb(tree)


def _parse(query: str) -> exp.Query | None:
    try:
        tree = sqlglot.parse_one(query, "postgres")
    except (SqlglotError, RecursionError):
        return None
    return tree if isinstance(tree, exp.Query) else None


def _in_duckdb(tree: exp.Expr) -> str:
    return tree.sql("duckdb", unsupported_level=ErrorLevel.IGNORE)


def _name_of(function: exp.Func) -> str:
    name = function.name if isinstance(function, exp.Anonymous) else function.sql_name()
    return {"current_version": "version"}.get(name.lower(), name.lower())


def _own(name: str, *arguments: exp.Expr) -> exp.Expr:
    function = exp.Anonymous(this=name, expressions=list(arguments))
    return exp.Dot.build([exp.to_identifier(CATALOG), exp.to_identifier("main"), function])


def _translated(node: exp.Expr, context: Context) -> exp.Expr | None:
    if isinstance(node, exp.Table):
        return _table(node, context)
    if isinstance(node, exp.Cast):
        return _cast(node)
    if (
        isinstance(node, exp.Column)
        and not node.table
        and node.name.lower() in ("current_user", "session_user")
    ):
        return exp.Literal.string(context.facts["current_user"])
    if isinstance(node, exp.Func) and not isinstance(node.parent, exp.Table):
        return _function(node, context)
    return None


def _table(table: exp.Table, context: Context) -> exp.Expr | None:
    is_information = table.db.lower() == "information_schema"
    name = table.this.name.lower() if table.this else ""
    own_name = f"information_{name}" if is_information else name
    if not (own_name in context.names or _EMPTY_SUBJECT.fullmatch(own_name)) or (
        table.db and not is_information
    ):
        return None
    if not isinstance(table.this, exp.Func):
        table.set("alias", table.args.get("alias") or exp.TableAlias(this=exp.to_identifier(name)))
        table.set("this", exp.to_identifier(own_name))
    table.set("db", exp.to_identifier("main"))
    table.set("catalog", exp.to_identifier(CATALOG))
    return table


def _cast(cast: exp.Cast) -> exp.Expr | None:
    target = cast.to.sql("postgres").lower().strip('"')
    if target in ("regclass", "regtype", "regnamespace", "regproc"):
        is_name = isinstance(
            cast.this, exp.Literal | exp.Placeholder | exp.Parameter | exp.Cast | exp.Paren
        )
        return _own(f"{'to' if is_name else 'from'}_{target}", cast.this)
    is_array = target.endswith("[]") and cast.this.is_string
    if is_array and (items := array_items(cast.this.name)) is not None:
        cast.set("this", exp.convert(items))
    plain = {"oid": "INT", "name": "TEXT", "oid[]": "INT[]", "name[]": "TEXT[]"}.get(target)
    return exp.cast(cast.this, plain) if plain else None


def _function(function: exp.Func, context: Context) -> exp.Expr | None:
    name, arguments = _name_of(function), function.expressions
    if name in context.facts:
        value = context.facts[name]
        return exp.Literal.number(value) if name == "pg_backend_pid" else exp.Literal.string(value)
    texts = [text for argument in arguments if (text := _text_of(argument, context)) is not None]
    if name == "set_config" and len(texts) >= 2:
        context.set_setting(texts[0], texts[1])
        return exp.Literal.string(texts[1])
    if name == "current_setting" and texts:
        return exp.Literal.string(context.get_setting(texts[0]))
    if name in _RENAMED:
        return exp.Anonymous(this=_RENAMED[name], expressions=arguments)
    if name in context.names:
        return _own(name, *arguments)
    for pattern, value in _CONSTANT_FUNCTIONS.items():
        if re.fullmatch(pattern, name):
            return sqlglot.parse_one(value, "duckdb")
    return None


def _text_of(argument: exp.Expr, context: Context) -> str | None:
    argument = argument.this if isinstance(argument, exp.Cast) else argument
    if isinstance(argument, exp.Parameter | exp.Placeholder) and argument.name.isdecimal():
        return None if (value := context.values.get(int(argument.name))) is None else str(value)
    return argument.name if argument.is_string else None
