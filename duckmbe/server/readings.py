"""Other readings, by sqlglot, of a query in DuckDB's dialect. It takes both dialects mixed."""

import contextlib
import itertools

import sqlglot
from sqlglot import exp
from sqlglot.errors import ErrorLevel, SqlglotError

from duckmbe.interface.quoting import literal
from duckmbe.server.errors import QueryError
from duckmbe.server.postgres.emulated import call_sql
from duckmbe.server.postgres.functions.formats import formatted
from duckmbe.server.postgres.functions.number_formats import is_for_numbers
from duckmbe.server.postgres.syntax import Node, parse
from duckmbe.server.tokens import tokens_of

# sqlglot mistranslates the templates of these, so they are hidden from it under a longer name.
_TEMPLATED = ("to_char", "to_date", "to_timestamp", "to_number")
_HIDDEN = "_by_template"
_OPENINGS = ("select", "from", "with", "values", "(")
_MAX_TOKENS = 20_000  # sqlglot is slow, and cannot be cancelled


def postgres_tree(text: str) -> Node | None:
    """Near enough to tell what the query reads, and what its parameters stand beside."""
    with contextlib.suppress(QueryError):
        return parse(text)
    with contextlib.suppress(QueryError, SqlglotError, RecursionError):
        tree = _query(text, "duckdb")
        for mark in list(tree.find_all(exp.Placeholder)):
            mark.replace(exp.var(f"${mark.name}"))
        return parse(tree.sql("postgres", unsupported_level=ErrorLevel.IGNORE))
    return None


def from_postgres(text: str) -> str:
    """For a query that DuckDB does not understand. Its operators keep DuckDB's meanings."""
    tokens = tokens_of(text)
    for token, following in reversed(list(itertools.pairwise(tokens))):
        if token.text.lower() in _TEMPLATED and following.text == "(":
            start = token.start - 11 * text[: token.start].lower().endswith("pg_catalog.")
            text = text[:start] + token.text.lower() + _HIDDEN + text[token.stop :]
    try:
        tree = _query(text, "postgres")
        for call in reversed(list(tree.find_all(exp.Anonymous))):
            if (name := call.name.removesuffix(_HIDDEN)) != call.name:
                made = exp.var(_by_template(name, call.expressions))
                is_item = isinstance(call.parent, exp.Select)
                call.replace(
                    exp.Alias(this=made, alias=exp.to_identifier(name)) if is_item else made
                )
        return _in_duckdb(tree)
    except SqlglotError as failure:
        raise QueryError("42601", str(failure)) from None


def _by_template(name: str, arguments: list[exp.Expr]) -> str:
    sqls = [f"({_in_duckdb(argument)})" for argument in arguments]
    if name == "to_timestamp" and len(sqls) == 1:
        return f"to_timestamp{sqls[0]}"
    if len(sqls) != 2 or not arguments[1].is_string:
        raise QueryError("0A000", f"{name} needs a constant template")
    form = arguments[1].name
    texts = f"CAST({sqls[0]} AS VARCHAR)", literal(form)
    if name == "to_char":
        return (
            call_sql("write_number", *texts) if is_for_numbers(form) else formatted(sqls[0], form)
        )
    if name == "to_number":
        return f"CAST({call_sql('read_number', *texts)} AS DOUBLE)"
    kind = "DATE" if name == "to_date" else "TIMESTAMPTZ"
    return f"CAST({call_sql('read_by_template', *texts)} AS {kind})"


def _query(text: str, dialect: str) -> exp.Query:
    tokens = tokens_of(text)
    if 0 < len(tokens) <= _MAX_TOKENS and tokens[0].text.lower() in _OPENINGS:
        tree = sqlglot.parse_one(text, dialect)
        if isinstance(tree, exp.Query):
            return tree
    raise QueryError("42601", "a query was expected")


def _in_duckdb(tree: exp.Expr) -> str:
    return tree.sql("duckdb", unsupported_level=ErrorLevel.IGNORE)
