"""Put the top function in place of a call whose rows are only sorted by a ranking and cut off.

The ORDER BY and LIMIT stay, over fewer rows.
"""

from collections.abc import Iterator

from sqlglot import exp
from sqlglot.tokens import Token

from duckmbe.interface.functions import FUNCTIONS
from duckmbe.interface.rankings import RANKINGS
from duckmbe.pushdown.demands import Demand, conditions_in, demands_of, whole_number
from duckmbe.pushdown.descent import arrivals, query_behind
from duckmbe.pushdown.filters import IsExact, is_met
from duckmbe.pushdown.text import (
    Edit,
    clauses,
    ends_of,
    named_arguments,
    names_a_column,
    start_of,
)

_TOPS = {"maximal_bicliques": "top_bicliques", "maximal_biplexes": "top_biplexes"}
_RANKINGS_BY_COLUMN = {ranking.sql: name for name, ranking in RANKINGS.items()}
_MOST_ROWS = 10_000  # past this, a bound prunes little
_HARMLESS_CLAUSES = {"expressions", "from_", "where", "order", "limit", "offset", "with_"}
# These may look at other rows or change their number. So may a function that sqlglot does not know.
_NOT_ROW_BY_ROW = exp.Window, exp.AggFunc, exp.Explode, exp.Unnest, exp.Anonymous, exp.Columns


def take_tops(
    statement: exp.Expr, tokens: list[Token], is_exact: IsExact, ascends: bool
) -> Iterator[Edit]:
    """`ascends` tells the order of a key that has neither ASC nor DESC."""
    for select in statement.find_all(exp.Select):
        if (n := _rows_wanted(select)) is None or not (
            ranked := _ranked(select, statement, ascends)
        ):
            continue
        call, rank_by = ranked
        top, named, table = _TOPS.get(call.name.lower()), named_arguments(call), call.parent
        if not top or named is None or not isinstance(table, exp.Table):
            continue
        # Another algorithm or device would have to list the best, and that is slower.
        kept = {"left_col", "right_col"} | {p.name for p in FUNCTIONS[top].parameters}
        if named.keys() - kept or named.keys() & {"algorithm", "device", "n", "rank_by"}:
            continue
        if _reads_all_rows(select, call, statement, is_exact):
            arguments_end, end = ends_of(call, tokens)
            prefix = f"{table.db}." if table.db else ""
            start = start_of(table)
            yield (
                start,
                call.meta["start"] + len(call.name),
                f"(SELECT * EXCLUDE (rank) FROM {prefix}{top}",
            )
            ranking = "" if rank_by == "edges" else f", rank_by := '{rank_by}'"
            yield arguments_end, arguments_end, f", n := {n}{ranking}"
            yield end, end, ")"


def _rows_wanted(select: exp.Select) -> int | None:
    limit, offset = select.args.get("limit"), select.args.get("offset")
    if (
        not isinstance(limit, exp.Limit)
        or clauses(limit) != {"expression"}
        or names_a_column(select)
    ):
        return None
    if clauses(select) - _HARMLESS_CLAUSES or any(
        i.find(*_NOT_ROW_BY_ROW) for i in select.expressions
    ):
        return None
    n, skipped = whole_number(limit.expression), whole_number(offset.expression) if offset else 0
    return n + skipped if n and skipped is not None and n + skipped <= _MOST_ROWS else None


def _ranked(
    select: exp.Select, statement: exp.Expr, ascends: bool
) -> tuple[exp.Anonymous, str] | None:
    """The call and the ranking, if the keys are the first of those that the ranking sorts by."""
    calls, keys = [], []
    for key in select.args["order"].expressions if select.args.get("order") else []:
        if (column := _sorted_column(select, key.this)) is None:
            return None
        probe = Demand(column.table.lower(), column.name.lower(), "", 0, False, False)
        if len(reached := list(arrivals(select, probe, statement))) != 1:
            return None
        descends = not ascends if key.args.get("desc") is None else key.args["desc"]
        calls.append(reached[0][0])
        keys.append((reached[0][1].column, descends))
    if not keys or keys[0][0] not in _RANKINGS_BY_COLUMN:
        return None
    # top_biplexes does not settle a vast tie by the id.
    full = list(dict.fromkeys([(keys[0][0], True), ("edge_count", True), ("biclique_id", False)]))
    return (calls[0], _RANKINGS_BY_COLUMN[keys[0][0]]) if keys == full[: len(keys)] else None


def _sorted_column(select: exp.Select, key: exp.Expr) -> exp.Column | None:
    """In an ORDER BY, a select item's name comes before a column's."""
    if any(
        clauses(star) - {"except_"}
        for item in select.expressions
        for star in item.find_all(exp.Star)
    ):
        return None
    items = select.expressions
    if (place := whole_number(key)) is not None:
        is_known = 0 < place <= len(items) and not any(item.is_star for item in items[:place])
        key = items[place - 1].unalias() if is_known else key
    elif isinstance(key, exp.Column) and not key.table:
        aliased = [item for item in items if item.alias.lower() == key.name.lower()]
        if len(aliased) > 1 or (aliased and any(item.is_star for item in items)):
            return None
        key = aliased[0].unalias() if aliased else key
    return key if isinstance(key, exp.Column) and not key.db else None


def _reads_all_rows(
    select: exp.Select, call: exp.Anonymous, statement: exp.Expr, is_exact: IsExact
) -> bool:
    """Whether nothing between the call and the select drops or repeats a row."""
    if select.args.get("joins"):
        return False
    for condition in conditions_in(select.args["where"].this) if select.args.get("where") else []:
        demands = list(demands_of(condition))
        reached = [arrival for demand in demands for arrival in arrivals(select, demand, statement)]
        if not demands or len(reached) != len(demands):
            return False
        for _, demand in reached:
            is_loose = demand.kind == "with" and not is_exact(call, demand.column)
            if not demand.is_whole or not is_met(call, demand) or is_loose:
                return False
    source = select.args["from_"].this
    if source.this is call:
        return True
    inner = query_behind(source, statement)
    return isinstance(inner, exp.Select) and _reads_all_rows(inner, call, statement, is_exact)
