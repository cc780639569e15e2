"""The SQL of table_edges, written while DuckDB binds the call. sql/table_cells.sql has its parts.

Nothing is known here of the table's columns, so the text works through COLUMNS.
"""

import re
from typing import Any

from duckmbe.interface.quoting import identifier, literal
from duckmbe.udfs.sources import relation

_ROW, _EXAMPLE = '"duckmbe row"', '"duckmbe example"'
_CELLS = f"COLUMNS(* EXCLUDE {_ROW})"


def table_sql(edges: Any, form: Any, id_col: Any, items_col: Any, own: str) -> Any:
    """Columns left_node and right_node. None if the format is unknown."""
    others = f"COLUMNS(lambda c: encode(lower(c)) != encode(lower({literal(id_col or '')})))"
    rows = (
        f"(SELECT {identifier(id_col) if id_col else 'row_number() OVER ()'} AS {_ROW},"
        f" {identifier(items_col) if items_col else others} FROM {relation(edges)})"
    )
    match (form or "").lower():
        case "baskets":
            item, condition = "item", f"{own}._is_item(item)"
            unnested = _items(rows, own)
        case "matrix":
            item, condition = "name", f"{own}._is_marked(name, cell, {not id_col})"
            unnested = _cells(rows, f"{own}._mark")
        case "attributes":
            item, condition = "name || '=' || cell", "cell IS NOT NULL"
            unnested = _cells(rows, f"{own}._value")
        case _:
            return None
    return (
        f"SELECT {_ROW} AS left_node, {item} AS right_node FROM {unnested}"
        f" WHERE {_ROW} IS NOT NULL AND {condition}"
    )


def _cells(rows: str, as_text: str) -> str:
    return (
        f"(SELECT {_ROW}, unnest([UNPACK(alias({_CELLS}))]) AS name,"
        f" unnest([UNPACK({as_text}({_CELLS}))]) AS cell FROM {rows})"
    )


def _items(rows: str, own: str) -> str:
    kinds = f"[UNPACK(typeof({_CELLS}))]"
    example = (
        f"{own}._example(row(*{_CELLS}), duckmbe_item_place({kinds}), duckmbe_item_type({kinds}))"
    )
    lists = f"{own}._items(COLUMNS(* EXCLUDE ({_ROW}, {_EXAMPLE})), {_EXAMPLE})"
    return (
        f"(SELECT {_ROW}, unnest(flatten([UNPACK({lists})])) AS item"
        f" FROM (SELECT *, {example} AS {_EXAMPLE} FROM {rows}))"
    )


def item_place(kinds: list[str]) -> int:
    """The first column of lists, or else the first, counted from 1."""
    return next((place for place, kind in enumerate(kinds, 1) if kind.endswith("]")), 1)


def item_type(kinds: list[str]) -> str:
    """The type that all items take, as _example knows it: 'own' is that of the item_place."""
    lists = {kind for kind in kinds if kind.endswith("]")}
    if len(lists or set(kinds)) == 1:
        return "own"
    if lists:
        return "texts"
    others = {kind for kind in kinds if not re.fullmatch(r"\w+INT|U?INTEGER", kind)}
    return "integer" if not others else "number" if others <= {"FLOAT", "DOUBLE"} else "text"
