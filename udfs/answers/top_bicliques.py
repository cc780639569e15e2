"""The best n bicliques and their ties, in any order."""

from collections.abc import Callable, Generator
from typing import TypeVar

from duckmbe.graph.bipartite import Graph
from duckmbe.interface.request import Request
from duckmbe.kernels.top.ranked import Sizes
from duckmbe.planning.planner import plan_search
from duckmbe.planning.top import listing, top_work
from duckmbe.search.floor import Leaders
from duckmbe.search.results import with_sizes
from duckmbe.search.tracker import in_background
from duckmbe.search.work import Found
from duckmbe.udfs.calls import Call, Pages
from duckmbe.udfs.pages import result_pages

T = TypeVar("T")


def answer(call: Call) -> Pages:
    if call.request.algorithm == "auto" and not call.request.needs_gpu:
        yield from _best(
            call, lambda searched: result_pages(searched, call.edges, call.request.lists)
        )
        return
    # An enumerator has no floor. It is told the sizes of the best, and lists those.
    sizes: set[Sizes] = set()
    for found in _best(call, lambda _: _sizes_in):
        sizes |= found or set()
        yield None
    for request, kept in listing(call.request, sizes):
        yield from _enumerated(call, request, kept)


def _best(
    call: Call, page_maker: Callable[[Graph], Callable[[Found], T]]
) -> Generator[T | None, None, None]:
    if call.request.n:
        leaders: Leaders[T] = Leaders(call.request.n, call.request.rank_by)
        work = yield from in_background(top_work, call.graph, call.request, call.required, leaders)
        make_page = yield from in_background(page_maker, work.graph)
        yield from call.tracker.search(work, leaders.keeper(work.graph, make_page))
        yield from leaders.pages()


def _sizes_in(found: Found) -> set[Sizes]:
    return set(map(tuple, found.sizes[:, :2].tolist()))


def _enumerated(call: Call, request: Request, kept: set[Sizes]) -> Pages:
    work = yield from plan_search(call.graph, request, call.required, with_members=True)
    make_page = yield from in_background(result_pages, work.graph, call.edges, request.lists)
    select = with_sizes(kept, work.graph)
    yield from call.tracker.search(work, lambda found: make_page(select(found)))
