"""Burmeister's formal contexts: objects on the left and attributes on the right."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from duckmbe.errors import DuckmbeError
from duckmbe.readers.advice import shown
from duckmbe.readers.cells import TEXT
from duckmbe.readers.edges import Edges, Notes, between_labels
from duckmbe.readers.encoding import held_text
from duckmbe.readers.options import ReadOptions
from duckmbe.readers.source import Source

CONTEXT = re.compile(r"B *+\n(?:.*+\n)??\s*+(\d{1,18}) *+\n\s*+(\d{1,18}) *+\n")
_NAMED_BY_NUMBER = re.compile(r"B *\n *\d+ *\n *(\d{1,18}) *\n *(\d{1,18}) *\n *\n")


def context(source: Source, options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    notes.name_format("a formal context")
    text = held_text(source, options, notes, "a .cxt file").lstrip()
    head = _NAMED_BY_NUMBER.match(text) or CONTEXT.match(text)
    lines = re.findall(r"\S(?:.*\S)?", text[head.end() :]) if head else []
    n_objects, n_attributes = map(int, head.groups()) if head else (0, 0)
    objects, attributes = lines[:n_objects], lines[n_objects : n_objects + n_attributes]
    crosses = lines[n_objects + n_attributes :]
    is_whole = len(crosses) == n_objects and all(len(row) == n_attributes for row in crosses)
    if (
        not head
        or not is_whole
        or len(attributes) < n_attributes
        or set("".join(crosses)) - set("Xx.")
    ):
        raise DuckmbeError(
            "it is not a valid .cxt file. That has a line B, the two counts, the objects' and"
            " attributes' names, and a row of X and . for each object."
        )
    for names in objects, attributes:
        for name, n_uses in Counter(names).most_common(1):
            if n_uses > 1:
                raise DuckmbeError(f"it has the name '{shown(name)}' twice. Rename one of them.")
    marks = np.frombuffer("".join(crosses).encode(), np.uint8).reshape(n_objects, n_attributes)
    rows, columns = np.nonzero(marks != ord("."))
    yield from between_labels(pa.array(objects, TEXT), rows, pa.array(attributes, TEXT), columns)
