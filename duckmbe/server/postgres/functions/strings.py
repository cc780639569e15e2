"""Text."""

import re

from duckmbe.interface.quoting import identifier, literal
from duckmbe.server.errors import QueryError, raising, unsupported
from duckmbe.server.postgres import casts
from duckmbe.server.postgres.constants import array_text, constant
from duckmbe.server.postgres.context import Context
from duckmbe.server.postgres.emulated import emulated
from duckmbe.server.postgres.signatures import (
    constant_text,
    declare_all,
    declared,
    declared_in_python,
)
from duckmbe.server.postgres.syntax import is_reserved
from duckmbe.server.postgres.values import Value
from duckmbe.server.types import TEXT

_NEGATIVE_LENGTH = raising("22011", "negative substring length not allowed")
_HEAD = f"left({{0}}, if({{2}} < 1, {_NEGATIVE_LENGTH}, {{2}} - 1))"
_NO_NUL = raising("54000", "text cannot hold chr(0)")
_NAME_PART = re.compile(r'\s*(?:"((?:[^"]|"")+)"|([^\W\d][\w$]*))\s*(\.(?=.)|$)', re.DOTALL)
_PLACEHOLDER = re.compile(r"%(?:(\d+)\$)?(-?)(\d{0,6})(.?)", re.DOTALL)

declare_all(
    {
        "||(text, text) -> text": "{0} || {1}",
        "||(bytea, bytea) -> bytea": "{0} || {1}",
        "length char_length character_length(text) -> int4": "length({0})",
        "length octet_length(bytea) -> int4": "octet_length({0})",
        "octet_length(text) -> int4": "strlen({0})",
        "bit_length ascii(text) -> int4": "{name}({0})",
        "lower upper md5(text) -> text": "{name}({0})",
        "md5(bytea) -> text": "md5({0})",
        "sha256(bytea) -> bytea": "unhex(sha256({0}))",
        "chr(int4) -> text": f"chr(if({{0}} = 0, {_NO_NUL}, {{0}}))",
        "btrim(text, text?) -> text": "trim({all})",
        "ltrim rtrim(text, text?) -> text": "{name}({all})",
        "left right repeat(text, int4) -> text": "{name}({0}, {1})",
        "lpad rpad(text, int4) -> text": "{name}({0}, {1}, ' ')",
        "lpad rpad(text, int4, text) -> text": "{name}({all})",
        "replace translate(text, text, text) -> text": "{name}({all})",
        "position strpos(text, text) -> int4": "strpos({0}, {1})",
        "starts_with ^@(text, text) -> bool": "starts_with({0}, {1})",
        "reverse(text) -> text": "array_to_string(list_reverse(string_split({0}, '')), '')",
        "split_part(text, text, int4) -> text": (
            f"CASE WHEN {{2}} = 0 THEN {raising('22023', 'field position must not be zero')}"
            " WHEN {1} = '' THEN if(abs({2}) = 1, {0}, left({0}, 0))"
            " WHEN {0} IS NOT NULL AND {1} IS NOT NULL THEN split_part({all}) END"
        ),
        # DuckDB counts a start below 1 from the end.
        "substr substring(text, int4) -> text": "substr({0}, if({1} < 1, 1, {1}))",
        "substr substring(text, int4, int4) -> text": (
            f"substr({{0}}, if({{1}} < 1, 1, {{1}}), CASE WHEN {{2}} < 0 THEN {_NEGATIVE_LENGTH}"
            " WHEN {1} + CAST({2} AS BIGINT) < 1 THEN 0 WHEN {1} < 1 THEN {1} + {2} - 1"
            " ELSE {2} END)"
        ),
        "overlay(text, text, int4) -> text": (_HEAD + " || {1} || substr({0}, {2} + length({1}))"),
        "overlay(text, text, int4, int4) -> text": (
            _HEAD + " || {1} || substr({0}, if({2} + {3} < 1, 1, {2} + {3}))"
        ),
        "to_hex(int8) -> text": "lower(to_hex({0}))",
        "to_hex(int4) -> text": "lower(to_hex(CAST({0} AS BIGINT) & 4294967295))",
        "gen_random_uuid() -> uuid": "uuid()",
    }
)


@declared("||(text, any) -> text", "||(any, text) -> text")
def _joined(context: Context, *sides: Value) -> str:
    return " || ".join(casts.cast(context, side, TEXT).sql for side in sides)


