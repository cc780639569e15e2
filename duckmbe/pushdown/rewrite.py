"""Write demands into the calls' parameter lists. The rest of the text stays byte for byte."""

from collections import defaultdict
from collections.abc import Iterator

from sqlglot import exp
from sqlglot.dialects.duckdb import DuckDB
from sqlglot.errors import SqlglotError
from sqlglot.parsers.duckdb import DuckDBParser
from sqlglot.tokens import Token, TokenType

from duckmbe.interface.quoting import literal
from duckmbe.pushdown.demands import Demand, whole_number
from duckmbe.pushdown.descent import demands_on_calls

Edit = tuple[int, int, str]  # replace the text from one place up to another


class _QuietParser(DuckDBParser):
    def _warn_unsupported(self) -> None:
        """A statement that sqlglot does not know is simply left alone."""


def rewrite(sql: str) -> str:
    try:
        tokens = DuckDB().tokenize(sql)
        statements = _QuietParser(dialect="duckdb").parse(tokens, sql)
        edits = [
            edit for statement in statements if statement for edit in _edits(statement, tokens)
        ]
    except (SqlglotError, RecursionError):
        return sql
    for start, stop, text in sorted(edits, reverse=True):
        sql = sql[:start] + text + sql[stop:]
    return sql


def _edits(statement: exp.Expr, tokens: list[Token]) -> Iterator[Edit]:
    if isinstance(statement, exp.Create) and statement.kind not in ("TABLE", "VIEW"):
        return  # in a macro, a column's name may be a parameter
    calls, demands = {}, defaultdict(list)
    for call, demand in demands_on_calls(statement):
        calls[id(call)] = call
        demands[id(call)].append(demand)
    for key, call in calls.items():
        yield from _edits_of_call(call, demands[key], tokens)


def _edits_of_call(
    call: exp.Anonymous, demands: list[Demand], tokens: list[Token]
) -> Iterator[Edit]:
    named = {
        argument.this.name.lower(): argument.expression
        for argument in call.expressions[1:]
        if isinstance(argument, exp.PropertyEQ | exp.Kwarg)
    }
    # Shares are cut from the search that the parameters define, so they would change.
    if len(named) != len(call.expressions) - 1 or "parts" in named or "start" not in call.meta:
        return
    k = whole_number(named.get("k", exp.Literal.number(int("biplex" in call.name.lower()))))
    added = []
    for side in "left", "right":
        sized = {(f"{side}_size", "value"), (f"{side}_nodes", "length")}
        least = max((int(d.amount) for d in demands if (d.column, d.kind) in sized), default=0)
        if (given := named.get(f"min_{side}")) is None:
            added += [f"min_{side} := {least}"] * (k is not None and least > 2 * k + 1)
        elif (
            (number := whole_number(given)) is not None and number < least and "start" in given.meta
        ):
            yield given.meta["start"], given.meta["end"] + 1, str(least)
        held = {str(d.amount) for d in demands if (d.column, d.kind) == (f"{side}_nodes", "holds")}
        if held and f"with_{side}" not in named:
            added.append(f"with_{side} := [{', '.join(map(literal, sorted(held)))}]")
    if added:
        end = _end_of_arguments(tokens, call.meta["start"])
        yield end, end, "".join(f", {parameter}" for parameter in added)


def _end_of_arguments(tokens: list[Token], name_start: int) -> int:
    depth, end = 0, name_start
    for token in (token for token in tokens if token.start > name_start):
        depth += (token.token_type == TokenType.L_PAREN) - (token.token_type == TokenType.R_PAREN)
        if depth == 0:
            break
        if token.token_type != TokenType.COMMA:
            end = token.end + 1
    return end
