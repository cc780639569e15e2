"""SPMF's transactions: a line of item numbers each, which `@ITEM=7=tea` lines may name."""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from duckmbe.errors import DuckmbeError
from duckmbe.readers.advice import Choice, Doubt, shown
from duckmbe.readers.baskets import RowNodes
from duckmbe.readers.cells import TEXT, Numbers, Rows, among, matching
from duckmbe.readers.edges import Edges, Notes, kept_apart
from duckmbe.readers.encoding import text_blocks
from duckmbe.readers.options import ReadOptions
from duckmbe.readers.source import Source
from duckmbe.readers.splitting import unquoted_rows

_NAME = re.compile(rb"(?m)^[ \t]*@ITEM=(-?[0-9]+)=(.*)")
_REMARK = re.compile(rb"(?m)^[ \t]*[@#%].*")
_UTILITIES = re.compile(rb":.*")  # items:their total worth:each one's worth
_WITH_UTILITIES = re.compile(r"([0-9 ]++):[-0-9.]++:([-0-9. ]++)(?::[0-9]++)?")
_SEQUENCE = re.compile(r"(?:[0-9 ]++-1 ++)+-2 *")


def is_spmf(text: str) -> bool:
    if re.search(r"(?m)^@(CONVERTED_FROM_\w+\s*$|ITEM=-?\d+=)", text):
        return True
    lines = [line for line in text.split("\n")[:-1] or [text] if line[:1] not in "#%@"][:50]
    if lines and all(map(_SEQUENCE.fullmatch, lines)):
        return True
    found = [_WITH_UTILITIES.fullmatch(line) for line in lines]
    is_paired = all(both and len(both[1].split()) == len(both[2].split()) for both in found)
    return is_paired and any(" " in line.strip() for line in lines)


def spmf(source: Source, options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    notes.name_format("SPMF transactions")
    baskets, names = RowNodes(), _Names(notes)
    for block in text_blocks(source, options, notes):
        names.add(_NAME.findall(block.data))
        data = _UTILITIES.sub(b"", _REMARK.sub(b"", block.data))
        rows = unquoted_rows(block._replace(data=data), " ")
        rows = rows.where(rows.reach > 0)
        is_item = _is_item(rows, options)
        items = names.of(rows.cells.filter(is_item))
        yield from baskets.edges(rows, rows.row_of_cell[is_item], *items)


def _is_item(rows: Rows, options: ReadOptions) -> Numbers:
    is_item, is_end = matching(rows.cells, r"^[0-9]+$"), among(rows.cells, ["-1", "-2"])
    if is_end.any() and options.format not in ("spmf", "baskets"):
        raise Doubt(
            "it holds SPMF sequences, whose order an edge cannot keep.",
            Choice("to read each sequence as one basket", format="spmf"),
        )
    if not (is_item | is_end).all():
        cell = int(np.argmin(is_item | is_end))
        raise DuckmbeError(
            f"line {rows.lines[rows.row_of_cell[cell]]} has '{shown(rows.cells[cell].as_py())}',"
            " and SPMF's items are whole numbers. Correct it, or save the baskets as CSV."
        )
    return is_item


class _Names:
    """A name may come at any place above the item's first use."""

    def __init__(self, notes: Notes) -> None:
        self._notes = notes
        self._labels: dict[str, str] = {}
        self._taken: set[str] = set()
        self._has_nameless = False

    def add(self, found: list[tuple[bytes, bytes]]) -> None:
        given = {own.decode(): name.decode().strip() or own.decode() for own, name in found}
        new = {own: name for own, name in given.items() if own not in self._labels}
        if new and self._has_nameless:
            raise DuckmbeError("its @ITEM lines come far below the items. Move them to the top.")
        labels = kept_apart(list(new.values()), list(new), self._notes)
        for own, label in zip(new, labels, strict=True):
            self._labels[own] = f"{label} ({own})" if label in self._taken else label
        self._taken.update(labels)

    def of(self, items: pa.Array) -> tuple[pa.Array, Numbers]:
        """The distinct items' labels, and each item's place among them."""
        coded = pc.dictionary_encode(items)
        distinct = coded.dictionary.to_pylist()
        self._has_nameless |= not self._labels.keys() >= set(distinct)
        labels = [
            self._labels.get(own) or (f"{own} ({own})" if own in self._taken else own)
            for own in distinct
        ]
        return pa.array(labels, TEXT), coded.indices.to_numpy()
