"""Edges from batches of typed columns, any of which may hold lists."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from duckmbe.errors import DuckmbeError
from duckmbe.readers.advice import Choice
from duckmbe.readers.cells import TEXT, Rows
from duckmbe.readers.columns import MOST_COMPARED, Heading, as_text, vetted, with_both_ends
from duckmbe.readers.edges import Edges, Notes, between_labels, counted_from_one
from duckmbe.readers.layouts import edges_of_table
from duckmbe.readers.options import TABLE_FORMATS, ReadOptions
from duckmbe.readers.shape import wide_readings
from duckmbe.readers.table import Origin, Table

# Gives the columns at these places, for all rows, a batch at a time.
Scan = Callable[[Sequence[int]], Iterator[list[pa.Array]]]


def columnar_edges(
    names: list[str], list_places: list[int], scan: Scan, options: ReadOptions, notes: Notes
) -> Iterator[Edges]:
    heading = Heading(names, len(names))
    if list_places and (len(names) == 1 or options.format == "baskets"):
        items = heading.place_of(options.right_col) if options.right_col else list_places[0]
        notes.add(f"baskets from column {heading.shown(items)}")
        if options.left_col or options.row_names:
            owner = heading.place_of(options.left_col or "1")
            return _exploded(scan([owner, items]), notes)
        return _numbered(scan([items]), notes)
    if options.format in TABLE_FORMATS[1:]:
        table = Table(_rows(names, scan(range(len(names)))), Origin(), options, notes)
        return edges_of_table(table, replace(options, header=True), notes)
    if len(names) < 2:
        raise DuckmbeError("it has one column. Give a file with a column for each end.")
    if len(names) == 2 and list_places == [0] and not options.names_a_column:
        options = replace(options, left_col=heading.name(1))
    batches = _exploded(scan(heading.choose(options, notes)), notes)
    if len(names) - bool(options.time_col) <= 2 or options.names_a_column:
        return batches

    def others() -> list[Choice]:
        some = [as_text(c[:5000]) for c in next(scan(range(min(len(names), MOST_COMPARED))))]
        body = Rows.of_columns(some, np.arange(len(some[0])))
        return [*heading.likely(some), *([] if options.format else wide_readings(body))]

    return vetted(batches, heading, others, may_be_counts=not options.format)


def is_list(kind: pa.DataType) -> bool:
    return isinstance(kind, pa.ListType | pa.LargeListType | pa.FixedSizeListType)


def _exploded(batches: Iterator[list[pa.Array]], notes: Notes) -> Iterator[Edges]:
    """An edge for each item of a list."""
    for columns in batches:
        sides = [side for side in range(2) if is_list(columns[side].type)]
        if len(sides) == 2 or any(is_list(column.type) for column in columns[2:]):
            raise DuckmbeError("only one end may be a list. Name a column of single values.")
        if not sides:
            yield with_both_ends(columns, notes)
            continue
        lists = columns[sides[0]]
        items = _plain(lists.flatten())
        owners = np.repeat(np.arange(len(lists)), lists.value_lengths().fill_null(0).to_numpy())
        times = columns[2].take(owners) if len(columns) > 2 else None
        for part in between_labels(
            columns[1 - sides[0]], owners, items, np.arange(len(items)), times
        ):
            ends = [part.left, part.right] if sides[0] else [part.right, part.left]
            yield with_both_ends(ends + [part.time] * (times is not None), notes)


def _numbered(batches: Iterator[list[pa.Array]], notes: Notes) -> Iterator[Edges]:
    n_before = 0
    for (items,) in batches:
        numbers = counted_from_one(n_before + np.arange(len(items)))
        n_before += len(items)
        for edges in _exploded(iter([[numbers, items]]), notes):
            yield replace(edges, is_numbered=True)


def _plain(items: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(items.type):
        items = items.dictionary_decode()
    return items.cast(TEXT) if pa.types.is_string(items.type) else items


def _rows(names: list[str], batches: Iterator[list[pa.Array]]) -> Iterator[Rows]:
    """The header counts as line 1."""
    yield Rows.of([names], np.ones(1, np.int64))
    line = 2
    for columns in batches:
        yield Rows.of_columns(list(map(as_text, columns)), line + np.arange(len(columns[0])))
        line += len(columns[0])
