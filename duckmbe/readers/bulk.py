"""The fast way through an edge list: Arrow's reader takes each block in which all rows are plain.

Any other block goes the slow way, which finds the same cells or names the line at fault.
"""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from duckmbe.readers.cells import TEXT
from duckmbe.readers.encoding import Block
from duckmbe.readers.table import Columns, Wanted


def plain_columns(
    block: Block, wanted: Wanted, delimiter: str, quote: str, comment_starts: list[bytes]
) -> Columns | None:
    data, is_spaced = block.data, delimiter == " "
    if is_spaced and (delimiter := _only_space(data)) == "":
        return None
    has_quotes = bool(quote) and quote.encode() in data
    if has_quotes and not _is_quoted_plainly(data, delimiter, quote):
        return None
    n_cells = wanted.width
    if data.endswith(f"{delimiter}\n".encode()) and not has_quotes:
        n_cells = max(n_cells, data.count(delimiter.encode(), 0, data.index(b"\n")) + 1)
    outermost = [0, wanted.width - 1] if is_spaced else [0]
    read = sorted({*outermost, *wanted.places, *range(wanted.width, n_cells)})
    if n_cells > wanted.width + 16 or read[-1] >= n_cells:
        return None
    try:
        table = csv.read_csv(
            pa.BufferReader(data),
            csv.ReadOptions(
                use_threads=False, block_size=len(data) + 1, autogenerate_column_names=True
            ),
            csv.ParseOptions(
                delimiter=delimiter, quote_char=has_quotes and quote, ignore_empty_lines=False
            ),
            csv.ConvertOptions(
                check_utf8=False,
                column_types={f"f{place}": TEXT for place in read},
                include_columns=[f"f{place}" for place in read],
            ),
        )
    except pa.ArrowException:
        return None
    cells = {place: _trimmed(table[f"f{place}"]) for place in read}
    is_plain = (
        _n_cells_in_first_line(data, delimiter, quote if has_quotes else "") == n_cells
        and not any(_lengths(cells[place]).any() for place in range(wanted.width, n_cells))
        and np.all(sum(_lengths(cells[place]) for place in wanted.places))  # no row is blank
        and (not is_spaced or all(_lengths(cells[place]).all() for place in outermost))
        and not any(_begins_any(cells[0], start) for start in comment_starts if start in data)
    )
    return Columns([cells[place] for place in wanted.places]) if is_plain else None


def _only_space(data: bytes) -> str:
    """The one kind of space that stands singly between all cells, or else nothing."""
    letters = np.frombuffer(data, np.uint8)
    space = " " if b" " in data else "\t"
    is_space = letters == ord(space)
    others = [other for other in b" \t\v\f" if other != ord(space)]
    is_mixed = any(other in data for other in others)
    return "" if is_mixed or np.any(is_space[1:] & is_space[:-1]) else space


def _is_quoted_plainly(data: bytes, delimiter: str, quote: str) -> bool:
    """Arrow forgives what may be a misread: text after a closing quote, or a space before one."""
    between = f"\\x{ord(delimiter):02x}"
    cell = rf"(?:{quote}(?:[^{quote}\n]|{quote}{quote})*{quote}|[^{quote}{between}\n]*)"
    text = pa.array([data], pa.large_binary())
    return bool(pc.match_substring_regex(text, rf"\A(?:{cell}[{between}\n])*\z")[0].as_py())


def _n_cells_in_first_line(data: bytes, delimiter: str, quote: str) -> int:
    line = data[: data.index(b"\n")]
    if quote:
        line = re.sub(f"{quote}[^{quote}]*{quote}".encode(), b"", line)
    return line.count(delimiter.encode()) + 1


def _offsets(cells: pa.Array) -> np.ndarray:
    return np.frombuffer(cells.buffers()[1], np.int64, len(cells) + 1, 8 * cells.offset)


def _lengths(cells: pa.Array) -> np.ndarray:
    return np.diff(_offsets(cells))


def _trimmed(column: pa.ChunkedArray) -> pa.Array:
    """Looking is much quicker than trimming."""
    cells = column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
    offsets = _offsets(cells)
    if offsets[-1] == offsets[0]:
        return cells
    letters = np.frombuffer(cells.buffers()[2], np.int8, offsets[-1])  # beyond ASCII is negative
    if letters.min() > 32:
        return cells
    ends = np.minimum(letters.take(offsets, mode="clip"), letters.take(offsets - 1, mode="clip"))
    return cells if ends.min() > 32 else pc.utf8_trim_whitespace(cells)


def _begins_any(cells: pa.Array, start: bytes) -> bool:
    return bool(pc.any(pc.starts_with(cells, start.decode())).as_py())
