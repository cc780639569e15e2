"""From a client's query to SQL that DuckDB may run, and its columns. No search starts here."""

import contextlib
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import duckdb

from duckmbe.interface.functions import FUNCTIONS
from duckmbe.pushdown import optimize_for
from duckmbe.server import readings
from duckmbe.server.cursors import Cursors
from duckmbe.server.data_rows import CELL, Column, duckdb_column
from duckmbe.server.errors import QueryError, translated
from duckmbe.server.guard import Guard
from duckmbe.server.postgres.context import Context
from duckmbe.server.postgres.expressions import OPAQUE
from duckmbe.server.postgres.selects import compile_statement
from duckmbe.server.postgres.syntax import Node, find, parse, words
from duckmbe.server.substitution import substituted, with_our_catalog
from duckmbe.server.tokens import parameter_numbers
from duckmbe.server.types import UNKNOWN

_ABOUT_A_TABLE = re.compile(r"desc|show|summarize|table", re.IGNORECASE)
_CATALOG_WORDS = re.compile(r"pg_|information_schema|::reg|to_reg|_privilege|_description", re.I)
_PLAIN_NAME = re.compile(r"[\w $]+|count_star\(\)")
_NOT_UNDERSTOOD = duckdb.ParserException, duckdb.BinderException, duckdb.CatalogException
_FINAL_STATES = ("25006", "42501", "54001")  # refused, or too deep in any reading


class Query(NamedTuple):
    sql: str
    columns: list[Column]


class Interpreter:
    def __init__(self, cursors: Cursors, guard: Guard) -> None:
        self._cursors, self._guard = cursors, guard

    def understand(self, context: Context, text: str, is_described: bool = False) -> Query:
        """Parameters of no type are given one. If it is only described, they have no values."""
        if context.settings.dialect == "postgres":
            return self._compiled(context, parse(text))
        failures: list[Exception] = []
        for reading in self._readings(context, text, is_described):
            try:
                return reading()
            except (QueryError, *_NOT_UNDERSTOOD) as failure:
                error = failure if isinstance(failure, QueryError) else translated(failure)
                if error.state in _FINAL_STATES:
                    raise
                failures.append(failure)
        raise failures[0]

    def described(self, sql: str) -> list[tuple[str, str]]:
        """DuckDB's names and types for a query's columns."""
        subject = f"FROM ({sql}\n)" if _ABOUT_A_TABLE.match(sql) else sql
        with self._cursors.borrowed() as cursor:
            self._guard.check(cursor, sql)
            return [row[:2] for row in cursor.execute(f"DESCRIBE {subject}").fetchall()]

    def _readings(
        self, context: Context, text: str, is_described: bool
    ) -> Iterator[Callable[[], Query]]:
        """Of a query in DuckDB's dialect, from the likeliest."""
        untyped = [p for p in context.parameters.values() if p.kind is UNKNOWN]
        tree = readings.postgres_tree(text) if untyped or _CATALOG_WORDS.search(text) else None
        if tree and _is_about_catalog(context, tree):
            yield lambda: self._compiled(context, tree, is_checked=True)
        if tree and untyped:
            with contextlib.suppress(QueryError, duckdb.Error):
                compile_statement(replace(context, is_lenient=True, changes=[]), tree)
            for parameter in untyped:
                parameter.kind = UNKNOWN if parameter.kind is OPAQUE else parameter.kind

        def written(as_numbers: bool = True) -> str:
            sql = substituted(context, text, is_described, as_numbers)
            return with_our_catalog(context, sql) if _CATALOG_WORDS.search(text) else sql

        yield lambda: self._named_as(text, self._as_it_is(written()))
        if any(parameter.is_guess for parameter in context.parameters.values()):
            yield lambda: self._named_as(text, self._as_it_is(written(as_numbers=False)))
        yield lambda: self._as_it_is(readings.from_postgres(written()))
        yield lambda: self._compiled(context, parse(text), is_checked=True)

    def _as_it_is(self, sql: str) -> Query:
        columns = [duckdb_column(name, kind) for name, kind in self.described(sql)]
        return Query(self._pushed_down(sql), columns)

    def _named_as(self, text: str, query: Query) -> Query:
        """DuckDB names a column by its expression, where a parameter's value should not show."""
        values = dict.fromkeys(map(str, parameter_numbers(text)))
        if not values or all(_PLAIN_NAME.fullmatch(column.name) for column in query.columns):
            return query
        with contextlib.suppress(duckdb.Error), self._cursors.borrowed() as cursor:
            self._guard.check(cursor, text)
            rows = cursor.execute(f"DESCRIBE {text}", values).fetchall()
            if len(rows) == len(query.columns):
                named = zip(query.columns, rows, strict=True)
                return query._replace(columns=[c._replace(name=row[0]) for c, row in named])
        return query

    def _compiled(self, context: Context, tree: Node, is_checked: bool = False) -> Query:
        query = compile_statement(context, tree)
        if is_checked:
            self.described(query.sql)
        else:
            with self._cursors.borrowed() as cursor:
                self._guard.check(cursor, query.sql)
        columns = [Column(name, replace(value, sql=CELL)) for name, value in query.fields]
        return Query(self._pushed_down(query.sql), columns)

    def _pushed_down(self, sql: str) -> str:
        with self._cursors.borrowed() as cursor:
            return optimize_for(cursor, sql)


def _is_about_catalog(context: Context, tree: Node) -> bool:
    """Tools write such queries for PostgreSQL, whatever their users write."""
    relations = [
        context.catalog.find([t[p] for p in ("schemaname", "relname") if p in t], context.path)
        for t in find(tree, "RangeVar")
    ]
    if any(relation and relation.is_system for relation in relations):
        return True
    calls = [words(call["funcname"])[-1] for call in find(tree, "FuncCall")]
    casts = [words(cast["typeName"]["names"])[-1] for cast in find(tree, "TypeCast")]
    asks = any(map(_CATALOG_WORDS.search, calls)) or any(c.startswith("reg") for c in casts)
    reads_data = any(relations) or not FUNCTIONS.keys().isdisjoint(calls)
    divides = any(words(operation["name"]) == ["/"] for operation in find(tree, "A_Expr"))
    return asks and not reads_data and not divides
