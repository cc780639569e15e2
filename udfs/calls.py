"""One call of a table function, from its parameters and rows to its stream of pages."""

import pyarrow as pa

from duckmbe.planner import plan_search
from duckmbe.request import Options, Request
from duckmbe.search.job import Job, Work
from duckmbe.udfs.edges import Batch, Source, build_graph
from duckmbe.udfs.pages import group_pages, tally_pages


def open_call(options: Options, columns: list[str], batches: list[Batch]) -> Job[pa.Array]:
    request = Request.parse(options)
    source = Source(columns, options["left_name"], options["right_name"])
    source.check()

    # Runs on the job's thread, so that the query can be interrupted meanwhile.
    def prepare() -> Work[pa.Array]:
        source.check_for_row_ids(batches)
        edges = build_graph(batches)
        plan, tasks = plan_search(edges.graph, request)
        if options["output"] == "tally":
            return Work(plan, tasks, False, tally_pages(plan.graph))
        return Work(plan, tasks, True, group_pages(plan.graph, edges.left, edges.right))

    return Job(prepare, request.threads)
