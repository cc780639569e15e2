"""Results as Arrow columns, and pages of them as the values that the macros unnest."""

from collections.abc import Callable

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from duckmbe.graph.adjacency import WordArray
from duckmbe.graph.bipartite import Graph
from duckmbe.search.estimate import Estimate
from duckmbe.search.results import Members, arrange, tally
from duckmbe.search.work import Found
from duckmbe.udfs.arrow import bigints, from_numpy, lists, page
from duckmbe.udfs.edges import LabelledGraph
from duckmbe.udfs.nodes import Nodes

Columns = dict[str, pa.Array]
PageMaker = Callable[[Found], pa.Array]

_NO_BIGINTS = pa.nulls(0, pa.list_(pa.int64()))
_NO_TEXTS = pa.nulls(0, pa.list_(pa.string()))


def tally_columns(searched: Graph) -> Callable[[Found], Columns]:
    def columns_of(found: Found) -> Columns:
        return {
            name: from_numpy(column) for name, column in tally(found, searched)._asdict().items()
        }

    return columns_of


def group_columns(searched: Graph, edges: LabelledGraph) -> Callable[[Found], Columns]:
    tables = edges.tables

    def columns_of(found: Found) -> Columns:
        groups = arrange(found, searched, *tables)
        return {
            "ids": pa.uuid().wrap_array(from_numpy(groups.ids, pa.binary(16))),
            "lefts": _lists(groups.left, edges.left),
            "rights": _lists(groups.right, edges.right),
            "missing_edges": from_numpy(groups.missing_edges),
        }

    return columns_of


def tally_pages(searched: Graph) -> PageMaker:
    columns_of = tally_columns(searched)
    return lambda found: page(columns_of(found))


def result_pages(searched: Graph, edges: LabelledGraph, lists: str = "both") -> PageMaker:
    fields_of = _result_fields(searched, edges, lists)
    return lambda found: page(fields_of(found))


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
    extras = {
        "ranks": from_numpy(np.arange(1, len(surprises) + 1)),
        "surprises": from_numpy(surprises),
        "edges_inside": lists(offsets, from_numpy(edges_inside)),
        "degrees": lists(offsets, from_numpy(degrees)),
    }
    return page(_result_fields(graph, edges, "both")(found) | extras)


def _result_fields(
    searched: Graph, edges: LabelledGraph, listed: str
) -> Callable[[Found], Columns]:
    """A UDF has one return type, so each side has a field for either kind of label."""
    columns_of = group_columns(searched, edges)

    def fields_of(found: Found) -> Columns:
        columns = columns_of(found)
        for side, nodes in ("left", edges.left), ("right", edges.right):
            members = columns.pop(f"{side}s")
            columns[f"{side}_sizes"] = members.value_lengths()
            is_listed = listed in ("both", side)
            columns[f"{side}_bigints"] = members if is_listed and not nodes.is_text else _NO_BIGINTS
            columns[f"{side}_texts"] = members if is_listed and nodes.is_text else _NO_TEXTS
        return columns

    return fields_of


def estimate_page(likely: Estimate) -> pa.Array:
    counts = {"amount": likely.middle, "low": likely.low, "high": likely.high}
    return page(
        {name: bigints([min(round(count), 2**63 - 1)]) for name, count in counts.items()}
        | {"seconds": from_numpy(np.array([likely.seconds])), "exact": bigints([likely.is_exact])}
    )


def _lists(members: Members, nodes: Nodes) -> pa.Array:
    labels = nodes.texts_of(members.labels) if nodes.is_text else from_numpy(members.labels)
    return lists(members.offsets, labels)
