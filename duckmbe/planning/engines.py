"""Choose the engine that 'auto' runs, by the shape of the graph."""

from pkgutil import resolve_name

import numpy as np

from duckmbe.graph.bipartite import Graph, Sides
from duckmbe.graph.required import around
from duckmbe.search.state import Plan

# Each is imported, and so compiled, only when first chosen.
_FUSED = "duckmbe.kernels.fused.plan:prepare"
_DENSE = "duckmbe.kernels.dense.plan:prepare"

# In a tall graph, a column has this many records on average, and records far outnumber columns.
TALL_SUPPORT = 256
TALL_RATIO = 4


def prepare(graph: Graph, min_left: int, min_right: int) -> Plan:
    turns = [(graph, min_left, min_right), (graph.flipped(), min_right, min_left)]
    for table, min_records, min_columns in turns:
        if _is_tall(table, min_records):
            return resolve_name(_DENSE)(table, min_records, min_columns)
    return resolve_name(_FUSED)(graph, min_left, min_right)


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
