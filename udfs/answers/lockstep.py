"""The bicliques whose left nodes met each right node at about the same time."""

import numpy as np
import pyarrow as pa

from duckmbe.kernels.lockstep.plan import prepare, with_items
from duckmbe.planning.planner import cut, with_caps, work_of
from duckmbe.search.tracker import in_background, in_slices
from duckmbe.search.work import Found
from duckmbe.udfs.arrow import lists, page
from duckmbe.udfs.calls import Call, Pages
from duckmbe.udfs.pages import detailed, result_fields


def answer(call: Call) -> Pages:
    request = call.request
    assert call.edges.events is not None and request.within is not None
    rows, clock = call.edges.events
    span = clock.span(request.within)
    if not call.graph.n_edges:
        return
    sizes = request.min_left, request.min_right
    plan, events = yield from in_slices(prepare(rows, span, *sizes, call.required))
    plan = with_caps(plan, request)
    tasks = (yield from cut(plan, request))[request.part]
    fields_of = yield from in_background(result_fields, plan.graph, call.edges, request.lists)

    def make_page(found: Found) -> pa.Array:
        found, ticks = with_items(found, events, plan.graph)
        offsets = np.append(0, np.cumsum(found.sizes[:, 1])).astype(np.int32)
        return page(fields_of(found) | detailed(window_starts=lists(offsets, clock.texts(ticks))))

    yield from call.tracker.search(work_of(plan, request, tasks, True), make_page)
