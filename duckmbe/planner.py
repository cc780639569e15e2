"""From a request and a graph to the work that answers it."""

from importlib import import_module

from duckmbe.algorithms import BICLIQUE_ALGORITHMS, BIPLEX_ALGORITHMS
from duckmbe.graph.bipartite import Graph, Sides
from duckmbe.graph.required import around
from duckmbe.request import Request
from duckmbe.search.state import Plan
from duckmbe.search.walker import Walker
from duckmbe.search.work import Task, Work


def plan_search(graph: Graph, request: Request, required: Sides, with_members: bool) -> Work:
    sizes = request.min_left, request.min_right
    plan: Plan
    if request.k is None or (request.k == 0 and request.algorithm == "auto"):
        plan = import_module(BICLIQUE_ALGORITHMS[request.algorithm]).prepare(
            around(graph, required), *sizes
        )
    else:
        plan = import_module(BIPLEX_ALGORITHMS[request.algorithm]).prepare(
            graph, request.k, *sizes, required
        )
    tasks = [Task((), 0, plan.root.width)] if plan.root.width else []
    return Work(
        plan.graph, tasks, lambda _: Walker(plan, with_members), request.threads, request.algorithm
    )
