"""Prepare a lockstep search."""

import dataclasses
from typing import Any

import numpy as np
from numpy.typing import NDArray

from duckmbe.graph.adjacency import identity, positions
from duckmbe.graph.bipartite import Graph, Sides
from duckmbe.graph.pieces import Piece
from duckmbe.kernels.lockstep.events import Events, around, in_order, pruned
from duckmbe.kernels.lockstep.layout import Node, Search
from duckmbe.kernels.lockstep.walk import advance
from duckmbe.search.state import Plan
from duckmbe.search.tracker import Waiting
from duckmbe.search.work import Found


def prepare(
    rows: Piece, span: np.uint64 | np.float64, min_left: int, min_right: int, required: Sides
) -> Waiting[tuple[Plan, Events]]:
    """The kernel reports events in place of right nodes; `with_items` turns them back."""
    events = in_order(rows, int(rows.lefts.max(initial=-1)) + 1, span)
    yield
    events = yield from pruned(around(events, required), min_left, min_right)
    events, graph = _renumbered(events, required)
    lefts, items = graph.numbers_of(required)
    is_required = np.zeros(events.n_lefts, np.int32)
    is_required[lefts] = 1

    # A window is widest if it ends later than the one before.
    is_root = np.diff(events.last, prepend=-1) > 0
    is_root &= events.last - identity(len(events)) >= min_left - 1
    is_root &= (events.items == 0 if len(items) else True) & graph.holds(required)
    starts = np.flatnonzero(is_root).astype(np.int32)
    windows = np.column_stack([starts, np.zeros_like(starts)])
    root = Node(
        width=len(starts), events=identity(len(events)), n_events=len(events), windows=windows
    )

    def new_run() -> Search:
        return Search(
            min_left=min_left,
            min_right=min_right,
            n_required_lefts=len(lefts),
            n_required_items=len(items),
            is_required=is_required,
            lefts=events.lefts,
            items=events.items,
            first=events.first,
            last=events.last,
            own_start=events.by_left.start,
            own=events.by_left.neighbours,
            chosen=np.empty(events.n_lefts, np.int32),
            stamps=np.zeros(events.n_lefts, np.int64),
            counts=np.zeros(events.n_lefts, np.int32),
            covering=np.empty(3 * graph.right.n_nodes, np.int32),
            cover_ends=np.empty(graph.right.n_nodes, np.int32),
        )

    costs = np.square(events.last[starts] - starts + 1.0)
    return Plan(graph, advance, new_run, root, costs), events


def with_items(found: Found, events: Events, graph: Graph) -> tuple[Found, NDArray[Any]]:
    """The results with their right nodes, and those nodes' first times in the order of labels."""
    lengths = found.sizes[:, :2].ravel()
    is_event = np.repeat(np.arange(len(lengths)) % 2 == 1, lengths)
    members, reported = found.members.copy(), found.members[is_event]
    members[is_event] = items = events.items.take(reported)
    results = np.repeat(identity(len(found.sizes)), found.sizes[:, 1])
    order = np.lexsort((graph.right_origin.take(items), results))
    return Found(found.sizes, members), events.ticks.take(reported.take(order))


def _renumbered(events: Events, required: Sides) -> tuple[Events, Graph]:
    """Required items come first, then the rare ones, which leave the fewest left nodes."""
    lefts = np.flatnonzero(np.bincount(events.lefts)).astype(np.int32)
    counts = np.bincount(events.items)
    items = np.flatnonzero(counts).astype(np.int32)
    items = items.take(np.lexsort((counts[items], ~np.isin(items, required[1]))))
    rows = Piece(
        positions(lefts, events.n_lefts).take(events.lefts),
        positions(items, len(counts)).take(events.items),
        events.ticks,
    )
    graph = Graph.from_edges(rows.lefts, rows.rights, len(lefts), len(items))
    graph = dataclasses.replace(graph, left_origin=lefts, right_origin=items)
    return in_order(rows, len(lefts), events.span), graph
