"""Zero-copy moves between NumPy and Arrow. `pa.array` would import pandas, which is slow."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import DTypeLike, NDArray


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


def text(value: str) -> pa.Array:
    data = value.encode(errors="replace")
    offsets = pa.py_buffer(np.array([0, len(data)], np.int32))
    return pa.Array.from_buffers(pa.string(), 1, [None, offsets, pa.py_buffer(data)])


def lists(offsets: NDArray[np.int32], values: pa.Array) -> pa.Array:
    buffers = [None, pa.py_buffer(offsets)]
    kind = pa.list_(values.type)
    return pa.Array.from_buffers(kind, len(offsets) - 1, buffers, children=[values])


def page(columns: dict[str, pa.Array]) -> pa.Array:
    """One struct that holds each column as a list."""
    fields = [lists(np.array([0, len(column)], np.int32), column) for column in columns.values()]
    return pa.StructArray.from_arrays(fields, list(columns))
