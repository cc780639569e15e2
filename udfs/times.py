"""A time column as plain numbers, its ticks, and back."""

import contextlib
from decimal import ROUND_FLOOR, Context, Decimal, InvalidOperation
from typing import Any

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from duckmbe.errors import DuckmbeError
from duckmbe.udfs.arrow import from_numpy, to_numpy

_DAY = 86_400 * 10**9  # all lengths here are in nanoseconds
_TICK_LENGTHS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}
_EXACT = Context(prec=120, rounding=ROUND_FLOOR)
_LONGEST = 2**64 - 1
_HALF = np.int64(-(2**63))  # added to unsigned numbers, it keeps their order as signed ones


class Clock:
    """Learns the column's type from its first rows."""

    def __init__(self) -> None:
        self._type: pa.DataType = pa.null()

    def ticks(self, values: pa.Array) -> NDArray[Any]:
        """64-bit integers or floats. What stands in the place of a NULL is arbitrary."""
        kind = self._type = values.type
        if pa.types.is_floating(kind):
            if pc.any(pc.invert(pc.is_finite(values))).as_py():
                raise DuckmbeError("a time is NaN or infinite. Make it NULL, or filter it out.")
            return to_numpy(values.cast(pa.float64()), np.float64)
        if kind == pa.uint64():
            return to_numpy(values) + _HALF
        if pa.types.is_decimal(kind):
            return _unscaled(values)
        if pa.types.is_integer(kind):
            return to_numpy(values.cast(pa.int64()))
        if not pa.types.is_date32(kind) and not pa.types.is_timestamp(kind):
            raise DuckmbeError(
                "time_col must hold dates, timestamps or numbers. Cast it in a view,"
                " as in bought_at::TIMESTAMP."
            )
        ticks = values.view(pa.int32() if pa.types.is_date32(kind) else pa.int64())
        extremes = [end.as_py() or 0 for end in pc.min_max(ticks).values()]
        if max(map(abs, extremes)) == 2 ** (kind.bit_width - 1) - 1:
            raise DuckmbeError("a time is infinite. Make it NULL, or filter it out.")
        return to_numpy(ticks.cast(pa.int64()))

    def span(self, within: str) -> np.uint64 | np.float64:
        """The most ticks that two times may lie apart."""
        kind, number = self._type, None
        with contextlib.suppress(InvalidOperation):
            number = Decimal(within)
        is_calendar = pa.types.is_date32(kind) or pa.types.is_timestamp(kind)
        if number is None and not is_calendar:
            raise DuckmbeError(f"within is {within!r}, but the times are numbers. Give a number.")
        if number is not None and pa.types.is_timestamp(kind):
            raise DuckmbeError(
                f"within is {within}, with no unit. Give one, as in '{within} hours'."
            )
        if number is None:
            tick = _DAY if pa.types.is_date32(kind) else _TICK_LENGTHS[kind.unit]
            number = Decimal(_length(within) // tick)
        if number.is_nan() or number < 0:
            raise DuckmbeError(f"within is {within!r}. Give a span of 0 or more.")
        if pa.types.is_floating(kind):
            return np.float64(number)
        scale = kind.scale if pa.types.is_decimal(kind) else 0
        longest = Decimal(_LONGEST)
        return np.uint64(int(min(min(number, longest).scaleb(scale, _EXACT), longest)))

    def texts(self, ticks: NDArray[Any]) -> pa.Array:
        """As DuckDB reads them back."""
        kind = self._type
        if pa.types.is_decimal(kind):
            words = np.column_stack([ticks, ticks >> 63])
            return from_numpy(words, pa.decimal128(38, kind.scale)).cast(pa.string())
        if kind == pa.uint64():
            return from_numpy(ticks - _HALF, kind).cast(pa.string())
        if pa.types.is_date32(kind):
            return from_numpy(ticks.astype(np.int32), kind).cast(pa.string())
        if not pa.types.is_timestamp(kind):
            return from_numpy(ticks).cast(pa.string())
        plain = from_numpy(ticks, pa.timestamp(kind.unit)).cast(pa.string())
        return pc.replace_substring_regex(plain, r"(\d)$", r"\1+00") if kind.tz else plain


def _unscaled(decimals: pa.Array) -> NDArray[np.int64]:
    wide = decimals.cast(pa.decimal128(38, decimals.type.scale))
    low, high = to_numpy(wide, "2i8").T
    is_valid = to_numpy(wide.is_valid().cast(pa.uint8()), np.bool_)
    if np.any(is_valid & (high != low >> 63)):
        raise DuckmbeError("a time has over 18 digits. Round the column, or cast it to DOUBLE.")
    return np.ascontiguousarray(low)


def _length(interval: str) -> int:
    """A day is 24 hours, so that no time zone changes a result."""
    query = """SELECT 12 * year(span) + month(span), epoch_us(span)
               FROM (SELECT TRY_CAST(? AS INTERVAL) AS span)"""
    with duckdb.connect() as scratch:
        [(months, microseconds)] = scratch.execute(query, [interval]).fetchall()
    if months is None:
        raise DuckmbeError(f"within is {interval!r}. Give an interval, such as '2 hours'.")
    if months:
        raise DuckmbeError(f"within is {interval!r}, but months differ in length. Give days.")
    return int(microseconds) * 1000
