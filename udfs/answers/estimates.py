"""How many results a search would give, and how long it would take."""

import os
import time

from duckmbe.planning.biplex_estimate import thinned_walks
from duckmbe.planning.planner import prepare
from duckmbe.search.estimate import estimate, sampled_walks
from duckmbe.search.tracker import in_background, in_slices
from duckmbe.udfs.calls import Call, Pages
from duckmbe.udfs.pages import estimate_page


def answer(call: Call) -> Pages:
    plan = yield from in_background(prepare, call.graph, call.request, call.required)
    preparing = time.monotonic() - call.tracker.began
    walks = thinned_walks if call.request.k else sampled_walks
    likely = yield from in_slices(estimate(plan, call.request.most_bytes, walks))
    threads = min(call.request.threads, os.cpu_count() or 1)
    yield estimate_page(likely._replace(seconds=preparing + likely.seconds / threads))
