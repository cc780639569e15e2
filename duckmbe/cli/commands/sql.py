"""`duckmbe sql`: run SQL with the table functions at hand."""

import argparse
import sys
from pathlib import Path
from typing import Any

import duckdb

from duckmbe.cli.output import add_output_flags, connect, write_rows
from duckmbe.errors import DuckmbeError
from duckmbe.pushdown import optimize_for

_WITH_ROWS = ["SELECT", "EXPLAIN", "CALL", "PRAGMA", "EXECUTE"]


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("sql", help="run SQL: text, a .sql file or standard input")
    parser.add_argument("query", nargs="?", default="-", metavar="QUERY")
    parser.add_argument("--db", default=":memory:", metavar="FILE", help="a DuckDB database")
    parser.add_argument("--read-only", action="store_true", help="open the database read-only")
    add_output_flags(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    text = _read_query(options.query)
    with connect(options, options.db, read_only=options.read_only) as connection:
        statements = connection.extract_statements(text)
        if not statements:
            raise DuckmbeError("there is no SQL to run. Give a query, or a .sql file.")
        if options.output and statements[-1].type != duckdb.StatementType.SELECT:
            raise DuckmbeError("-o writes the last statement's rows. End the SQL with a query.")
        for statement in statements:
            is_shown = statement is statements[-1] or not options.output
            has_rows = statement.type.name in _WITH_ROWS or "returning" in statement.query.lower()
            query = optimize_for(connection, statement.query)
            if not (is_shown and has_rows):
                connection.execute(query).fetchall()
            elif (rows := connection.sql(_without_semicolon(query))) is not None:
                write_rows(rows, options)


def _without_semicolon(statement: str) -> str:
    """A semicolon with a comment after it would end up inside the relation's subquery."""
    data = statement.encode()
    ends = [start for start, _ in duckdb.tokenize(statement) if data[start : start + 1] == b";"]
    return data[: ends[0]].decode() if ends and ends[0] else statement


def _read_query(query: str) -> str:
    if query == "-":
        data = sys.stdin.buffer.read()
    elif query.lower().endswith(".sql") and (query.split() == [query] or Path(query).is_file()):
        data = Path(query).read_bytes()
    else:
        return query
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        raise DuckmbeError("the SQL is not valid UTF-8. Save it as UTF-8.") from None
