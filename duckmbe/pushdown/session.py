"""Rewrite a statement with what its connection knows, so that no result can change."""

import contextlib
import re

import duckdb
from duckdb import DuckDBPyConnection
from sqlglot import exp

from duckmbe.pushdown import CALLS
from duckmbe.pushdown.rewrite import Facts, rewrite
from duckmbe.pushdown.text import named_arguments
from duckmbe.pushdown.views import with_views_written_out

# A constant finds one node of these types, or none, just as with_left does.
_EXACT_TYPES = re.compile(r"U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|UUID|DATE|VARCHAR")
_SETTINGS = "SELECT current_setting('default_order'), current_setting('default_collation')"


def rewrite_in_session(connection: DuckDBPyConnection, sql: str) -> str:
    written = with_views_written_out(connection, sql)
    if not CALLS.search(written):
        return sql
    better = rewrite(written, _SessionFacts(connection))
    return sql if better == written else better


class _SessionFacts(Facts):
    def __init__(self, connection: DuckDBPyConnection) -> None:
        self._connection = connection
        [(order, self._collation)] = connection.execute(_SETTINGS).fetchall()
        self.ascends = order.lower().startswith("asc")

    def is_exact(self, call: exp.Anonymous, column: str) -> bool:
        statement = call.root()
        # A stored view outlives its table's types.
        if isinstance(statement, exp.Create) and statement.kind == "VIEW":
            return False
        if (rows := _rows_like(call)) is None:
            return False
        # DuckDB refuses to compare texts of two collations.
        compared = f"""{column}[1]::VARCHAR = '' COLLATE "binary" AS is_empty"""
        probe = f"DESCRIBE SELECT {column}[1], {compared} FROM {rows}"
        with contextlib.suppress(duckdb.ProgrammingError):
            kind = self._connection.execute(probe).fetchall()[0][1]
            return bool(_EXACT_TYPES.fullmatch(kind)) and not (
                kind == "VARCHAR" and self._collation
            )
        return False


def _rows_like(call: exp.Anonymous) -> str | None:
    """A subquery whose lists have the types of the call's, if one can stand alone."""
    named = named_arguments(call) or {}
    columns = {name: named[name] for name in ("left_col", "right_col") if name in named}
    edges = call.expressions[0]
    if not all(value.is_string for value in (edges, *columns.values())):
        return None
    arguments = [edges.sql("duckdb"), *(f"{n} := {v.sql('duckdb')}" for n, v in columns.items())]
    query = f"FROM maximal_bicliques({', '.join(arguments)})"
    # The edges may be a CTE. One that comes after the call is not in scope, but would be here.
    node: exp.Expr = call
    while node.parent is not None:
        if isinstance(node.parent, exp.With):
            earlier = node.parent.expressions[: node.index]
            if node.parent.recursive:
                return None
            node = node.parent.parent or node.parent
        else:
            node = node.parent
            earlier = node.args["with_"].expressions if node.args.get("with_") else []
        if earlier:
            query = f"WITH {', '.join(cte.sql('duckdb') for cte in earlier)} FROM ({query})"
    return f"({query})"
