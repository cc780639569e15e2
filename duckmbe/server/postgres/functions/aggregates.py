"""Aggregates and window functions. Each body is given the clauses of its call."""

from dataclasses import dataclass, replace
from functools import partial

from duckmbe.server.errors import unsupported
from duckmbe.server.postgres import casts
from duckmbe.server.postgres.context import Context
from duckmbe.server.postgres.functions.dates import MICROSECONDS, MONTHS
from duckmbe.server.postgres.functions.dates import share as divided
from duckmbe.server.postgres.functions.documents import as_member
from duckmbe.server.postgres.signatures import constant_text, declare, declared
from duckmbe.server.postgres.values import Value, stored
from duckmbe.server.types import FLOAT4, FLOAT8, INT8, INTERVAL, NUMERIC, TEXT


@dataclass(frozen=True)
class Clauses:
    context: Context
    distinct: str = ""
    order: str = ""  # with ORDER BY
    after: str = ""  # FILTER and OVER

    def call(self, name: str, *arguments: str) -> str:
        return f"{name}({self.distinct}{', '.join(arguments)}{self.order}){self.after}"

    def within_group(self, name: str, *arguments: str) -> str:
        return f"{name}({', '.join(arguments)}) WITHIN GROUP ({self.order}){self.after}"


def _plain(name: str, clauses: Clauses, *values: Value) -> str:
    return clauses.call(name, *(value.sql for value in values))


def _same_in_duckdb(form: str, role: str = "aggregate") -> None:
    names, _, rest = form.partition("(")
    for name in names.split():
        declare(f"{name}({rest}", partial(_plain, name), role)


_same_in_duckdb("count(any?) -> int8")
_same_in_duckdb("sum(float8|numeric) -> same")
_same_in_duckdb("avg(float8) -> float8")
_same_in_duckdb("bool_and bool_or(bool) -> bool")
_same_in_duckdb("bit_and bit_or bit_xor(int2|int4|int8) -> same")
_same_in_duckdb("min max(text|date|time|timestamp|timestamptz|interval|oid|bpchar) -> same")
_same_in_duckdb("min max(int2|int4|int8|numeric|float4|float8) -> same")
_same_in_duckdb("min max(array) -> array")
_same_in_duckdb("array_agg(item) -> array")
_same_in_duckdb("covar_pop covar_samp regr_avgx regr_avgy(float8, float8) -> float8")
_same_in_duckdb("regr_sxx regr_sxy regr_syy regr_r2(float8, float8) -> float8")
_same_in_duckdb("regr_count(float8, float8) -> int8")
_same_in_duckdb("row_number rank dense_rank() -> int8", "window")
_same_in_duckdb("percent_rank cume_dist() -> float8", "window")
_same_in_duckdb("ntile(int4) -> int4", "window")
_same_in_duckdb("first_value last_value(any) -> any", "window")
_same_in_duckdb("nth_value(any, int4) -> any", "window")
_same_in_duckdb("lag lead(any, int4?) -> any", "window")
_same_in_duckdb("lag lead(item, int4, item) -> item", "window")
declare("every(bool) -> bool", partial(_plain, "bool_and"), "aggregate")
declare("sum(int2|int4) -> int8", partial(_plain, "sum"), "aggregate")


@declared("sum(int8) -> numeric", "sum(float4) -> float4", role="aggregate")
def _sum(clauses: Clauses, value: Value) -> Value:
    return stored(clauses.call("sum", value.sql), FLOAT4 if value.kind is FLOAT4 else NUMERIC)


@declared("sum(interval) -> interval", role="aggregate")
def _total_span(clauses: Clauses, span: Value) -> str:
    if clauses.distinct:
        raise unsupported("a sum of distinct intervals")
    months, days, microseconds = (
        clauses.call("sum", template.format(span.sql))
        for template in (MONTHS, "day({0})", MICROSECONDS)
    )
    return (
        f"to_months(CAST({months} AS INTEGER)) + to_days(CAST({days} AS INTEGER))"
        f" + to_microseconds(CAST({microseconds} AS BIGINT))"
    )


@declared("avg(interval) -> interval", role="aggregate")
def _mean_span(clauses: Clauses, span: Value) -> Value:
    count = Value(f"nullif({clauses.call('count', span.sql)}, 0)", FLOAT8)
    return divided(clauses.context, Value(f"({_total_span(clauses, span)})", INTERVAL), count)


