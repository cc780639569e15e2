"""Write into a query in DuckDB's dialect what only the session knows: its parameters, its user and
its settings. They become constants, so that they can prune a search; all else stays as written.
"""

import contextlib
import itertools
import re
from collections.abc import Iterator

from duckmbe.interface.quoting import identifier, literal
from duckmbe.server.errors import QueryError
from duckmbe.server.postgres.constants import NUMBER, array_items, constant, normal_text
from duckmbe.server.postgres.context import Context
from duckmbe.server.postgres.selects import compile_statement
from duckmbe.server.postgres.sources import system_table
from duckmbe.server.postgres.syntax import parse
from duckmbe.server.postgres.values import Parameter
from duckmbe.server.tokens import Token, closing, tokens_of
from duckmbe.server.types import INT8, INTEGERS, NUMERIC, UNKNOWN, PgType

_WORDS = ("current_user", "session_user")
_CALLS = (*_WORDS, "version", "pg_backend_pid", "current_setting", "set_config")
_AFTER_ITEMS = "from where group having window qualify order limit offset union except intersect"
_WHOLE_TYPES = ("int", "integer", "int4", "int8", "bigint")
# Beside or inside these, DuckDB casts text to the type of its neighbour.
_NUMERIC_PLACES = {*"<>=!+-*/%", "between", "and", "then", "else", "in", "nullif", "ifnull"}
_NUMERIC_PLACES |= {"coalesce", "greatest", "least", "list_contains"}
_ARRAY_CAST = re.compile(r"\s*(?:::|\bas\b)\s*[\w .]+(?:\([\d, ]+\))?\s*\[\s*\]", re.IGNORECASE)
# Values for a statement that is only described: DuckDB gives no type to what it folds to NULL.
_STAND_INS = {"N": "1", "B": "t", "D": "2000-01-01 00:00", "T": "1", "A": "{}", "S": ""}
_STAND_INS |= {"uuid": "0" * 32, "numeric": "1.0", "bytea": "", "json": "1", "jsonb": "1"}


def substituted(context: Context, text: str, is_described: bool, as_numbers: bool) -> str:
    """With `as_numbers`, a fraction of no known type is a number: as text, it might be rounded."""
    tokens = tokens_of(text)
    words = [token.text.lower() for token in tokens] + [""] * 3
    pieces, done = [], 0
    for place, around in enumerate(_surroundings(words[:-3])):
        token, last = tokens[place], place
        if token.start < done:
            continue
        first = place - 2 * (place > 1 and words[place - 2 : place] == ["pg_catalog", "."])
        if token.parameter in context.parameters:
            parameter = context.parameters[token.parameter or 0]
            is_operand = not _NUMERIC_PLACES.isdisjoint(
                [words[place - 1], words[place + 1], around]
            )
            sql = (
                _stand_in(parameter.kind)
                if is_described
                else _value(parameter, as_numbers, is_operand)
            )
            if sql.isdecimal() and len(sql) < 10 and _is_cast_bound(words, place):
                last += 2
        elif words[place] in _CALLS and words[first - 1] not in (".", "as"):
            is_call = words[place + 1] == "("
            last = closing(tokens, place + 1) or place if is_call else place
            if not is_call and words[place] not in _WORDS:
                continue
            call = words[place] if words[place] in _WORDS else text[token.start : tokens[last].stop]
            sql = f"({_fact(context, call)})"
        elif not (sql := _array(text, token)):
            continue
        is_item = words[first - 1] in ("select", "distinct", ",") and around == "select"
        if is_item and words[last + 1] in ("", ",", ")", *_AFTER_ITEMS.split()):
            sql += f" AS {identifier(words[place])}"
        pieces += [text[done : tokens[first].start], f" {sql} "]
        done = tokens[last].stop
    return "".join([*pieces, text[done:]])


