"""The UDFs behind read_edges and table_edges."""

from collections.abc import Iterator

import pyarrow as pa

from duckmbe.errors import DuckmbeError
from duckmbe.search.tracker import Tracker
from duckmbe.udfs import owners
from duckmbe.udfs.declaring import CORRELATED, Udf, Vector
from duckmbe.udfs.file_access import files_sql, watch_database
from duckmbe.udfs.stream_signatures import page_udf
from duckmbe.udfs.streams import Stream
from duckmbe.udfs.table_edges import item_place, item_type, table_sql

__all__ = ["UDFS", "watch_database"]


def _open_files(
    owner: Vector, query: Vector, files: Vector, path: Vector, key: Vector, options: Vector
) -> pa.Array:
    def pages(_: Tracker) -> Iterator[pa.Array | None]:
        # Imported here so that connecting does not wait for the readers.
        from duckmbe.udfs.file_edges import file_pages

        if len(owner) != 1:
            raise DuckmbeError(CORRELATED)
        yield from file_pages(path[0].as_py(), files[0], key[0].as_py(), options[0].as_py())

    job = owners.hold(owner[0].as_py(), query[0].as_py(), Stream(pages, with_progress=False))
    return owners.leased([job] * len(owner))


UDFS = [
    Udf("duckmbe_files_sql", files_sql, None, "VARCHAR", is_by_row=True),
    Udf("duckmbe_open_files", _open_files, None, "BIGINT"),
    page_udf("duckmbe_file_page", "lefts VARCHAR[], rights VARCHAR[]"),
    Udf("duckmbe_table_sql", table_sql, None, "VARCHAR", is_by_row=True),
    Udf("duckmbe_item_place", item_place, ["VARCHAR[]"], "BIGINT", is_by_row=True),
    Udf("duckmbe_item_type", item_type, ["VARCHAR[]"], "VARCHAR", is_by_row=True),
]
