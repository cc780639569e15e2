"""Arrays, which have one dimension and begin at 1, and the functions that give rows."""

from duckmbe.server.postgres import casts
from duckmbe.server.postgres.context import Context
from duckmbe.server.postgres.signatures import declare, declare_all, declared
from duckmbe.server.postgres.values import Value
from duckmbe.server.types import BOOL, INT4

_HAS_DIMENSION = "{1} = 1 AND len({0}) > 0"
_SPLIT = (
    "CASE WHEN {0} = '' THEN [] WHEN {1} = '' THEN if({0} IS NULL, NULL, [{0}])"
    " ELSE string_split({0}, coalesce({1}, '')) END"
)

declare_all(
    {
        "cardinality(array) -> int4": "len({0})",
        "array_lower(array, int4) -> int4": f"CASE WHEN {_HAS_DIMENSION} THEN 1 END",
        "array_ndims(array) -> int4": "CASE WHEN len({0}) > 0 THEN 1 END",
        "array_dims(array) -> text": "'[1:' || nullif(len({0}), 0) || ']'",
        "&&(array, array) -> bool": "list_has_any({0}, {1})",
    }
)
declare_all(
    {
        "|| array_cat(array, array) -> array": (
            "if({0} IS NULL AND {1} IS NULL, NULL, list_concat({0}, {1}))"
        ),
        "|| array_append(array, item) -> array": "list_concat({0}, [{1}])",
        "|| array_prepend(item, array) -> array": "list_concat([{0}], {1})",
        "array_position(array, item) -> int4": "list_position({0}, {1})",
        "array_remove(array, item) -> array": (
            "list_filter({0}, lambda item: item IS DISTINCT FROM {1})"
        ),
        "array_replace(array, item, item) -> array": (
            "list_transform({0}, lambda item: if(item IS DISTINCT FROM {1}, item, {2}))"
        ),
        "string_to_array(text, text) -> _text": _SPLIT,
        "string_to_array(text, text, text) -> _text": (
            f"list_transform({_SPLIT}, lambda item: nullif(item, {{2}}))"
        ),
    },
    role="lenient",
)
# Each gives its rows as a list.
declare_all(
    {
        "unnest(array) -> array": "{0}",
        "string_to_table(text, text) -> _text": _SPLIT,
        "generate_subscripts(array, int4) -> _int4": (
            "CAST(generate_series(1, if({1} = 1, len({0}), 0)) AS INTEGER[])"
        ),
    },
    role="rows",
)
for _kind, _storage in ("int4", "INTEGER"), ("int8", "BIGINT"):
    _form = f"generate_series({_kind}, {_kind}, {_kind}?) -> _{_kind}"
    declare(_form, f"CAST(generate_series({{all}}) AS {_storage}[])", "rows")
for _kind in "timestamp", "timestamptz":
    _form = f"generate_series({_kind}, {_kind}, interval) -> _{_kind}"
    declare(_form, "generate_series({all})", "rows")


@declared("generate_series(numeric, numeric, numeric?) -> _numeric", role="rows")
def _numeric_series(_context: Context, *ends: Value) -> str:
    scale = max(end.scale for end in ends)
    start, stop, step = [*(f"CAST({e.sql} * {10**scale} AS BIGINT)" for e in ends), 10**scale][:3]
    unit = f"CAST('{10**-scale:.{scale}f}' AS DECIMAL(38, {scale}))"
    return f"list_transform(generate_series({start}, {stop}, {step}), lambda item: item * {unit})"


@declared("array_length array_upper(array, int4) -> int4")
def _length(_context: Context, array: Value, dimension: Value) -> Value:
    is_there = _HAS_DIMENSION.format(array.sql, dimension.sql)
    sql = f"CASE WHEN {is_there} THEN CAST(len({array.sql}) AS INTEGER) END"
    return Value(sql, INT4, plain=f"len({array.sql})")


@declared("@>(array, array) -> bool")
def _holds(_context: Context, whole: Value, part: Value) -> Value:
    """A NULL is in no array."""
    sql = f"(list_has_all({whole.sql}, {part.sql}) AND list_count({part.sql}) = len({part.sql}))"
    sql = f"if({whole.sql} IS NULL, NULL, {sql})"
    each = [f"list_contains({whole.sql}, {bare(item)})" for item in part.parts]
    return Value(sql, BOOL, plain=" AND ".join([sql, *each]) if len(each) <= 100 else None)


declare("<@(array, array) -> bool", lambda context, part, whole: _holds(context, whole, part))


def bare(value: Value) -> str:
    """As pushdown knows a constant: a whole number stands without its cast."""
    is_whole = value.kind.name.startswith("int") and (value.text or "").isdecimal()
    return str(value.text) if is_whole else value.sql


@declared("array_to_string(array, text, text?) -> text", role="lenient")
def _to_string(_context: Context, array: Value, glue: Value, absent: Value | None = None) -> str:
    assert array.kind.element
    item = casts.as_text(Value("item", array.kind.element, array.scale))
    item = f"coalesce({item}, {absent.sql})" if absent else item
    texts = f"list_transform({array.sql}, lambda item: {item})"
    joined = f"coalesce(array_to_string({texts}, {glue.sql}), '')"
    return f"CASE WHEN {array.sql} IS NOT NULL AND {glue.sql} IS NOT NULL THEN {joined} END"


@declared("list_contains(array, item) -> bool")
def _contains(_context: Context, array: Value, item: Value) -> str:
    """DuckDB's, which the manual uses. Declared here so that a parameter gets the items' type."""
    return f"list_contains({array.sql}, {bare(item)})"
