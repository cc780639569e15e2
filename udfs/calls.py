"""One call of a table function, from its parameters and rows to its pages."""

from collections.abc import Generator
from dataclasses import dataclass
from pkgutil import resolve_name

import pyarrow as pa

from duckmbe.graph.bipartite import Graph, Sides
from duckmbe.interface.functions import FUNCTIONS
from duckmbe.interface.request import Request
from duckmbe.interface.values import Options
from duckmbe.search.tracker import Tracker, in_background
from duckmbe.udfs.edges import LabelledGraph, Source

Pages = Generator[pa.Array | None, None, None]


@dataclass(frozen=True)
class Call:
    request: Request
    edges: LabelledGraph
    graph: Graph  # empty if a required node is unknown
    required: Sides
    tracker: Tracker


def answer(options: Options, columns: list[str], ends: list[pa.Array], tracker: Tracker) -> Pages:
    function = FUNCTIONS[options["function"]]
    labels = {"with_left": options["left_labels"], "with_right": options["right_labels"]}
    request = Request.parse(function, {**options, **labels})
    source = Source(columns, options["left_name"], options["right_name"])
    edges = yield from in_background(source.read, ends)
    graph, required = edges.requiring(request.with_left, request.with_right)
    pages_of = resolve_name(f"duckmbe.udfs.answers.{function.answer}")
    yield from pages_of(Call(request, edges, graph, required, tracker))
