"""What a worker does: search one piece, and write it."""

import hashlib
import socket
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from duckmbe.cluster.claim import Claim
from duckmbe.cluster.manifest import STAMP_KEY, piece_name
from duckmbe.cluster.search import Search
from duckmbe.errors import DuckmbeError
from duckmbe.interface.quoting import literal
from duckmbe.search.state import Plan
from duckmbe.search.walker import Walker
from duckmbe.search.work import Found, Task
from duckmbe.udfs.arrow import bigints
from duckmbe.udfs.pages import group_columns, tally_columns
from duckmbe.version import VERSION

_ROW_GROUP = 1 << 16
# So often a worker looks whether its run still holds the folder.
LOOK_SECONDS = 1.0


class Piece(NamedTuple):
    number: int
    tasks: list[Task]
    tree: str  # that the tasks were cut from
    stamp: str


class Staged(NamedTuple):
    """A piece's file, under a name that is not yet its own, and its entry for the manifest."""

    number: int
    name: str
    entry: dict[str, float]


def tree_of(plan: Plan) -> str:
    """Differs wherever a task might name other branches. A kernel's name digests its source."""
    graph = plan.graph
    named = [VERSION, plan.advance.__qualname__, plan.root.width, graph.is_flipped]
    digest = hashlib.sha256(repr(named).encode())
    for origin in graph.left_origin, graph.right_origin:
        digest.update(origin.astype("<i4").tobytes())
    return digest.hexdigest()


def write_piece(search: Search, claim: Claim, piece: Piece, count_only: bool) -> Staged:
    if search.version != VERSION or tree_of(search.plan) != piece.tree:
        own = VERSION if search.version != VERSION else "of another build"
        raise DuckmbeError(
            f"a worker has duckmbe {own}, and the client {search.version}."
            " Install the same release everywhere."
        )
    _look_for(claim)
    plan, n_results = search.plan, 0
    began = looked = time.perf_counter()
    walker = Walker(plan, not count_only, search.request.most_bytes)
    columns_of = (
        tally_columns(plan.graph) if count_only else group_columns(plan.graph, search.edges)
    )

    def batches() -> Iterator[pa.RecordBatch]:
        nonlocal n_results, looked
        for task in piece.tasks:
            walker.start(task)
            while walker.is_busy:
                found = walker.advance()
                n_results += len(found.sizes)
                if len(found.sizes):
                    yield pa.record_batch(columns_of(found))
                if time.perf_counter() > looked + LOOK_SECONDS:
                    claim.check()
                    looked = time.perf_counter()

    with claim.folder.staging(piece_name(piece.number, count_only)) as path:
        if count_only:
            write_counts(batches(), path, stamp=piece.stamp)
        else:
            schema = pa.record_batch(columns_of(Found.nothing())).schema
            _copy(schema, batches(), _groups_query(search), path, piece.stamp)
        n_bytes = path.stat().st_size
    try:
        claim.check()
    except DuckmbeError:  # nobody is left to take the file, or to clear it away
        claim.folder.remove([path.name])
        raise
    seconds = round(time.perf_counter() - began, 6)
    return Staged(
        piece.number, path.name, {"results": n_results, "seconds": seconds, "bytes": n_bytes}
    )


def _look_for(claim: Claim) -> None:
    if not claim.folder.has(claim.name):
        time.sleep(LOOK_SECONDS)  # a network's disk may lag
        if not claim.folder.has(claim.name):
            raise DuckmbeError(
                f"a worker on {socket.gethostname()} does not see the client's {claim.folder.url}."
                " Name a folder that the client and all workers share, or a store's URL."
            )


def write_counts(
    tallies: Iterable[pa.RecordBatch], path: Path, name: str = "counts", stamp: str | None = None
) -> None:
    totals: Counter[tuple[int, int]] = Counter()
    for batch in tallies:
        for left, right, count in zip(*(column.to_pylist() for column in batch), strict=True):
            totals[left, right] += count
    rows = sorted((*sizes, count) for sizes, count in totals.items())
    columns = [bigints([row[place] for row in rows]) for place in range(3)]
    table = pa.Table.from_arrays(columns, ["left_size", "right_size", name])
    pq.write_table(table.replace_schema_metadata(stamp and {STAMP_KEY: stamp}), path)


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


def _copy(
    schema: pa.Schema, batches: Iterator[pa.RecordBatch], query: str, path: Path, stamp: str
) -> None:
    failures: list[Exception] = []

    def watched() -> Iterator[pa.RecordBatch]:
        try:
            yield from batches
        except Exception as failure:  # DuckDB would pass on only its traceback, as text
            failures.append(failure)

    with duckdb.connect(config={"threads": 1}) as connection:
        connection.execute("SET enable_progress_bar = false")
        connection.register("found", pa.RecordBatchReader.from_batches(schema, watched()))
        options = f"FORMAT parquet, ROW_GROUP_SIZE {_ROW_GROUP}, USE_TMP_FILE false"
        options += f", KV_METADATA {{{STAMP_KEY}: {literal(stamp)}}}"
        connection.execute(f"COPY ({query}) TO {literal(str(path))} ({options})")
    if failures:
        raise failures[0]
