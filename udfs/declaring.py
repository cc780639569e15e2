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
    function: Callable[..., Any]
    parameters: list[Any] | None  # None takes any types
    returns: Any
    is_by_row: bool = False  # takes Python values, which is quicker for one row than Arrow
    # DuckDB would repeat a volatile function for each row of an outer query, so ours are declared
    # to have none. An argument that is a column keeps them from being folded into a constant.
    side_effects: bool = False


def only(vector: Vector) -> Any:
    if len(vector) != 1:
        raise DuckmbeError(CORRELATED)
    return vector[0].as_py()
