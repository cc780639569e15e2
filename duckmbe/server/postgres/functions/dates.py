"""Dates, times and intervals."""

from functools import partial

from duckmbe.server.errors import QueryError, raising, unsupported
from duckmbe.server.postgres import calendar, zones
from duckmbe.server.postgres.context import Context
from duckmbe.server.postgres.decimals import nonzero
from duckmbe.server.postgres.signatures import constant_text, declare, declare_all, declared
from duckmbe.server.postgres.values import Value, stored
from duckmbe.server.types import DATE, FLOAT8, INTERVAL, NUMERIC, TIMESTAMP, TIMESTAMPTZ

_MOMENT = "timestamp|timestamptz"
_ELAPSED = "(epoch_us({0}) - epoch_us({1}))"
_LOCAL = "CAST({0} AS TIMESTAMP)"
MONTHS = "(year({0}) * 12 + month({0}))"
MICROSECONDS = "((hour({0}) * 60 + minute({0})) * 60000000 + microsecond({0}))"

declare_all(
    {
        "+ -(date, int4) -> date": "{0} {name} {1}",
        "+(int4, date) -> date": "{1} + {0}",
        "-(date, date) -> int4": "{0} - {1}",
        "+ -(date, interval) -> timestamp": _LOCAL + " {name} {1}",
        "+(interval, date) -> timestamp": "CAST({1} AS TIMESTAMP) + {0}",
        "+(date, time) -> timestamp": "{0} + {1}",
        "+ -(timestamp|time|interval, interval) -> same": "{0} {name} {1}",
        "+(interval, timestamp|time) -> same": "{1} + {0}",
        # Days of 24 hours, also across a change of clocks.
        f"-({_MOMENT}, same) -> interval": (
            f"to_days(CAST({_ELAPSED} // 86400000000 AS INTEGER))"
            f" + to_microseconds({_ELAPSED} % 86400000000)"
        ),
        "-(time, time) -> interval": f"to_microseconds({_ELAPSED})",
        "-(interval) -> interval": "- {0}",
        "*(interval, float8) -> interval": "{0} * {1}",
        "*(float8, interval) -> interval": "{1} * {0}",
        "now transaction_timestamp statement_timestamp clock_timestamp() -> timestamptz": "now()",
        f"age({_MOMENT}, same) -> interval": f"age({_LOCAL}, CAST({{1}} AS TIMESTAMP))",
        f"age({_MOMENT}) -> interval": f"age(CAST(current_date AS TIMESTAMP), {_LOCAL})",
        f"isfinite({_MOMENT}|date) -> bool": "isfinite({0})",
        "to_timestamp(float8) -> timestamptz": "to_timestamp({0})",
        "make_date(int4, int4, int4) -> date": (
            f"make_date(CASE WHEN {{0}} = 0 THEN {raising('22008', 'there is no year 0')}"
            " WHEN {0} < 0 THEN {0} + 1 ELSE {0} END, {1}, {2})"
        ),
        "make_time(int4, int4, float8) -> time": "make_time({all})",
        "make_timestamp(int4, int4, int4, int4, int4, float8) -> timestamp": (
            "make_timestamp({all})"
        ),
        "make_timestamptz(int4, int4, int4, int4, int4, float8) -> timestamptz": (
            "CAST(make_timestamp({all}) AS TIMESTAMPTZ)"
        ),
        "make_interval(int4, int4, int4, int4, int4, int4, float8) -> interval": (
            "to_months({0} * 12 + {1}) + to_days({2} * 7 + {3}) + to_hours({4}) + to_minutes({5})"
            " + to_microseconds(CAST({6} * 1e6 AS BIGINT))"
        ),
        "timezone(interval, timestamptz) -> timestamp": "timezone('UTC', {1}) + {0}",
        "timezone(interval, timestamp) -> timestamptz": "timezone('UTC', {1} - {0})",
    }
)
INTERVAL_ARGUMENTS = ("years", "months", "weeks", "days", "hours", "mins", "secs")


def _moved(sign: str, _context: Context, moment: Value, span: Value) -> str:
    """Months, then days, then time. DuckDB's order differs, which shows when the clocks change."""
    if span.text and span.text.split()[::2].count("0") >= 2:
        return f"{moment.sql} {sign} {span.sql}"
    parts = f"to_months(CAST({MONTHS} AS INTEGER))", "to_days(CAST(day({0}) AS INTEGER))"
    steps = (part.format(span.sql) for part in (*parts, f"to_microseconds({MICROSECONDS})"))
    return f" {sign} ".join([moment.sql, *steps])


