"""Tell a matrix from a wide edge list and from padded baskets."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from duckmbe.errors import DuckmbeError
from duckmbe.readers.advice import Choice, Doubt
from duckmbe.readers.cells import Numbers, Rows, as_integers, is_counting, n_distinct
from duckmbe.readers.columns import Heading
from duckmbe.readers.header import Header, has_column_words, lacks_corner
from duckmbe.readers.marks import Marks, read_marks

_SAMPLE_ROWS = 500
_MOST_HEADINGS = 4
_WIDEST_EDGE_LIST = 4


def is_matrix(rows: Rows, header: Header) -> bool:
    """`rows` begin with the header, if there is one."""
    body = rows.between(1, _SAMPLE_ROWS)
    if not len(body) or max(rows.widths[0], body.widths.min()) < 3:
        return False
    if not body.is_filled[body.column_of_cell > 1].any():
        return False
    names = ["", *rows.leading(0, 3)] if lacks_corner(rows) else rows.leading(0, 4)
    has_free_corner = names[0] == "" and len(names) > 2 and all(names[1:3])
    is_indexed = has_free_corner and is_counting(body.column(0))
    if is_indexed and read_marks(body.column(1)).is_text.all() and body.reach.max() > 3:
        body, names, has_free_corner = body.from_column(1), names[1:], False  # pandas' index
    kinds = {*pc.utf8_lower(pc.unique(body.from_column(1).cells)[:4]).to_pylist()} - {""}
    marks, firsts = read_marks(body.cells, kinds in ({"t", "f"}, {"y", "n"})), body.column(0)
    is_inside = body.column_of_cell > 0
    has_names = n_distinct(firsts) == len(body)
    is_worded = has_column_words(names[1:2])
    nearly_has_names = n_distinct(firsts) >= min(0.75 * len(body), max(len(body) - 1, 2))
    if marks.is_binary[is_inside].all():
        if has_names or marks.is_binary.all():
            return not (is_indexed and is_worded and has_column_words(names[2:3]))
        if has_free_corner or (nearly_has_names and not is_worded and marks.is_text.any()):
            return True
    if is_worded and not (has_free_corner and not is_indexed and not has_column_words(names[2:3])):
        return False
    return _is_counts(rows, body, marks, has_free_corner, nearly_has_names, header)


def check_headings(rows: Rows) -> None:
    """Ecologists' sheets and pivot tables have several rows of names, and often columns too."""
    width, body = int(rows.reach.max()), rows.between(_MOST_HEADINGS, 200)
    if width < 5 or len(body) < 2:
        return

    columns = [body.column(place) for place in range(_MOST_HEADINGS)]
    for n_rows in range(_MOST_HEADINGS, 1, -1):
        are_names = [_is_heading(cells, _MOST_HEADINGS + 1 - n_rows) for cells in columns]
        named = columns[: [*are_names, False].index(False)]
        tops = [rows.between(row, row + 1).from_column(len(named)).cells for row in range(n_rows)]
        inside = read_marks(body.from_column(len(named)).cells).amounts
        is_counts = len(inside) > 0 and not np.isnan(inside).any() and np.mean(inside == 0) >= 0.2
        if not (named and is_counts and all(_is_heading(top, 1) for top in tops)):
            continue
        reason = "it is a matrix with several rows of names."
        if n_distinct(tops[-1]) < len(tops[-1]) or n_distinct(named[-1]) < len(body):
            raise DuckmbeError(f"{reason} Join them into one row, and the rows' into one column.")
        skip = int(rows.lines[n_rows - 1]) - 1
        place = Heading(rows[n_rows - 1], width).name(len(named) - 1)
        choice = Choice("to use the last", skip=skip, format="matrix", header=True, left_col=place)
        raise Doubt(reason, choice)


def _is_heading(cells: pa.Array, first: int) -> bool:
    """Whether they are text, or count up from `first`."""
    if (numbers := as_integers(cells)) is not None:
        return len(cells) > 1 and np.array_equal(numbers, first + np.arange(len(cells)))
    return bool(read_marks(cells, with_letters=True).is_text.mean() > 0.8)


