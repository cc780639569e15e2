"""Tell whether rows are an edge list, baskets or a matrix."""

import re

import numpy as np

from duckmbe.errors import DuckmbeError
from duckmbe.readers.advice import Choice, Doubt, shown
from duckmbe.readers.baskets import is_keyed, without_missing
from duckmbe.readers.cells import Rows, among, as_integers, is_counting, matching, n_distinct
from duckmbe.readers.header import Frame, Header, frame_of
from duckmbe.readers.lists import list_separator
from duckmbe.readers.marks import read_marks
from duckmbe.readers.matrix_shape import is_matrix
from duckmbe.readers.options import ReadOptions
from duckmbe.readers.table import Table

_SAMPLE_ROWS = 5000
_WIDEST_EDGE_LIST = 4  # without a header: the ends, a weight and a time
_EDGES, _BASKETS = Choice(format="edges"), Choice(format="baskets")
_NAMED_BASKETS = Choice("for baskets that begin with their names", format="baskets", row_names=True)
# What sentences and programs have, and the names of items do not.
_SYNTAX = (
    r"^[\[{<]|[\]}>;:]$|^(=+|-+>?|\*+)$|^\d+:\d|^\w+\(\S*,?$"
    r"|^\S*\pL{3},$|\p{Ll}{4}[.?!]$|^\S+( \S+){11}"
)
_MARK = re.compile(r"//|--|/\*|[#%!@*;]")


def detect_format(table: Table, header: Header, options: ReadOptions) -> str:
    rows = table.sample
    if is_matrix(rows.between(header.n_title_rows), header):
        return "matrix"
    frame = frame_of(
        rows.between(header.n_title_rows), bool(header.is_present), options, table.origin
    )
    if not len(frame.body):
        return "edges"
    if rows.reach.max() == 1:
        if list_separator(rows.cells[:2000]):
            return "baskets"
        raise one_column(rows, options)
    _check_for_prose(rows.between(header.n_title_rows if len(rows) > 5 else 0, _SAMPLE_ROWS))
    if frame.names:
        return _under_header(frame, header)
    form = _without_header(rows, header, table.origin.name)
    if form == "baskets":
        _check_baskets(rows.between(header.is_numbered, _SAMPLE_ROWS), options)
    return form


def wide_readings(body: Rows) -> list[Choice]:
    """The ways other than an edge list in which a table could be read."""
    is_text = read_marks(body.cells, with_letters=True).is_text
    text_columns = np.unique(body.column_of_cell[is_text])
    if text_columns.size == 0 or text_columns.tolist() == [0]:
        readings = [Choice("for a matrix", format="matrix")]
        return readings + [_NAMED_BASKETS] * _is_ascending(body.from_column(1))
    is_zero = read_marks(body.cells, with_letters=True).amounts == 0
    if np.mean(is_text) < 0.3 and np.mean(is_zero) >= 0.2:
        return [Choice("for a matrix", format="matrix")]
    is_named = n_distinct(body.column(0)) == len(body)
    if is_named and _columns_mix(body.from_column(1), 1):
        return [_NAMED_BASKETS]
    if is_named and body.reach.max() > 3:
        return [Choice("for a table of attributes", format="attributes", row_names=True)]
    return []


def unevenness(rows: Rows, row: int, usual: int) -> str:
    n_cells = rows.reach[row] if rows.reach[row] > usual else rows.widths[row]
    cells = "one cell" if n_cells == 1 else f"{n_cells} cells"
    return f"line {rows.lines[row]} has {cells} and most have {usual}."


def one_column(rows: Rows, options: ReadOptions) -> DuckmbeError:
    lines = rows.column(0)[:200].to_pylist()
    signs = set.intersection(*(set(re.findall(r"[^\w\s\"]{1,3}|[ \t]", line)) for line in lines))
    choices = [Choice(delimiter=sign) for sign in sorted(signs - {options.delimiter})[:3]]
    if choices:
        return Doubt("it has one column.", *choices)
    return DuckmbeError("it has one column. Give a file with a column for each end.")


