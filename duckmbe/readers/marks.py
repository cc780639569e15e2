"""What the cells of a matrix say, and whether its first row and column are names."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from duckmbe.readers.cells import MISSING, Numbers, among, as_integers, matching, n_distinct

_TRUE = r"(?i)^(x|true|yes|wahr|vrai|✓|✔)$"
_FALSE = r"(?i)^(\.|-|–|false|no|falsch|faux)$"
_UNKNOWN = ["", "?", "na", "None", "NAN", *MISSING]
_NUMBER = r"(?i)^[-+]?(([0-9]+[.,]?[0-9]*|[.,][0-9]+)(e[-+]?[0-9]{1,3})?|inf)$"
_GROUPED = r"^[-+]?[0-9]{1,3}([., '][0-9]{3})+([.,][0-9]+)?$"


class Marks(NamedTuple):
    """Each runs beside the cells."""

    amounts: Numbers  # 0 where there is no edge, and NaN for text
    is_blank: Numbers  # empty, or NA

    @property
    def is_text(self) -> Numbers:
        return np.isnan(self.amounts)

    @property
    def is_binary(self) -> Numbers:
        return (self.amounts == 0) | (self.amounts == 1)


def read_marks(cells: pa.Array, with_letters: bool = False) -> Marks:
    """`with_letters` admits t, f, y and n, which alone would not show that this is a matrix."""
    coded = pc.dictionary_encode(cells)
    kinds, codes = coded.dictionary, coded.indices.to_numpy()
    amounts = np.full(len(kinds), np.nan)
    if (is_grouped := matching(kinds, _GROUPED)).any():
        digits = pc.replace_substring_regex(kinds.filter(is_grouped), r"[.,][0-9]{1,2}$|[^0-9]", "")
        amounts[is_grouped] = digits.cast("double").to_numpy()
    is_number = matching(kinds, _NUMBER)
    numbers = pc.replace_substring(pc.utf8_ltrim(kinds.filter(is_number), "+"), ",", ".")
    amounts[is_number] = numbers.cast("double").to_numpy()
    is_blank = among(kinds, _UNKNOWN)
    amounts[matching(kinds, _TRUE + "|^[ty]$" * with_letters)] = 1
    amounts[matching(kinds, _FALSE + "|^[fn]$" * with_letters) | is_blank] = 0
    return Marks(amounts[codes], is_blank[codes])


def are_names(line: pa.Array, inside: Numbers, is_announced: bool, is_usual: bool) -> bool | None:
    """Whether a first row or column holds names, given the amounts `inside`. None if unclear.

    `is_announced`: the corner names them. `is_usual`: with no sign either way, they may be names.
    """
    marks = read_marks(line)
    is_unique = n_distinct(line) == len(line)
    if marks.is_text.any():
        is_lettered = not read_marks(line, with_letters=True).is_text.any()
        if is_lettered and (not is_unique or np.isnan(inside).any()):
            return False
        if is_unique or np.mean(marks.is_text) >= 0.5:
            return True
        return False if np.any(marks.amounts == 0) else None
    if is_announced and is_unique and not marks.is_blank.any():
        return True
    if marks.is_binary.all():
        return False
    is_inside_binary = bool(np.all((inside == 0) | (inside == 1)))
    has_zero = bool(np.any(marks.amounts == 0))
    numbers = as_integers(line)
    if numbers is None or not is_unique:
        return None if (is_inside_binary or is_announced) and not has_zero else False
    steps = np.diff(numbers)
    if (len(numbers) > 2 and np.all(steps > 0)) or (np.all(steps == 1) and is_inside_binary):
        is_long = len(numbers) >= (5 if np.all(steps == 1) else 8)
        return True if is_inside_binary or is_long else None
    if has_zero:
        return None if is_inside_binary else False
    if is_inside_binary:
        return True
    stands_out = len(numbers) > 1 and numbers.min() > inside.max(initial=0)
    return None if is_usual or stands_out or len(numbers) > 30 else False
