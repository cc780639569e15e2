"""What a WHERE clause demands of every row that passes it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from sqlglot import exp

# DuckDB would round such text to match an integer node, and with_left does not.
_FRACTION = re.compile(r"\s*[-+]?[\d_]*(\.[\d_]*|[\d.]e[-+]?\d+)(e[-+]?\d+)?\s*", re.IGNORECASE)
_MIRRORED = {exp.LT: exp.GT, exp.LTE: exp.GTE, exp.EQ: exp.EQ}


class Demand(NamedTuple):
    """A column is at least a number, or a list column is that long or holds a node."""

    table: str
    column: str
    kind: str  # "value", "length" or "holds"
    amount: int | str


def demands_of(condition: exp.Expr) -> Iterator[Demand]:
    condition = condition.unnest()
    if isinstance(condition, exp.And):
        for part in condition.flatten():
            yield from demands_of(part)
    elif isinstance(condition, exp.ArrayContains):
        node = condition.expression
        if whole_number(node) is not None or (
            node.is_string and not _FRACTION.fullmatch(node.name)
        ):
            yield from _of(condition.this, "holds", node.name)
    elif isinstance(condition, exp.Between) and not condition.args.get("symmetric"):
        yield from _at_least(condition.this, [condition.args["low"]])
    elif isinstance(condition, exp.In):
        yield from _at_least(condition.this, condition.expressions)
    elif isinstance(condition, exp.Binary):
        sides = [(type(condition), condition.left, condition.right)]
        sides.append((_MIRRORED.get(type(condition), exp.Binary), condition.right, condition.left))
        for kind, subject, bound in sides:
            if kind in (exp.GT, exp.GTE, exp.EQ):
                yield from _at_least(subject, [bound], kind is exp.GT)


def whole_number(node: exp.Expr) -> int | None:
    is_digits = isinstance(node, exp.Literal) and not node.is_string and node.name.isdecimal()
    return int(node.name) if is_digits and len(node.name) < 19 else None


def _at_least(
    subject: exp.Expr, bounds: list[exp.Expr], is_strict: bool = False
) -> Iterator[Demand]:
    numbers = [number for bound in bounds if (number := whole_number(bound)) is not None]
    if not numbers or len(numbers) < len(bounds):
        return
    subject = subject.unnest()
    if isinstance(subject, exp.Length | exp.ArraySize) and not subject.expression:
        yield from _of(subject.this, "length", min(numbers) + is_strict)
    else:
        yield from _of(subject, "value", min(numbers) + is_strict)


def _of(column: exp.Expr, kind: str, amount: int | str) -> Iterator[Demand]:
    if isinstance(column, exp.Column) and not column.db:
        yield Demand(column.table.lower(), column.name.lower(), kind, amount)