def _under_header(frame: Frame, header: Header) -> str:
    names, body = frame.names or [], without_missing(frame.body.between(0, _SAMPLE_ROWS))
    items = body.from_column(frame.has_index)
    widest = int(body.reach.max())
    if header.is_numbered:
        if items.reach.max() <= 2 and not (
            names[0] and not names[0][-1].isdecimal() and widest > 2
        ):
            return "edges"
        is_ragged = np.mean(body.reach < widest) >= 0.2
        if _columns_mix(items) and (is_ragged or not _repeats_within_rows(items)):
            return "baskets"
        if is_ragged or _is_ascending(items):
            if is_ragged and (len(np.unique(items.reach)) > 2 or _is_ascending(items)):
                return "baskets"
            raise Doubt("its rows could be edges with more columns, or baskets.", _EDGES, _BASKETS)
        return "edges"
    n_longer = np.sum(body.reach > len(names))
    is_ragged = np.bincount(body.reach).max() < 0.8 * len(body)
    reason = "it has a header, but its rows look like baskets."
    if is_ragged and is_keyed(body) and (n_longer or _columns_mix(body.from_column(1), 1)):
        raise Doubt(reason, Choice(format="baskets", header=True, row_names=True))
    if is_ragged and widest > 2 and _columns_mix(items):
        raise Doubt(reason, _EDGES, _BASKETS)
    return "edges"


def _without_header(rows: Rows, header: Header, name: str) -> str:
    sample, widest = rows.between(0, _SAMPLE_ROWS), int(rows.reach.max())
    is_named_so = name.lower().endswith((".dat", ".basket", ".baskets"))
    body = rows.between(header.n_title_rows)
    if widest > 2 and among(rows.between(0, header.n_title_rows).cells, body.cells).any():
        body = rows  # no title, but a basket of one item
    usual = max(int(np.bincount(body.reach).argmax()), 2)
    is_ragged = np.mean(body.reach == usual) < 0.8
    if is_named_so and widest > 2 and (_is_ascending(sample) or is_ragged):
        return "baskets"
    is_even = body.reach.max() <= body.widths.min()
    if widest <= 2:
        if is_even:
            return "edges"
        line = body.lines[np.argmax(body.widths < 2)]
        raise Doubt(f"line {line} has one cell and no line has three.", _EDGES, _BASKETS)
    sample = body.between(0, _SAMPLE_ROWS)
    if is_even and _is_padded(without_missing(sample)):
        return "baskets"
    is_too_varied = not is_even and (body.reach.min() < 2 or widest > _WIDEST_EDGE_LIST)
    if is_ragged and (is_too_varied or _columns_mix(sample)):
        return "baskets"
    if not is_even:
        raise _uneven(body, usual)
    if usual > _WIDEST_EDGE_LIST and _is_ascending(sample):
        return "baskets"
    is_wide_numbers = usual > _WIDEST_EDGE_LIST and _integers(sample) is not None
    if _is_ascending(sample) or _columns_mix(sample) or is_wide_numbers:
        if not _repeats_within_rows(sample):
            raise Doubt("its rows could be edges with more columns, or baskets.", _EDGES, _BASKETS)
        is_text = read_marks(sample.cells).is_text.any()
        form, name = ("attributes", "a table of attributes") if is_text else ("matrix", "a matrix")
        reason = f"its rows could be edges with more columns, or {name}."
        raise Doubt(reason, _EDGES, Choice(format=form))
    return "edges"


