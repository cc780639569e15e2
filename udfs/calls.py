"""One call of a table function, from its parameters and rows to its stream of pages."""

import pyarrow as pa

from duckmbe.graph.adjacency import identity
from duckmbe.planner import plan_search
from duckmbe.request import Options, Request
from duckmbe.search.job import Job, Prepared
from duckmbe.udfs.edges import Batch, Source, build_graph
from duckmbe.udfs.pages import group_pages, tally_pages


def open_call(options: Options, columns: list[str], batches: list[Batch]) -> Job[pa.Array]:
    request = Request.parse(options)
    source = Source(columns, options["left_name"], options["right_name"])
    source.check()

    # Runs on the job's thread, so that the query can be interrupted meanwhile.
    def prepare() -> Prepared[pa.Array]:
        source.check_for_row_ids(batches)
        edges = build_graph(batches)
        with_members = options["output"] != "tally"
        work = plan_search(edges.graph, request, (identity(0), identity(0)), with_members)
        if with_members:
            return work, group_pages(work.graph, edges.left, edges.right)
        return work, tally_pages(work.graph)

    return Job(prepare)
