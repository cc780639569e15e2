"""The UDFs behind sql/turns.sql, which serve every stream of pages."""

import pyarrow as pa

from duckmbe.udfs import owners
from duckmbe.udfs.arrow import VECTOR, text
from duckmbe.udfs.declaring import Udf, Vector
from duckmbe.udfs.streams import LAST_ROUND, UNPLANNED, Stream

_DROPPED = (
    "duckmbe: this search was dropped before its query ended."
    " Call duckmbe.register on the cursor and run the query again."
)


def page_udf(name: str, fields: str) -> Udf:
    """A page may leave out any of the fields, which are lists."""
    return Udf(name, _take_page, ["BIGINT", "BIGINT"], f"STRUCT(failure VARCHAR, {fields})")


def failure_of(stream: Stream | None) -> str | None:
    return _DROPPED if stream is None else stream.failure


def _take_page(jobs: Vector, turns: Vector) -> pa.Array:
    job = jobs[0].as_py()
    page = None
    if (stream := owners.look_up(job)) is not None:
        if len(jobs) != VECTOR or jobs[-1].as_py() != job:
            stream.fail(UNPLANNED)
        page = stream.page(turns[0].as_py())
    if (failure := failure_of(stream)) is not None:
        failures = pa.concat_arrays([text(failure), pa.nulls(len(jobs) - 1, pa.string())])
        return pa.StructArray.from_arrays([failures], ["failure"])
    return pa.nulls(len(jobs)) if page is None else page


def _round(job: int, place: int) -> int:
    if place == 0:
        owners.end_with_lease(job)
    if (stream := owners.look_up(job)) is not None:
        stream.begin_round(place)
    granted = _grant(job, place)
    if place == LAST_ROUND and not granted:
        owners.free(job)
    return granted


def _grant(job: int, _place: int) -> int:
    """A stream that has failed gets a turn to say so."""
    stream = owners.look_up(job)
    return VECTOR if failure_of(stream) else int(stream.grant())


UDFS = [
    Udf("duckmbe_round", _round, ["BIGINT", "BIGINT"], "BIGINT", is_by_row=True),
    Udf("duckmbe_grant", _grant, ["BIGINT", "BIGINT"], "BIGINT", is_by_row=True),
]
