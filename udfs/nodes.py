"""Number one side's nodes in the order of their type, and remember their labels."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from duckmbe.graph.adjacency import IntArray, WordArray, number_densely, positions
from duckmbe.interface.request import Labels
from duckmbe.search.ids import hash_nodes
from duckmbe.udfs.arrow import bigints, from_numpy, text, to_numpy

# Integers that span at most this many values per row are numbered through a table.
_TABLE_SPAN_PER_ROW = 4


class Column(NamedTuple):
    """A side's node in each row: integers, or text with sort keys unless it sorts as text."""

    values: pa.Array
    keys: pa.Array | None = None

    @classmethod
    def of(cls, nodes: pa.Array) -> "Column":
        """From the form that the macro `_handed` gives."""
        if not pa.types.is_struct(nodes.type):
            return cls(nodes)
        texts, keys = nodes.flatten()
        return cls(texts, None if keys.null_count == len(keys) else keys)

    def where(self, is_kept: pa.Array) -> "Column":
        return Column(*(part.filter(is_kept) for part in self if part is not None))


@dataclass(frozen=True)
class Nodes:
    labels: pa.Array  # by node number: int64 or large_string

    @property
    def is_text(self) -> bool:
        return bool(self.labels.type != pa.int64())

    def texts_of(self, numbers: WordArray) -> pa.Array:
        """As views: sixteen bytes each, and much like DuckDB's own strings."""
        if self._views is None:
            return self.labels.take(from_numpy(numbers))
        _, views, *texts = self._views.buffers()
        taken = np.frombuffer(views, "V16").take(numbers)
        return pa.Array.from_buffers(
            pa.string_view(), len(taken), [None, pa.py_buffer(taken), *texts]
        )

    @cached_property
    def _views(self) -> pa.Array | None:
        """None where the text is too long for them."""
        return self.labels.cast(pa.string_view()) if self.labels.nbytes < 2**31 else None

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
    if not len(values):
        return Nodes(bigints([])), np.empty(0, np.int32)
    if pa.types.is_integer(values.type):
        kind = "i" if pa.types.is_signed_integer(values.type) else "u"
        integers = to_numpy(values, f"{kind}{values.type.byte_width}")
        lowest, highest = int(integers.min()), int(integers.max())
        if highest - lowest < min(_TABLE_SPAN_PER_ROW * len(integers), 2**31):
            return _number_by_table(integers, lowest, highest)
    labels, numbers = _rank(values)
    labels = labels.cast(pa.int64() if pa.types.is_integer(values.type) else pa.large_string())
    if column.keys is None:
        return Nodes(labels), numbers
    return _reorder_by_keys(labels, numbers, column.keys)


def _number_by_table(integers: NDArray[Any], lowest: int, highest: int) -> tuple[Nodes, IntArray]:
    places = np.empty(len(integers), np.int32)
    np.subtract(integers, lowest, out=places, dtype=np.int64, casting="unsafe")
    present = number_densely(places, highest - lowest + 1)
    return Nodes(from_numpy(present + lowest)), places


def _rank(values: pa.Array) -> tuple[pa.Array, IntArray]:
    """The distinct values, ascending, and each row's place among them."""
    encoded = values.dictionary_encode()
    order = pc.sort_indices(encoded.dictionary)
    places = positions(to_numpy(order), len(order))
    return encoded.dictionary.take(order), places.take(to_numpy(encoded.indices, np.int32))


def _reorder_by_keys(labels: pa.Array, numbers: IntArray, keys: pa.Array) -> tuple[Nodes, IntArray]:
    """Equal values with several spellings (0.0 and -0.0) become one node, with the first."""
    a_row_of = np.empty(len(labels), np.int64)
    a_row_of[numbers] = np.arange(len(numbers))
    _, renumbered = _rank(keys.take(from_numpy(a_row_of)))
    _, first_spelling = np.unique(renumbered, return_index=True)
    return Nodes(labels.take(from_numpy(first_spelling))), renumbered.take(numbers)
