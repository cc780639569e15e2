"""One side's labels while they are loaded, and their numbering in order once they are in."""

import dataclasses
import re
import threading

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from duckmbe.errors import DuckmbeError
from duckmbe.graph.adjacency import IntArray, identity, positions
from duckmbe.graph.interning import IntegerTable, Packed, TextTable
from duckmbe.graph.pieces import Flags
from duckmbe.interface.request import Labels
from duckmbe.udfs.arrow import from_numpy, parts_of, texts, to_numpy
from duckmbe.udfs.nodes import Nodes, NodeType


class Side:
    def __init__(self, asked: Labels) -> None:
        self._integers, self._texts = IntegerTable(), TextTable()  # one of them stays empty
        self._lock = threading.Lock()
        # The required nodes, as they are handed over. SQL feeds no list that has only NULLs.
        self.wanted: list[int | str | None] = [None] * (None in asked)
        self._is_asked = bool(asked)

    @property
    def count(self) -> int:
        """Of the numbers given out."""
        return self._integers.count + self._texts.count

    @property
    def nbytes(self) -> int:
        return self._integers.nbytes + self._texts.nbytes

    def number(self, labels: pa.Array) -> IntArray:
        """Each row's node, numbered as they come. There is no NULL among them."""
        if pa.types.is_integer(labels.type):
            sign = "i" if pa.types.is_signed_integer(labels.type) else "u"
            integers = to_numpy(labels, f"{sign}{labels.type.byte_width}")
            with self._lock:
                return self._integers.number(integers)
        packed = Packed(*parts_of(labels))
        with self._lock:
            return self._texts.number(packed)

    def flags(self, kind: NodeType, has_edges: Flags) -> set[float]:
        """The side's labels, if they are numbers and none is other than 0 or 1."""
        if np.count_nonzero(has_edges) > 2 or kind.route == "texts":
            return set()
        labels = self.in_order(kind, has_edges)[0].labels.to_pylist()
        are_flags = all(re.fullmatch(r"[01](\.0*)?", str(label)) for label in labels)
        return set(map(float, labels)) if are_flags else set()

    def in_order(self, kind: NodeType, stays: Flags) -> tuple[Nodes, IntArray, IntArray | None]:
        """The nodes that stay, each old number's new one, and the required nodes, if all stay."""
        numbers = np.flatnonzero(stays).astype(np.int32)
        if kind.route == "integers":
            integers = self._integers.labels_of(numbers)
            is_sorted = np.all(integers[1:] > integers[:-1])
            order = np.arange(len(integers)) if is_sorted else np.argsort(integers)
            keys = from_numpy(integers.take(order))
        else:
            handed = texts(*self._texts.labels_of(numbers))
            order = to_numpy(pc.sort_indices(handed))
            keys = handed.take(from_numpy(order))
        names = positions(numbers.take(order), self.count)
        nodes = Nodes(kind, keys)
        if kind.is_keyed:
            keys, nodes, merged = _without_keys(keys, kind)
            names = np.append(merged, np.int32(-1)).take(names)
        asked = tuple(None if label is None else _parts(label, kind)[-1] for label in self.wanted)
        return dataclasses.replace(nodes, asked=asked), names, self._required(keys, kind)

    def _required(self, keys: pa.Array, kind: NodeType) -> IntArray | None:
        if self._is_asked and not self.wanted:
            raise DuckmbeError("give nodes of this type in a list, as in with_left := [node].")
        if not self.wanted:
            return identity(0)
        if None in self.wanted:
            return None
        wanted = {_parts(label, kind)[0] for label in self.wanted}
        if kind.route == "integers":
            sought = from_numpy(np.array(list(map(int, wanted)), np.int64))
        else:
            encoded = [label.encode() for label in wanted]
            offsets = np.cumsum([0, *map(len, encoded)])
            sought = texts(offsets, np.frombuffer(b"".join(encoded), np.uint8))
        found = to_numpy(pc.indices_nonzero(pc.is_in(keys, sought)))
        return found.astype(np.int32) if len(found) == len(wanted) else None


def _parts(handed: object, kind: NodeType) -> list[str]:
    """Its key, if it has one, and its text."""
    return str(handed).split(" ", 1) if kind.is_keyed else [str(handed)]


def _without_keys(handed: pa.Array, kind: NodeType) -> tuple[pa.Array, Nodes, IntArray]:
    """Sorted labels with equal keys become one node, with the first spelling."""
    parts = pc.split_pattern(handed, " ", max_splits=1).flatten()
    keys, labels = (parts.take(from_numpy(np.arange(at, len(parts), 2))) for at in range(2))
    is_first = np.ones(len(keys), np.bool_)
    if len(keys) > 1:
        is_first[1:] = to_numpy(pc.not_equal(keys[1:], keys[:-1]).cast(pa.uint8()), np.uint8)
    firsts = from_numpy(np.flatnonzero(is_first))
    keys, labels = keys.take(firsts), labels.take(firsts)
    ranks = [int(key, 16) for key in keys.to_pylist()] if kind.is_opaque else None
    nodes = Nodes(kind, labels, None if ranks is None else np.array(ranks, np.int64))
    return keys, nodes, np.cumsum(is_first, dtype=np.int32) - 1
