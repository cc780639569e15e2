"""What a WHERE clause demands of every row that passes it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from sqlglot import exp

# DuckDB would round such text to match an integer node, and with_left does not.
_FRACTION = re.compile(r"\s*[-+]?[\d_]*(\.[\d_]*|[\d.]e[-+]?\d+)(e[-+]?\d+)?\s*", re.IGNORECASE)
# What is added to a comparison's number to give the least and the greatest value that passes.
_SHIFTS: dict[type, dict[str, int]] = {
    exp.GT: {"min": 1},
    exp.GTE: {"min": 0},
    exp.EQ: {"min": 0, "max": 0},
    exp.LTE: {"max": 0},
    exp.LT: {"max": -1},
}
_MIRRORED = {exp.LT: exp.GT, exp.LTE: exp.GTE, exp.EQ: exp.EQ, exp.GTE: exp.LTE, exp.GT: exp.LT}


class Demand(NamedTuple):
    """A bound on a column or on a list column's length, or a node that a list column holds."""

    table: str
    column: str
    kind: str  # "min", "max" or "with", as the parameters' names begin
    amount: int | str
    is_on_list: bool
    is_whole: bool  # with the others of its condition, it says all that the condition does

    @property
    def parameter(self) -> str | None:
        side, _, ending = self.column.partition("_")
        fits = side in ("left", "right") and ending == ("nodes" if self.is_on_list else "size")
        return f"{self.kind}_{side}" if fits else None


def conditions_in(where: exp.Expr) -> list[exp.Expr]:
    where = where.unnest()
    if isinstance(where, exp.And):
        return [condition for part in where.flatten() for condition in conditions_in(part)]
    return [where]


def demands_of(condition: exp.Expr) -> Iterator[Demand]:
    if isinstance(condition, exp.ArrayContains | exp.Contains):
        yield from _holding(condition.this, condition.expression)
    elif isinstance(condition, exp.In) and (members := condition.args.get("field")):
        yield from _holding(members, condition.this)
    elif isinstance(condition, exp.In):
        numbers = [n for value in condition.expressions if (n := _number_in(value)) is not None]
        if numbers and len(numbers) == len(condition.expressions):
            yield from _bounded(condition.this, {"min": min(numbers), "max": max(numbers)}, False)
    elif isinstance(condition, exp.Between) and not condition.args.get("symmetric"):
        ends = {"min": condition.args["low"], "max": condition.args["high"]}
        bounds = {kind: n for kind, end in ends.items() if (n := _number_in(end)) is not None}
        yield from _bounded(condition.this, bounds, len(bounds) == 2)
    elif isinstance(condition, exp.Binary) and (mirrored := _MIRRORED.get(type(condition))):
        for sign, subject, bound in (
            (type(condition), condition.left, condition.right),
            (mirrored, condition.right, condition.left),
        ):
            if (number := _number_in(bound)) is not None:
                bounds = {kind: max(number + shift, 0) for kind, shift in _SHIFTS[sign].items()}
                yield from _bounded(subject, bounds, True)


def whole_number(node: exp.Expr) -> int | None:
    is_digits = isinstance(node, exp.Literal) and not node.is_string and node.name.isdecimal()
    return int(node.name) if is_digits and len(node.name) < 19 else None


def _number_in(bound: exp.Expr) -> int | None:
    """Clients write their parameters with casts."""
    bound = bound.unnest()
    is_cast = type(bound) is exp.Cast and bound.to.is_type(
        *exp.DataType.INTEGER_TYPES - {exp.DType.BIT}
    )
    return _number_in(bound.this) if is_cast else whole_number(bound)


def _holding(members: exp.Expr, node: exp.Expr) -> Iterator[Demand]:
    is_plain = whole_number(node) is not None or (
        node.is_string and not _FRACTION.fullmatch(node.name)
    )
    if is_plain and isinstance(members, exp.Column) and not members.db:
        yield Demand(members.table.lower(), members.name.lower(), "with", node.name, True, True)


def _bounded(subject: exp.Expr, bounds: dict[str, int], is_whole: bool) -> Iterator[Demand]:
    subject = subject.unnest()
    is_length = isinstance(subject, exp.Length | exp.ArraySize) and not subject.expression
    column = subject.this if is_length else subject
    if isinstance(column, exp.Column) and not column.db:
        for kind, number in bounds.items():
            yield Demand(
                column.table.lower(), column.name.lower(), kind, number, is_length, is_whole
            )
