"""What a worker does: search one piece, and write it."""

import time
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from duckmbe.cluster.folder import Folder
from duckmbe.cluster.search import Search
from duckmbe.errors import DuckmbeError
from duckmbe.interface.quoting import literal
from duckmbe.search.walker import Walker
from duckmbe.search.work import Found, Task
from duckmbe.udfs.arrow import bigints
from duckmbe.udfs.pages import group_columns, tally_columns
from duckmbe.version import VERSION

_ROW_GROUP = 1 << 16


def piece_name(number: int, count_only: bool) -> str:
    return f"piece-{number:05}.{'tally' if count_only else 'parquet'}"


def write_piece(
    search: Search, folder: Folder, number: int, tasks: list[Task], count_only: bool
) -> dict[str, float]:
    """The piece's entry for the manifest. A second run replaces the file with the same rows."""
    if search.version != VERSION:
        raise DuckmbeError(
            f"a worker has duckmbe {VERSION} and the client {search.version}."
            " Install the same release everywhere."
        )
    plan, n_results = search.plan, 0
    began = time.perf_counter()
    walker = Walker(plan, not count_only, search.request.most_bytes)
    columns_of = (
        tally_columns(plan.graph) if count_only else group_columns(plan.graph, search.edges)
    )

    def batches() -> Iterator[pa.RecordBatch]:
        nonlocal n_results
        for task in tasks:
            walker.start(task)
            while walker.is_busy:
                found = walker.advance()
                n_results += len(found.sizes)
                if len(found.sizes):
                    yield pa.record_batch(columns_of(found))

    with folder.writing(piece_name(number, count_only)) as path:
        if count_only:
            write_counts(batches(), path)
        else:
            schema = pa.record_batch(columns_of(Found.nothing())).schema
            _copy(pa.RecordBatchReader.from_batches(schema, batches()), _groups_query(search), path)
    return {"results": n_results, "seconds": round(time.perf_counter() - began, 6)}


def write_counts(tallies: Iterable[pa.RecordBatch], path: Path, name: str = "counts") -> None:
    totals: Counter[tuple[int, int]] = Counter()
    for batch in tallies:
        for left, right, count in zip(*(column.to_pylist() for column in batch), strict=True):
            totals[left, right] += count
    rows = sorted((*sizes, count) for sizes, count in totals.items())
    columns = [bigints([row[place] for row in rows]) for place in range(3)]
    pq.write_table(pa.Table.from_arrays(columns, ["left_size", "right_size", name]), path)


def _groups_query(search: Search) -> str:
    is_biplex = search.request.k is not None
    return f"""
        SELECT
            ids AS {"biplex_id" if is_biplex else "biclique_id"},
            lefts::{search.types[0]}[] AS left_nodes,
            rights::{search.types[1]}[] AS right_nodes,
            len(lefts) AS left_size,
            len(rights) AS right_size,
            left_size * right_size - missing_edges AS edge_count
            {", missing_edges" if is_biplex else ""}
        FROM found"""


def _copy(found: pa.RecordBatchReader, query: str, path: Path) -> None:
    with duckdb.connect(config={"threads": 1}) as connection:
        connection.execute("SET enable_progress_bar = false").register("found", found)
        options = f"FORMAT parquet, ROW_GROUP_SIZE {_ROW_GROUP}, USE_TMP_FILE false"
        connection.execute(f"COPY ({query}) TO {literal(str(path))} ({options})")
