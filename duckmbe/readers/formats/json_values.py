"""Parsed JSON as cells. Numbers stay as they were written."""

import itertools
import json
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from duckmbe.errors import DuckmbeError
from duckmbe.readers.advice import shown
from duckmbe.readers.cells import TEXT, Rows

Path = tuple[str, ...]
_DEEPEST_FIELD = 4
_MOST_FIELDS = 100_000


def decoder(checks_keys: bool = False) -> json.JSONDecoder:
    return json.JSONDecoder(
        parse_int=str,
        parse_float=str,
        parse_constant=lambda _: None,  # NaN
        object_pairs_hook=_with_distinct_keys if checks_keys else None,
        strict=False,
    )


def invalid(line: int, cause: BaseException) -> DuckmbeError:
    fault = cause.msg if isinstance(cause, json.JSONDecodeError) else "it is nested too deeply"
    return DuckmbeError(f"line {line} is not valid JSON ({fault}). Correct it, or get a new copy.")


def fields_of(records: Iterable[Any]) -> dict[Path, bool]:
    """The places of the records' single values, and for each whether it lies in a list."""
    fields: dict[Path, bool] = {}

    def visit(value: Any, path: Path, is_listed: bool) -> None:
        if isinstance(value, dict):
            for key, inner in value.items() if len(path) < _DEEPEST_FIELD else ():
                visit(inner, (*path, key), is_listed)
        elif isinstance(value, list) and not is_listed:
            for inner in value[:20] or [None]:
                visit(inner, path, True)
        elif path and len(fields) < _MOST_FIELDS:
            fields[path] = fields.get(path, False) or is_listed

    for record in records:
        visit(record, (), False)
    parents = {path[:depth] for path in fields for depth in range(len(path))}
    return {path: is_listed for path, is_listed in fields.items() if path not in parents}


def column_of(records: Sequence[Any], path: Path, may_be_list: bool = True) -> pa.Array:
    """Text, or lists of text if any record has a list there."""
    values = records
    for key in path:
        values = [value.get(key) if type(value) is dict else _below(value, key) for value in values]
    if all(type(value) is str or value is None for value in values):
        return texts(values)
    name = f'"{shown(".".join(path))}"'
    if may_be_list and any(type(value) is list for value in values):
        lists = [value if type(value) is list else [value] for value in values]
        offsets = np.cumsum([0, *map(len, lists)])
        items = texts([scalar(item, name) for items in lists for item in items])
        return pa.LargeListArray.from_arrays(offsets, items)
    return texts([scalar(value, name) for value in values])


def rows_of(lists: Sequence[Any], lines: Sequence[int]) -> Rows:
    for line, cells in zip(lines, lists, strict=True):
        if type(cells) is not list:
            raise DuckmbeError(f"entry {line} is no list, as the first is. Make them alike.")
    cells = texts([scalar(cell, "a list") or "" for row in lists for cell in row])
    return Rows(cells, np.cumsum([0, *map(len, lists)]), np.asarray(lines, np.int64))


def scalar(value: Any, where: str) -> str | None:
    if isinstance(value, dict | list):
        kind = "an object" if isinstance(value, dict) else "a list"
        raise DuckmbeError(
            f"the JSON has {kind} in {where}, where a node should be. Name a field that holds"
            " single values, or reshape the file with DuckDB's read_json."
        )
    return str(value).lower() if isinstance(value, bool) else value


def texts(values: Sequence[str | None]) -> pa.Array:
    try:
        return pa.array(values, TEXT)
    except UnicodeError:
        raise half_character() from None


def half_character() -> DuckmbeError:
    return DuckmbeError("the JSON has half a character, such as \\ud800 alone. Remove it.")


def _below(value: Any, key: str) -> Any:
    if type(value) is not list:
        return None
    return [item.get(key) for item in value if type(item) is dict]


def _with_distinct_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(joined := dict(pairs)) < len(pairs):
        keys = sorted(key for key, _ in pairs)
        twice = next(key for key, following in itertools.pairwise(keys) if key == following)
        raise DuckmbeError(f'a JSON object has the key "{shown(twice)}" twice. Join the two.')
    return joined
