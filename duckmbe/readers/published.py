"""Formats that say what they are: Matrix Market, Burmeister contexts, workbooks and Parquet."""

import datetime
import io
import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from duckmbe.errors import DuckmbeError
from duckmbe.readers.cells import Rows
from duckmbe.readers.layouts import check_first_columns, choose_columns, counted_from_one
from duckmbe.readers.options import Edges, Notes, ReadOptions
from duckmbe.readers.splitting import split_rows

CONTEXT = re.compile(r"B *\n(?:.*\n)??\s*(\d+) *\n\s*(\d+) *\n")


def matrix_market(text: str, notes: Notes) -> Edges:
    """Nodes are row and column numbers. A stored zero is no edge."""
    banner = text[: text.find("\n")].lower().split()
    rows = split_rows(re.sub(r"(?m)^%.*", "", text), " ", 1)
    rows = rows.where(rows.reach > 0)
    is_mirrored = "general" not in banner
    try:
        sizes, entries = [int(cell) for cell in rows[0]], rows.between(1)
        if "array" in banner:
            n_cells = min(sizes[0] * sizes[1], 4 * len(entries) + 4)  # whatever the file claims
            columns, lines = np.divmod(np.arange(n_cells), sizes[0])
            is_stored = (lines >= columns + ("skew-symmetric" in banner)) | (not is_mirrored)
            lines, columns, first_value = lines[is_stored], columns[is_stored], 0
            n_promised = len(lines)
        else:
            lines, columns = (
                entries.column(side).cast("int64").to_numpy() - 1 for side in range(2)
            )
            n_promised, first_value = sizes[2], 2
        is_edge = np.full(len(entries), "pattern" in banner)
        for place in range(first_value, int(entries.reach.max(initial=0))):
            is_edge |= entries.column(place).cast("double").to_numpy() != 0
    except (ValueError, IndexError) as cause:
        raise DuckmbeError(f"it is not valid Matrix Market ({cause}). Get a new copy.") from None
    if n_promised != len(entries):
        raise DuckmbeError(
            f"it has {len(entries):,} entries, which its size line does not allow. Get a new copy."
        )
    notes.skipped["stored zeros"] += int(np.sum(~is_edge))
    lines, columns = lines[is_edge], columns[is_edge]
    if is_mirrored:
        off = lines != columns
        lines, columns = np.append(lines, columns[off]), np.append(columns, lines[off])
    return Edges(counted_from_one(lines), counted_from_one(columns))


def context(text: str) -> Edges:
    """Objects on the left and attributes on the right."""
    head = CONTEXT.match(text)
    if head and re.match(r"B *\n *\d+ *\n *\d+ *\n *\d+ *\n *\n", text):  # its name is a number
        head = re.match(r"B *\n.*\n *(\d+) *\n *(\d+) *\n", text)
    lines = (
        [line.strip() for line in text[head.end() :].split("\n") if line.strip()] if head else []
    )
    n_objects, n_attributes = map(int, head.groups()) if head else (0, 0)
    objects, attributes = lines[:n_objects], lines[n_objects : n_objects + n_attributes]
    crosses = lines[n_objects + n_attributes :]
    is_whole = len(crosses) == n_objects and all(len(row) == n_attributes for row in crosses)
    if not head or not is_whole or set("".join(crosses)) - set("Xx."):
        raise DuckmbeError(
            "it is not a valid .cxt file. That has a line B, the two counts, the objects' and"
            " attributes' names, and a row of X and . for each object."
        )
    for names in objects, attributes:
        if len(set(names)) < len(names):
            twice = next(name for name in names if names.count(name) > 1)
            raise DuckmbeError(f"it has the name {twice!r} twice. Rename one of them.")
    marks = np.frombuffer("".join(crosses).encode(), np.uint8).reshape(n_objects, n_attributes)
    rows, columns = np.nonzero(marks != ord("."))
    labels = [pa.array(names, pa.large_string()) for names in (objects, attributes)]
    return Edges(labels[0].take(rows), labels[1].take(columns))


def worksheet(data: bytes, options: ReadOptions, notes: Notes) -> Rows:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        wanted = [
            name for name in book.sheet_names if (options.sheet or name).lower() == name.lower()
        ]
        sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in wanted
        }
    except CalamineError as cause:
        raise DuckmbeError(f"the workbook cannot be read ({cause}). Save it again.") from None
    filled = [name for name, rows in sheets.items() if rows] or wanted[:1]
    if len(filled) != 1:
        raise DuckmbeError(
            f"its sheets are {', '.join(book.sheet_names)}. Give one: sheet := '...'."
        )
    notes.facts.append(f'sheet "{filled[0]}"')
    lists = [list(map(_cell_text, row)) for row in sheets[filled[0]][options.skip :]]
    return Rows.of(lists, 1 + options.skip + np.arange(len(lists)))


def _cell_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return str(value.date())
    return str(value).lower() if isinstance(value, bool) else str(value)


def parquet(data: bytes, options: ReadOptions, notes: Notes) -> Edges:
    """The nodes keep their types."""
    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        names = file.schema_arrow.names
        if len(names) < 2:
            raise DuckmbeError("it has one column. Give a file with a column for each end.")
        chosen = [names[place] for place in choose_columns(names, len(names), options)]
        table = file.read(chosen)
    except (pa.ArrowException, OSError) as cause:
        raise DuckmbeError(f"it is not valid Parquet ({cause}). Get a new copy.") from None
    left, right = (
        column.cast(column.type.value_type) if pa.types.is_dictionary(column.type) else column
        for column in (table[name].combine_chunks() for name in chosen)
    )
    if len(names) > 2 and not (options.left_col or options.right_col):
        check_first_columns(getattr(left, "storage", left), getattr(right, "storage", right), names)
    is_edge = pc.and_(left.is_valid(), right.is_valid())
    notes.facts.append(f'columns "{chosen[0]}" and "{chosen[1]}"')
    notes.skipped["rows with an empty end"] += is_edge.false_count
    return Edges(left.filter(is_edge), right.filter(is_edge))
