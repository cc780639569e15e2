"""The edges of files that DuckDB has read, so that its rules on file access hold."""

import duckdb
import numpy as np
import pyarrow as pa

from duckmbe.errors import DuckmbeError
from duckmbe.interface.request import Options
from duckmbe.readers.options import ReadOptions
from duckmbe.readers.read import read
from duckmbe.udfs.arrow import lists, text


def read_files(path: str, files: list[dict], options: Options) -> pa.Array:
    """One struct: both sides' nodes as lists of text, or else what went wrong."""
    try:
        fields = {**_sides(path, files, ReadOptions.parse(options)), "failure": pa.nulls(1)}
    except DuckmbeError as failure:
        fields = {
            "lefts": pa.nulls(1),
            "rights": pa.nulls(1),
            "failure": text(f"duckmbe: {failure}"),
        }
    return pa.StructArray.from_arrays(list(fields.values()), list(fields))


def _sides(path: str, files: list[dict], options: ReadOptions) -> dict[str, pa.Array]:
    if not files:
        raise DuckmbeError(f"there is no file {path}. Check the path.")
    parts = [read(file["filename"], file["content"], options)[0] for file in files]
    if len(parts) > 1 and any(edges.is_numbered for edges in parts):
        raise DuckmbeError("each file numbers its rows from 1, so they would mix. Read one file.")
    sides = {"lefts": [edges.left for edges in parts], "rights": [edges.right for edges in parts]}
    offsets = np.array([0, sum(len(edges.left) for edges in parts)], np.int32)
    return {
        name: lists(offsets, pa.concat_arrays(map(_as_text, side))) for name, side in sides.items()
    }


def _as_text(nodes: pa.Array) -> pa.Array:
    """As DuckDB would write them, so that ids equal those of the typed nodes."""
    if nodes.type == pa.large_string():
        return nodes
    with duckdb.connect() as scratch:
        scratch.execute("SET TimeZone = 'UTC'")
        texts = scratch.from_arrow(pa.table([nodes], ["node"])).project("node::VARCHAR")
        return texts.to_arrow_table()[0].cast(pa.large_string()).combine_chunks()