def with_our_catalog(context: Context, text: str) -> str:
    """DuckDB has relations of the same names, which tell of its own types and our internals."""
    tokens, tables = tokens_of(text), {}
    words = [token.text.strip('"').lower() for token in tokens]
    for place in reversed(range(len(tokens))):
        first = place - 2 * (place > 1 and words[place - 1] == ".")
        relation = context.catalog.find(words[first : place + 1 : 2], context.path)
        if (
            relation
            and relation.is_system
            and words[first - 1] in ("from", "join", ",")
            and words[place + 1 : place + 2] != ["("]
        ):
            tables[relation.name] = system_table(context, relation, "own").sql
            text = text[: tokens[first].start] + text[tokens[place].start :]
    defined = ", ".join(f"{identifier(name)} AS (FROM {sql})" for name, sql in tables.items())
    return f"WITH {defined} FROM ({text}\n)" if tables else text


def _is_cast_bound(words: list[str], place: int) -> bool:
    """As in `size >= $1::int AND`. The cast changes nothing there, but hides it from pushdown."""
    colons, kind, following = words[place + 1 : place + 4]
    is_alone = following in ("", ")", "and", "or", *_AFTER_ITEMS.split())
    is_compared = words[place - 1] in ("<", ">", "=", "between", "and", "limit")
    return is_compared and colons == "::" and kind in _WHOLE_TYPES and is_alone


def _surroundings(words: list[str]) -> Iterator[str]:
    """For each token: `select` among select items, or else the word before the open bracket."""
    levels = [""]
    for before, word in itertools.pairwise(["", *words]):
        if word in ("(", "[", "{"):
            levels.append("" if before == "select" else before)
        elif word in (")", "]", "}"):
            levels = levels[:-1] or [""]
        elif word == "select" or word in _AFTER_ITEMS.split():
            levels[-1] = word
        yield levels[-1]


def _fact(context: Context, call: str) -> str:
    query = compile_statement(context, parse(f"SELECT {call}"))
    return query.sql.removeprefix("SELECT ").rpartition(" AS ")[0]


def _array(text: str, token: Token) -> str:
    """PostgreSQL's way to write one, where it is cast to a list. DuckDB cannot read that."""
    if token.text.startswith("'{") and _ARRAY_CAST.match(text, token.stop):
        with contextlib.suppress(QueryError):
            items = array_items(token.text[1:-1].replace("''", "'"))
            return f"[{', '.join('NULL' if item is None else literal(item) for item in items)}]"
    return ""


def _stand_in(kind: PgType) -> str:
    if kind is UNKNOWN:
        return "NULL"
    text = _STAND_INS.get(kind.name, _STAND_INS.get(kind.category))
    return constant(kind, text).sql if kind is INT8 else _typed(kind, text or "")


def _value(parameter: Parameter, as_numbers: bool, is_operand: bool) -> str:
    if (text := parameter.text) is None:
        return "NULL"
    try:
        if parameter.kind is not UNKNOWN and (as_numbers or not parameter.is_guess):
            return _typed(parameter.kind, text)
    except QueryError:
        if not parameter.is_guess:
            raise
        if parameter.kind.category == "N":
            return _typed(NUMERIC, text)
        if parameter.kind.element and parameter.kind.element.category == "N":
            return _typed(NUMERIC.array, text)
    is_fraction = NUMBER.fullmatch(text) and not re.fullmatch(r"[-+\d\s]*", text)
    if is_fraction and ((as_numbers and is_operand) or parameter.kind.category == "N"):
        return _typed(NUMERIC, text)
    return literal(text)


def _typed(kind: PgType, text: str) -> str:
    """Numbers are written bare, and get the types that DuckDB gives to those in a query."""
    if kind in (*INTEGERS, NUMERIC) and NUMBER.fullmatch(number := normal_text(kind, text)):
        return f"({number})" if number.startswith("-") else number
    return f"CAST({literal(text)} AS DOUBLE)" if kind is NUMERIC else constant(kind, text).sql
