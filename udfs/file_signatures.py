"""The UDFs behind read_edges."""

import pyarrow as pa
from duckdb import DuckDBPyConnection

from duckmbe.udfs.declaring import Udf, Vector, only


def watch_database(key: str, connection: DuckDBPyConnection) -> None:
    """Note a connection to the database with that key."""


def _read_files(path: Vector, files: Vector, options: Vector) -> pa.Array:
    from duckmbe.udfs.file_edges import read_files

    return read_files(only(path), only(files), only(options))


_EDGES = "STRUCT(lefts VARCHAR[], rights VARCHAR[], failure VARCHAR)"

UDFS = [Udf("duckmbe_read_files", _read_files, None, _EDGES, side_effects=True)]
