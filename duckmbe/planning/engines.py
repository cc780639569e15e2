"""Choose the engine that 'auto' runs, by the shape of the graph."""

import dataclasses
from pkgutil import resolve_name

import numpy as np

from duckmbe.graph.bipartite import Graph, Sides
from duckmbe.graph.required import around
from duckmbe.search.sampling import likely_fuel
from duckmbe.search.state import Plan

# Each is imported, and so compiled, only when first chosen.
_FUSED = "duckmbe.kernels.fused.plan:prepare"
_DENSE = "duckmbe.kernels.dense.plan:prepare"

# In a tall graph, a column has this many records on average, and records far outnumber columns.
TALL_SUPPORT = 256
TALL_RATIO = 4
# Other plans are sampled only for a long search, and samples are too rough for a close call.
LONG_FUEL = 3e8
CLEAR_GAIN = 4
_LOW_CAP = 16


def prepare(graph: Graph, min_left: int, min_right: int) -> Plan:
    turns = [(graph, min_left, min_right), (graph.flipped(), min_right, min_left)]
    for table, min_records, min_columns in turns:
        if _is_tall(table, min_records):
            return resolve_name(_DENSE)(table, min_records, min_columns)
    return resolve_name(_FUSED)(graph, min_left, min_right)


def turned_for_cap(plan: Plan, min_left: int, min_right: int, most_bytes: int) -> Plan:
    """The plan, or one that branches on its other side, where a low cap keeps the tree shallow."""
    if plan.max_left > _LOW_CAP or not plan.root.width:
        return plan
    fuel = likely_fuel(plan, most_bytes)
    if fuel < LONG_FUEL:
        return plan
    sizes = (min_left, min_right) if plan.graph.is_flipped else (min_right, min_left)
    turned = resolve_name(_DENSE)(plan.graph.flipped(), *sizes)
    turned = dataclasses.replace(turned, max_left=plan.max_right, max_right=plan.max_left)
    return turned if likely_fuel(turned, most_bytes) * CLEAR_GAIN <= fuel else plan


def prepare_itemsets(graph: Graph, min_left: int, min_right: int, required: Sides) -> Plan:
    """Right nodes that a required left node lacks are in no result, but may still extend one."""
    nobody = required[0][:0]
    graph = around(graph, (nobody, required[1]))
    if not graph.holds(required):
        graph = graph.emptied()
    excluded = np.zeros(graph.right.n_nodes, np.bool_)
    for left in graph.numbers_of(required)[0]:
        excluded |= ~np.isin(np.arange(len(excluded)), graph.left.of(left))
    return resolve_name(_DENSE)(graph, min_left, min_right, True, excluded)


def _is_tall(table: Graph, min_records: int) -> bool:
    supports = table.right.degrees
    supports = supports[supports >= min_records]
    is_long = int(supports.sum()) >= TALL_SUPPORT * max(len(supports), 1)
    return is_long and table.left.n_nodes >= TALL_RATIO * len(supports)
