"""From a request and a graph to a plan and its first tasks."""

from importlib import import_module

from duckmbe.algorithms import BICLIQUE_ALGORITHMS
from duckmbe.graph.bipartite import Graph
from duckmbe.request import Request
from duckmbe.search.state import Plan
from duckmbe.search.walker import Task


def plan_search(graph: Graph, request: Request) -> tuple[Plan, list[Task]]:
    algorithm = import_module(BICLIQUE_ALGORITHMS[request.algorithm])
    plan: Plan = algorithm.prepare(graph, request.min_left, request.min_right)
    return plan, [Task((), 0, plan.root.width)] if plan.root.width else []
