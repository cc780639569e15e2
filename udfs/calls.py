"""One call of a table function: its checks, its loading, and the answer that makes its pages."""

import dataclasses
from collections.abc import Generator
from dataclasses import dataclass
from pkgutil import resolve_name

import pyarrow as pa

from duckmbe.graph.bipartite import Graph, Sides
from duckmbe.interface.functions import FUNCTIONS
from duckmbe.interface.request import Request
from duckmbe.interface.values import Options, bytes_in
from duckmbe.search.tracker import Tracker, at_once, in_background
from duckmbe.udfs.columns import Columns
from duckmbe.udfs.edges import LabelledGraph
from duckmbe.udfs.loading import Loader
from duckmbe.udfs.nodes import NodeType

Pages = Generator[pa.Array | None, None, None]

_FEW_ROWS = 10_000
_answered: set[tuple[str, str, str]] = set()


@dataclass(frozen=True)
class Call:
    request: Request
    edges: LabelledGraph
    tracker: Tracker
    needs_ids: bool

    @property
    def graph(self) -> Graph:
        return self.edges.searched[0]

    @property
    def required(self) -> Sides:
        return self.edges.searched[1]


class OpenCall:
    """A call whose edges are still coming in."""

    def __init__(self, options: Options, column_names: list[str]) -> None:
        self.function = FUNCTIONS[options["function"]]
        self.request = request = Request.parse(self.function, options)
        columns = Columns(column_names, options["left_col"], options["right_col"], request.time_col)
        asked = request.with_left, request.with_right
        self.loader = Loader(columns, bytes_in(options["memory_limit"]), asked)
        self.types = NodeType("", ""), NodeType("", "")
        self.wants: set[str] = set()  # what the query uses of "ids", "left" and "right"

    def load(self, is_whole: bool = False) -> LabelledGraph:
        prunes = self.function.prunes and not is_whole
        degrees = self.request.least_degrees if prunes else (0, 0)
        return self.loader.finish(self.types, degrees)

    def answer(self, tracker: Tracker) -> Pages:
        # The first call of its kind may compile, which must stay interruptible.
        kind = self.function.name, self.request.algorithm, self.request.device
        is_brief = self.loader.n_fed < _FEW_ROWS and kind in _answered
        yield from at_once(self._pages(tracker)) if is_brief else self._pages(tracker)
        _answered.add(kind)

    def _pages(self, tracker: Tracker) -> Pages:
        edges = yield from in_background(self.load)
        sides = [side for side in ("left", "right") if side in self.wants]
        sides = [side for side in sides if self.request.lists in ("both", side)]
        lists = "both" if len(sides) == 2 else sides[0] if sides else "none"
        request = dataclasses.replace(self.request, lists=lists)
        pages_of = resolve_name(f"duckmbe.udfs.answers.{self.function.answer}")
        yield from pages_of(Call(request, edges, tracker, "ids" in self.wants))
