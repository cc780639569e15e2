"""Number one side's nodes in the order of their type, and remember their labels."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from duckmbe.graph.adjacency import IntArray, WordArray, positions
from duckmbe.request import Labels
from duckmbe.search.ids import hash_nodes
from duckmbe.udfs.arrow import from_numpy, text, to_numpy

# Integers that span at most this many values per row are numbered through a table.
_TABLE_SPAN_PER_ROW = 4


class Column(NamedTuple):
    """A side's node in each row: BIGINTs, or text with sort keys unless it sorts as text."""

    values: pa.ChunkedArray
    keys: pa.ChunkedArray | None


@dataclass(frozen=True)
class Nodes:
    labels: pa.Array  # by node number: int64 or large_string

    @property
    def is_text(self) -> bool:
        return bool(self.labels.type != pa.int64())

    def numbers_of(self, labels: Labels) -> IntArray | None:
        """The nodes with those labels, or None if one does not exist."""
        if not labels:
            return np.empty(0, np.int32)
        if None in labels or not len(self.labels):
            return None
        wanted = pa.concat_arrays([text(str(label)) for label in set(labels)]).cast(
            self.labels.type
        )
        found = to_numpy(pc.indices_nonzero(pc.is_in(self.labels, wanted)))
        return found.astype(np.int32) if len(found) == len(wanted) else None

    def table(self, is_right: bool) -> WordArray:
        """Each node's label (its own number, if the label is text) and its two hash words."""
        texts = self.labels.cast(pa.large_string())
        _, offsets, data = texts.buffers()
        hashes = hash_nodes(
            np.frombuffer(offsets, np.int64, len(texts) + 1).copy(),
            np.frombuffer(data or b"", np.uint8).copy(),
            is_right,
        )
        return np.column_stack(
            [np.arange(len(texts)) if self.is_text else to_numpy(self.labels), hashes]
        )


def number_nodes(column: Column) -> tuple[Nodes, IntArray]:
    """The side's nodes, and the node number in each row. The column holds no NULL."""
    values = column.values
    if values.type == pa.int64():
        integers = np.concatenate([to_numpy(chunk) for chunk in values.chunks])
        lowest, highest = int(integers.min()), int(integers.max())
        if highest - lowest < _TABLE_SPAN_PER_ROW * len(integers):
            return _number_by_table(integers, lowest, highest)
    else:
        values = values.cast(pa.large_string())
    labels, numbers = _rank(values)
    if column.keys is None:
        return Nodes(labels), numbers
    return _reorder_by_keys(labels, numbers, column.keys)


def _number_by_table(integers: WordArray, lowest: int, highest: int) -> tuple[Nodes, IntArray]:
    integers -= lowest
    is_present = np.zeros(highest - lowest + 1, np.bool_)
    is_present[integers] = True
    present = np.flatnonzero(is_present)
    numbers = np.empty(len(is_present), np.int32)
    numbers[present] = np.arange(len(present))
    return Nodes(from_numpy(present + lowest)), numbers.take(integers)


def _rank(values: pa.ChunkedArray) -> tuple[pa.Array, IntArray]:
    """The distinct values, ascending, and each row's place among them."""
    encoded = values.dictionary_encode()
    distinct = encoded.chunks[-1].dictionary
    order = pc.sort_indices(distinct)
    codes = np.concatenate([to_numpy(chunk.indices, np.int32) for chunk in encoded.chunks])
    return distinct.take(order), positions(to_numpy(order), len(order)).take(codes)


def _reorder_by_keys(
    labels: pa.Array, numbers: IntArray, keys: pa.ChunkedArray
) -> tuple[Nodes, IntArray]:
    """Equal values with several spellings (0.0 and -0.0) become one node, with the first."""
    a_row_of = np.empty(len(labels), np.int64)
    a_row_of[numbers] = np.arange(len(numbers))
    _, renumbered = _rank(keys.cast(pa.large_binary()).take(from_numpy(a_row_of)))
    _, first_spelling = np.unique(renumbered, return_index=True)
    return Nodes(labels.take(from_numpy(first_spelling))), renumbered.take(numbers)
