"""From a request and a graph to the work that answers it."""

from importlib import import_module

from duckmbe.algorithms import BICLIQUE_ALGORITHMS
from duckmbe.graph.bipartite import Graph
from duckmbe.request import Request
from duckmbe.search.state import Plan
from duckmbe.search.walker import Walker
from duckmbe.search.work import Task, Work


def plan_search(graph: Graph, request: Request, with_members: bool) -> Work:
    algorithm = import_module(BICLIQUE_ALGORITHMS[request.algorithm])
    plan: Plan = algorithm.prepare(graph, request.min_left, request.min_right)
    tasks = [Task((), 0, plan.root.width)] if plan.root.width else []
    return Work(
        plan.graph, tasks, lambda _: Walker(plan, with_members), request.threads, request.algorithm
    )