@declared("avg(int2|int4|int8|numeric) -> numeric", role="aggregate")
def _mean(clauses: Clauses, value: Value) -> Value:
    total = stored(clauses.call("sum", value.sql), NUMERIC, value.scale)
    count = Value(clauses.call("count", value.sql), INT8)
    return casts.in_python(clauses.context, "divide", NUMERIC, total, count)


def _spread(name: str, clauses: Clauses, value: Value) -> Value:
    made = Value(clauses.call(name, value.sql), FLOAT8)
    return made if value.kind is FLOAT8 else casts.cast(clauses.context, made, NUMERIC)


for _name in "stddev", "stddev_samp", "stddev_pop", "variance", "var_samp", "var_pop":
    declare(f"{_name}(int2|int4|int8|numeric) -> numeric", partial(_spread, _name), "aggregate")
    declare(f"{_name}(float8) -> float8", partial(_spread, _name), "aggregate")
for _name in "corr", "regr_slope", "regr_intercept":  # DuckDB says NaN where a column is constant
    declare(
        f"{_name}(float8, float8) -> float8",
        lambda clauses, y, x, name=_name: f"nullif({clauses.call(name, y.sql, x.sql)}, 'NaN')",
        "aggregate",
    )


@declared("string_agg(text, text) -> text", role="aggregate")
def _string_agg(clauses: Clauses, text: Value, glue: Value) -> str:
    separator = "''" if glue.is_null else glue.sql
    return clauses.call("string_agg", text.sql, separator)


@declared("json_agg(any) -> json", "jsonb_agg(any) -> jsonb", role="aggregate")
def _json_agg(clauses: Clauses, value: Value) -> str:
    return f"to_json({clauses.call('array_agg', as_member(value))})"


@declared(
    "json_object_agg(any, any) -> json", "jsonb_object_agg(any, any) -> jsonb", role="aggregate"
)
def _json_object_agg(clauses: Clauses, key: Value, value: Value) -> str:
    pair = f"{{'k': {casts.cast(clauses.context, key, TEXT).sql}, 'v': {as_member(value)}}}"
    return f"to_json(map_from_entries({clauses.call('array_agg', pair)}))"


# What WITHIN GROUP orders by comes as the last argument.
@declared(
    "percentile_cont(float8, float8) -> float8",
    "percentile_cont(_float8, float8) -> _float8",
    role="ordered",
)
def _continuous(clauses: Clauses, share: Value, _values: Value) -> str:
    if share.is_null:  # which DuckDB refuses
        return f"if({replace(clauses, order='').call('count')} < 0, {share.sql}, NULL)"
    return clauses.within_group("percentile_cont", share.sql)


@declared("percentile_cont(float8, interval) -> interval", role="ordered")
def _continuous_span(clauses: Clauses, share: Value, values: Value) -> str:
    ordered, count = _sorted(clauses, values)
    place = f"({share.sql} * ({count} - 1) + 1)"
    low, high = (f"{ordered}[CAST({end}({place}) AS BIGINT)]" for end in ("floor", "ceil"))
    return f"{low} + ({high} - {low}) * ({place} - floor({place}))"


def _sorted(clauses: Clauses, values: Value) -> tuple[str, str]:
    """The group's values as a list, and how many there are."""
    ordered = f"list_filter({clauses.call('array_agg', values.sql)}, lambda item: item IS NOT NULL)"
    return ordered, replace(clauses, order="").call("count", values.sql)


@declared(
    "percentile_disc(float8, any) -> any", "percentile_disc(_float8, item) -> array", role="ordered"
)
def _discrete(clauses: Clauses, share: Value, values: Value) -> Value:
    """The first value whose place reaches the share. DuckDB rounds that place in its own way."""
    ordered, count = _sorted(clauses, values)
    if share.kind.element:
        constant_text(share, "a list of percentiles")
    picks = [
        f"{ordered}[greatest(CAST(ceil({part.sql} * {count}) AS BIGINT), 1)]"
        for part in (share.parts if share.kind.element else [share])
    ]
    if share.kind.element:
        return Value(
            f"if({count} > 0, [{', '.join(picks)}], NULL)", values.kind.array, values.scale
        )
    return values.computed(picks[0])


@declared("mode(any) -> any", role="ordered")
def _mode(clauses: Clauses, values: Value) -> str:
    return clauses.call("mode", values.sql)