def _uneven(rows: Rows, usual: int) -> Doubt:
    odd = np.flatnonzero((rows.reach > usual) | (rows.widths < usual))
    reason = unevenness(rows, int(odd[0]), usual)
    choices = [_EDGES, _BASKETS, *[_NAMED_BASKETS] * is_keyed(rows)]
    could_be_baskets = usual > 2 and (_columns_mix(rows) or _is_ascending(rows))
    marks = {found and found[0] for found in (_MARK.match(rows[row][0]) for row in odd[:50])}
    if len(marks) == 1 and (mark := marks.pop()):
        choices = [Choice("if it is a comment", comment=mark), Choice("if not", format="edges")]
    elif odd[-1] == len(odd) - 1 and len(odd) < len(rows) / 2:
        skip = Choice("if the table begins below it", skip=int(rows.lines[odd[-1]]))
        choices = [skip, _BASKETS if could_be_baskets else Choice("if not", format="edges")]
    elif len(odd) < 0.05 * len(rows) and not could_be_baskets:
        choices = [Choice("to take the first two cells of each line", format="edges")]
    return Doubt(reason, *choices)


def _check_for_prose(rows: Rows) -> None:
    """Any text can be split into rows of uneven length, so that alone proves little."""
    if np.bincount(rows.widths[1:], minlength=1).max() >= 0.8 * (len(rows) - 1):
        return
    is_syntax = matching(rows.cells, _SYNTAX)
    if len(np.unique(rows.row_of_cell[is_syntax])) > 0.25 * len(rows):
        cell = int(np.argmax(is_syntax))
        raise DuckmbeError(
            f"it looks like prose, markup or code: line {rows.lines[rows.row_of_cell[cell]]} has"
            f" '{shown(rows.cells[cell].as_py())}'. Save the edges as CSV. Only if each line is a"
            " basket, and that is an item, give format := 'baskets'."
        )


def _check_baskets(rows: Rows, options: ReadOptions) -> None:
    firsts = rows.column(0)
    marked = np.flatnonzero(matching(firsts, f"^({_MARK.pattern})"))
    if options.comment is None and marked.size and marked[0] == 0 and marked.size < len(rows) / 2:
        mark = _MARK.match(firsts[0].as_py())
        raise Doubt(
            f"line {rows.lines[0]} may be a comment or a basket.",
            Choice("to skip such lines", comment=mark[0] if mark else "#"),
            Choice("to read them", comment=""),
        )
    if options.row_names is None and (is_keyed(rows) or (len(rows) > 4 and is_counting(firsts))):
        raise Doubt(
            "each line begins with a cell of its own, which may be the basket's name.",
            Choice("if it is", row_names=True),
            Choice("if it is an item", row_names=False),
        )


def _integers(rows: Rows) -> np.ndarray | None:
    return as_integers(rows.cells.filter(rows.is_filled))


def _is_ascending(rows: Rows) -> bool:
    """Basket files of numbers list each basket's items in order."""
    if (numbers := _integers(rows)) is None:
        return False
    starts_row = np.diff(rows.row_of_cell[rows.is_filled]) > 0
    return bool(np.all((np.diff(numbers) > 0) | starts_row))


def _columns_mix(rows: Rows, n_early: int = 2) -> bool:
    """Whether names from the first columns also stand in later ones, as items do."""
    is_name = rows.is_filled & ~matching(rows.cells, r"^[-+\d.,]+$")
    early = rows.cells.filter(is_name & (rows.column_of_cell < n_early))
    return bool(among(rows.cells.filter(is_name & (rows.column_of_cell >= n_early)), early).any())


def _is_padded(rows: Rows) -> bool:
    """Whether rows of many lengths end in empty cells, and the same items come early and late."""
    n_items = np.bincount(rows.row_of_cell[rows.is_filled], minlength=len(rows))
    if np.any(n_items < rows.reach) or len(np.unique(n_items)) < 3:
        return False
    early, late = (
        rows.cells.filter(rows.is_filled & is_there)
        for is_there in (rows.column_of_cell < 2, rows.column_of_cell >= 2)
    )
    return bool(np.mean(among(late, early)) >= 0.3 and np.mean(among(early, late)) >= 0.3)


def _repeats_within_rows(rows: Rows) -> bool:
    """As the items of a basket do not."""
    lists = [list(filter(None, rows.leading(row, 100))) for row in range(min(len(rows), 100))]
    return sum(len(set(cells)) < len(cells) for cells in lists) > len(lists) / 2
