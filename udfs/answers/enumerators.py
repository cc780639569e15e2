"""All maximal bicliques or biplexes, as rows or as counts."""

from duckmbe.planning.planner import NO_IDS, plan_search
from duckmbe.search.counts import Totals
from duckmbe.search.tracker import in_background
from duckmbe.udfs.calls import Call, Pages
from duckmbe.udfs.pages import result_pages, size_pages, tally_page


def results(call: Call) -> Pages:
    # A biplex's missing edges are counted only along with its members.
    if call.request.lists == "none" and not call.needs_ids and call.request.k is None:
        work = yield from plan_search(call.graph, call.request, call.required, with_members=False)
        yield from call.tracker.search(work, size_pages(work.graph))
        return
    tables = yield from in_background(lambda: call.edges.tables)
    work = yield from plan_search(
        call.graph, call.request, call.required, True, tables if call.needs_ids else NO_IDS
    )
    yield from call.tracker.search(work, result_pages(work.graph, call.edges, call.request.lists))


def counts(call: Call) -> Pages:
    work = yield from plan_search(call.graph, call.request, call.required, with_members=False)
    totals = Totals()
    yield from call.tracker.search(work, totals.add)
    yield tally_page(totals.tally(work.graph))
