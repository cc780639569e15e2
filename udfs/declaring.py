"""What the modules that declare UDFs share.

A UDF must be a module-level function: it outlives the connection that registered it, and DuckDB
would crash on a callable that had been collected.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import pyarrow as pa

from duckmbe.errors import DuckmbeError

Vector: TypeAlias = pa.ChunkedArray

CORRELATED = (
    "a call cannot depend on the rows of an outer query."
    " Write one call for each case and combine them with UNION ALL."
)


class Udf(NamedTuple):
    name: str
    function: Callable[..., pa.Array]
    parameters: list[Any] | None  # None takes any types
    returns: Any


def only(vector: Vector) -> Any:
    if len(vector) != 1:
        raise DuckmbeError(CORRELATED)
    return vector[0].as_py()
