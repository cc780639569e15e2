"""Arithmetic on numerics. DuckDB divides them as floats, where `floor(0.3 / 0.1)` is 2."""

import decimal
from dataclasses import replace
from decimal import Decimal

from duckmbe.server.errors import QueryError, raising
from duckmbe.server.postgres import casts
from duckmbe.server.postgres.constants import constant
from duckmbe.server.postgres.context import Context
from duckmbe.server.postgres.emulated import emulated
from duckmbe.server.postgres.values import DIGITS, WIDE_SCALE, Value, stored
from duckmbe.server.types import NUMERIC

EXACT = decimal.Context(120, decimal.ROUND_HALF_UP, Emin=-9999, Emax=9999)
_SIGNIFICANT_DIGITS = 16
_NARROW_SCALE = 12  # leaves 26 digits before the point
_ZERO_DIVISOR = "22012", "division by zero"


def nonzero(divisor: Value, dividend: Value) -> str:
    """A NULL may be divided by zero."""
    if divisor.text is not None and Decimal(divisor.text) != 0:
        return divisor.sql
    failure = f"CASE WHEN {dividend.sql} IS NOT NULL THEN {raising(*_ZERO_DIVISOR)} END"
    return f"CASE WHEN {divisor.sql} = 0 THEN {failure} ELSE {divisor.sql} END"


def widened(value: Value, scale: int | None = None) -> Value:
    """A column may be a narrower DECIMAL, whose sums and products would overflow."""
    return stored(value.sql, NUMERIC, value.scale if scale is None else scale)


def product(context: Context, a: Value, b: Value) -> Value:
    scale = a.scale + b.scale
    if scale <= _NARROW_SCALE or (scale <= WIDE_SCALE and not min(a.scale, b.scale)):
        return Value(f"({widened(a).sql} * {widened(b).sql})", NUMERIC, scale)
    for factor, other in (a, b), (b, a):
        if factor.text is not None and factor.scale and Decimal(factor.text) % 1 == 0:
            return product(context, other, constant(NUMERIC, factor.text.partition(".")[0]))
    return casts.in_python(context, "multiply", NUMERIC, a, b)


def quotient(context: Context, a: Value, b: Value) -> Value:
    if a.text is None and b.text is not None and Decimal(b.text):
        inverse = EXACT.divide(1, Decimal(b.text))
        factor = constant(NUMERIC, f"{inverse:f}")
        if len(factor.text or "") <= 8 and a.scale + factor.scale <= _NARROW_SCALE:  # as for 100
            return product(context, a, factor)
    made = casts.in_python(context, "divide", NUMERIC, a, b)
    is_narrow = max(a.scale, b.scale) <= _NARROW_SCALE
    return replace(made, parts=(a, b)) if is_narrow and not made.is_constant else made


def floor(value: Value) -> Value:
    """Bins and time buckets take the floor of a quotient for every row, so that stays in DuckDB."""
    if not value.parts:
        return stored(f"floor({value.sql})", NUMERIC)
    scale = max(part.scale for part in value.parts)
    a, b = (f"CAST({widened(part).sql} * {10**scale} AS HUGEINT)" for part in value.parts)
    divisor = nonzero(Value(b, NUMERIC, text=value.parts[1].text), value.parts[0])
    return stored(f"({a} - ({a} % {divisor} + {b}) % {b}) // {b}", NUMERIC)


def rounded(number: Decimal, scale: int) -> Decimal:
    return number.quantize(Decimal(1).scaleb(-scale), context=EXACT)


def held(number: Decimal) -> str:
    """Its text, if the wide DECIMAL keeps it well enough to trust."""
    size = number.adjusted() if number else 0
    if size >= DIGITS - WIDE_SCALE or (size < -14 and number != rounded(number, WIDE_SCALE)):
        raise QueryError(
            "22003", f"{number:.3e} is out of a numeric's range here. Cast to double precision."
        )
    return f"{rounded(number, min(_scale_of(number), WIDE_SCALE)) or number.copy_abs():f}"


def _scale_of(number: Decimal) -> int:
    return max(-int(number.as_tuple().exponent), 0)


@emulated
def multiply(a: str, b: str) -> str:
    return held(EXACT.multiply(Decimal(a), Decimal(b)))


@emulated
def divide(a: str, b: str) -> str:
    """To PostgreSQL's scale, which it guesses from the leading digits in base 10,000."""
    top, bottom = Decimal(a), Decimal(b)
    if not bottom:
        raise QueryError(*_ZERO_DIVISOR)
    (top_weight, top_digit), (bottom_weight, bottom_digit) = _leading(top), _leading(bottom)
    weight = top_weight - bottom_weight - (top_digit <= bottom_digit)
    scale = max(_SIGNIFICANT_DIGITS - 4 * weight, _scale_of(top), _scale_of(bottom))
    return held(rounded(EXACT.divide(top, bottom), scale))


def _leading(number: Decimal) -> tuple[int, int]:
    weight = number.adjusted() // 4 if number else 0
    return weight, abs(int(number.scaleb(-4 * weight, EXACT)))


@emulated
def numeric_function(name: str, *texts: str) -> str:
    """sqrt, exp, ln, log10, log or power, to 16 significant digits or more."""
    numbers = list(map(Decimal, texts))
    try:
        if name == "log":
            result = EXACT.divide(EXACT.ln(numbers[1]), EXACT.ln(numbers[0]))
        elif name == "power" and not numbers[1]:
            result = Decimal(1)
        else:
            result = getattr(EXACT, name)(*numbers)
        scale = max(_SIGNIFICANT_DIGITS - min(result.adjusted(), 0), *map(_scale_of, numbers))
        return held(rounded(result, scale))
    except decimal.DecimalException:
        raise QueryError("22003", f"{name}({', '.join(texts)}) is undefined or too large") from None


@emulated
def to_places(function: str, text: str, places: str) -> str:
    step = Decimal(1).scaleb(-max(min(int(places), DIGITS), -DIGITS))
    rounding = decimal.ROUND_DOWN if function == "trunc" else decimal.ROUND_HALF_UP
    return held(Decimal(text).quantize(step, rounding, EXACT))
