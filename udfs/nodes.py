"""One side's nodes, in the order of their type, and the forms in which SQL takes them back."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from duckmbe.graph.adjacency import IntArray, WordArray, number_densely
from duckmbe.interface.request import Labels
from duckmbe.search.ids import hash_nodes
from duckmbe.search.results import Members
from duckmbe.udfs.arrow import from_numpy, lists, parts_of, to_numpy

_ZONED = "TIMESTAMP WITH TIME ZONE"
_ZONED_TIME = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d+)?([-+]\d\d(:\d\d){0,2})")


class NodeType(NamedTuple):
    """A column's type, and its route in sql/nodes.sql, whose tests of a type these repeat."""

    name: str
    route: str

    @property
    def is_keyed(self) -> bool:
        return self.route != "integers" and self.name not in ("VARCHAR", "UUID")

    @property
    def is_opaque(self) -> bool:
        return self.route == "others" and bool(re.search("UNION|VARIANT", self.name))

    @property
    def has_spellings(self) -> bool:
        return self.is_keyed and bool(re.search("UNION|VARIANT|INTERVAL|FLOAT|DOUBLE", self.name))


@dataclass(frozen=True)
class Nodes:
    type: NodeType
    labels: pa.Array  # by node number: int64 or large_string
    places: WordArray | None = None  # for an opaque type, in the list of values that SQL kept
    asked: Labels = ()  # the required nodes' labels; None for a value that the type lacks

    def table(self, is_right: bool) -> WordArray:
        """Each node's label (its own number, if the label is text) and its two hash words."""
        hashes = hash_nodes(*parts_of(self._hashed_labels()), is_right)
        is_integer = self.type.route == "integers"
        return np.column_stack(
            [to_numpy(self.labels) if is_integer else np.arange(len(hashes)), hashes]
        )

    def labelled(self, members: Members) -> pa.Array:
        """Lists of integers, or of texts."""
        assert members.labels is not None
        if self.type.route == "integers":
            return lists(members.offsets, from_numpy(members.labels))
        return lists(members.offsets, self._texts_of(members.labels))

    def fields(self, members: Members) -> dict[str, pa.Array]:
        """Those of a page's fields for this side that its route uses."""
        assert members.labels is not None
        if self.type.route != "others":
            return {"numbers" if self.type.route == "integers" else "texts": self.labelled(members)}
        if self.places is not None:
            return {"numbers": lists(members.offsets, from_numpy(self.places[members.labels]))}
        # DuckDB parses each label once a page.
        used, places = _distinct(members.labels, len(self.labels))
        numbers = lists(members.offsets, from_numpy(np.add(places, 1, dtype=np.int64)))
        return {"numbers": numbers, "labels": self._texts_of(used)}

    def _texts_of(self, numbers: WordArray) -> pa.Array:
        """As views: sixteen bytes each, and much like DuckDB's own strings."""
        if self._views is None:
            return self.labels.take(from_numpy(numbers))
        _, views, *texts = self._views.buffers()
        texts = [text for text in texts if text is not None]  # older Arrow would crash on one
        taken = np.frombuffer(views, "V16").take(numbers)
        return pa.Array.from_buffers(
            pa.string_view(), len(taken), [None, pa.py_buffer(taken), *texts]
        )

    @cached_property
    def _views(self) -> pa.Array | None:
        """None where the text is too long for them, or there is none."""
        return self.labels.cast(pa.string_view()) if 8 < self.labels.nbytes < 2**31 else None

    def _hashed_labels(self) -> pa.Array:
        """SQL writes a TIMESTAMPTZ in UTC only where it stands alone."""
        if _ZONED not in self.type.name or self.type.name == _ZONED:
            return self.labels.cast(pa.large_string())
        texts = [_ZONED_TIME.sub(_in_utc, label) for label in self.labels.to_pylist()]
        return pa.array(texts, pa.large_string())


def _in_utc(zoned: re.Match[str]) -> str:
    moment = datetime.fromisoformat(zoned[0]).astimezone(UTC).replace(tzinfo=None)
    return f"{moment.isoformat(' ', 'seconds')}{zoned[1] or ''}+00"


def _distinct(numbers: WordArray, n_nodes: int) -> tuple[WordArray, IntArray]:
    """The numbers that occur, and each one's place among those."""
    if n_nodes > 8 * len(numbers):
        used, places = np.unique(numbers, return_inverse=True)
        return used, places.astype(np.int32)
    renumbered = numbers.astype(np.int32)
    return number_densely(renumbered, n_nodes), renumbered
