"""The best n biplexes and their ties, in any order."""

import dataclasses

from duckmbe.planning.top_biplexes import BestBiplexes
from duckmbe.search.tracker import in_background
from duckmbe.udfs.answers import top_bicliques
from duckmbe.udfs.calls import Call, Pages
from duckmbe.udfs.pages import result_pages


def answer(call: Call) -> Pages:
    request = call.request
    if request.k == 0 and request.algorithm == "auto":
        of_bicliques = dataclasses.replace(request, k=None, device="cpu")
        yield from top_bicliques.answer(dataclasses.replace(call, request=of_bicliques))
    elif request.n:
        for batch in BestBiplexes(request, call.required, call.tracker).results(call.graph):
            if batch is None:
                yield None
            else:
                make_page = yield from in_background(result_pages, batch[0], call.edges)
                yield make_page(batch[1])