def _is_counts(
    rows: Rows,
    body: Rows,
    marks: Marks,
    has_free_corner: bool,
    could_be_names: bool,
    header: Header,
) -> bool:
    """Counts are numbers, with zeros in most columns. Rows' names, if any, seldom repeat."""
    width = int(body.reach.max())
    if np.mean(body.widths >= width) < 0.9:
        return False
    n_texts = np.bincount(body.column_of_cell[marks.is_text], minlength=width)
    is_named = n_texts[0] >= len(body) / 2
    zeros = _share_of_zeros(body, marks, width)
    is_sparse = zeros[1:].mean() >= 0.15 and np.mean(zeros[1:] >= 0.05) > 0.5
    is_wide = width > _WIDEST_EDGE_LIST
    if len(body) >= 30 and zeros[1] < 0.02 and not n_texts[1:2].any() and not has_free_corner:
        return False  # a column that is never 0 more likely holds nodes
    if n_texts[1:].any():  # text beyond the first column
        if not n_texts[:2].any() and zeros[:2].min() >= 0.3 and len(body) > 3:
            raise _either()
        is_squat = width > 6 and (len(body) < _SAMPLE_ROWS - 1 or width > 30)
        if n_texts[1] > len(body) / 2 and is_squat and zeros[2:].mean() >= 0.3:
            _check_two_names(body, n_texts)
            return False
        # A few stray cells, or columns of remarks: the matrix's reader will name them.
        is_stray = n_texts[1:].sum() <= max(1, 0.1 * (width - 1) * len(body))
        is_remark = n_texts > 0.8 * len(body)
        is_stray |= not is_remark[1:4].any() and not n_texts[~is_remark].any()
        return bool(is_stray and is_sparse and is_named and could_be_names and width > 3)
    if is_named:  # text in the first column, and numbers in the rest
        if has_free_corner and (could_be_names or is_sparse):
            return True
        is_unique = n_distinct(body.column(0)) == len(body)
        if could_be_names and is_sparse and (is_unique or zeros[1] >= 0.05):
            return True
        if (could_be_names and is_sparse) or (could_be_names and width > 6 and not is_unique):
            raise _either()
        return False
    if has_free_corner:  # an index, and numbers
        if is_sparse and (width > 3 or zeros[1:].min() >= 0.25):
            return True
        is_padded = header.is_numbered and body.reach.min() < width
        if is_wide and not is_padded and not has_column_words(rows.leading(0, 6)):
            raise _either()
        return False
    if not is_sparse and zeros.mean() < 0.3:  # from here on, all cells are numbers
        return False
    has_ids = header.is_present and n_distinct(body.column(0)) == len(body)
    if is_wide and zeros[int(bool(has_ids)) : 2].min() >= 0.2:
        return True
    is_narrow_counts = zeros.mean() >= 0.25 and zeros[:2].mean() >= 0.15 and zeros[2:].any()
    if is_narrow_counts or (is_wide and zeros[1] >= 0.1):
        raise _either()
    return False


def _share_of_zeros(body: Rows, marks: Marks, width: int) -> Numbers:
    """For each column. Blanks that only ever end a row are padding, and do not count."""
    n_filled = np.bincount(body.row_of_cell[~marks.is_blank], minlength=len(body))
    is_padding = np.all(marks.is_blank == (body.column_of_cell >= n_filled[body.row_of_cell]))
    is_zero = (marks.amounts == 0) & ~marks.is_blank
    if not is_padding or np.any(is_zero & (body.column_of_cell > 0)):
        is_zero |= marks.is_blank
    return np.bincount(body.column_of_cell[is_zero], minlength=width)[:width] / len(body)


def _check_two_names(body: Rows, n_texts: Numbers) -> None:
    if not n_texts[2:].any() and n_distinct(body.column(1)) >= 0.9 * len(body):
        raise Doubt(
            "it could be an edge list, or a matrix with two columns of names.",
            Choice(left_col="1", right_col="2"),
            Choice(format="matrix", left_col="2"),
        )


def _either() -> Doubt:
    return Doubt(
        "it could be a matrix of counts, or edges with more columns.",
        Choice(format="matrix"),
        Choice(format="edges"),
    )
