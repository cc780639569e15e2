"""Carry demands down to the calls, through whatever cannot tell that rows went missing early."""

from collections.abc import Iterator

from sqlglot import exp

from duckmbe.interface.functions import FUNCTIONS
from duckmbe.pushdown.demands import Demand, conditions_in, demands_of
from duckmbe.pushdown.text import clauses, names_a_column

# A subquery with any other clause may count, rank or pick among its rows.
_HARMLESS_CLAUSES = {"expressions", "from_", "where", "order", "with_"}

Arrival = tuple[exp.Anonymous, Demand]  # with the column as the call names it


def demands_on_calls(statement: exp.Expr) -> Iterator[Arrival]:
    for select in statement.find_all(exp.Select):
        if (where := select.args.get("where")) and not names_a_column(select):
            for condition in conditions_in(where.this):
                for demand in demands_of(condition):
                    yield from arrivals(select, demand, statement)


def arrivals(select: exp.Select, demand: Demand, statement: exp.Expr) -> Iterator[Arrival]:
    """The calls that a demand on the select's tables reaches."""
    for source in _filtered_sources(select):
        yield from _descend(source, demand, statement)


def query_behind(source: exp.Expr, statement: exp.Expr) -> exp.Expr | None:
    return source.this if isinstance(source, exp.Subquery) else _sole_cte(source, statement)


def _filtered_sources(select: exp.Select) -> list[exp.Expr]:
    """The tables of a select whose rows reach its WHERE as they are."""
    first, joins = select.args.get("from_"), select.args.get("joins") or []
    if not first or select.args.get("sample"):
        return []
    if any(join.side in ("RIGHT", "FULL") or join.method not in ("", "NATURAL") for join in joins):
        return []
    inner = [join.this for join in joins if not join.side and join.kind in ("", "INNER", "CROSS")]
    return [first.this, *inner]


def _descend(source: exp.Expr, demand: Demand, statement: exp.Expr) -> Iterator[Arrival]:
    if not isinstance(source, exp.Table | exp.Subquery) or source.alias_column_names:
        return
    if clauses(source) - {"this", "alias", "db"}:
        return
    name = (
        source.alias or (source.name if isinstance(source.this, exp.Identifier) else "")
    ).lower()
    if demand.table not in ("", name):
        return
    if isinstance(source.this, exp.Anonymous):
        function = FUNCTIONS.get(source.this.name.lower())
        is_ours = source.text("db").lower() in ("", "duckmbe")
        if is_ours and function and demand.column in function.column_names:
            yield source.this, demand
        return
    inner = query_behind(source, statement)
    if isinstance(inner, exp.Select) and (column := _origin(inner, demand.column)) is not None:
        below = demand._replace(table=column.table.lower(), column=column.name.lower())
        yield from arrivals(inner, below, statement)


def _sole_cte(table: exp.Expr, statement: exp.Expr) -> exp.Expr | None:
    """The query behind a name, if it is an earlier CTE in scope that nothing else can read."""
    name = table.name.lower()
    ctes = [cte for cte in statement.find_all(exp.CTE) if cte.alias.lower() == name]
    readers = [other for other in statement.find_all(exp.Table) if other.name.lower() == name]
    is_quoted = any(name in text.name.lower() for text in statement.find_all(exp.Literal))
    if len(ctes) != 1 or len(readers) != 1 or is_quoted or table.text("db"):
        return None
    cte, node = ctes[0], table
    while node.parent is not None and cte.parent is not None and not cte.alias_column_names:
        if node.parent is cte.parent:
            return cte.this if (node.index or 0) > (cte.index or 0) else None
        if node.parent is cte.parent.parent:
            return cte.this
        node = node.parent
    return None


def _origin(select: exp.Select, name: str) -> exp.Column | None:
    """The column that a plain select hands on under that name."""
    if clauses(select) - _HARMLESS_CLAUSES or select.find(exp.Window, exp.NextValueFor):
        return None
    providers: list[exp.Expr] = []
    for item in select.expressions:
        value = item.unalias()
        if isinstance(item, exp.Star) and not clauses(item):
            providers.append(exp.column(name))
        elif not isinstance(value, exp.Column | exp.Literal) or value.is_star:
            return None
        elif item.output_name.lower() == name:
            providers.append(value)
    column = providers[0] if len(providers) == 1 else None
    return column if isinstance(column, exp.Column) and not column.db else None
