"""One call of a table function, from its parameters and rows to its pages."""

import dataclasses
import os
import time
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import TypeVar

import pyarrow as pa

from duckmbe.graph.bipartite import Graph, Sides
from duckmbe.graph.core import core
from duckmbe.graph.required import around
from duckmbe.interface.request import Options, Request
from duckmbe.planning.planner import plan_search, prepare
from duckmbe.planning.top import Ranking, Sizes
from duckmbe.search.estimate import estimate
from duckmbe.search.results import Tally, stars, tally, with_sizes
from duckmbe.search.tracker import Tracker, in_background, in_slices
from duckmbe.udfs.edges import LabelledGraph, Source
from duckmbe.udfs.pages import estimate_page, group_pages, tally_pages

T = TypeVar("T")
Pages = Generator[pa.Array | None, None, None]


@dataclass(frozen=True)
class _Call:
    request: Request
    edges: LabelledGraph
    graph: Graph
    required: Sides
    tracker: Tracker


def answer(options: Options, columns: list[str], ends: list[pa.Array], tracker: Tracker) -> Pages:
    request = Request.parse(options)
    source = Source(columns, options["left_name"], options["right_name"])
    edges = yield from in_background(source.read, ends)
    graph, required = edges.requiring(request.with_left, request.with_right)
    yield from _ANSWERS[options["function"]](_Call(request, edges, graph, required, tracker))


def _groups(call: _Call) -> Pages:
    work = yield from plan_search(call.graph, call.request, call.required, with_members=True)
    make_page = yield from in_background(group_pages, work.graph, call.edges)
    yield from call.tracker.search(work, make_page)


def _counts(call: _Call) -> Pages:
    work = yield from plan_search(call.graph, call.request, call.required, with_members=False)
    yield from call.tracker.search(work, tally_pages(work.graph))


def _top(call: _Call) -> Pages:
    """The best n and their ties, in any order."""

    def demanding(least: Sizes) -> Request:
        return dataclasses.replace(call.request, min_left=least[0], min_right=least[1])

    def count(graph: Graph, least: Sizes) -> Generator[Tally | None, None, None]:
        work = yield from plan_search(graph, demanding(least), call.required, with_members=False)
        yield from call.tracker.search(work, lambda found: tally(found, work.graph))

    near = yield from in_background(around, call.graph, call.required)
    for graph, least, kept in (yield from Ranking(call.request, count).find(near)):
        work = yield from plan_search(graph, demanding(least), call.required, with_members=True)
        make_page = yield from in_background(group_pages, work.graph, call.edges)
        yield from call.tracker.search(work, _after(with_sizes(kept, work.graph), make_page))


def _after(first: Callable[[T], T], then: Callable[[T], pa.Array]) -> Callable[[T], pa.Array]:
    return lambda found: then(first(found))


def _estimate(call: _Call) -> Pages:
    plan = yield from in_background(prepare, call.graph, call.request, call.required)
    preparing = time.monotonic() - call.tracker.began
    likely = yield from in_slices(estimate(plan, call.request.most_bytes))
    threads = min(call.request.threads, os.cpu_count() or 1)
    yield estimate_page(likely._replace(seconds=preparing + likely.seconds / threads))


def _core(call: _Call) -> Pages:
    """Each left node and its neighbours, as one group."""
    degrees = call.request.min_left_degree, call.request.min_right_degree
    graph = yield from in_background(core, call.graph, *degrees)
    make_page = yield from in_background(group_pages, graph, call.edges)
    yield from map(make_page, stars(graph))


_ANSWERS = {
    **dict.fromkeys(["maximal_bicliques", "biclique_members"], _groups),
    **dict.fromkeys(["maximal_biplexes", "biplex_members"], _groups),
    **dict.fromkeys(["biclique_counts", "biplex_counts"], _counts),
    "top_bicliques": _top,
    "estimate_bicliques": _estimate,
    "bipartite_core": _core,
}
