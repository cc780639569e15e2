"""Tell whether rows are an edge list, baskets or a matrix."""

import numpy as np
import pyarrow.compute as pc

from duckmbe.errors import DuckmbeError
from duckmbe.readers.cells import Rows, flags
from duckmbe.readers.header import Header

TRUE_CELL = r"(?i)^(1([.,]0*)?|x|true|yes)$"
FALSE_CELL = r"(?i)^(0([.,]0*)?|\.|-|false|no|)$"
_SAMPLE_ROWS = 5000
_WIDEST_EDGE_LIST = 4  # without a header: the ends, a weight and a time
_EITHER = "Give format := 'edges' or format := 'baskets'."


def detect_format(rows: Rows, header: Header, name: str) -> str:
    body = rows.between(header.n_title_rows + bool(header.is_present))
    if _is_matrix(rows.between(header.n_title_rows)):
        return "matrix"
    if not len(body):
        return "edges"
    if not header.is_present:
        body = rows
    reach, sample = body.reach, body.between(0, _SAMPLE_ROWS)
    widest = int(reach.max())
    is_named_so = name.lower().endswith((".dat", ".basket", ".baskets")) and not header.is_present
    if is_named_so and widest > 2 and (_is_ascending(sample) or reach.min() < widest):
        return "baskets"
    if widest <= 2:
        odd = body.between(header.n_title_rows).widths < 2
        if header.is_present or not odd.any():
            return "edges"
        line = body.lines[header.n_title_rows + np.argmax(odd)]
        raise DuckmbeError(f"line {line} has one cell and no line has three. {_EITHER}")
    if header.is_present:
        if _columns_mix(sample) and np.mean(reach < widest) > 0.5:
            raise DuckmbeError(f"it has a header, but its rows look like baskets. {_EITHER}")
        return "edges"
    return _edges_or_baskets(body.between(header.n_title_rows))


def _edges_or_baskets(rows: Rows) -> str:
    sample, usual = rows.between(0, _SAMPLE_ROWS), int(np.bincount(rows.reach).argmax())
    is_even = rows.widths.min() == rows.widths.max()
    is_ragged = np.mean(rows.reach == usual) < 0.8
    is_too_varied = not is_even and (rows.reach.min() < 2 or rows.reach.max() > _WIDEST_EDGE_LIST)
    if is_ragged and (is_too_varied or _columns_mix(sample)):
        return "baskets"
    if not is_even:
        odd = int(np.argmax(rows.reach != usual))
        raise DuckmbeError(
            f"line {rows.lines[odd]} has {rows.reach[odd]} cells and most have {usual}. {_EITHER}"
        )
    if usual > _WIDEST_EDGE_LIST and _is_ascending(sample):
        return "baskets"
    if (
        _is_ascending(sample)
        or _columns_mix(sample)
        or (usual > _WIDEST_EDGE_LIST and _is_integers(sample))
    ):
        raise DuckmbeError(f"its rows could be edges with more columns, or baskets. {_EITHER}")
    return "edges"


def is_binary(rows: Rows) -> np.ndarray:
    """For each cell."""
    return flags(pc.match_substring_regex(rows.cells, f"{TRUE_CELL}|{FALSE_CELL}"))


def _is_matrix(rows: Rows) -> bool:
    body = rows.between(1, _SAMPLE_ROWS // 10)
    if not len(body) or max(rows.widths[0], body.widths.min()) < 3:
        return False
    is_cell = body.column_of_cell > 0
    if not is_binary(body)[is_cell].all() or not body.is_filled[body.column_of_cell > 1].any():
        return False
    has_names = pc.count_distinct(body.column(0)).as_py() == len(body)
    return has_names or bool(is_binary(body).all())


def _is_integers(rows: Rows) -> bool:
    return bool(flags(pc.match_substring_regex(rows.cells, r"^\d{0,18}$")).all())


def _is_ascending(rows: Rows) -> bool:
    """Basket files of numbers list each basket's items in order."""
    if not _is_integers(rows):
        return False
    numbers = rows.cells.filter(rows.is_filled).cast("int64").to_numpy()
    starts_row = np.diff(rows.row_of_cell[rows.is_filled]) > 0
    return bool(np.all((np.diff(numbers) > 0) | starts_row))


def _columns_mix(rows: Rows) -> bool:
    """Whether names from the first two columns also stand in later ones, as items do."""
    is_name = rows.is_filled & ~flags(pc.match_substring_regex(rows.cells, r"^[-+\d.,]+$"))
    early, late = (
        rows.cells.filter(is_name & side)
        for side in (rows.column_of_cell < 2, rows.column_of_cell >= 2)
    )
    return bool(pc.any(pc.is_in(late, early)).as_py())
