"""One JSON document: a list of records or of lists, a graph, a table, or nodes with their lists."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from duckmbe.errors import DuckmbeError
from duckmbe.readers.advice import Choice, Doubt, listed, shown
from duckmbe.readers.edges import Edges, Notes
from duckmbe.readers.encoding import held_text, opening
from duckmbe.readers.formats import json_values
from duckmbe.readers.formats.json_records import Values, edges_of_values, json_lines
from duckmbe.readers.formats.sides import Network
from duckmbe.readers.header import has_column_words
from duckmbe.readers.options import TABLE_FORMATS, ReadOptions
from duckmbe.readers.source import Source

JSON = re.compile(
    r'[\s\x1e]*+(\{\s*+("[^\n]*"\s*+:|\}\s*$)|\[\s*+(\{\s*+["}]|\[\s*+["\d\]\[-]|\]\s*$))'
)
_JSON_LIST = re.compile(r'\s*+\[(?:\s*+(?:"(?:[^"\\\n]|\\.)*"|[-\d.]++)\s*+,?)+\][ \t]*(\n|$)')
_MOST_BYTES = 64 << 20  # it takes ten times that once parsed
_NOT_SPACE = re.compile(r"[^\s\x1e]")


def is_json(text: str) -> bool:
    return bool(JSON.match(text[:2000]) or _JSON_LIST.match(text))


def json_file(source: Source, options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    first, _, rest = opening(source, options).lstrip(" \t\n\x1e").partition("\n")
    is_named_so = source.name.lower().endswith((".jsonl", ".ndjson"))
    if (is_named_so or rest.strip()) and (_is_whole(first) or (is_named_so and not rest)):
        return json_lines(source, options, notes)
    notes.name_format("JSON")
    values = _values(held_text(source, options, notes, "a JSON document", _MOST_BYTES))
    if len(values) == 1 and isinstance(values[0], dict):
        return _edges_of_object(values[0], options, notes)
    is_one_list = len(values) == 1 and isinstance(values[0], list)
    return _edges_of_list(values[0] if is_one_list else values, options, notes)


def _is_whole(line: str) -> bool:
    try:
        json_values.decoder().decode(line)
    except (ValueError, RecursionError):
        return False
    return True


def _values(text: str) -> list[Any]:
    """There may be several, as jq prints them."""
    values, place, decode = [], 0, json_values.decoder(checks_keys=True).raw_decode
    while found := _NOT_SPACE.search(text, place):
        try:
            value, place = decode(text, found.start())
        except (json.JSONDecodeError, RecursionError) as cause:
            raise json_values.invalid(getattr(cause, "lineno", 1), cause) from None
        values.append(value)
    return values


def _edges_of_list(values: list[Any], options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    return edges_of_values(iter([Values(values, range(1, len(values) + 1))]), options, notes)


def _edges_of_object(top: dict[str, Any], options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    for wrapper in "elements", "graph":  # Cytoscape, and the JSON Graph Format
        if isinstance(top.get(wrapper), dict) and "edges" in top[wrapper]:
            top = top[wrapper]
    tables = [key for key, value in top.items() if _is_list_of(value, dict | list)]
    links = next((top[key] for key in ("links", "edges") if isinstance(top.get(key), list)), None)
    if links is not None and "nodes" in top and not options.names_a_column:
        return _network(top, links).edges(options, notes)
    if "data" in tables and _is_list_of(top.get("columns"), str):  # pandas' orient="split"
        names, rows, index = top["columns"], top["data"], top.get("index")
        is_wide = options.format in TABLE_FORMATS[1:] and options.row_names is None
        if is_wide and isinstance(index, list) and len(index) == len(_with_names(names, rows)):
            names, rows = ["", *names], [[own, *row] for own, row in zip(index, rows, strict=True)]
            options = replace(options, row_names=True)
        return _edges_of_list(_with_names(names, rows), options, notes)
    if links is not None or len(tables) == 1:
        return _edges_of_list(top[tables[0]] if links is None else links, options, notes)
    if all(isinstance(value, dict) for value in top.values()) and top:
        return _edges_of_objects(top, options, notes)
    if tables or any(isinstance(value, dict) for value in top.values()):
        raise _unknown(top)
    lengths = {len(value) if isinstance(value, list) else -1 for value in top.values()}
    if options.format != "baskets" and len(top) > 1 and (len(lengths) == 1 or -1 in lengths):
        if options.names_a_column or options.format or has_column_words(list(top)[:2]):
            is_table = len(lengths) == 1 and -1 not in lengths
            rows = (
                _with_names(list(top), list(map(list, zip(*top.values(), strict=True))))
                if is_table
                else [top]
            )
            return _edges_of_list(rows, options, notes)
        if len(lengths) == 1 and (len(top) == 2 or _repeats(top)):
            raise Doubt(
                f"the JSON's keys ({listed(list(top))}) could be nodes, or the names of columns.",
                Choice("if they are nodes", format="baskets"),
                Choice("if they name columns", format="edges"),
            )
    return _adjacent(top, options, notes)


def _edges_of_objects(top: dict[str, Any], options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    inner = list(top.values())
    if all("geneSymbols" in entry for entry in inner):  # MSigDB
        return _adjacent(
            {name: entry["geneSymbols"] for name, entry in top.items()}, options, notes
        )
    is_aligned = all(entry.keys() == inner[0].keys() for entry in inner)
    cells = [cell for entry in inner for cell in entry.values()]
    is_counts = all(_is_amount(cell) for cell in cells)
    is_by_column = is_aligned and all(map(str.isdecimal, inner[0])) and len(top) > 1
    is_by_row = is_aligned and all(map(str.isdecimal, top)) and not is_by_column
    names = list(top) if is_by_column else list(inner[0])
    is_table = options.format or options.names_a_column or has_column_words(names[:2])
    if (is_by_column or is_by_row) and options.format != "baskets" and (is_table or not is_counts):
        # pandas' orient="columns" and orient="index"
        rows = [[entry[key] for entry in inner] for key in inner[0]] if is_by_column else None
        return _edges_of_list(inner if rows is None else _with_names(names, rows), options, notes)
    if not is_counts and not all(isinstance(cell, dict) for cell in cells):
        raise _unknown(top)
    if (is_by_column or is_by_row) and options.format != "baskets":
        raise Doubt(
            "the JSON could be a table from pandas, or nodes with their neighbours' weights.",
            Choice("for a table", format="edges"),
            Choice("for neighbours", format="baskets"),
        )
    neighbours = {
        name: [key for key, cell in entry.items() if isinstance(cell, dict) or _is_nonzero(cell)]
        for name, entry in top.items()
    }
    return _adjacent(neighbours, options, notes)


def _adjacent(lists: dict[str, Any], options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    records = [{"key": name, "value": items} for name, items in lists.items()]
    if options.time_col or any(_is_list_of(items, dict) for items in lists.values()):
        raise _unknown(lists)
    notes.add("keys on the left")
    yield from _edges_of_list(records, ReadOptions(), own := Notes())
    notes.skipped.update(own.skipped)


def _network(top: dict[str, Any], links: list[Any]) -> Network:
    """As NetworkX, D3 and Cytoscape write it. D3's links may give places in the list of nodes."""
    network, nodes = Network(is_directed=top.get("directed") is not False), top["nodes"]
    for place, node in enumerate(nodes if isinstance(nodes, list) else []):
        if isinstance(fields := _fields(node), dict):
            own = _node(fields.get("id", fields.get("key", str(place))))
            for key, value in fields.items():
                if isinstance(value, str | bool):
                    network.describe(network.node(own), key, _node(value) if value != "" else "")
    for place, link in enumerate(map(_fields, links), 1):
        ends = link[:2] if isinstance(link, list) else []
        for keys in ("source", "target"), ("from", "to"):
            if isinstance(link, dict) and not ends and link.keys() >= set(keys):
                ends = [link[key] for key in keys]
        if len(ends) < 2:
            raise DuckmbeError(
                f"edge {place} of the JSON has no source and target. Name its two fields, with"
                " left_col and right_col."
            )
        network.ends.extend(network.node(_node(end)) for end in ends)
    return network


