"""Write out the views that hold a call, so that the other passes can see it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from duckdb import DuckDBPyConnection
from sqlglot import exp
from sqlglot.tokens import Token, TokenType

from duckmbe.interface.quoting import identifier
from duckmbe.pushdown import CALLS
from duckmbe.pushdown.text import Edit, clauses, edited, names_a_column, parsed, start_of

_DEEPEST = 8  # views within views
# A view's own names are looked up from its schema. Only from this one do they mean the same here.
_VIEWS = """
    SELECT database_name, schema_name, view_name, sql,
        temporary OR (database_name = current_database() AND schema_name = current_schema())
    FROM duckdb_views()
    WHERE NOT internal AND contains(lower($text), lower(view_name))
"""
_TABLES = """
    SELECT database_name, schema_name, table_name, NULL, false FROM duckdb_tables()
    WHERE list_contains($names, lower(table_name))
"""


class _Relation(NamedTuple):
    database: str
    schema: str
    name: str
    definition: str | None
    is_near: bool


def with_views_written_out(connection: DuckDBPyConnection, sql: str) -> str:
    """The text as it is, unless a call lies behind one of its views."""
    written = sql
    for _ in range(_DEEPEST):
        if (deeper := _one_level(connection, written)) == written:
            break
        written = deeper
    return written if CALLS.search(written) else sql


def _one_level(connection: DuckDBPyConnection, sql: str) -> str:
    views = [_Relation(*row) for row in connection.execute(_VIEWS, {"text": sql}).fetchall()]
    if not any(view.is_near for view in views):
        return sql
    names = {"names": [view.name.lower() for view in views]}
    by_name = defaultdict(list)
    for relation in views + [
        _Relation(*row) for row in connection.execute(_TABLES, names).fetchall()
    ]:
        by_name[relation.name.lower()].append(relation)
    return edited(sql, lambda statement, _: _edits(statement, by_name))


def _edits(statement: exp.Expr, by_name: dict[str, list[_Relation]]) -> Iterator[Edit]:
    is_stored = isinstance(statement, exp.Create) and statement.kind == "VIEW"
    # A column that is named with its schema could not find the subquery.
    if is_stored or any(column.db for column in statement.find_all(exp.Column)):
        return
    ctes = [cte.alias.lower() for cte in statement.find_all(exp.CTE)]
    for table in statement.find_all(exp.Table):
        is_read = isinstance(table.parent, exp.From | exp.Join) and table.parent_select is not None
        if not is_read or not isinstance(table.this, exp.Identifier) or names_a_column(table):
            continue
        if clauses(table) - {"this", "db", "catalog", "alias"} or table.name.lower() in ctes:
            continue
        fitting = [one for one in by_name[table.name.lower()] if _may_be(table, one)]
        body = _body(fitting[0]) if len(fitting) == 1 and fitting[0].is_near else None
        # The statement's CTEs would hide the view's tables.
        if body and not any(cte in body.lower() for cte in ctes):
            alias = "" if table.alias else f" AS {identifier(table.name)}"
            yield start_of(table), table.this.meta["end"] + 1, f"({body}){alias}"


def _may_be(table: exp.Table, relation: _Relation) -> bool:
    database, schema = relation.database.lower(), relation.schema.lower()
    if table.catalog:
        return (table.catalog.lower(), table.db.lower()) == (database, schema)
    return table.db.lower() in ("", database, schema)


def _body(view: _Relation) -> str | None:
    """None if the view renames its columns."""
    definition = (view.definition or "").strip().removesuffix(";")
    statements, tokens = parsed(definition)
    if len(statements) != 1 or not isinstance(statements[0].this, exp.Table):
        return None
    return definition[_first(tokens, TokenType.ALIAS).end + 1 :].strip()


def _first(tokens: list[Token], kind: TokenType) -> Token:
    return next(token for token in tokens if token.token_type == kind)
