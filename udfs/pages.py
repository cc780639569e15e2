"""Pages of results as the Arrow values that the macros unnest."""

from collections.abc import Callable

import numpy as np
import pyarrow as pa

from duckmbe.graph.bipartite import Graph
from duckmbe.search.estimate import Estimate
from duckmbe.search.pages import Members, arrange, tally
from duckmbe.search.work import Found
from duckmbe.udfs.arrow import bigints, from_numpy, lists, page
from duckmbe.udfs.edges import LabelledGraph
from duckmbe.udfs.nodes import Nodes

PageMaker = Callable[[Found], pa.Array]

_NO_BIGINTS = pa.nulls(0, pa.list_(pa.int64()))
_NO_TEXTS = pa.nulls(0, pa.list_(pa.string()))


def tally_pages(searched: Graph) -> PageMaker:
    def make_page(found: Found) -> pa.Array:
        counted = tally(found, searched)._asdict()
        return page({name: from_numpy(column) for name, column in counted.items()})

    return make_page


def group_pages(searched: Graph, edges: LabelledGraph) -> PageMaker:
    tables = edges.tables

    def make_page(found: Found) -> pa.Array:
        groups = arrange(found, searched, *tables)
        return page(
            {
                "ids": pa.uuid().wrap_array(from_numpy(groups.ids, pa.binary(16))),
                **_side("left", groups.left, edges.left),
                **_side("right", groups.right, edges.right),
                "missing_edges": from_numpy(groups.missing_edges),
            }
        )

    return make_page


def estimate_page(likely: Estimate) -> pa.Array:
    counts = {"bicliques": likely.middle, "low": likely.low, "high": likely.high}
    return page(
        {name: bigints([min(round(count), 2**63 - 1)]) for name, count in counts.items()}
        | {"seconds": from_numpy(np.array([likely.seconds])), "exact": bigints([likely.is_exact])}
    )


def _side(name: str, members: Members, nodes: Nodes) -> dict[str, pa.Array]:
    labels = from_numpy(members.labels)
    if nodes.is_text:
        integers, texts = _NO_BIGINTS, lists(members.offsets, nodes.labels.take(labels))
    else:
        integers, texts = lists(members.offsets, labels), _NO_TEXTS
    return {f"{name}_bigints": integers, f"{name}_texts": texts}