def _fields(entry: Any) -> Any:
    return (
        entry["data"] if isinstance(entry, dict) and isinstance(entry.get("data"), dict) else entry
    )


def _node(value: Any) -> str:
    if not (text := json_values.scalar(value, "a node's id")):
        raise DuckmbeError("a node in the JSON has no id. Give it one.")
    return str(json_values.texts([text])[0])


def _with_names(names: list[Any], rows: list[Any]) -> list[dict[str, Any]]:
    is_table = all(isinstance(row, list) and len(row) == len(names) for row in rows)
    if not is_table or not all(isinstance(n, str) for n in names) or len(set(names)) < len(names):
        raise DuckmbeError("the JSON's rows do not match its columns. Save the table as CSV.")
    return [dict(zip(names, row, strict=True)) for row in rows]


def _is_list_of(value: Any, kind: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], kind)


def _repeats(lists: dict[str, Any]) -> bool:
    """As a column does, and a node's neighbours do not."""
    return any(isinstance(v, list) and len(set(map(repr, v))) < len(v) for v in lists.values())


def _is_amount(cell: Any) -> bool:
    if not isinstance(cell, str):
        return cell is None or isinstance(cell, bool)
    return bool(re.fullmatch(r"-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?", cell))


def _is_nonzero(cell: Any) -> bool:
    return bool(cell) and (not isinstance(cell, str) or not _is_amount(cell) or float(cell) != 0)


def _unknown(top: dict[str, Any]) -> DuckmbeError:
    return DuckmbeError(
        f"it is JSON in a shape that is not read (its keys are {listed(list(map(shown, top)))})."
        " Save the edges as a list of records, or reshape the file with DuckDB's read_json."
    )
