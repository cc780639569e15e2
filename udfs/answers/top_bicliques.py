"""The best n bicliques and their ties, in any order."""

import dataclasses
from collections.abc import Callable, Generator
from typing import TypeVar

import pyarrow as pa

from duckmbe.graph.bipartite import Graph
from duckmbe.graph.required import around
from duckmbe.interface.request import Request
from duckmbe.planning.planner import plan_search
from duckmbe.planning.top import Ranking, Sizes
from duckmbe.search.results import Tally, tally, with_sizes
from duckmbe.search.tracker import in_background
from duckmbe.udfs.calls import Call, Pages
from duckmbe.udfs.pages import result_pages

T = TypeVar("T")


def answer(call: Call) -> Pages:
    def demanding(least: Sizes) -> Request:
        return dataclasses.replace(call.request, min_left=least[0], min_right=least[1])

    def count(graph: Graph, least: Sizes) -> Generator[Tally | None, None, None]:
        work = yield from plan_search(graph, demanding(least), call.required, with_members=False)
        yield from call.tracker.search(work, lambda found: tally(found, work.graph))

    near = yield from in_background(around, call.graph, call.required)
    for graph, least, kept in (yield from Ranking(call.request, count).find(near)):
        work = yield from plan_search(graph, demanding(least), call.required, with_members=True)
        make_page = yield from in_background(result_pages, work.graph, call.edges)
        yield from call.tracker.search(work, _after(with_sizes(kept, work.graph), make_page))


def _after(first: Callable[[T], T], then: Callable[[T], pa.Array]) -> Callable[[T], pa.Array]:
    return lambda found: then(first(found))
