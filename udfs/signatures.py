"""The UDFs that the macros in sql/ call.

They are module-level functions because a UDF outlives the connection that registered it, and
DuckDB would crash on a callable that had been collected.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeAlias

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


def _open(owner: Vector, query: Vector, rows: Vector, columns: Vector, options: Vector) -> pa.Array:
    """Start a call on a list of rows."""
    if len(owner) != 1:
        return bigints([_REFUSED] * len(owner))
    connection, names, named = _only(owner), _only(columns), _only(options)
    ends = rows.chunk(0).flatten().flatten()

    def steps(tracker: Tracker) -> Iterator[pa.Array | None]:
        # Imported here so that connecting does not wait for Numba.
        from duckmbe.udfs.calls import answer

        yield from answer(named, names, ends, tracker)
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
        owners.release(_only(handle))
    return _look_up(_only(handle)).take(ticket) if ticket > 0 else pa.nulls(1)


def _failure(handle: Vector) -> pa.Array:
    if _is_refused(handle):
        return pa.concat_arrays([text(f"duckmbe: {_CORRELATED}")] * len(handle))
    stream = _look_up(_only(handle))
    owners.release(_only(handle))
    return text(stream.failure)


def _read_files(path: Vector, files: Vector, options: Vector) -> pa.Array:
    from duckmbe.udfs.file_edges import read_files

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
    Udf("duckmbe_open", _open, None, "BIGINT"),
    Udf("duckmbe_wait", _wait, ["BIGINT"], "BIGINT"),
    Udf("duckmbe_failure", _failure, ["BIGINT"], "VARCHAR"),
    Udf("duckmbe_groups", _take, ["BIGINT", "BIGINT"], _GROUPS),
    Udf("duckmbe_tally", _take, ["BIGINT", "BIGINT"], _TALLY),
    Udf("duckmbe_estimate", _take, ["BIGINT", "BIGINT"], _ESTIMATE),
    Udf("duckmbe_read_files", _read_files, None, _EDGES),
    Udf("duckmbe_finished_runs", _finished_runs, ["BIGINT"], _RUNS),
]
