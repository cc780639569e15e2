"""From a client's query to SQL that DuckDB may run, and its columns. No search starts here."""

import contextlib
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import duckdb

from duckmbe.pushdown import optimize
from duckmbe.server.cursors import Cursors
from duckmbe.server.data_rows import Column
from duckmbe.server.dialect import Context, for_catalog, from_postgres
from duckmbe.server.guard import Guard
from duckmbe.server.portals import bound
from duckmbe.server.tokens import with_integers

_ABOUT_A_TABLE = re.compile(r"desc|show|summarize|table", re.IGNORECASE)
_NOT_UNDERSTOOD = duckdb.ParserException, duckdb.BinderException, duckdb.CatalogException


class Query(NamedTuple):
    sql: str
    columns: list[Column]


def understand(cursors: Cursors, guard: Guard, context: Context, text: str) -> Query:
    values = context.values

    def attempt(sql: str) -> Query:
        subject = f"FROM ({sql}\n)" if _ABOUT_A_TABLE.match(sql) else sql
        with cursors.borrowed() as cursor:
            guard.check(cursor, sql)
            described = cursor.execute(f"DESCRIBE {subject}", bound(sql, values)).fetchall()
        return Query(sql, [Column(name, kind) for name, kind, *_ in described])

    translation = for_catalog(text, context)
    try:
        return attempt(translation.sql if translation else _pushed_down(text, values))
    except _NOT_UNDERSTOOD as failure:
        second = translation.fallback if translation else from_postgres(text)
        with contextlib.suppress(duckdb.Error):
            if second:
                return attempt(_pushed_down(second, values))
        raise failure from None


def _pushed_down(text: str, values: Mapping[int, Any]) -> str:
    written_out = with_integers(text, values)
    better = optimize(written_out)
    return text if better == written_out else better
