"""What reading gives: edges in batches, and notes on how they were found."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.compute as pc

from duckmbe.readers.cells import TEXT, Numbers

_BATCH_BYTES = 16 << 20


@dataclass
class Notes:
    """How a file was read, and what in it was not an edge."""

    facts: list[str] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)

    def add(self, *facts: str) -> None:
        self.facts += [fact for fact in facts if fact not in self.facts]

    def name_format(self, name: str) -> None:
        self.facts.insert(0, name)


@dataclass(frozen=True)
class Edges:
    left: pa.Array
    right: pa.Array
    time: pa.Array | None = None
    is_numbered: bool = False  # the left nodes are row numbers, and mean nothing outside the file

    @classmethod
    def joined(cls, parts: Sequence["Edges"]) -> "Edges":
        lefts, rights = [part.left for part in parts], [part.right for part in parts]
        time = None if parts[0].time is None else pa.concat_arrays([part.time for part in parts])
        return cls(pa.concat_arrays(lefts), pa.concat_arrays(rights), time, parts[0].is_numbered)

    def part(self, rows: slice) -> "Edges":
        time = None if self.time is None else self.time[rows]
        return Edges(self.left[rows], self.right[rows], time, self.is_numbered)


def counted_from_one(numbers: Numbers) -> pa.Array:
    return pa.array(numbers + 1).cast(TEXT)


def between_labels(
    left_labels: pa.Array,
    lefts: Numbers,
    right_labels: pa.Array,
    rights: Numbers,
    times: pa.Array | None = None,
    is_numbered: bool = False,
) -> Iterator[Edges]:
    """Edges from places in two lists, in batches that stay small however long a label is.

    `times` runs beside `right_labels`.
    """
    step = max(1, _BATCH_BYTES // (16 + _longest(left_labels) + _longest(right_labels)))
    for first in range(0, len(lefts), step):
        left, right = lefts[first : first + step], rights[first : first + step]
        time = None if times is None else times.take(right)
        yield Edges(left_labels.take(left), right_labels.take(right), time, is_numbered)


def kept_apart(labels: Sequence[str], ids: Sequence[object], notes: Notes) -> list[str]:
    """Where a format gives nodes both ids and labels, two nodes with one label stay two."""
    uses = Counter(labels)
    if len(uses) == len(labels):
        return list(labels)
    notes.add("repeated names followed by their ids")
    return [
        f"{label} ({own})" if uses[label] > 1 else label
        for label, own in zip(labels, ids, strict=True)
    ]


def _longest(labels: pa.Array) -> int:
    is_text = labels.type in (TEXT, pa.string())
    return (pc.max(pc.binary_length(labels)).as_py() or 0) if is_text else 16
