"""Parse SQL, and edit its text in place so that the rest stays byte for byte."""

from collections.abc import Callable, Iterable

from sqlglot import exp
from sqlglot.dialects.duckdb import DuckDB
from sqlglot.errors import SqlglotError
from sqlglot.parsers.duckdb import DuckDBParser
from sqlglot.tokens import Token, TokenType

Edit = tuple[int, int, str]  # replace the text from one place up to another
Pass = Callable[[exp.Expr, list[Token]], Iterable[Edit]]


class _QuietParser(DuckDBParser):
    def _warn_unsupported(self) -> None:
        """A statement that sqlglot does not know is simply left alone."""


def parsed(sql: str) -> tuple[list[exp.Expr], list[Token]]:
    """No statements, if the text cannot be parsed."""
    try:
        tokens = DuckDB().tokenize(sql)
        statements = list(filter(None, _QuietParser(dialect="duckdb").parse(tokens, sql)))
    except (SqlglotError, RecursionError):
        return [], []
    # Where FROM comes first, sqlglot hangs the joins on the first table and not on the select.
    for clause in [clause for statement in statements for clause in statement.find_all(exp.From)]:
        select, joins = clause.parent, clause.this.args.get("joins")
        if joins and isinstance(select, exp.Select) and not select.args.get("joins"):
            clause.this.set("joins", None)
            select.set("joins", joins)
    return statements, tokens


def edited(sql: str, edits_of: Pass) -> str:
    statements, tokens = parsed(sql)
    # In a macro, a column's name may be a parameter.
    plain = [s for s in statements if not isinstance(s, exp.Create) or s.kind in ("TABLE", "VIEW")]
    try:
        edits = [edit for statement in plain for edit in edits_of(statement, tokens)]
    except RecursionError:
        return sql
    for start, stop, text in sorted(edits, reverse=True):
        sql = sql[:start] + text + sql[stop:]
    return sql


def named_arguments(call: exp.Anonymous) -> dict[str, exp.Expr] | None:
    """None unless all but the edges are given by name, and the call's place is known."""
    named = {
        argument.this.name.lower(): argument.expression
        for argument in call.expressions[1:]
        if isinstance(argument, exp.PropertyEQ | exp.Kwarg)
    }
    return named if len(named) == len(call.expressions) - 1 and "start" in call.meta else None


def ends_of(call: exp.Anonymous, tokens: list[Token]) -> tuple[int, int]:
    """Where its last argument ends, and where its closing bracket does."""
    depth, end = 0, call.meta["start"]
    for token in (token for token in tokens if token.start > call.meta["start"]):
        depth += (token.token_type == TokenType.L_PAREN) - (token.token_type == TokenType.R_PAREN)
        if depth == 0:
            return end, token.end + 1
        if token.token_type != TokenType.COMMA:
            end = token.end + 1
    return end, end


def start_of(table: exp.Table) -> int:
    return int(min(part.meta["start"] for part in table.parts))


def clauses(node: exp.Expr) -> set[str]:
    return {name for name, value in node.args.items() if value}


def names_a_column(node: exp.Expr) -> bool:
    """A subquery in a select list without an alias gives its own text as the column's name."""
    while node.parent is not None:
        is_selected = node.arg_key == "expressions" and isinstance(node.parent, exp.Select)
        if is_selected and not isinstance(node, exp.Alias):
            return True
        node = node.parent
    return False
