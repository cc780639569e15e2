"""Which columns hold the edges' ends, and whether the first two will do."""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from duckmbe.errors import DuckmbeError
from duckmbe.readers.advice import Choice, Doubt, listed, shown
from duckmbe.readers.cells import TEXT, among, matching, n_distinct, offsets_of
from duckmbe.readers.edges import Edges, Notes
from duckmbe.readers.options import ReadOptions

MOST_COMPARED = 30
ANOTHER_PAIR = "(or another pair)"
_TRUTHS = [{"0", "1"}, {"0.0", "1.0"}, {"t", "f"}, {"y", "n"}, {"yes", "no"}]
_MEASURE = r"(?i)^([-+]?\d*[.,]\d+|\d{1,4}[-/.]\d\d?[-/.]\d{1,4}([ T].*)?|true|false|)$"
_MEASURE_NAME = re.compile(
    r"(?i)(\b|_)(date|time(stamp)?|rating|stars|score|weight|count|qty|quantity|price|amount)(\b|_)"
)
# A suspicion that lasts this long is taken as proven.
_MOST_HELD_ROWS = 1_000_000
_MOST_HELD_BYTES = 64 << 20


@dataclass(frozen=True)
class Heading:
    """A table's columns. Those before `first` hold row names."""

    names: Sequence[str] | None
    width: int
    first: int = 0

    def place_of(self, wanted: str) -> int:
        for names in self.names or [], [name.lower() for name in self.names or ()]:
            for spelling in wanted, wanted.lower():
                if names.count(spelling) == 1:
                    return names.index(spelling)
        if wanted.isdecimal() and len(wanted) < 10 and 1 <= int(wanted) <= self.width:
            return int(wanted) - 1
        named = f"one of {listed(list(filter(None, self.names)))}, or " if self.names else ""
        raise DuckmbeError(
            f'no single column is named "{wanted}". Give {named}a number from 1 to {self.width}.'
        )

    def choose(self, options: ReadOptions, notes: Notes) -> list[int]:
        """The places of the left and right nodes, and of the time if one is wanted."""
        times = [self.place_of(options.time_col)] if options.time_col else []
        free = [place for place in range(self.first, self.width) if place not in times]
        if len(free) < 2 and not (options.left_col and options.right_col):
            raise DuckmbeError("it has too few columns. Give a file with a column for each end.")
        left = self.place_of(options.left_col) if options.left_col else free[0]
        right = self.place_of(options.right_col) if options.right_col else free[1]
        if left == right and len(free) == 2 and not (options.left_col and options.right_col):
            left, right = free[1], free[0]
        if left == right:
            other = next(place for place in [*free, *range(self.width)] if place != left)
            left, right = (left, other) if options.left_col else (other, left)
            shared = left if options.left_col else right
            raise Doubt(
                f"both ends would come from column {shared + 1}.",
                self.choice(left, right, ANOTHER_PAIR),
                remark=self.remark(),
            )
        notes.add(f"columns {self.shown(left)} and {self.shown(right)}")
        others = [self.shown(place) for place in free if place not in (left, right)]
        if others and not (options.left_col and options.right_col):
            notes.add(f"other columns: {listed(others)}")
        return [left, right, *times]

    def name(self, place: int) -> str:
        """What to call it in an option."""
        name = self.names[place] if self.names and place < len(self.names) else ""
        is_plain = name.isprintable() and len(name) <= 40 and name not in ("", "auto")
        is_usable = is_plain and list(self.names or ()).count(name) == 1
        number = str(place + 1)  # which a column of that name would take for itself
        return name if is_usable else f"0{number}" if number in (self.names or ()) else number

    def shown(self, place: int) -> str:
        name = self.names[place] if self.names and place < len(self.names) else ""
        return f'"{shown(name)}"' if name else str(place + 1)

    def choice(self, left: int, right: int, purpose: str = "") -> Choice:
        return Choice(purpose, left_col=self.name(left), right_col=self.name(right))

    def remark(self) -> str:
        return f"The columns are: {listed(list(filter(None, self.names)))}." if self.names else ""

    def likely(self, samples: Sequence[pa.Array]) -> list[Choice]:
        """The pair of columns that is most like a graph. `samples` start at `first`."""
        cells = dict(enumerate(samples, self.first))
        faults = {place: _faults(self.name(place), cells[place]) for place in cells}
        pairs = itertools.combinations([place for place in cells if faults[place] is not None], 2)
        for left, right in sorted(pairs, key=lambda pair: sum(faults[p] or 0 for p in pair))[:50]:
            if not _doubt(cells[left], cells[right]):
                return [self.choice(left, right, ANOTHER_PAIR * (self.width - self.first > 3))]
        return []


