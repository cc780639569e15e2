"""The edges of the (α, β)-core."""

from duckmbe.graph.core import core
from duckmbe.search.results import stars
from duckmbe.search.tracker import in_background
from duckmbe.udfs.calls import Call, Pages
from duckmbe.udfs.pages import result_pages


def answer(call: Call) -> Pages:
    """Each left node and its neighbours, as one result."""
    degrees = call.request.min_left_degree, call.request.min_right_degree
    graph = yield from in_background(core, call.graph, *degrees)
    make_page = yield from in_background(result_pages, graph, call.edges)
    yield from map(make_page, stars(graph))
