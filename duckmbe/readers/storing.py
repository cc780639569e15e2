"""Put edges in a DuckDB table a batch at a time, so that DuckDB's memory limit holds for them."""

import itertools
from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyConnection

from duckmbe.errors import DuckmbeError
from duckmbe.readers.advice import shown
from duckmbe.readers.cells import TEXT
from duckmbe.readers.edges import Edges

_BATCH_BYTES = 16 << 20
_PLAIN_INTEGER = r"^(0|-?[1-9][0-9]{0,17})$"
_ZONED = r".*:\d\d(\.\d+)? ?(Z|[-+]\d\d(:?\d\d)?|[A-Za-z][\w/]+)"
# The first that fits every time is taken. A cast alone would round numbers and drop zones.
_TIME_TYPES = {
    "BIGINT": r"regexp_full_match(time, '[-+]?\d+')",
    "DECIMAL(18, 6)": r"regexp_full_match(time, '[-+]?\d{0,12}(\.\d{0,6})?')",
    "DOUBLE": "true",
    "DATE": "NOT contains(time, ':')",
    "TIMESTAMP": f"NOT regexp_full_match(time, '{_ZONED}')",
    "TIMESTAMPTZ": "true",
}


def store(connection: DuckDBPyConnection, batches: Iterator[Edges], with_time: bool) -> int:
    """Make the temporary table `edges`, and return its number of rows.

    A side of text stays text unless all of it is plain integers, so 007 and 7 remain two nodes.
    """
    nothing = pa.array([], TEXT)
    filled = _enlarged(batches)
    first = next(filled, Edges(nothing, nothing, nothing))
    sides = {"left_node": first.left, "right_node": first.right}
    as_integers = {name for name, nodes in sides.items() if _is_plain(nodes)}
    statement, n_edges = "CREATE OR REPLACE TEMP TABLE edges AS", 0
    for batch in itertools.chain([first], filled):
        columns = {"left_node": batch.left, "right_node": batch.right}
        for name in list(as_integers):
            if _is_plain(columns[name]):
                columns[name] = columns[name].cast(pa.int64())
            else:
                as_integers.remove(name)
                connection.execute(f"ALTER TABLE temp.edges ALTER {name} TYPE VARCHAR")
        connection.register(
            "batch", pa.table(columns | ({"time": batch.time} if with_time else {}))
        )
        connection.execute(f"{statement} FROM batch").unregister("batch")
        statement, n_edges = "INSERT INTO temp.edges", n_edges + len(batch.left)
    if with_time and first.time is not None and first.time.type in (TEXT, pa.string()):
        _type_times(connection)
    return n_edges


def _enlarged(batches: Iterator[Edges]) -> Iterator[Edges]:
    """A statement has a cost of its own. No batch is empty."""
    held, n_bytes = [], 0
    for batch in batches:
        if len(batch.left):
            held.append(batch)
            n_bytes += batch.left.nbytes + batch.right.nbytes
        if n_bytes > _BATCH_BYTES:
            yield Edges.joined(held)
            held, n_bytes = [], 0
    if held:
        yield Edges.joined(held)


def _is_plain(nodes: pa.Array) -> bool:
    if nodes.type != TEXT:
        return False
    return bool(pc.all(pc.match_substring_regex(nodes, _PLAIN_INTEGER)).as_py())


def _type_times(connection: DuckDBPyConnection) -> None:
    misfits = []
    for kind, condition in _TIME_TYPES.items():
        misfit = connection.execute(
            f"SELECT rowid, time FROM temp.edges WHERE time != ''"
            f" AND NOT ({condition} AND TRY_CAST(time AS {kind}) IS NOT NULL) LIMIT 1"
        ).fetchone()
        if misfit is None:
            connection.execute(
                f"ALTER TABLE temp.edges ALTER time TYPE {kind} USING nullif(time, '')"
            )
            return
        misfits.append(misfit)
    raise DuckmbeError(
        f"the time '{shown(max(misfits)[1])}' cannot be read. Write all times as numbers, or all"
        " as 2024-01-31 or 2024-01-31 14:30:00."
    )