for _sign in "+-":
    declare(f"{_sign}(timestamptz, interval) -> timestamptz", partial(_moved, _sign))
declare("+(interval, timestamptz) -> timestamptz", lambda c, span, at: _moved("+", c, at, span))


@declared("/(interval, float8) -> interval")
def share(_context: Context, span: Value, divisor: Value) -> Value:
    """As in PostgreSQL, what is left of a month spills into days, and of a day into hours."""
    by = nonzero(divisor, span)
    months = f"({MONTHS.format(span.sql)} / {by})"
    days = f"(day({span.sql}) / {by})", f"round(({months} - trunc({months})) * 30, 6)"
    part = " + ".join(f"{amount} - trunc({amount})" for amount in days)
    whole = " + ".join(f"trunc({amount})" for amount in [*days, part])
    rest = f"round(({part} - trunc({part})) * 86400000000)"
    return Value(
        f"(to_months(CAST(trunc({months}) AS INTEGER)) + to_days(CAST({whole} AS INTEGER))"
        f" + to_microseconds(CAST({MICROSECONDS.format(span.sql)} / {by} + {rest} AS BIGINT)))",
        INTERVAL,
    )


@declared("justify_hours(interval) -> interval")
def _justify_hours(_context: Context, span: Value) -> str:
    total = f"(day({span.sql}) * 86400000000 + {MICROSECONDS.format(span.sql)})"
    return (
        f"to_months(CAST({MONTHS.format(span.sql)} AS INTEGER))"
        f" + to_days(CAST({total} // 86400000000 AS INTEGER))"
        f" + to_microseconds({total} % 86400000000)"
    )


@declared("timezone(text, timestamptz) -> timestamp", "timezone(text, timestamp) -> timestamptz")
def _at_zone(_context: Context, zone: Value, moment: Value) -> str:
    if zone.text is None:  # a column can name only places: no offset can be told from one here
        name = (
            f"if(regexp_matches({zone.sql}, '/|^UTC$'), {zone.sql}, 'not a place: ' || {zone.sql})"
        )
        return f"timezone({name}, {moment.sql})"
    if (east := zones.minutes_east(zone.text)) is None:
        return f"timezone({zone.sql}, {moment.sql})"
    if moment.kind is TIMESTAMP:
        return f"timezone('UTC', {moment.sql} - to_minutes({east}))"
    return f"timezone('UTC', {moment.sql}) + to_minutes({east})"


def _alike(names: str) -> dict[str, tuple[str, int]]:
    return {name: (name + "({0})", 0) for name in names.split()}


# Each field's SQL, as a whole number, and the decimal places that it is then shifted by.
_CLOCK_FIELDS = _alike("hour minute microsecond") | {
    "second": ("microsecond({0})", 6),
    "millisecond": ("microsecond({0})", 3),
}
_CALENDAR_FIELDS = _alike("day month quarter week isodow isoyear decade century millennium") | {
    "year": ("if(year({0}) < 1, year({0}) - 1, year({0}))", 0),
    "dow": ("dayofweek({0})", 0),
    "doy": ("dayofyear({0})", 0),
}
_EPOCH = {"epoch": ("epoch_us({0})", 6)}
_SPAN_EPOCH = "year({0}) * 31557600000000 + (month({0}) * 30 + day({0})) * 86400000000"
_FIELDS = {
    "time": _CLOCK_FIELDS | _EPOCH,
    "date": _CALENDAR_FIELDS | {"epoch": ("epoch_us({0}) // 1000000", 0)},
    "timestamp": _CLOCK_FIELDS | _CALENDAR_FIELDS | _EPOCH,
    "interval": _CLOCK_FIELDS | _alike("day month quarter year decade century"),
}
_FIELDS["interval"]["epoch"] = f"{_SPAN_EPOCH} + {MICROSECONDS}", 6
_FIELDS["timestamptz"] = _FIELDS["timestamp"] | _alike("timezone timezone_hour timezone_minute")


def _field(name: Value, source: Value) -> tuple[str, int]:
    unit = calendar.unit(constant_text(name, "a unit of time"))
    if unit not in _FIELDS[source.kind.name]:
        raise QueryError("0A000", f'unit "{unit}" not supported for type {source.kind.sql_name}')
    template, places = _FIELDS[source.kind.name][unit]
    return f"({template.format(source.sql)})", places


