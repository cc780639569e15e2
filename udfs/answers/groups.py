"""The most surprising groups, as one page."""

import numpy as np
import pyarrow as pa

from duckmbe.groups.field import Demands
from duckmbe.groups.judge import Group
from duckmbe.groups.search import find_groups
from duckmbe.search.tracker import in_background
from duckmbe.search.work import Found
from duckmbe.udfs.calls import Call, Pages
from duckmbe.udfs.pages import group_page


def answer(call: Call) -> Pages:
    request = call.request
    demands = Demands(request.min_left, request.min_right, request.min_density)
    found = yield from find_groups(
        call.graph, demands, call.required, request.threads, call.tracker
    )
    if groups := found[: request.n]:
        yield (yield from in_background(_page, groups, call))


def _page(groups: list[Group], call: Call) -> pa.Array:
    sizes = [(len(group.lefts), len(group.rights), group.n_holes) for group in groups]
    members = [side for group in groups for side in (group.lefts, group.rights)]
    degrees = call.graph.left.degrees, call.graph.right.degrees
    return group_page(
        Found(np.array(sizes, np.int32), np.concatenate(members)),
        call.graph,
        call.edges,
        np.array([group.surprise for group in groups]),
        np.concatenate([group.inside for group in groups], dtype=np.int64),
        np.concatenate([degrees[i % 2][side] for i, side in enumerate(members)], dtype=np.int64),
    )