def with_both_ends(columns: Sequence[pa.Array], notes: Notes) -> Edges:
    if all(map(_is_whole, columns[:2])):
        return Edges(*columns)
    is_edge = pc.and_(_is_filled(columns[0]), _is_filled(columns[1]))
    notes.skipped["rows with an empty end"] += is_edge.false_count
    return Edges(*(column.filter(is_edge) for column in columns))


def vetted(
    batches: Iterator[Edges],
    heading: Heading,
    others: Callable[[], list[Choice]],
    may_be_counts: bool = False,
) -> Iterator[Edges]:
    """Refuse to take the first two of many columns where that is probably a mistake."""
    held = list(itertools.islice(batches, 1))
    if held and _doubt_over(held, may_be_counts):
        n_rows = n_bytes = 0
        for batch in batches:
            held.append(batch)
            n_rows += len(batch.left) + 1
            n_bytes += batch.left.nbytes + batch.right.nbytes
            if n_rows > _MOST_HELD_ROWS or n_bytes > _MOST_HELD_BYTES:
                break
        if reason := _doubt_over(held, may_be_counts):
            if choices := others():
                remark = f"{heading.remark()} Naming the first two reads them all the same."
                raise Doubt(reason, *choices, remark=remark.strip())
            first_two = heading.choice(heading.first, heading.first + 1, "to read them anyway")
            raise Doubt(reason, first_two, remark=heading.remark())
    while held:
        yield held.pop(0)
    yield from batches


def as_text(column: pa.Array) -> pa.Array:
    """Good enough to compare cells by."""
    column = getattr(column, "storage", column)
    try:
        return column.cast(TEXT).fill_null("")
    except pa.ArrowException:
        return pa.array([repr(cell) for cell in column.to_pylist()], TEXT)


def _is_whole(column: pa.Array) -> bool:
    if column.null_count or column.type != TEXT or not len(column):
        return not column.null_count
    offsets = offsets_of(column)
    return bool(np.all(offsets[1:] != offsets[:-1]))


def _is_filled(column: pa.Array) -> pa.Array:
    if column.type != TEXT:
        return column.is_valid()
    return pc.greater(pc.binary_length(column), 0).fill_null(False)


def _doubt_over(batches: list[Edges], may_be_counts: bool) -> str | None:
    left = pa.concat_arrays([as_text(batch.left) for batch in batches])
    right = pa.concat_arrays([as_text(batch.right) for batch in batches])
    if (reason := _doubt(left, right)) or len(left) < 4:
        return reason
    if may_be_counts and min(np.mean(among(side, ["0"])) for side in (left, right)) >= 0.3:
        return "the first two columns are often 0, as in a matrix."
    # As in SIF's "ann knows bo", and in "e 1 2".
    for which, side, pattern in ("second", right, r"^\D+$"), ("first", left, r"^\D$"):
        if n_distinct(side) == 1 and matching(side[:1], pattern)[0]:
            return f"the {which} column holds only '{shown(side[0].as_py())}'."
    return None


def _doubt(left: pa.Array, right: pa.Array) -> str | None:
    lefts, rights = pc.unique(left), pc.unique(right)
    few = [{*pc.utf8_lower(side[:3]).to_pylist()} for side in (lefts, rights)]
    if few[0] | few[1] in _TRUTHS:
        values = " and ".join(sorted(few[0] | few[1]))
        return f"the first two columns hold only {values}, as in a matrix."
    for which, values_seen in zip(("first", "second"), few, strict=True):
        if values_seen and values_seen <= {"true", "false"}:
            return f"the {which} column holds only true and false, which are no nodes."
    if len(lefts) == len(left) > 1:
        return "the first column differs in every row, so it is probably a row id."
    if len(lefts) == len(rights) > 1:
        pairs = pa.table([left, right], ["l", "r"]).group_by(["l", "r"], use_threads=False)
        if len(pairs.aggregate([])) == len(lefts):
            return "the first two columns always go together, so they probably name the same thing."
    return None


def _faults(name: str, cells: pa.Array) -> int | None:
    """How unlike nodes a column is. None if it holds dates, decimals, counts or one value."""
    if n_distinct(cells) < 2 or np.mean(matching(cells[:100], _MEASURE)) >= 0.9:
        return None
    if np.mean(among(cells, ["0"])) >= 0.3 and len(cells) > 3:
        return None
    is_measure = bool(_MEASURE_NAME.search(name))
    is_small = bool(matching(cells, r"^[0-9]?$").all())
    return 3 * is_measure + is_small + 2 * (n_distinct(cells) == len(cells))