@declared(f"extract(text, {_MOMENT}|date|time|interval) -> numeric")
def _extract(_context: Context, name: Value, source: Value) -> Value:
    sql, places = _field(name, source)
    whole = stored(sql, NUMERIC)
    return Value(f"({whole.sql} * {10**-places:.{places}f})", NUMERIC, places) if places else whole


@declared(f"date_part(text, {_MOMENT}|date|time|interval) -> float8")
def _date_part(_context: Context, name: Value, source: Value) -> Value:
    sql, places = _field(name, stored(source.sql, TIMESTAMP) if source.kind is DATE else source)
    return Value(f"(CAST({sql} AS DOUBLE) / {10**places})", FLOAT8)


_STEPS = calendar.IN_MICROSECONDS
_TRUNCATED = (*_STEPS, "day", "week", "month", "quarter", "year", "decade")


def _remainder(sql: str, step: int) -> str:
    return f"({sql} % {step} + {step}) % {step}"


@declared(f"date_trunc(text, {_MOMENT}|interval) -> same")
def _truncate(_context: Context, name: Value, source: Value) -> Value:
    unit = calendar.unit(constant_text(name, "a unit of time"))
    years = {"century": 100, "millennium": 1000}.get(unit)
    if years and source.kind is not INTERVAL:  # they begin with the year 1, and DuckDB's with 0
        return stored(f"make_date(({unit}({source.sql}) - 1) * {years} + 1, 1, 1)", source.kind)
    if unit not in _TRUNCATED or (unit, source.kind) == ("week", INTERVAL):
        raise QueryError("22023", f'unit "{unit}" not recognized for type {source.kind.sql_name}')
    if source.kind is TIMESTAMPTZ and unit in _STEPS:  # an hour that comes twice stays two
        local, step = f"epoch_us({_LOCAL.format(source.sql)})", _STEPS[unit]
        return source.computed(f"({source.sql} - to_microseconds({_remainder(local, step)}))")
    return stored(f"date_trunc('{unit}', {source.sql})", source.kind)


@declared("date_trunc(text, timestamptz, text) -> timestamptz")
def _truncate_in_zone(context: Context, name: Value, source: Value, zone: Value) -> str:
    local = Value(f"({_at_zone(context, zone, source)})", TIMESTAMP)
    return _at_zone(context, zone, _truncate(context, name, local))


@declared(f"date_bin(interval, {_MOMENT}, same) -> same")
def _bin(_context: Context, stride: Value, source: Value, origin: Value) -> str:
    months, days, microseconds = calendar.span(constant_text(stride, "a stride"))
    if months or (step := days * 86_400_000_000 + microseconds) <= 0:
        raise unsupported("a stride that holds months or is not positive")
    elapsed = _ELAPSED.format(source.sql, origin.sql)
    return f"{source.sql} - to_microseconds({_remainder(elapsed, step)})"


def _overlaps(_context: Context, *ends: Value) -> str:
    """Each span holds its start and not its end, and may be given backwards or as a length."""
    (a, a_end), (b, b_end) = (
        (
            f"least({start.sql}, {end})",
            f"if({end} IS NULL OR {start.sql} IS NULL, NULL, greatest({start.sql}, {end}))",
        )
        for start, other in (ends[:2], ends[2:])
        for end in [f"({start.sql} + {other.sql})" if other.kind is INTERVAL else other.sql]
    )
    return (
        f"CASE WHEN {a} > {b} AND {a} < {b_end} OR {b} > {a} AND {b} < {a_end} THEN true"
        f" WHEN {a_end} IS NOT NULL AND {b_end} IS NOT NULL THEN {a} = {b} END"
    )


for _ends in "same, same, same", "interval, same, interval":
    declare(f"overlaps({_MOMENT}, {_ends}) -> bool", _overlaps)


def _now_as(kind_sql: str, _context: Context) -> str:
    return f"CAST(CAST(now() AS TIMESTAMP) AS {kind_sql})"


declare("current_timestamp() -> timestamptz", "now()")
for _name, _kind in (
    ("current_date", "date"),
    ("localtimestamp", "timestamp"),
    ("localtime", "time"),
):
    declare(f"{_name}() -> {_kind}", partial(_now_as, _kind))
