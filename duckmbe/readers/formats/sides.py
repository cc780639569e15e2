"""Find the two sides of a graph whose format has just one kind of node."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from duckmbe.readers.advice import Choice, Doubt, shown
from duckmbe.readers.cells import TEXT, Numbers
from duckmbe.readers.edges import Edges, Notes, between_labels, kept_apart
from duckmbe.readers.options import ReadOptions

# Attributes in which NetworkX, igraph and others keep a node's side, and its name.
SIDE_KEYS = ["bipartite", "type", "mode", "side", "kind", "group"]
NAME_KEYS = ["name", "label"]
_RIGHT_SIDES = {"1", "1.0", "true"}
_LEFT_SIDES = {"0", "0.0", "false"}


@dataclass
class Network:
    """Nodes are numbered as their ids first appear."""

    numbers: dict[str, int] = field(default_factory=dict)
    attributes: dict[str, dict[int, str]] = field(default_factory=dict)
    ends: "array[int]" = field(default_factory=lambda: array("q"))  # sources and targets in turn
    is_directed: bool = True

    def node(self, own: str) -> int:
        return self.numbers.setdefault(own, len(self.numbers))

    def describe(self, node: int, key: str, value: str) -> None:
        if key.lower() in SIDE_KEYS + NAME_KEYS and value:
            self.attributes.setdefault(key.lower(), {})[node] = value

    def edges(self, options: ReadOptions, notes: Notes, is_named: bool = False) -> Iterator[Edges]:
        """`is_named` puts names before ids. Otherwise they replace only ids like 7 and n7."""
        ids = list(self.numbers)
        names = next((self.attributes[key] for key in NAME_KEYS if key in self.attributes), {})
        is_mechanical = all(own.removeprefix("n").isdecimal() for own in ids)
        if not is_named and not (is_mechanical and len(names) == len(ids)):
            names = {}
        labels = [names.get(node, own) for node, own in enumerate(ids)]
        sources, targets = np.array(self.ends, np.int64).reshape(-1, 2).T
        if options.format != "edges":
            is_turned = self._is_right(sources, targets, labels, notes)[sources]
            sources, targets = np.where(is_turned, [targets, sources], [sources, targets])
        sides = []
        for ends in sources, targets:
            nodes, places = np.unique(ends, return_inverse=True)
            own = kept_apart([labels[n] for n in nodes], [ids[n] for n in nodes], notes)
            sides.append((pa.array(own, TEXT), places))
        yield from between_labels(*sides[0], *sides[1])

    def _is_right(
        self, sources: Numbers, targets: Numbers, labels: list[str], notes: Notes
    ) -> Numbers:
        """For each node, whether edges that start at it are to be turned round."""
        for key in SIDE_KEYS:
            values = self.attributes.get(key, {})
            kinds = {value.lower() for value in values.values()}
            if not len(sources) or len(kinds) != 2:
                continue
            is_numbered = kinds <= _LEFT_SIDES | _RIGHT_SIDES
            left = _LEFT_SIDES if is_numbered else {values.get(sources[0], "").lower()}
            is_right = np.array([values.get(n, "").lower() not in left for n in range(len(labels))])
            if np.all(is_right[sources] != is_right[targets]):
                return is_right
        if np.isin(sources, targets).any():
            if not self.is_directed:
                return _two_coloured(sources, targets, labels)
            notes.add("sources on the left and targets on the right")
        return np.zeros(len(labels), np.bool_)


def _two_coloured(sources: Numbers, targets: Numbers, labels: list[str]) -> Numbers:
    """In each connected part, the node that the file names first is on the left."""
    starts, ends = np.append(sources, targets), np.append(targets, sources)
    neighbours = ends[np.argsort(starts)]
    first = np.cumsum(np.append(0, np.bincount(starts, minlength=len(labels)))).tolist()
    sides: list[bool | None] = [None] * len(labels)
    for root in range(len(labels)):
        pending = [root] if sides[root] is None else []
        sides[root] = bool(sides[root])
        while pending:
            node = pending.pop()
            for other in neighbours[first[node] : first[node + 1]].tolist():
                if sides[other] is None:
                    sides[other] = not sides[node]
                    pending.append(other)
                elif sides[other] == sides[node]:
                    raise Doubt(
                        f"its graph has one mode, not two: '{shown(labels[node])}' and"
                        f" '{shown(labels[other])}' are joined, yet fall on one side.",
                        Choice("to put the first end of each edge on the left", format="edges"),
                    )
    return np.array(sides, np.bool_)
