"""The fast way through an edge list: Arrow's reader takes each block in which all rows are plain.

Any other block goes the slow way, which finds the same cells or names the line at fault.
"""

import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from duckmbe.readers.cells import TEXT, Numbers, offsets_of
from duckmbe.readers.table import Columns, Wanted

T = TypeVar("T")
U = TypeVar("U")

_N_THREADS = min(4, os.cpu_count() or 1)  # more would wait for the one that reads the file
_MOST_TRAILING = 16


def in_parallel(function: Callable[[T], U], items: Iterator[T]) -> Iterator[tuple[T, U]]:
    """Each item with its result, in order. Only a few are held at a time."""
    pending: deque[tuple[T, Future[U]]] = deque()
    with ThreadPoolExecutor(_N_THREADS, "duckmbe") as pool:
        for item in items:
            pending.append((item, pool.submit(function, item)))
            if len(pending) > _N_THREADS + 1:
                item, outcome = pending.popleft()
                yield item, outcome.result()
        for item, outcome in pending:
            yield item, outcome.result()


def plain_columns(
    data: bytes, wanted: Wanted, delimiter: str, quote: str, comment_starts: list[str]
) -> Columns | None:
    is_spaced = delimiter == " "
    if is_spaced and (delimiter := _only_space(data)) == "":
        return None
    has_quotes = opens_quote(data, delimiter, quote)
    if has_quotes and not _is_quoted_plainly(data, delimiter, quote):
        return None
    n_cells = wanted.width
    if data.endswith(f"{delimiter}\n".encode()) and not has_quotes:
        n_cells = max(n_cells, data.count(delimiter.encode(), 0, data.index(b"\n")) + 1)
    if n_cells > wanted.width + _MOST_TRAILING:
        return None
    outermost = [0, wanted.width - 1] if is_spaced else [0]
    trailing = range(wanted.width, n_cells)
    names = {place: str(place) for place in (*outermost, *wanted.places, *trailing)}
    try:
        table = csv.read_csv(
            pa.BufferReader(data),
            csv.ReadOptions(
                use_threads=False,
                block_size=len(data) + 1,
                column_names=list(map(str, range(n_cells))),
            ),
            csv.ParseOptions(
                delimiter=delimiter,
                quote_char=has_quotes and quote,
                newlines_in_values=has_quotes,
                ignore_empty_lines=False,
            ),
            csv.ConvertOptions(
                check_utf8=False,
                column_types=dict.fromkeys(names.values(), TEXT),
                include_columns=list(names.values()),
            ),
        )
    except pa.ArrowException:
        return None
    cells = {place: _trimmed(table[name]) for place, name in names.items()}
    is_filled = {place: _is_filled(column) for place, column in cells.items()}
    starts = [start for start in comment_starts if start.encode() in data]
    is_plain = (
        not any(is_filled[place].any() for place in trailing)
        and (is_filled[wanted.places[0]] | is_filled[wanted.places[1]]).all()  # no row is blank
        and (not is_spaced or all(is_filled[place].all() for place in outermost))
        and not any(pc.starts_with(cells[0], start).true_count for start in starts)
    )
    return Columns([cells[place] for place in wanted.places]) if is_plain else None


def opens_quote(data: bytes, delimiter: str, quote: str) -> bool:
    """Whether any cell may be quoted. The quote in 12" is just a letter."""
    if not quote or quote.encode() not in data:
        return False
    letters, edges = np.frombuffer(data, np.uint8), _cell_edges(f"{delimiter}\n \t")
    # Before the first letter stands the last, a line end.
    first = data.index(quote.encode())
    return bool(
        edges[letters[first - 1]] or edges[letters[np.flatnonzero(letters == ord(quote)) - 1]].any()
    )


def _is_quoted_plainly(data: bytes, delimiter: str, quote: str) -> bool:
    """Arrow forgives what may be a misread: text after a closing quote, or a space before one."""
    letters, edges = np.frombuffer(data, np.uint8), _cell_edges(f"{delimiter}\n{quote}")
    quotes = np.flatnonzero(letters == ord(quote))
    before, after = letters.take(quotes[::2] - 1), letters.take(quotes[1::2] + 1)
    return len(quotes) % 2 == 0 and bool(edges.take(before).all() and edges.take(after).all())


def _cell_edges(letters: str) -> Numbers:
    """For each byte, whether it is one of them."""
    is_edge = np.zeros(256, np.bool_)
    is_edge[list(letters.encode())] = True
    return is_edge


def _only_space(data: bytes) -> str:
    """The one kind of space that stands singly between all cells, or else nothing."""
    space = " " if b" " in data else "\t"
    is_space = np.frombuffer(data, np.uint8) == ord(space)
    is_mixed = any(other in data for other in b" \t\v\f" if other != ord(space))
    return "" if is_mixed or np.any(is_space[1:] & is_space[:-1]) else space


def _is_filled(cells: pa.Array) -> Numbers:
    offsets = offsets_of(cells)
    return offsets[1:] != offsets[:-1]


def _trimmed(column: pa.ChunkedArray) -> pa.Array:
    """Looking is much quicker than trimming."""
    cells = column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
    offsets = offsets_of(cells)
    if offsets[-1] == offsets[0]:
        return cells
    letters = np.frombuffer(cells.buffers()[2], np.int8, offsets[-1])  # beyond ASCII is negative
    if letters.min() > ord(" "):
        return cells
    ends = np.minimum(letters.take(offsets, mode="clip"), letters.take(offsets - 1, mode="clip"))
    return cells if ends.min() > ord(" ") else pc.utf8_trim_whitespace(cells)
