"""All maximal bicliques or biplexes, as rows or as counts."""

from duckmbe.planning.planner import plan_search
from duckmbe.search.tracker import in_background
from duckmbe.udfs.calls import Call, Pages
from duckmbe.udfs.pages import result_pages, tally_pages


def results(call: Call) -> Pages:
    work = yield from plan_search(call.graph, call.request, call.required, with_members=True)
    make_page = yield from in_background(result_pages, work.graph, call.edges, call.request.lists)
    yield from call.tracker.search(work, make_page)


def counts(call: Call) -> Pages:
    work = yield from plan_search(call.graph, call.request, call.required, with_members=False)
    yield from call.tracker.search(work, tally_pages(work.graph))
