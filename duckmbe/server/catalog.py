"""PostgreSQL's catalog of the served database. That is read-only, so a snapshot stays true."""

import itertools
import re
import sys
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from importlib.resources import files
from typing import NamedTuple

import duckdb
from duckdb import DuckDBPyConnection

from duckmbe.interface.quoting import identifier, literal
from duckmbe.server.types import BY_NAME, BY_OID, PgType, modifier_for, type_for

CATALOG = "duckmbe_pg"
OWNER_OID = 10
_SYSTEM_SCHEMAS = {"pg_catalog": 11, "information_schema": 12}
_FIRST_SCHEMA_OID, _FIRST_ROUTINE_OID, _FIRST_VIEW_OID, _FIRST_OID = 2200, 10_000, 12_000, 16_384
_DEFINITION = re.compile(r"^CREATE TABLE (\w+)\.(\w+) \((?: -- (\d+))?(.*?)\);", re.M | re.S)
_VIEW_HEAD = re.compile(r'^CREATE VIEW (?:"[^"]*"|[^"])*? AS ')
_JOINED_BY_UNDERSCORE = re.compile(r"array|date|time.*|interval|numeric|uuid|jsonb?|void")


class Attribute(NamedTuple):
    name: str
    kind: PgType
    duckdb_type: str = ""
    is_required: bool = False
    comment: str | None = None


class Relation(NamedTuple):
    oid: int
    schema: str
    name: str
    kind: str  # r for a table, v for a view
    comment: str | None
    definition: str | None
    columns: list[Attribute]

    @property
    def is_system(self) -> bool:
        return self.oid < _FIRST_OID


class Catalog:
    def __init__(self, connection: DuckDBPyConnection, user: str) -> None:
        self.user, self.started = user, str(datetime.now(UTC))
        [(self.database,)] = connection.execute("SELECT current_database()").fetchall()
        schemas = connection.execute("""
            SELECT schema_name FROM duckdb_schemas() WHERE database_name = current_database()
            ORDER BY schema_name != 'main', schema_name
        """).fetchall()
        self._schemas = [name for (name,) in schemas if name not in _SYSTEM_SCHEMAS]
        self.schema_oids = _SYSTEM_SCHEMAS | {
            name: oid for oid, name in enumerate(self._schemas, start=_FIRST_SCHEMA_OID)
        }
        macros = connection.execute("""
            SELECT lower(function_name) FROM duckdb_functions()
            WHERE database_name = current_database() AND function_type = 'macro'
        """).fetchall()
        self.macros = {name for (name,) in macros}
        self.served = list(_served_relations(connection, self.database))
        self.by_oid = {r.oid: r for r in [*_system_relations(), *self.served]}
        self._by_name = {(r.schema.lower(), r.name.lower()): r for r in self.by_oid.values()}
        names = dict.fromkeys(name for kind in BY_OID.values() for name in _routines(kind))
        self.routines = dict(zip(names, itertools.count(_FIRST_ROUTINE_OID)))
        self.contents = self._store(connection)

    def existing(self, schemas: Sequence[str]) -> list[str]:
        """Of a search path."""
        proper = {name.lower(): name for name in self._schemas}
        return [proper[name.lower()] for name in schemas if name.lower() in proper] or ["main"]

    def find(self, name: Sequence[str], path: Sequence[str]) -> Relation | None:
        """DuckDB's names are the same in any case, and it always searches `main`."""
        *qualifiers, last = (part.lower() for part in name)
        if qualifiers[:-1] not in ([], [self.database.lower()]):
            return None
        schemas = qualifiers[-1:] or ["pg_catalog", *path, "main"]
        return next(filter(None, (self._by_name.get((s.lower(), last)) for s in schemas)), None)

    def _type_row(self, kind: PgType) -> tuple:
        facts = kind.oid, kind.name, kind.size, kind.category, kind.sql_name
        routines = (self.routines[name] for name in _routines(kind))
        return *facts, kind.element.oid if kind.element else 0, kind.array_oid, *routines

    def _store(self, connection: DuckDBPyConnection) -> dict[int, tuple[str, list[str]]]:
        """For each system relation that has rows: where they are, and the columns stored there."""
        tables: dict[str, list[tuple]] = {
            "_served": [(self.database, self.user)],
            "_schemas": [(oid, name) for name, oid in self.schema_oids.items()],
            "_routines": [(oid, name) for name, oid in self.routines.items()],
            "_types": list(map(self._type_row, BY_OID.values())),
            "_relations": [relation[:-1] for relation in self.served],
            "_columns": [
                (r.oid, place, c.name, c.kind.oid, modifier_for(c.duckdb_type), *c[-2:])
                for r in self.served
                for place, c in enumerate(r.columns, start=1)
            ],
        }
        facts, derived = _sql("pg_catalog.sql").split("-- Derived")
        connection.execute(f"ATTACH ':memory:' AS {CATALOG} (READ_WRITE)")
        with connection.cursor() as cursor:
            cursor.execute(f"USE {CATALOG}; {facts}")
            for table, rows in tables.items():
                if rows:
                    lists = (
                        f"unnest([{', '.join(map(_cell, c))}])" for c in zip(*rows, strict=True)
                    )
                    cursor.execute(f"INSERT INTO {table} SELECT {', '.join(lists)}")
            cursor.execute("--" + derived)
            stored = cursor.execute(f"""
                SELECT table_name, list(column_name) FROM duckdb_columns()
                WHERE database_name = '{CATALOG}' AND table_name[1] != '_' GROUP BY ALL
            """).fetchall()
        contents = {}
        for table, columns in stored:
            schema = "pg_catalog" if table.startswith("pg_") else "information_schema"
            relation = self._by_name[schema, table.removeprefix("information_")]
            contents[relation.oid] = f"{CATALOG}.main.{table}", columns
        return contents


