"""Cells that hold whole lists: a|b|c, "a,b,c", {a,b} or ['a', 'b']."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from duckmbe.readers.cells import Numbers, Rows, among, matching, n_distinct

_BRACKETED = r"(?s)^(?:\[(.*)\]|\{(.*)\}|c\((.*)\)|frozenset\(\{(.*)\}\))$"
_SEPARATORS = "|;,"


def list_separator(cells: pa.Array, is_known: bool = False) -> str | None:
    """None unless the cells look like lists, or are known to be."""
    cells = cells.filter(pc.not_equal(cells, ""))
    if not len(cells):
        return "," if is_known else None
    shares = {sign: np.mean(matching(cells, f"[{sign}]")) for sign in _SEPARATORS}
    sign = max(shares, key=shares.__getitem__)
    if not shares[sign] and matching(cells, r"^\[?[0-9]+( +[0-9]+)*\]?$").all():
        sign, shares[" "] = " ", np.mean(matching(cells, " "))
    if is_known:
        return sign if shares[sign] else ","
    if shares[sign] < 0.5:
        return None
    if matching(cells, _BRACKETED).all():
        return sign
    # A name such as "Roe, Al" has few parts, and one such as "1 200 000" has groups of three.
    items = split_lists(pc.unique(cells), sign, np.arange(n_distinct(cells)))
    is_varied = items.widths.min() < items.widths.max() > 2
    is_number = matching(cells, r"^[0-9]{1,3}([, ][0-9]{3})*$").all()
    # An item may stand anywhere in its list. The parts of an address keep to their places.
    firsts, laters = (items.cells.filter((items.column_of_cell > 0) == late) for late in (0, 1))
    moves = np.mean(among(firsts, laters)) >= 0.2
    return sign if is_varied and moves and not is_number else None


def split_lists(cells: pa.Array, separator: str, lines: Numbers) -> Rows:
    bare = pc.replace_substring_regex(cells, _BRACKETED, r"\1\2\3\4")
    # Separators inside an item's own quotes stay.
    quoted = r"""\s*(?:'([^']*)'|"([^"]*)")\s*"""
    pattern = rf"(?:{quoted}|([^{separator}]*))(?:[{separator}]|$)"
    marked = pc.replace_substring_regex(bare, pattern, "\\1\\2\\3\0")
    return Rows.of(pc.split_pattern(pc.utf8_rtrim(marked, "\0"), "\0"), lines)
