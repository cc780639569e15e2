"""The maximal bicliques whose right sides lie inside no other's."""

from duckmbe.planning.planner import NO_IDS, plan_itemsets
from duckmbe.search.tracker import in_background
from duckmbe.udfs.calls import Call, Pages
from duckmbe.udfs.pages import result_pages


def answer(call: Call) -> Pages:
    tables = yield from in_background(lambda: call.edges.tables)
    work = yield from plan_itemsets(
        call.graph, call.request, call.required, tables if call.needs_ids else NO_IDS
    )
    make_page = yield from in_background(result_pages, work.graph, call.edges, call.request.lists)
    yield from call.tracker.search(work, make_page)
