"""The UDFs behind the searches."""

import functools
from typing import Any

import pyarrow as pa

from duckmbe.errors import DuckmbeError
from duckmbe.udfs import owners, runs
from duckmbe.udfs.arrow import VECTOR, bigints, repeated
from duckmbe.udfs.batching import BATCH_ROWS
from duckmbe.udfs.declaring import CORRELATED, Udf, Vector
from duckmbe.udfs.searches import Site
from duckmbe.udfs.sources import context_sql, edges_sql
from duckmbe.udfs.stream_signatures import failure_of, page_udf


def _open(owner: int, query: Any, names: list[str], options: Any, settings: Any) -> int:
    return owners.hold(owner, query, Site(owner, query, options | settings, names))


def _feed_all(*vectors: Vector) -> Vector | pa.Table:
    """The first has each row's site and role. Gives back the site, perhaps with the role."""
    opened = owners.handle_in(vectors[0][0].as_py())
    if (site := owners.look_up(opened)) is None:
        raise DuckmbeError(failure_of(None))
    site.loading().feed(opened, vectors)
    return _as_table(opened) if len(vectors[0]) == VECTOR else vectors[0]


@functools.lru_cache(maxsize=8)
def _as_table(opened: int) -> pa.Table:
    """DuckDB would make a table of each vector that it is given."""
    return pa.Table.from_arrays([repeated(opened)], ["opened"])


def _feed(jobs: Vector, lefts: Vector, rights: Vector) -> Vector | pa.Table:
    return _feed_all(jobs, lefts, rights)


def _feed_timed(jobs: Vector, lefts: Vector, rights: Vector, times: Vector) -> Vector | pa.Table:
    return _feed_all(jobs, lefts, rights, times)


def _feed_list(rows: Vector) -> pa.Array:
    columns = [pa.chunked_array([column]) for column in rows.chunk(0).flatten().flatten()]
    for start in range(0, len(columns[0]), BATCH_ROWS):
        _feed_all(*(column[start : start + BATCH_ROWS] for column in columns))
    return bigints([columns[0][0].as_py()] * len(rows))


def _start(fed: Vector, n_rows: Vector, types: Vector, routes: Vector) -> pa.Array:
    """The job of the search. Under an outer row, there may be several rows or none fed."""
    opened = owners.handle_in(fed[0].as_py() or 0)
    if (site := owners.look_up(opened)) is None:
        raise DuckmbeError(failure_of(None) if opened else f"duckmbe: {CORRELATED}")
    stream = site.loaded()
    if len(fed) > 1:
        stream.fail(CORRELATED)
    stream.start(n_rows[0].as_py(), types[0].as_py(), routes[0].as_py())
    return owners.leased([owners.hold(site.owner, site.query, stream)] * len(fed))


def _wants(job: int, part: str) -> bool:
    if (stream := owners.look_up(job)) is not None:
        stream.want(part)
    return True


def _finished_runs(owner: Vector) -> pa.Array:
    return runs.of_owners(owner.to_pylist())


_RESULTS = """
    ids UUID[], left_sizes BIGINT[], right_sizes BIGINT[], missing_edges BIGINT[],
    left_numbers BIGINT[][], left_texts VARCHAR[][], left_labels VARCHAR[],
    right_numbers BIGINT[][], right_texts VARCHAR[][], right_labels VARCHAR[],
    details STRUCT(
        rank BIGINT, surprise DOUBLE, edges_inside BIGINT[], degrees BIGINT[],
        window_starts VARCHAR[])[]"""
_TALLY = "left_sizes BIGINT[], right_sizes BIGINT[], counts BIGINT[]"
_ESTIMATE = "amount BIGINT[], low BIGINT[], high BIGINT[], seconds DOUBLE[], exact BIGINT[]"
_RUNS = """STRUCT(
    run BIGINT, "function" VARCHAR, algorithm VARCHAR, device VARCHAR, device_reason VARCHAR,
    threads BIGINT, seconds DOUBLE, results BIGINT, nodes_visited BIGINT)[]"""

UDFS = [
    Udf("duckmbe_edges_sql", edges_sql, None, "VARCHAR", is_by_row=True),
    Udf("duckmbe_context_sql", context_sql, None, "VARCHAR", is_by_row=True),
    Udf("duckmbe_open", _open, None, "BIGINT", is_by_row=True),
    Udf("duckmbe_feed", _feed, None, "BIGINT"),
    Udf("duckmbe_feed_timed", _feed_timed, None, "BIGINT"),
    Udf("duckmbe_feed_list", _feed_list, None, "BIGINT"),
    Udf("duckmbe_start", _start, None, "BIGINT"),
    Udf("duckmbe_wants", _wants, ["BIGINT", "VARCHAR"], "BOOLEAN", is_by_row=True),
    page_udf("duckmbe_results", _RESULTS),
    page_udf("duckmbe_tally", _TALLY),
    page_udf("duckmbe_estimate", _ESTIMATE),
    Udf("duckmbe_finished_runs", _finished_runs, ["BIGINT"], _RUNS, side_effects=True),
]
