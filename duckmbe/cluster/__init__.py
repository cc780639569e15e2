"""Resumable export on Dask. The client cuts the search into pieces and keeps the manifest."""

import os
from collections.abc import Mapping
from typing import Any

from duckdb import DuckDBPyConnection

from duckmbe.errors import DuckmbeError


def export(
    connection: DuckDBPyConnection,
    edges: str,
    folder: str | os.PathLike[str],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    count_only: bool = False,
    pieces: int | None = None,
    storage_options: Mapping[str, Any] | None = None,
    progress: bool = True,
    **parameters: Any,
) -> int:
    """Write the maximal bicliques of `edges` to a folder or fsspec URL, and return their number.

    `edges` and `parameters` are as for the SQL functions; with `k`, biplexes are written.
    `workers` starts that many local processes, and `scheduler` joins a running cluster.
    Calling it again after a failure or an interrupt goes on where it stopped.
    """
    try:
        from duckmbe.cluster.client import Options, run_export
    except ImportError as cause:
        raise DuckmbeError(
            f"export needs Dask ({cause}). Install duckmbe with its extra: cluster."
        ) from None
    options = Options(workers, scheduler, count_only, pieces, dict(storage_options or {}), progress)
    return run_export(connection, edges, os.fspath(folder), parameters, options)