@declared("concat(any, ...) -> text", role="lenient")
def _concat(_context: Context, *values: Value) -> str:
    return f"concat({', '.join(map(casts.as_text, values))})"


@declared("concat_ws(text, any, ...) -> text", role="lenient")
def _concat_with(_context: Context, *values: Value) -> str:
    return f"concat_ws({', '.join(map(casts.as_text, values))})"


@declared("encode(bytea, text) -> text")
def _encode(_context: Context, data: Value, form: Value) -> str:
    if constant_text(form, "an encoding").lower() == "hex":
        return f"lower(hex({data.sql}))"
    if (form.text or "").lower() != "base64":
        raise unsupported(f"the encoding {form.text}")
    return f"regexp_replace(to_base64({data.sql}), '.{{76}}', '\\0' || chr(10), 'g')"


@declared("decode(text, text) -> bytea")
def _decode(_context: Context, text: Value, form: Value) -> str:
    readers = {"hex": "unhex", "base64": "from_base64"}
    if (name := constant_text(form, "an encoding").lower()) not in readers:
        raise unsupported(f"the encoding {name}")
    return f"{readers[name]}(replace({text.sql}, chr(10), ''))"


@declared("convert_to(text, name) -> bytea", "convert_from(bytea, name) -> text")
def _recode(_context: Context, value: Value, encoding: Value) -> str:
    if constant_text(encoding, "an encoding").lower().replace("-", "") != "utf8":
        raise unsupported("an encoding other than UTF8")
    return f"{'encode' if value.kind is TEXT else 'decode'}({value.sql})"


@declared_in_python("initcap(text) -> text")
def initcap(text: str) -> str:
    return re.sub(r"[^\W_]+", lambda word: word[0].capitalize(), text)


@declared_in_python("quote_ident(text) -> text")
def quote_ident(name: str) -> str:
    is_plain = re.fullmatch(r"[a-z_][a-z0-9_]*", name) and not is_reserved(name)
    return name if is_plain else identifier(name)


@declared("quote_literal(any) -> text")
def _quote_literal(context: Context, value: Value) -> Value:
    return casts.in_python(context, "quote_literal", TEXT, casts.cast(context, value, TEXT))


@emulated
def quote_literal(text: str) -> str:
    return "E" * ("\\" in text) + literal(text.replace("\\", "\\\\"))


def name_parts(text: str) -> list[str]:
    parts: list[str] = []
    at = 0
    while at < len(text) or not parts:
        if not (found := _NAME_PART.match(text, at)):
            raise QueryError("22023", f'string is not a valid identifier: "{text}"')
        parts.append(found[1].replace('""', '"') if found[1] else found[2].lower())
        at = found.end()
    return parts


@declared_in_python("parse_ident(text) -> _text")
def parse_ident(text: str) -> str:
    return array_text([*name_parts(text)])


@declared("format(text, any?, ...) -> text", role="lenient")
def _format(context: Context, form: Value, *values: Value) -> Value:
    marked = [  # so that a NULL arrives, as empty text
        constant(TEXT, "" if value.is_null else f"={value.text}")
        if value.is_null or (value.text is not None and value.storage == "VARCHAR")
        else Value(f"coalesce('=' || {casts.as_text(value)}, '')", TEXT)
        for value in values
    ]
    return casts.in_python(context, "format_text", TEXT, form, *marked)


@emulated
def format_text(form: str, *marked: str) -> str:
    place = 0

    def filled(found: re.Match[str]) -> str:
        nonlocal place
        position, flag, width, style = found.groups()
        if style == "%":
            return "%"
        place = int(position) if position else place + 1
        if style not in ("s", "I", "L") or not 1 <= place <= len(marked):
            raise QueryError("22023", f'format() has no argument or no style for "{found[0]}"')
        is_null, text = not marked[place - 1], marked[place - 1][1:]
        if style == "I" and is_null:
            raise QueryError("22004", "null values cannot be formatted as an SQL identifier")
        if style != "s":
            text = quote_ident(text) if style == "I" else "NULL" if is_null else quote_literal(text)
        return text.ljust(int(width or 0)) if flag else text.rjust(int(width or 0))

    return _PLACEHOLDER.sub(filled, form)
