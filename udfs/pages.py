"""Results as Arrow columns, and pages of them as the values that the macros unnest."""

from collections.abc import Callable

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from duckmbe.graph.adjacency import WordArray
from duckmbe.graph.bipartite import Graph
from duckmbe.search.counts import Tally, tally
from duckmbe.search.estimate import Estimate
from duckmbe.search.results import Groups, arrange
from duckmbe.search.work import Found
from duckmbe.udfs.arrow import bigints, from_numpy, lists, page
from duckmbe.udfs.edges import LabelledGraph

Columns = dict[str, pa.Array]
PageMaker = Callable[[Found], pa.Array]


def tally_columns(searched: Graph) -> Callable[[Found], Columns]:
    return lambda found: _columns_of(tally(found, searched))


def _columns_of(counted: Tally) -> Columns:
    return {name: from_numpy(column) for name, column in counted._asdict().items()}


def group_columns(searched: Graph, edges: LabelledGraph) -> Callable[[Found], Columns]:
    """With the members as integers or text, for a reader that knows no other way."""
    tables = edges.tables

    def columns_of(found: Found) -> Columns:
        groups = arrange(found, searched, *tables)
        return {
            "ids": _ids(groups),
            "lefts": edges.left.labelled(groups.left),
            "rights": edges.right.labelled(groups.right),
            "missing_edges": from_numpy(groups.missing_edges),
        }

    return columns_of


def tally_page(counted: Tally) -> pa.Array:
    return page(_columns_of(counted))


def result_pages(searched: Graph, edges: LabelledGraph, lists: str = "both") -> PageMaker:
    fields_of = result_fields(searched, edges, lists)
    return lambda found: page(fields_of(found))


def size_pages(searched: Graph) -> PageMaker:
    """Bicliques without ids or members."""
    sizes = ["left_sizes", "right_sizes"][:: -1 if searched.is_flipped else 1]
    names = [*sizes, "missing_edges"]

    def make_page(found: Found) -> pa.Array:
        columns = np.ascontiguousarray(found.sizes.T, np.int64)
        return page(dict(zip(names, map(from_numpy, columns), strict=True)))

    return make_page


def group_page(
    found: Found,
    graph: Graph,
    edges: LabelledGraph,
    surprises: NDArray[np.float64],
    edges_inside: WordArray,
    degrees: WordArray,
) -> pa.Array:
    """All groups, best first.

    The last two run beside the members as the rows list them: each group's left nodes in the
    order of their labels, then its right nodes.
    """
    offsets = np.append(0, np.cumsum(found.sizes[:, :2].sum(axis=1))).astype(np.int32)
    details = detailed(
        rank=from_numpy(np.arange(1, len(surprises) + 1)),
        surprise=from_numpy(surprises),
        edges_inside=lists(offsets, from_numpy(edges_inside)),
        degrees=lists(offsets, from_numpy(degrees)),
    )
    return page(result_fields(graph, edges)(found) | details)


def result_fields(
    searched: Graph, edges: LabelledGraph, listed: str = "both"
) -> Callable[[Found], Columns]:
    tables = edges.tables

    def fields_of(found: Found) -> Columns:
        groups = arrange(found, searched, *tables, listed)
        fields = {"ids": _ids(groups), "missing_edges": from_numpy(groups.missing_edges)}
        for side, nodes, members in (
            ("left", edges.left, groups.left),
            ("right", edges.right, groups.right),
        ):
            fields[f"{side}_sizes"] = from_numpy(members.sizes.astype(np.int64))
            if members.labels is not None:
                fields |= {f"{side}_{name}": field for name, field in nodes.fields(members).items()}
        return fields

    return fields_of


def detailed(**given: pa.Array) -> Columns:
    """The field for what only some functions say of a result."""
    return {"details": pa.StructArray.from_arrays(list(given.values()), list(given))}


def estimate_page(likely: Estimate) -> pa.Array:
    counts = {"amount": likely.middle, "low": likely.low, "high": likely.high}
    return page(
        {name: bigints([min(round(count), 2**63 - 1)]) for name, count in counts.items()}
        | {"seconds": from_numpy(np.array([likely.seconds])), "exact": bigints([likely.is_exact])}
    )


def _ids(groups: Groups) -> pa.Array:
    return pa.uuid().wrap_array(from_numpy(groups.ids, pa.binary(16)))
