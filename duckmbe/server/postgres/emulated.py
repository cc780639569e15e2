"""PostgreSQL's functions that are written in Python, behind one DuckDB function.

They take and give PostgreSQL's text for their values, and a NULL argument gives NULL. A call on
constants is answered at once, so most queries never reach Python while they run.
"""

import functools
from collections.abc import Callable
from typing import Any, TypeVar

import pyarrow as pa
from duckdb import DuckDBPyConnection
from duckdb.func import FunctionNullHandling, PythonUDFType

from duckmbe.server.errors import QueryError, carried

_UDF = "pg_emulated"
_REMEMBERED = 1 << 14
_LONGEST_REMEMBERED = 200

F = TypeVar("F", bound=Callable[..., "str | None"])
_FUNCTIONS: dict[str, tuple[Callable[..., str | None], bool]] = {}


def emulated(function: F) -> F:
    """Known by its name. If its first parameter is `catalog`, it is given the server's."""
    _FUNCTIONS[function.__name__] = function, function.__code__.co_varnames[0] == "catalog"
    return function


def call_sql(name: str, *texts: str) -> str:
    """The arguments are SQL of type VARCHAR."""
    return f"{_UDF}('{name}', [{', '.join(texts)}])"


def call(catalog: Any, name: str, *texts: str | None) -> str | None:
    if None in texts:
        return None
    function, takes_catalog = _FUNCTIONS[name]
    return function(catalog, *texts) if takes_catalog else function(*texts)


def install(connection: DuckDBPyConnection, catalog: Any) -> None:
    afresh = functools.partial(call, catalog)
    remembered = functools.lru_cache(_REMEMBERED)(afresh)

    def answer(names: pa.Array, arguments: pa.Array) -> pa.Array:
        is_short = arguments.nbytes <= _LONGEST_REMEMBERED * len(arguments)
        function = remembered if is_short else afresh
        rows = zip(names.to_pylist(), arguments.to_pylist(), strict=True)
        try:
            return pa.array([function(name, *texts) for name, texts in rows], pa.string())
        except QueryError as error:
            raise ValueError(carried(error.state, str(error))) from None

    connection.create_function(
        _UDF,
        answer,
        ["VARCHAR", "VARCHAR[]"],
        "VARCHAR",
        type=PythonUDFType.ARROW,
        null_handling=FunctionNullHandling.SPECIAL,
    )
