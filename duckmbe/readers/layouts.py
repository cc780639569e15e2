"""From rows to edges: an edge list, baskets, or a matrix."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from duckmbe.errors import DuckmbeError
from duckmbe.readers.cells import Numbers, Rows, flags
from duckmbe.readers.header import Header, has_column_words
from duckmbe.readers.options import Edges, Notes, ReadOptions
from duckmbe.readers.shape import FALSE_CELL, TRUE_CELL, is_binary
from duckmbe.readers.splitting import Split

_NAME_BOTH = "Name both columns, by name or number: left_col := '...', right_col := '...'"


def counted_from_one(numbers: Numbers) -> pa.Array:
    return pa.array(numbers + 1).cast(pa.large_string())


def edge_list(split: Split, header: Header, options: ReadOptions, notes: Notes) -> Edges:
    rows = split.rows.between(header.n_title_rows)
    notes.skipped["title lines"] += header.n_title_rows
    if header.is_present is None and split.comment_cells is None:
        raise DuckmbeError(
            f"it is unclear whether line {rows.lines[0]} ({', '.join(rows[0][:2])[:80]}) is a"
            " header or an edge. Give header := true or header := false."
        )
    names = split.comment_cells if len(split.comment_cells or ()) == rows.reach.max() else None
    if header.is_present:
        names = [rows[0][0].lstrip("#% "), *rows[0][1:]]
        rows = _below_header(rows, notes)
    width = max(int(rows.reach.max(initial=0)), len(names or ()), int(rows.widths.min(initial=2)))
    if rows.widths.max(initial=2) < 2:
        raise DuckmbeError("it has one column. Give its delimiter, as in delimiter := ':'.")
    places = choose_columns(names, width, options)
    left, right = map(rows.column, places)
    shown = [
        f'"{names[place]}"' if names and place < len(names) else str(place + 1) for place in places
    ]
    notes.facts += [
        "header" if header.is_present else "no header",
        f"columns {' and '.join(shown)}",
    ]
    if width > 2 and not (options.left_col or options.right_col or split.is_konect):
        check_first_columns(left, right, names)
    is_edge = pc.and_(pc.not_equal(left, ""), pc.not_equal(right, ""))
    notes.skipped["rows with an empty end"] += is_edge.false_count
    if is_edge.false_count and not is_edge.true_count:
        raise DuckmbeError(f"no row has both ends in columns {' and '.join(shown)}. {_NAME_BOTH}.")
    return Edges(left.filter(is_edge), right.filter(is_edge))


def _below_header(rows: Rows, notes: Notes) -> Rows:
    header, body = rows[0], rows.between(1)
    if (long := body.lines[body.reach > len(header)]).size:
        raise DuckmbeError(
            f"line {long[0]} has more cells than the header. Put quotes around a cell that holds"
            " the delimiter, or give the right one, as in delimiter := 'tab'."
        )
    is_header = np.ones(len(body), np.bool_)
    for place, name in enumerate(header[:3]):  # files that were joined repeat their header
        is_header &= flags(pc.equal(body.column(place), name))
    notes.skipped["repeated headers"] += int(is_header.sum())
    if len(body) and not "".join(body[0]).strip("-=:+"):
        notes.skipped["lines under the header"] += 1
        is_header[0] = True
    return body.where(~is_header)


def choose_columns(names: list[str] | None, width: int, options: ReadOptions) -> tuple[int, int]:
    def place_of(wanted: str) -> int:
        lowered = [name.lower() for name in names or ()]
        if lowered.count(wanted.lower()) == 1:
            return lowered.index(wanted.lower())
        if wanted.isdecimal() and 1 <= int(wanted) <= width:
            return int(wanted) - 1
        listed = f"one of {', '.join(names)}, or " if names else ""
        raise DuckmbeError(
            f'no single column is named "{wanted}". Give {listed}a number from 1 to {width}.'
        )

    left = place_of(options.left_col) if options.left_col else 0
    right = place_of(options.right_col) if options.right_col else 1
    if left == right and width == 2 and not (options.left_col and options.right_col):
        return (1, 0)
    if left == right:
        raise DuckmbeError(f"both ends would come from column {left + 1}. {_NAME_BOTH}.")
    return left, right


def check_first_columns(left: pa.Array, right: pa.Array, names: list[str] | None) -> None:
    """Refuse to take the first two of many columns where that is probably a mistake."""
    n_lefts, n_rights = (pc.count_distinct(column).as_py() for column in (left, right))
    listed = f" The columns are: {', '.join(names[:20])}." if names else ""
    if n_lefts == len(left) > 1:
        raise DuckmbeError(
            f"the first column differs in every row, so it is probably a row id. {_NAME_BOTH};"
            f" or, for a matrix, give format := 'matrix'.{listed}"
        )
    if max(n_lefts, n_rights) <= 2 and {
        *pc.unique(left).to_pylist(),
        *pc.unique(right).to_pylist(),
    } == {"0", "1"}:
        raise DuckmbeError(
            "the first two columns hold only 0 and 1, as in a matrix. Put the rows' names in the"
            f" first column. Or else: {_NAME_BOTH}.{listed}"
        )
    pairs = pa.table([left, right], ["left", "right"]).group_by(["left", "right"]).aggregate([])
    if len(pairs) == n_lefts == n_rights > 1:
        raise DuckmbeError(
            "the first two columns always go together, so they probably name the same thing."
            f" {_NAME_BOTH}.{listed}"
        )


def baskets(rows: Rows, options: ReadOptions, notes: Notes) -> Edges:
    """A basket's node is its number among the rows that are not blank."""
    is_set_off = len(rows) > 2 and rows.lines[1] - rows.lines[0] > rows.lines[2] - rows.lines[1]
    if options.header is None and (has_column_words(rows[0]) or is_set_off) and not _recurs(rows):
        raise DuckmbeError(
            f"it is unclear whether line {rows.lines[0]} is a header or a basket."
            " Give header := true or header := false."
        )
    notes.skipped["header lines"] += bool(options.header)
    rows = rows.between(bool(options.header))
    numbers = counted_from_one(rows.row_of_cell[rows.is_filled])
    return Edges(numbers, rows.cells.filter(rows.is_filled), is_numbered=True)


