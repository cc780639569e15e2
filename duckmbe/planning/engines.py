"""Choose the engine that 'auto' runs, by the shape of the graph."""

import dataclasses
from pkgutil import resolve_name

import numpy as np

from duckmbe.graph.bipartite import Graph, Sides
from duckmbe.graph.required import around
from duckmbe.search.sampling import feared_fuel, likely_fuel
from duckmbe.search.state import Plan

# Each is imported, and so compiled, only when first chosen.
_FUSED = "duckmbe.kernels.fused.plan:prepare"
_DENSE = "duckmbe.kernels.dense.plan:prepare"

# In a tall graph, a column has this many records on average, and records far outnumber columns.
_TALL_SUPPORT = 256
_TALL_RATIO = 4
_FEW_COLUMNS = 4096
_SHORT_RECORD = 256
# The fused engine is about twice as quick where results have fewer records than this.
_MANY_RECORDS = 16
# It is slow where they have this many, unless few cells are filled or a word holds all records.
_WIDE_RECORDS = 24
_WORD_BITS = 64
_FULL_SHARE = 0.1
# The other side is sampled only for a long search, and samples are too rough for a close call.
LONG_FUEL = 5e6
_FEW_EDGES = 50_000  # beyond these, sampling takes longer, and so must the search
CLEAR_GAIN = 3
_WORTH_MORE_SAMPLES = 1e8
_LOW_CAP = 16
_HIGH_MINIMUM = 8
_HIGH_SHARE = 0.25  # of a side
_DENSE_SHARE = 0.02  # of all possible edges


def prepare(graph: Graph, min_left: int, min_right: int) -> Plan:
    turns = [(graph, min_left, min_right), (graph.flipped(), min_right, min_left)]
    for table, min_records, min_columns in turns:
        if suits_dense(table, min_records):
            return resolve_name(_DENSE)(table, min_records, min_columns)
    table, min_records, min_columns = turns[min_right > min_left]
    if min_records >= _WIDE_RECORDS and _is_long_and_full(table, min_records):
        return resolve_name(_DENSE)(table, min_records, min_columns)
    return resolve_name(_FUSED)(graph, min_left, min_right)


def best_turn(plan: Plan, min_left: int, min_right: int, most_bytes: int) -> Plan:
    """The plan, or one that branches on its other side.

    The tree is shallow when the side that is branched on has a low cap, or the other side a high
    minimum.
    """
    sizes = (min_left, min_right) if plan.graph.is_flipped else (min_right, min_left)
    if not _may_gain_by_turning(plan, *sizes):
        return plan
    fuel = feared_fuel(plan, most_bytes)
    if fuel < LONG_FUEL * max(plan.graph.n_edges / _FEW_EDGES, 1):
        return plan
    turned = resolve_name(_DENSE)(plan.graph.flipped(), *sizes)
    turned = dataclasses.replace(turned, max_left=plan.max_right, max_right=plan.max_left)
    fuels = fuel, feared_fuel(turned, most_bytes)
    if min(fuels) >= _WORTH_MORE_SAMPLES:
        fuels = likely_fuel(plan, most_bytes), likely_fuel(turned, most_bytes)
    return turned if fuels[1] * CLEAR_GAIN <= fuels[0] else plan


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


def suits_dense(table: Graph, min_records: int) -> bool:
    """Whether the graph is tall, and its results will mostly have many records."""
    supports, n_records = table.right.degrees, table.left.n_nodes
    supports = supports[supports >= min_records].astype(np.int64)
    long = np.sort(supports[supports >= _TALL_SUPPORT])[::-1]
    if not 0 < _TALL_RATIO * len(long) <= n_records:
        return False
    n_entries = int(supports.sum())
    if (
        len(supports) > _FEW_COLUMNS
        and table.flipped().two_hop_cost() > _SHORT_RECORD * table.n_edges
    ):
        return False  # a record is read once for each of its columns
    if n_entries >= _TALL_SUPPORT * len(supports):
        typical = int(np.square(supports).sum()) // n_entries  # the support of an edge's column
        return min_records >= _MANY_RECORDS or _meet_often(typical, n_records)
    # There is a tail of rare columns, as in a sparse graph. Its hubs must not pass for a table.
    middle = int(np.searchsorted(np.cumsum(long), n_entries // 2))
    return middle < len(long) and _meet_often(int(long[middle]), n_records)


def _meet_often(support: int, n_records: int) -> bool:
    """Whether three columns of that support would share plenty of records by chance."""
    return support**3 >= 2 * _MANY_RECORDS * n_records**2


def _is_long_and_full(table: Graph, min_records: int) -> bool:
    """Judged by the columns that have enough records."""
    supports, n_records = table.right.degrees, table.left.n_nodes
    supports = supports[supports >= min_records]
    is_full = int(supports.sum()) >= _FULL_SHARE * len(supports) * n_records > 0
    return is_full and n_records >= _WORD_BITS


def _may_gain_by_turning(plan: Plan, min_branched: int, min_other: int) -> bool:
    n_others, n_branched = plan.graph.left.n_nodes, plan.graph.right.n_nodes
    is_dense = plan.graph.n_edges >= _DENSE_SHARE * n_others * n_branched
    share, other_share = min_branched / max(n_branched, 1), min_other / max(n_others, 1)
    is_higher = min_branched >= 2 * min_other or share > max(other_share, _HIGH_SHARE)
    is_lopsided = min_branched >= _HIGH_MINIMUM and is_higher
    return plan.root.width > 0 and (plan.max_left <= _LOW_CAP or (is_dense and is_lopsided))
