"""What a client may ask. The database is locked down as well; this closes what that leaves open."""

import json
from collections.abc import Iterator
from typing import Any

import duckdb
from duckdb import DuckDBPyConnection

from duckmbe.server.errors import QueryError

# Other table functions read files, run SQL from text, or switch on logs of everyone's queries.
_SAFE_TABLE_FUNCTIONS = """
    duckdb_columns duckdb_constraints duckdb_functions duckdb_keywords duckdb_schemas duckdb_tables
    duckdb_types duckdb_views generate_series json_each json_tree pg_timezone_names
    pragma_table_info pragma_version query_table range repeat repeat_row unnest
"""
_UNSAFE_FUNCTIONS = {"read_edges", "write_log", "sleep_ms", "pg_sleep", "json_serialize_plan"}
READ_ONLY = "this server is read-only and runs only queries. Make changes with `duckmbe sql --db`."


class Guard:
    def __init__(self, connection: DuckDBPyConnection) -> None:
        """Our UDFs and internal macros take the handles of jobs, which may be another client's."""
        names = connection.execute(
            "SELECT lower(function_name) FROM duckdb_functions()"
            " WHERE function_type = 'table'"
            " OR (starts_with(function_name, 'duckmbe_') AND function_type = 'scalar')"
            " OR (starts_with(function_name, '_') AND starts_with(database_name, 'duckmbe'))"
        ).fetchall()
        self._refused = {name for (name,) in names} - set(_SAFE_TABLE_FUNCTIONS.split())
        self._refused |= _UNSAFE_FUNCTIONS

    def check(self, cursor: DuckDBPyConnection, query: str) -> None:
        """Judges by DuckDB's own parse, which is what would run."""
        [(text,)] = cursor.execute("SELECT json_serialize_sql(?::VARCHAR)", [query]).fetchall()
        tree = json.loads(text)
        if tree["error"] and tree.get("error_type") == "parser":
            raise duckdb.ParserException(f"Parser Error: {tree['error_message']}")
        if tree["error"] or len(tree["statements"]) != 1:
            raise QueryError("25006", READ_ONLY)
        for name in _functions_in(tree):
            if name.lower() in self._refused:
                raise QueryError("42501", f"{name}() is not available over the network.")


def _functions_in(tree: Any) -> Iterator[str]:
    pending = [tree]
    while pending:
        node = pending.pop()
        if isinstance(node, dict):
            yield str(node.get("function_name", ""))
            pending += node.values()
        elif isinstance(node, list):
            pending += node
