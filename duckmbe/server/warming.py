"""Load the kernels before the first client comes, by a tiny search with each function."""

import contextlib
import time

import duckdb
from duckdb import DuckDBPyConnection

from duckmbe.interface.functions import FUNCTIONS
from duckmbe.server.data_rows import Rows, duckdb_column

# Past this, kernels are being compiled and not loaded. The rest then wait until they are wanted.
_BUDGET_SECONDS = 4.0
_EDGES = """
    WITH edges AS (
        SELECT a, b, TIMESTAMP '2000-01-01' AS seen FROM range(8) l(a), range(8) r(b) WHERE a != b
    )
"""


def load_kernels(cursor: DuckDBPyConnection) -> None:
    numbers = duckdb_column("numbers", "BIGINT[]")._replace(is_binary=True)
    batch = cursor.sql("SELECT [1::BIGINT], 'a'").to_arrow_reader().read_next_batch()
    Rows([numbers, duckdb_column("text")]).messages(batch)
    deadline = time.monotonic() + _BUDGET_SECONDS
    for name, function in FUNCTIONS.items():
        if time.monotonic() > deadline:
            return
        timing = ", time_col := 'seen', within := '1 hour'" * function.takes("time_col")
        with contextlib.suppress(duckdb.Error):  # whoever calls it will be told
            cursor.execute(f"{_EDGES} FROM {name}('edges', 'a', 'b'{timing})").fetchall()
