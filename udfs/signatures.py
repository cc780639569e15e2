"""The UDFs that the macros in sql/ call."""

from collections.abc import Iterator
from typing import Any

import pyarrow as pa

from duckmbe.errors import DuckmbeError
from duckmbe.search.tracker import Tracker
from duckmbe.udfs import owners, runs
from duckmbe.udfs.arrow import bigints, text
from duckmbe.udfs.declaring import CORRELATED, Udf, Vector, only
from duckmbe.udfs.streams import FAILED, FINISHED, Stream

_DROPPED = (
    "this search was dropped, as too many unregistered cursors had one open."
    " Call duckmbe.register on the cursor and run the query again."
)
_REFUSED = 0  # in place of the handle of such a call


def _open(owner: Vector, query: Vector, rows: Vector, columns: Vector, options: Vector) -> pa.Array:
    """Start a call on a list of rows."""
    if len(owner) != 1:
        return bigints([_REFUSED] * len(owner))
    connection, names, named = only(owner), only(columns), only(options)
    ends = rows.chunk(0).flatten().flatten()

    def steps(tracker: Tracker) -> Iterator[pa.Array | None]:
        # Imported here so that connecting does not wait for Numba.
        from duckmbe.udfs.calls import answer

        yield from answer(named, names, ends, tracker)
        runs.record(connection, named["function"], tracker)

    stream = Stream(steps, with_progress=named["progress"] != "false")
    return bigints([owners.hold(connection, only(query), stream)])


def _wait(handle: Vector) -> pa.Array:
    if _is_refused(handle):
        return bigints([FAILED] * len(handle))
    return bigints([_look_up(only(handle)).wait()])


def _take(handle: Vector, tickets: Vector) -> pa.Array:
    """The ticket's page, or NULL if it stands for none."""
    if _is_refused(handle):
        return pa.nulls(len(handle))
    ticket = only(tickets)
    if ticket == FINISHED:
        owners.release(only(handle))
    return _look_up(only(handle)).take(ticket) if ticket > 0 else pa.nulls(1)


def _failure(handle: Vector) -> pa.Array:
    if _is_refused(handle):
        return pa.concat_arrays([text(f"duckmbe: {CORRELATED}")] * len(handle))
    stream = _look_up(only(handle))
    owners.release(only(handle))
    return text(stream.failure)


def _finished_runs(owner: Vector) -> pa.Array:
    return runs.of_owners(owner.to_pylist())


def _is_refused(handle: Vector) -> bool:
    return len(handle) != 1 or handle[0].as_py() == _REFUSED


def _look_up(handle: int) -> Any:
    if (thing := owners.look_up(handle)) is None:
        raise DuckmbeError(_DROPPED)
    return thing


_MEMBERS = """ids UUID[], left_sizes BIGINT[], right_sizes BIGINT[], missing_edges BIGINT[],
    left_bigints BIGINT[][], left_texts VARCHAR[][],
    right_bigints BIGINT[][], right_texts VARCHAR[][]"""
_GROUPS = f"""STRUCT({_MEMBERS},
    ranks BIGINT[], surprises DOUBLE[], edges_inside BIGINT[][], degrees BIGINT[][])"""
_TALLY = "STRUCT(left_sizes BIGINT[], right_sizes BIGINT[], counts BIGINT[])"
_ESTIMATE = "STRUCT(amount BIGINT[], low BIGINT[], high BIGINT[], seconds DOUBLE[], exact BIGINT[])"
_RUNS = """STRUCT(
    run BIGINT, "function" VARCHAR, algorithm VARCHAR, device VARCHAR, device_reason VARCHAR,
    threads BIGINT, seconds DOUBLE, results BIGINT, nodes_visited BIGINT)[]"""

UDFS = [
    Udf("duckmbe_open", _open, None, "BIGINT"),
    Udf("duckmbe_wait", _wait, ["BIGINT"], "BIGINT"),
    Udf("duckmbe_failure", _failure, ["BIGINT"], "VARCHAR"),
    Udf("duckmbe_results", _take, ["BIGINT", "BIGINT"], f"STRUCT({_MEMBERS})"),
    Udf("duckmbe_groups", _take, ["BIGINT", "BIGINT"], _GROUPS),
    Udf("duckmbe_tally", _take, ["BIGINT", "BIGINT"], _TALLY),
    Udf("duckmbe_estimate", _take, ["BIGINT", "BIGINT"], _ESTIMATE),
    Udf("duckmbe_finished_runs", _finished_runs, ["BIGINT"], _RUNS),
]