def _cell(value: object) -> str:
    return "NULL" if value is None else literal(str(value))


def _sql(name: str) -> str:
    return (files("duckmbe.sql") / name).read_text("utf-8")


def _routines(kind: PgType) -> list[str]:
    """Drivers know a type by the names of the functions that read and write it."""
    stem = "array" if kind.element else kind.name
    stem += "_" * bool(_JOINED_BY_UNDERSCORE.fullmatch(stem))
    return [stem + ending for ending in ("in", "out", "recv", "send")]


def _system_relations() -> Iterator[Relation]:
    definitions = _DEFINITION.findall(_sql("pg_catalog_relations.sql"))
    for spare_oid, (schema, name, oid, body) in enumerate(definitions, start=_FIRST_VIEW_OID):
        columns = [
            Attribute(column, BY_NAME["_" * bool(brackets) + kind])
            for column, kind, brackets in re.findall(r"(\w+) (\w+)(\[\])?", body)
        ]
        yield Relation(int(oid or spare_oid), schema, name, "r", None, None, columns)


def _served_relations(connection: DuckDBPyConnection, database: str) -> Iterator[Relation]:
    relations = connection.execute("""
        SELECT schema_name, name, kind, comment, sql FROM (
            SELECT *, table_name AS name, 'r' AS kind FROM duckdb_tables()
            UNION ALL BY NAME SELECT *, view_name AS name, 'v' AS kind FROM duckdb_views()
        ) WHERE database_name = current_database() AND NOT internal ORDER BY ALL
    """).fetchall()
    commented = connection.execute("""
        SELECT schema_name, table_name, column_name, comment FROM duckdb_columns()
        WHERE database_name = current_database() AND comment IS NOT NULL
    """).fetchall()
    comments = {row[:3]: row[3] for row in commented}
    for oid, (schema, name, kind, comment, sql) in enumerate(relations, start=_FIRST_OID):
        columns = [
            Attribute(
                own, type_for(held), held, nullable == "NO", comments.get((schema, name, own))
            )
            for own, held, nullable, *_ in _describe(connection, database, schema, name)
        ]
        yield Relation(oid, schema, name, kind, comment, _VIEW_HEAD.sub("", sql or ""), columns)


def _describe(connection: DuckDBPyConnection, *path: str) -> list[tuple]:
    try:
        return connection.execute(f"DESCRIBE {'.'.join(map(identifier, path))}").fetchall()
    except duckdb.Error as failure:
        print(f"duckmbe: the view {path[-1]} is broken: {failure}", file=sys.stderr)
        return []
