"""The SQL that reads a call's edges, written while DuckDB binds the call.

Nothing is known here of the table, which may be a CTE, a data frame or a file. So the text binds
whatever its columns are, and udfs/columns.py then says what is wrong with them.
"""

import re
from typing import Any

from duckmbe.interface.quoting import identifier, literal

_NOT_A_NAME = "duckmbe: the first argument must name the edges, as text: 'my_table'."
_NO_EDGES = f"(SELECT 0 AS a, 0 AS b WHERE error({literal(_NOT_A_NAME)}))"
# query_table() splits its argument at dots, which on DuckDB 1.5 fails for many paths.
_PATH = re.compile(r'[^"]*([/\\]|\..*\..*\.)[^"]*')
# It also drops a doubled quote there. This pattern admits nothing but a qualified name.
_QUALIFIED_NAME = re.compile(r'((\w+|"([^"]|"")+")\.)+', re.ASCII)
# These let a table of too few columns bind, so that it gets our error and not the binder's.
_PADDING = 'NULL::BIT AS " ", NULL::BIT AS "  "'


def edges_sql(edges: Any, named: list[str | None]) -> str:
    """Columns left_node, right_node, moment, and are_guessed: whether others were passed over."""
    left, right, time = [*named, None][:3]
    items = [] if time is None else [_named(time)]
    first = 2 * len(items)
    if left is not None and right is not None:
        items, places = [*items, _named(left), _named(right)], (2, 4)
    elif left is not None:
        # Listed twice, the others have the second column in second place, or else the first.
        items, places = [*items, _named(left), _others(left), _others(left)], (2, 4)
    elif right is not None:
        items, places = [*items, _named(right), _others(right)], (3, 2)
    else:
        items, places = [*items, "*"], (1, 2)
    are_guessed = f"typeof(#{first + 3}) != 'BIT'" if left is None and right is None else "false"
    padded = f"SELECT *, {_PADDING} FROM {relation(edges)}"
    source = padded if items == ["*"] else f"SELECT {', '.join(items)} FROM ({padded})"
    return (
        f"SELECT #{first + places[0]} AS left_node, #{first + places[1]} AS right_node,"
        f" {'NULL::BIT' if time is None else '#2'} AS moment, {are_guessed} AS are_guessed"
        f" FROM ({source})"
    )


def context_sql(edges: Any, owner: int, query: Any) -> str:
    """The row that opens a search, with the names of the table's columns."""
    described = f"(DESCRIBE FROM {relation(edges)})"
    return opening_sql(owner, query, "list(column_name) AS names", described)


def opening_sql(owner: int, query: Any, aggregate: str, source: str) -> str:
    """One row: who calls, in which query, and an aggregate over the source.

    DuckDB shares the work of equal subplans, unless they sample. Each call must open its own job.
    """
    return (
        f"SELECT {int(owner)} AS owner, {int(query)} AS query, {aggregate}"
        f" FROM {source} USING SAMPLE 100% (bernoulli, 1)"
    )


def relation(edges: Any) -> str:
    if not isinstance(edges, str):
        return _NO_EDGES
    if _PATH.fullmatch(edges):
        return literal(edges)
    if '""' in edges and _QUALIFIED_NAME.fullmatch(f"{edges}."):
        return edges
    return f"query_table({literal(edges)})"


def _named(name: str) -> str:
    """Two select items, the second the named column. If there is none, it binds to the first."""
    return f"0 AS {identifier(name)}, {identifier(name)}"


def _others(name: str) -> str:
    """Those of the first two columns that are not the named one, whatever the collation."""
    return f"COLUMNS(lambda c, i: i <= 2 AND encode(lower(c)) != encode(lower({literal(name)})))"
