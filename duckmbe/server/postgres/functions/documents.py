"""JSON. A document keeps its meaning, but not always PostgreSQL's spaces or order of keys."""

import json
from functools import partial

from duckmbe.server.errors import QueryError, raising
from duckmbe.server.postgres import casts
from duckmbe.server.postgres.context import Context
from duckmbe.server.postgres.emulated import call_sql, emulated
from duckmbe.server.postgres.signatures import (
    declare,
    declare_all,
    declared,
    declared_in_python,
    resolve,
)
from duckmbe.server.postgres.values import Value, listed
from duckmbe.server.types import TEXT, TIMESTAMP, TIMESTAMPTZ

_TYPE_NAMES = (
    "CASE WHEN json_type({0}) IN ('BIGINT', 'UBIGINT', 'DOUBLE') THEN 'number'"
    " ELSE replace(lower(json_type({0})), 'varchar', 'string') END"
)
_POINTER = "'/' || replace(replace({1}, '~', '~0'), '/', '~1')"
_INDEX = "if({1} < 0, '$[#' || {1} || ']', '$[' || {1} || ']')"


def _of_shape(shape: str) -> str:
    """The first argument. Of another shape, DuckDB would take it for an empty one."""
    failure = raising("22023", f"that function needs a JSON {shape.lower()}")
    return f"CASE WHEN json_type({{0}}) != '{shape}' THEN {failure} ELSE {{0}} END"


_ARRAY, _OBJECT = _of_shape("ARRAY"), _of_shape("OBJECT")

for _json in "json", "jsonb":
    for _sign, _function, _gives in (
        (">", "json_extract", _json),
        (">>", "json_extract_string", "text"),
    ):
        _member = f"if(json_type({{0}}) = 'OBJECT', {_function}({{0}}, {_POINTER}), NULL)"
        declare(f"-{_sign}({_json}, text) -> {_gives}", _member)
        declare(f"-{_sign}({_json}, int4) -> {_gives}", f"{_function}({{0}}, {_INDEX})")
        _at_path = call_sql("json_at_path", "CAST({0} AS VARCHAR)", "CAST(to_json({1}) AS VARCHAR)")
        declare(f"#{_sign}({_json}, _text) -> {_gives}", f"{_function}({_at_path}, '$')")
    declare_all(
        {
            f"{_json}_typeof({_json}) -> text": _TYPE_NAMES,
            f"{_json}_array_length({_json}) -> int4": f"json_array_length({_ARRAY})",
        }
    )
    declare_all(
        {
            f"{_json}_array_elements({_json}) -> _{_json}": f"json_extract({_ARRAY}, '$[*]')",
            f"{_json}_array_elements_text({_json}) -> _text": (
                f"json_extract_string({_ARRAY}, '$[*]')"
            ),
            f"{_json}_object_keys({_json}) -> _text": f"json_keys({_OBJECT})",
        },
        role="rows",
    )


def _at_steps(operator: str, context: Context, document: Value, *steps: Value) -> Value:
    path = Value(f"[{listed(steps)}]", TEXT.array)
    return resolve(context, operator, [document, path]).value(context)


for _json in "json", "jsonb":
    declare(f"{_json}_extract_path({_json}, text, ...) -> {_json}", partial(_at_steps, "#>"))
    declare(f"{_json}_extract_path_text({_json}, text, ...) -> text", partial(_at_steps, "#>>"))


@declared_in_python("?(jsonb, text) -> bool")
def json_has(document: str, key: str) -> str:
    whole = json.loads(document)
    return str(key in whole if isinstance(whole, dict | list) else key == whole)


@emulated
def json_at_path(document: str, path: str) -> str | None:
    part = json.loads(document)
    try:
        for step in json.loads(path):
            part = part[int(step)] if isinstance(part, list) else dict.__getitem__(part, step)
    except (LookupError, ValueError, TypeError):
        return None
    return json.dumps(part, ensure_ascii=False)


def as_member(value: Value) -> str:
    """What DuckDB turns into the JSON that PostgreSQL would give."""
    if value.kind in (TIMESTAMP, TIMESTAMPTZ):
        text = f"replace({casts.as_text(value)}, ' ', 'T')"
        return rf"regexp_replace({text}, '(:.*[-+]\d\d)$', '\1:00')"
    return casts.as_text(value) if value.kind.name in ("interval", "bytea") else value.sql


@declared("to_json(any) -> json", "to_jsonb(any) -> jsonb", "array_to_json(array) -> json")
@declared("row_to_json(json) -> json")
def _to_json(_context: Context, value: Value) -> str:
    return f"to_json({as_member(value)})"


@declared(
    "json_build_array(any?, ...) -> json", "jsonb_build_array(any?, ...) -> jsonb", role="lenient"
)
def _array(_context: Context, *values: Value) -> str:
    return f"json_array({', '.join(map(as_member, values))})"


@declared(
    "json_build_object(any?, ...) -> json", "jsonb_build_object(any?, ...) -> jsonb", role="lenient"
)
def build_object(context: Context, *values: Value) -> str:
    if len(values) % 2:
        raise QueryError("22023", "argument list must have even number of elements")
    parts = (
        as_member(v) if place % 2 else casts.cast(context, v, TEXT).sql
        for place, v in enumerate(values)
    )
    return f"json_object({', '.join(parts)})"
