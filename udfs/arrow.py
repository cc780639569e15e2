"""Zero-copy moves between NumPy and Arrow. `pa.array` would import pandas, which is slow."""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import DTypeLike, NDArray

VECTOR = 2048  # the most rows that DuckDB hands a UDF


def from_numpy(values: NDArray[Any], kind: pa.DataType | None = None) -> pa.Array:
    kind = kind or pa.from_numpy_dtype(values.dtype)
    return pa.Array.from_buffers(kind, len(values), [None, pa.py_buffer(values)])


def to_numpy(array: pa.Array, dtype: DTypeLike = np.int64) -> NDArray[Any]:
    """The values of a fixed-width array. What stands in the place of a NULL is arbitrary."""
    if not len(array):
        return np.empty(0, dtype)
    return np.frombuffer(array.buffers()[1], dtype, array.offset + len(array))[array.offset :]


def bigints(values: Sequence[int]) -> pa.Array:
    return from_numpy(np.array(values, np.int64))


@functools.lru_cache(maxsize=8)
def repeated(value: int) -> pa.ChunkedArray:
    """A whole vector of one BIGINT."""
    return pa.chunked_array([from_numpy(np.full(VECTOR, value, np.int64))])


def text(value: str) -> pa.Array:
    data = value.encode(errors="replace")
    offsets = pa.py_buffer(np.array([0, len(data)], np.int32))
    return pa.Array.from_buffers(pa.string(), 1, [None, offsets, pa.py_buffer(data)])


def lists(offsets: NDArray[Any], values: pa.Array) -> pa.Array:
    buffers = [None, pa.py_buffer(offsets.astype(np.int32, copy=False))]
    kind = pa.list_(values.type)
    return pa.Array.from_buffers(kind, len(offsets) - 1, buffers, children=[values])


def texts(offsets: NDArray[np.int64], data: NDArray[np.uint8]) -> pa.Array:
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.large_string(), len(offsets) - 1, buffers)


def parts_of(array: pa.Array) -> tuple[NDArray[np.int64], NDArray[np.uint8]]:
    """The offsets and bytes of a large_string array, in the one form that kernels are given."""
    _, offsets, data = array.buffers()
    starts = np.frombuffer(offsets, np.int64, len(array) + 1, 8 * array.offset)
    return _writable(starts), _writable(np.frombuffer(data or b"", np.uint8))


def _writable(values: NDArray[Any]) -> NDArray[Any]:
    """Numba would compile a kernel anew for a read-only array."""
    return values if values.flags.writeable else values.copy()


def page(columns: dict[str, pa.Array]) -> pa.Array:
    """A vector of structs of lists: the first holds each column, and the others are empty."""
    fields = []
    for column in columns.values():
        offsets = np.full(VECTOR + 1, len(column), np.int32)
        offsets[0] = 0
        fields.append(lists(offsets, column))
    return pa.StructArray.from_arrays(fields, list(columns))