def _recurs(rows: Rows) -> bool:
    first = rows.between(0, 1)
    return bool(
        pc.any(pc.is_in(first.cells.filter(first.is_filled), rows.between(1).cells)).as_py()
    )


def matrix(rows: Rows, header: Header, options: ReadOptions, notes: Notes) -> Edges:
    """Rows and columns without names are numbered."""
    n_titles = header.n_title_rows if rows.reach[header.n_title_rows :].size > 1 else 0
    notes.skipped["title lines"] += n_titles
    rows = rows.between(n_titles)
    has_header = options.header
    if has_header is None:
        top = rows.between(0, 1)
        has_header = not is_binary(top)[1:].all() or not top.is_filled[0]
    names, body = (rows[0], rows.between(1)) if has_header else ([], rows)
    first = body.column_of_cell == 0
    lacks_corner = bool(names) and len(body) > 0 and body.widths.min() == len(names) + 1
    has_row_names = lacks_corner or names[:1] == [""] or not is_binary(body)[first].all()
    names = ["", *names] if lacks_corner else names

    is_value = ~first if has_row_names else np.ones_like(first)
    is_edge = is_value & _is_nonzero(body, is_value)
    row_numbers, columns = body.row_of_cell[is_edge], body.column_of_cell[is_edge]
    left = body.column(0).take(row_numbers) if has_row_names else counted_from_one(row_numbers)
    right = counted_from_one(columns - has_row_names)
    if has_header:
        named = np.array([bool(name) for name in names] + [False])
        if (nameless := row_numbers[~named[np.minimum(columns, len(names))]]).size:
            raise DuckmbeError(
                f"line {body.lines[nameless[0]]} has a mark in a column with no name."
            )
        right = pa.array(names, pa.large_string()).take(columns)
    if (nameless := row_numbers[flags(pc.equal(left, ""))]).size:
        raise DuckmbeError(f"line {body.lines[nameless[0]]} has marks but no name. Give it one.")
    return Edges(left, right, is_numbered=not has_row_names)


def _is_nonzero(rows: Rows, is_value: Numbers) -> Numbers:
    is_true = flags(pc.match_substring_regex(rows.cells, TRUE_CELL))
    is_false = flags(pc.match_substring_regex(rows.cells, FALSE_CELL))
    for place in np.flatnonzero(is_value & ~is_true & ~is_false):
        cell = rows.cells[place].as_py()
        try:
            is_true[place] = abs(float(cell.replace(",", "."))) > 0
        except ValueError:
            raise DuckmbeError(
                f"line {rows.lines[rows.row_of_cell[place]]} has {cell[:40]!r} in the matrix."
                " Write a number, or leave the cell empty."
            ) from None
    return is_true
