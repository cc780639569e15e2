"""PostgreSQL's catalog of the served database. That is read-only, so a snapshot stays true."""

import sys
from importlib.resources import files

import duckdb
from duckdb import DuckDBPyConnection

from duckmbe.interface.quoting import identifier
from duckmbe.server.types import BY_OID, modifier_for, type_for

CATALOG = "duckmbe_pg"
_FIRST_OID = 16384


def build_catalog(connection: DuckDBPyConnection, user: str) -> None:
    [(database,)] = connection.execute("SELECT current_database()").fetchall()
    relations = connection.execute("""
        SELECT schema_name, name, kind, comment, sql FROM (
            SELECT *, table_name AS name, 'r' AS kind FROM duckdb_tables()
            UNION ALL BY NAME SELECT *, view_name AS name, 'v' AS kind FROM duckdb_views()
        ) WHERE database_name = current_database() AND NOT internal ORDER BY ALL
    """).fetchall()
    columns = [
        (oid, place, name, type_for(kind).oid, modifier_for(kind), is_nullable == "NO")
        for oid, (schema, relation, *_) in enumerate(relations, start=_FIRST_OID)
        for place, (name, kind, is_nullable, *_) in enumerate(
            _describe(connection, database, schema, relation), start=1
        )
    ]
    types = [
        (
            t.oid,
            t.name,
            t.size,
            t.category,
            t.sql_name,
            t.element.oid if t.element else 0,
            t.array_oid,
        )
        for t in BY_OID.values()
    ]
    connection.execute(f"ATTACH ':memory:' AS {CATALOG} (READ_WRITE)")
    facts, derived = (
        (files("duckmbe.sql") / "pg_catalog.sql").read_text("utf-8").split("-- Derived")
    )
    tables: dict[str, list[tuple]] = {
        "_served": [(database, user)],
        "_types": types,
        "_relations": [(oid, *row) for oid, row in enumerate(relations, start=_FIRST_OID)],
        "_columns": columns,
    }
    with connection.cursor() as cursor:
        cursor.execute(f"USE {CATALOG}; {facts}")
        for table, rows in tables.items():
            if rows:
                lists = ", ".join("unnest(?)" for _ in rows[0])
                cursor.execute(
                    f"INSERT INTO {table} SELECT {lists}", list(map(list, zip(*rows, strict=True)))
                )
        cursor.execute("--" + derived.replace("$own", f"{CATALOG}.main"))


def _describe(connection: DuckDBPyConnection, *path: str) -> list[tuple]:
    try:
        return connection.execute(f"DESCRIBE {'.'.join(map(identifier, path))}").fetchall()
    except duckdb.Error as failure:
        print(f"duckmbe: the view {path[-1]} is broken: {failure}", file=sys.stderr)
        return []
