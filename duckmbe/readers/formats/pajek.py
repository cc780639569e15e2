"""Pajek networks and projects. `*Vertices 5 2` puts the first 2 of 5 vertices on the left."""

import re
from collections.abc import Iterator

from duckmbe.errors import DuckmbeError
from duckmbe.readers.advice import shown
from duckmbe.readers.edges import Edges, Notes
from duckmbe.readers.encoding import held_blocks
from duckmbe.readers.formats.sides import Network
from duckmbe.readers.options import ReadOptions
from duckmbe.readers.source import Source

PAJEK = re.compile(r"(?:\s*+(?:%|\*network\b).*+)*\s*+\*vertices\s+\d", re.IGNORECASE)
_VERTEX = re.compile(r'(\S+)\s*(?:"([^"]*)"|(\S*))')
# A project's other parts, each of which has a *Vertices line of its own.
_OTHER_PARTS = {"*partition", "*vector", "*permutation", "*cluster", "*hierarchy", "*description"}


def pajek(source: Source, options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    notes.name_format("a Pajek network")
    reader = _Reader()
    for block in held_blocks(source, options, notes, "a Pajek file"):
        for number, line in block.numbered_lines():
            try:
                reader.take(line.strip())
            except ValueError as cause:
                raise _invalid(f"line {number} {cause}") from None
    if reader.n_cells_due:
        raise _invalid("its matrix ends early")
    if not reader.has_lines:
        raise _invalid("it has no *Edges, *Arcs or *Matrix")
    yield from reader.network.edges(options, notes, is_named=True)


class _Reader:
    def __init__(self) -> None:
        self.network = Network()
        self.n_cells_due = 0
        self.has_lines = False
        self._section = ""
        self._n_vertices = -1
        self._n_left = 0  # or 0 if there is one mode

    def take(self, line: str) -> None:
        words = line.split()
        if not words or line[0] == "%":
            return
        if line[0] == "*":
            self._begin(words[0].lower(), words[1:])
        elif self._section == "*vertices":
            own, quoted, bare = _VERTEX.findall(line)[0]
            node = self.network.node(str(self._vertex(own)))
            self.network.describe(node, "name", (quoted or bare).strip())
        elif self._section in ("*edges", "*arcs"):
            words = words[1:] if words[0].endswith(":") else words  # the number of a relation
            if len(words) < 2:
                raise ValueError("has only one end")
            self._join(self._vertex(words[0]), self._vertex(words[1]))
        elif self._section in ("*edgeslist", "*arcslist"):
            for word in words[1:]:
                self._join(self._vertex(words[0]), self._vertex(word.removeprefix("-")))
        elif self._section == "*matrix":
            for word in words:
                self._take_cell(word)

    def _begin(self, section: str, words: list[str]) -> None:
        if self.n_cells_due:
            raise ValueError("comes before the matrix is whole")
        if section == "*vertices" and self._section in _OTHER_PARTS:
            return
        if section == "*vertices":
            if self._n_vertices >= 0:
                raise DuckmbeError("begins a second network; save one network to a file")
            counts = [int(word) for word in words[:2] if word.isdecimal() and len(word) < 19]
            if not counts or counts[-1] > counts[0]:
                raise ValueError("does not give the numbers of vertices")
            self._n_vertices, self._n_left = (*counts, 0)[:2]
        elif section in ("*edges", "*edgeslist", "*arcs", "*arcslist", "*matrix"):
            self.has_lines = True
            self.n_cells_due = self._n_cells if section == "*matrix" else 0
        elif section not in _OTHER_PARTS | {"*network"}:
            raise ValueError(f"begins the section {shown(section)}, which is not read")
        self._section = section

    @property
    def _n_cells(self) -> int:
        return (self._n_left or self._n_vertices) * (self._n_vertices - self._n_left)

    def _take_cell(self, word: str) -> None:
        if not self.n_cells_due:
            raise ValueError("has more cells than the matrix")
        row, column = divmod(self._n_cells - self.n_cells_due, self._n_vertices - self._n_left)
        self.n_cells_due -= 1
        if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", word):
            raise ValueError(f"has '{shown(word)}' in the matrix")
        if float(word):
            self._join(row + 1, self._n_left + column + 1)

    def _vertex(self, word: str) -> int:
        if not (word.isdecimal() and len(word) < 19 and 1 <= int(word) <= self._n_vertices):
            raise ValueError(f"has '{shown(word)}', not a vertex from 1 to {self._n_vertices}")
        return int(word)

    def _join(self, source: int, target: int) -> None:
        if self._n_left:
            source, target = sorted((source, target))
            if not source <= self._n_left < target:
                raise ValueError(f"joins {source} and {target}, which are of one mode")
        elif self._section.startswith("*edges"):
            self.network.is_directed = False
        self.network.ends.extend(map(self.network.node, map(str, (source, target))))


def _invalid(cause: str) -> DuckmbeError:
    return DuckmbeError(
        f"it is not one valid Pajek network ({cause}). Correct it, or get a new copy."
    )
