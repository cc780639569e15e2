"""The UDFs that the macros in sql/ call.

They are module-level functions because a UDF outlives the connection that registered it, and
DuckDB would crash on a callable that had been collected.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pyarrow as pa

from duckmbe.errors import DuckmbeError
from duckmbe.search.tracker import Tracker
from duckmbe.udfs import owners, runs
from duckmbe.udfs.arrow import bigints, text
from duckmbe.udfs.streams import FAILED, FINISHED, Stream

Vector: TypeAlias = pa.ChunkedArray

_DROPPED = (
    "this search was dropped, as too many unregistered cursors had one open."
    " Call duckmbe.register on the cursor and run the query again."
)
# DuckDB runs a correlated call for all outer rows at once, which mixes their edges.
_CORRELATED = (
    "a call cannot depend on the rows of an outer query."
    " Write one call for each case and combine them with UNION ALL."
)
_REFUSED = 0  # in place of the handle of such a call


class Udf(NamedTuple):
    name: str
    function: Callable[..., pa.Array]
    parameters: list[Any] | None  # None takes any types
    returns: Any


def _keep_edges(
    owner: Vector,
    query: Vector,
    left_bigints: Vector,
    left_texts: Vector,
    left_keys: Vector,
    right_bigints: Vector,
    right_texts: Vector,
    right_keys: Vector,
) -> pa.Array:
    """Hold a batch of rows. Its handle stands in the first row, and NULL in the others."""
    # Imported here and below so that connecting does not wait for Numba.
    from duckmbe.udfs.edges import Batch, column_of

    batch = Batch(
        column_of(left_bigints, left_texts, left_keys),
        column_of(right_bigints, right_texts, right_keys),
    )
    handles = np.full(len(owner), owners.hold(owner[0].as_py(), query[0].as_py(), batch), np.int64)
    only_first = pa.py_buffer(b"\1" + bytes(len(owner) // 8))
    return pa.Array.from_buffers(pa.int64(), len(owner), [only_first, pa.py_buffer(handles)])


def _open(
    owner: Vector, query: Vector, batches: Vector, n_rows: Vector, columns: Vector, options: Vector
) -> pa.Array:
    """Start a search on the held batches."""
    if len(owner) != 1:
        return bigints([_REFUSED] * len(owner))
    connection, handles, expected_rows = _only(owner), _only(batches) or [], _only(n_rows)
    names, named = _only(columns), _only(options)

    held = [owners.take(handle) for handle in handles]

    def steps(tracker: Tracker) -> Iterator[pa.Array | None]:
        from duckmbe.udfs.calls import answer

        if any(batch is None for batch in held):
            raise DuckmbeError(_DROPPED)
        if sum(len(batch.left.values) for batch in held) != expected_rows:
            raise DuckmbeError(_CORRELATED)
        yield from answer(named, names, held, tracker)
        runs.record(connection, named["function"], tracker)

    stream = Stream(steps, with_progress=named["progress"] != "false")
    return bigints([owners.hold(connection, _only(query), stream)])


def _wait(handle: Vector) -> pa.Array:
    if _is_refused(handle):
        return bigints([FAILED] * len(handle))
    return bigints([_look_up(_only(handle)).wait()])


def _take(handle: Vector, tickets: Vector) -> pa.Array:
    """The ticket's page, or NULL if it stands for none."""
    if _is_refused(handle):
        return pa.nulls(len(handle))
    ticket = _only(tickets)
    if ticket == FINISHED:
        owners.take(_only(handle))
    return _look_up(_only(handle)).take(ticket) if ticket > 0 else pa.nulls(1)


def _failure(handle: Vector) -> pa.Array:
    if _is_refused(handle):
        return pa.concat_arrays([text(f"duckmbe: {_CORRELATED}")] * len(handle))
    stream = _look_up(_only(handle))
    owners.take(_only(handle))
    return text(stream.failure)


def _read_files(path: Vector, files: Vector, options: Vector) -> pa.Array:
    from duckmbe.udfs.files import read_files

    return read_files(_only(path), _only(files), _only(options))


def _finished_runs(owner: Vector) -> pa.Array:
    return runs.of_owners(owner.to_pylist())


def _is_refused(handle: Vector) -> bool:
    return len(handle) != 1 or handle[0].as_py() == _REFUSED


def _look_up(handle: int) -> Any:
    if (thing := owners.look_up(handle)) is None:
        raise DuckmbeError(_DROPPED)
    return thing


def _only(vector: Vector) -> Any:
    if len(vector) != 1:
        raise DuckmbeError(_CORRELATED)
    return vector[0].as_py()


_END = ["BIGINT", "VARCHAR", "BLOB"]
_GROUPS = """STRUCT(
    ids UUID[], missing_edges BIGINT[], left_bigints BIGINT[][], left_texts VARCHAR[][],
    right_bigints BIGINT[][], right_texts VARCHAR[][])"""
_TALLY = "STRUCT(left_sizes BIGINT[], right_sizes BIGINT[], counts BIGINT[])"
_ESTIMATE = (
    "STRUCT(bicliques BIGINT[], low BIGINT[], high BIGINT[], seconds DOUBLE[], exact BIGINT[])"
)
_EDGES = "STRUCT(lefts VARCHAR[], rights VARCHAR[], failure VARCHAR)"
_RUNS = """STRUCT(
    run BIGINT, "function" VARCHAR, algorithm VARCHAR, device VARCHAR, device_reason VARCHAR,
    threads BIGINT, seconds DOUBLE, results BIGINT, nodes_visited BIGINT)[]"""

UDFS = [
    Udf("duckmbe_keep_edges", _keep_edges, ["BIGINT", "BIGINT", *_END, *_END], "BIGINT"),
    Udf("duckmbe_open", _open, None, "BIGINT"),
    Udf("duckmbe_wait", _wait, ["BIGINT"], "BIGINT"),
    Udf("duckmbe_failure", _failure, ["BIGINT"], "VARCHAR"),
    Udf("duckmbe_groups", _take, ["BIGINT", "BIGINT"], _GROUPS),
    Udf("duckmbe_tally", _take, ["BIGINT", "BIGINT"], _TALLY),
    Udf("duckmbe_estimate", _take, ["BIGINT", "BIGINT"], _ESTIMATE),
    Udf("duckmbe_read_files", _read_files, None, _EDGES),
    Udf("duckmbe_finished_runs", _finished_runs, ["BIGINT"], _RUNS),
]
