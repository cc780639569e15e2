"""Arithmetic and mathematics."""

from functools import partial

from duckmbe.server.errors import raising
from duckmbe.server.postgres import casts, decimals
from duckmbe.server.postgres.constants import constant
from duckmbe.server.postgres.context import Context
from duckmbe.server.postgres.decimals import nonzero, widened
from duckmbe.server.postgres.signatures import declare, declare_all, declared
from duckmbe.server.postgres.values import Value, stored
from duckmbe.server.types import FLOAT8, INT4, NUMERIC, TEXT

_WHOLE = "int2|int4|int8"
_ALL = f"{_WHOLE}|numeric|float4|float8"
_NO_POWER = raising("2201F", "that power is undefined")


def _partly(is_undefined: str, function: str, state: str) -> str:
    """DuckDB would give NaN or an infinity."""
    failure = raising(state, f"{function} is undefined for one of its arguments")
    return f"CASE WHEN {is_undefined} THEN {failure} ELSE {function}({{0}}) END"


declare_all(
    {
        f"+({_ALL}) -> same": "{0}",
        f"-({_ALL}) -> same": "- {0}",
        f"abs @({_ALL}) -> same": "abs({0})",
        f"& | << >>({_WHOLE}, same) -> same": "{0} {name} {1}",
        f"#({_WHOLE}, same) -> same": "xor({0}, {1})",
        f"~({_WHOLE}) -> same": "~ {0}",
        "gcd lcm(int4|int8, same) -> same": "{name}({0}, {1})",
        "round(float8) -> float8": "round_even({0}, 0)",
        "floor ceil ceiling trunc cbrt exp(float8) -> float8": "{name}({0})",
        "sin cos tan cot atan sinh cosh tanh degrees radians(float8) -> float8": ("{name}({0})"),
        "sqrt |/(float8) -> float8": _partly("{0} < 0", "sqrt", "2201F"),
        "ln(float8) -> float8": _partly("{0} <= 0", "ln", "2201E"),
        "log log10(float8) -> float8": _partly("{0} <= 0", "log10", "2201E"),
        "asin acos(float8) -> float8": _partly(
            "abs({0}) > 1 AND NOT isnan({0})", "{name}", "22003"
        ),
        "sign(float8) -> float8": "CAST(sign({0}) AS DOUBLE)",
        "atan2(float8, float8) -> float8": "atan2({0}, {1})",
        "power pow ^(float8, float8) -> float8": (
            "CASE WHEN {0} < 0 AND {1} != floor({1}) OR {0} = 0 AND {1} < 0"
            f" THEN {_NO_POWER} ELSE pow({{0}}, {{1}}) END"
        ),
        "pi random() -> float8": "{name}()",
    }
)


def _arithmetic(operator: str, _context: Context, a: Value, b: Value) -> Value:
    kind = a.kind if a.kind == b.kind else FLOAT8
    left, right = (
        value.sql if value.kind == kind else stored(value.sql, kind).sql for value in (a, b)
    )
    if operator in ("/", "//", "%"):
        right = nonzero(Value(right, kind, text=b.text), a)
    return Value(f"({left} {operator} {right})", kind)


for _operator in "+-*/":
    for _pair in (
        "float4|float8, same) -> same",
        "float4, float8) -> float8",
        "float8, float4) -> float8",
    ):
        declare(f"{_operator}({_pair}", partial(_arithmetic, _operator))
    declare(
        f"{_operator}({_WHOLE}, same) -> same", partial(_arithmetic, _operator.replace("/", "//"))
    )
declare(f"% mod({_WHOLE}, same) -> same", partial(_arithmetic, "%"))


def _aligned(operator: str, _context: Context, a: Value, b: Value) -> Value:
    scale = max(a.scale, b.scale)
    right = Value(widened(b, scale).sql, NUMERIC, text=b.text)
    operand = nonzero(right, a) if operator == "%" else right.sql
    sql = f"({widened(a, scale).sql} {operator} {operand})"
    return stored(sql, NUMERIC, scale) if operator == "%" else Value(sql, NUMERIC, scale)


for _names, _operator in ("+", "+"), ("-", "-"), ("% mod", "%"):
    declare(f"{_names}(numeric, numeric) -> numeric", partial(_aligned, _operator))
declare("*(numeric, numeric) -> numeric", decimals.product)
declare("/(numeric, numeric) -> numeric", decimals.quotient)
declare("floor(numeric) -> numeric", lambda _context, value: decimals.floor(value))


def _whole(function: str, _context: Context, value: Value) -> Value:
    return stored(f"{function}({widened(value).sql})", NUMERIC)


for _name in "ceil", "ceiling", "sign":
    declare(f"{_name}(numeric) -> numeric", partial(_whole, _name))


def _to_places(function: str, context: Context, value: Value, places: Value | None = None) -> Value:
    if places and places.text is None:
        return casts.in_python(
            context, "to_places", NUMERIC, constant(TEXT, function), value, places
        )
    count = int(places.text or 0) if places else 0
    scale = max(min(count, max(value.scale, 20)), 0)
    return stored(f"{function}({widened(value).sql}, {count})", NUMERIC, scale)


for _name in "round", "trunc":
    declare(f"{_name}(numeric, int4?) -> numeric", partial(_to_places, _name))


@declared("div(numeric, numeric) -> numeric")
def _truncated_quotient(context: Context, a: Value, b: Value) -> Value:
    exact = _aligned("-", context, a, _aligned("%", context, a, b))
    return stored(decimals.quotient(context, exact, b).sql, NUMERIC)


def _in_python(name: str, context: Context, *values: Value) -> Value:
    return casts.in_python(context, "numeric_function", NUMERIC, constant(TEXT, name), *values)


for _names, _name in [*((name, name) for name in ("sqrt", "exp", "ln")), ("log log10", "log10")]:
    declare(f"{_names}(numeric) -> numeric", partial(_in_python, _name))
declare("log(numeric, numeric) -> numeric", partial(_in_python, "log"))
declare("power pow ^(numeric, numeric) -> numeric", partial(_in_python, "power"))


@declared("width_bucket(float8|numeric, same, same, int4) -> int4")
def _width_bucket(context: Context, value: Value, low: Value, high: Value, count: Value) -> Value:
    if value.kind is NUMERIC:
        above, width = (_aligned("-", context, end, low) for end in (value, high))
        scaled = decimals.product(context, above, casts.cast(context, count, NUMERIC))
        bucket = decimals.floor(decimals.quotient(context, scaled, width)).sql
    else:
        width = Value(f"({high.sql} - {low.sql})", FLOAT8)
        bucket = f"floor({count.sql} * ({value.sql} - {low.sql}) / {nonzero(width, value)})"
    within = f"greatest(0, least({bucket}, {count.sql}) + 1)"
    wrong = raising("2201G", "count must be greater than zero")
    return stored(
        f"CASE WHEN {count.sql} < 1 THEN {wrong} WHEN {bucket} IS NOT NULL THEN {within} END", INT4
    )
