"""Results as Arrow columns, and pages of them as the values that the macros unnest."""

from collections.abc import Callable

import numpy as np
import pyarrow as pa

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


def group_pages(searched: Graph, edges: LabelledGraph) -> PageMaker:
    """A UDF has one return type, so each side has a field for either kind of label."""
    columns_of = group_columns(searched, edges)

    def make_page(found: Found) -> pa.Array:
        columns = columns_of(found)
        for side, nodes in ("left", edges.left), ("right", edges.right):
            members = columns.pop(f"{side}s")
            columns[f"{side}_bigints"] = _NO_BIGINTS if nodes.is_text else members
            columns[f"{side}_texts"] = members if nodes.is_text else _NO_TEXTS
        return page(columns)

    return make_page


def estimate_page(likely: Estimate) -> pa.Array:
    counts = {"bicliques": likely.middle, "low": likely.low, "high": likely.high}
    return page(
        {name: bigints([min(round(count), 2**63 - 1)]) for name, count in counts.items()}
        | {"seconds": from_numpy(np.array([likely.seconds])), "exact": bigints([likely.is_exact])}
    )


def _lists(members: Members, nodes: Nodes) -> pa.Array:
    labels = nodes.texts_of(members.labels) if nodes.is_text else from_numpy(members.labels)
    return lists(members.offsets, labels)
