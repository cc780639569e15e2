"""Carry demands down to the calls, through whatever cannot tell that rows went missing early."""

from collections.abc import Iterator

from sqlglot import exp

from duckmbe.pushdown.demands import Demand, demands_of

_LISTING = {"maximal_bicliques", "maximal_biplexes"}
_ENUMERATING = _LISTING | {"biclique_members", "biclique_counts", "biplex_members", "biplex_counts"}
# A subquery with any other clause may count, rank or pick among its rows.
_HARMLESS_CLAUSES = {"expressions", "from_", "where", "order", "with_"}


def demands_on_calls(statement: exp.Expr) -> Iterator[tuple[exp.Anonymous, Demand]]:
    for select in statement.find_all(exp.Select):
        if (where := select.args.get("where")) and not _names_a_column(select):
            for demand in demands_of(where.this):
                for source in _filtered_sources(select):
                    yield from _descend(source, demand, statement)


def _names_a_column(select: exp.Select) -> bool:
    """A subquery in a select list without an alias gives its own text as the column's name."""
    node: exp.Expr = select
    while node.parent is not None:
        is_selected = node.arg_key == "expressions" and isinstance(node.parent, exp.Select)
        if is_selected and not isinstance(node, exp.Alias):
            return True
        node = node.parent
    return False


def _filtered_sources(select: exp.Select) -> list[exp.Expr]:
    """The tables of a select whose rows reach its WHERE as they are."""
    first, joins = select.args.get("from_"), select.args.get("joins") or []
    if not first or select.args.get("sample"):
        return []
    if any(join.side in ("RIGHT", "FULL") or join.method not in ("", "NATURAL") for join in joins):
        return []
    inner = [join.this for join in joins if not join.side and join.kind in ("", "INNER", "CROSS")]
    return [first.this, *inner]


def _descend(
    source: exp.Expr, demand: Demand, statement: exp.Expr
) -> Iterator[tuple[exp.Anonymous, Demand]]:
    if not isinstance(source, exp.Table | exp.Subquery) or source.alias_column_names:
        return
    if _clauses(source) - {"this", "alias", "db"}:
        return
    is_call = isinstance(source.this, exp.Anonymous)
    name = (source.alias or (source.this.name if isinstance(source, exp.Table) else "")).lower()
    if demand.table not in ("", name):
        return
    if is_call:
        function = source.this.name.lower()
        has_column = function in (_ENUMERATING if demand.kind == "value" else _LISTING)
        if has_column and source.text("db").lower() in ("", "duckmbe"):
            yield source.this, demand
        return
    inner = source.this if isinstance(source, exp.Subquery) else _sole_cte(source, statement)
    if isinstance(inner, exp.Select) and (column := _origin(inner, demand.column)) is not None:
        below = demand._replace(table=column.table.lower(), column=column.name.lower())
        for deeper in _filtered_sources(inner):
            yield from _descend(deeper, below, statement)


def _clauses(node: exp.Expr) -> set[str]:
    return {name for name, value in node.args.items() if value}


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
    if _clauses(select) - _HARMLESS_CLAUSES or select.find(exp.Window, exp.NextValueFor):
        return None
    providers: list[exp.Expr] = []
    for item in select.expressions:
        value = item.unalias()
        if isinstance(item, exp.Star) and not _clauses(item):
            providers.append(exp.column(name))
        elif not isinstance(value, exp.Column | exp.Literal) or value.is_star:
            return None
        elif item.output_name.lower() == name:
            providers.append(value)
    column = providers[0] if len(providers) == 1 else None
    return column if isinstance(column, exp.Column) and not column.db else None
