"""LIKE, SIMILAR TO and regular expressions. DuckDB's engine, RE2, refuses what it lacks."""

import re
from functools import partial

from duckmbe.server.errors import QueryError, unsupported
from duckmbe.server.postgres import casts
from duckmbe.server.postgres.context import Context
from duckmbe.server.postgres.emulated import emulated
from duckmbe.server.postgres.signatures import constant_text, declare, declared, declared_in_python
from duckmbe.server.postgres.values import Value
from duckmbe.server.types import TEXT

_PIECE = re.compile(r"\\.|\[\^?\]?(?:\[:\w+:\]|\\.|[^\]])*\]|.", re.DOTALL)
_IN_RE2 = {r"\y": r"\b", r"\Y": r"\B", r"\m": r"\b", r"\M": r"\b", r"\Z": r"\z", r"\b": r"\x08"}
_IN_RE2 |= {r"\B": r"\\", r"\w": r"[\pL\pN_]", r"\W": r"[^\pL\pN_]"}
_CLASSES = {"[:alpha:]": r"\pL", "[:alnum:]": r"\pL\pN", "[:upper:]": r"\p{Lu}"}
_CLASSES |= {"[:lower:]": r"\p{Ll}", r"\w": r"\pL\pN_"}


def _like(word: str, _context: Context, text: Value, pattern: Value) -> str:
    has_escapes = pattern.text is None or "\\" in pattern.text  # DuckDB is faster without
    return f"{text.sql} {word} {pattern.sql}" + " ESCAPE '\\'" * has_escapes


def _matches(word: str, flags: str, context: Context, text: Value, pattern: Value) -> str:
    return f"{word} regexp_matches({text.sql}, {_regex(context, pattern)}, '{flags}')"


for _sign, _word in ("", ""), ("!", "NOT"):
    declare(f"{_sign}~~(text, text) -> bool", partial(_like, f"{_word} LIKE"))
    declare(f"{_sign}~~*(text, text) -> bool", partial(_like, f"{_word} ILIKE"))
    declare(f"{_sign}~(text, text) -> bool", partial(_matches, _word, "s"))
    declare(f"{_sign}~*(text, text) -> bool", partial(_matches, _word, "si"))


def _pieces(pattern: str, escape: str) -> list[str]:
    """Characters, each with the escape before it."""
    if len(escape) > 1:
        raise QueryError("22025", "an escape must be empty or one character")
    return re.findall(f"(?s){re.escape(escape)}.|." if escape else "(?s).", pattern)


@declared_in_python("like_escape(text, text) -> text")
def like_escape(pattern: str, escape: str) -> str:
    pieces = _pieces(pattern, escape)
    return "".join("\\" + p[-1] if len(p) == 2 or p == "\\" else p for p in pieces)


@declared_in_python("similar_to_escape(text, text?) -> text")
def similar_to_escape(pattern: str, escape: str = "\\") -> str:
    meanings = {"%": ".*", "_": ".", "(": "(?:", "\\": r"\\", ".": r"\.", "^": r"\^", "$": r"\$"}
    regex, is_in_class = "", False
    for piece in _pieces(pattern, escape):
        if len(piece) == 2:
            regex += "\\" + piece[1]
        else:
            regex += piece if is_in_class and piece != "\\" else meanings.get(piece, piece)
            is_in_class = piece == "[" or (is_in_class and piece != "]")
    return f"^(?:{regex})$"


@emulated
def for_re2(pattern: str) -> str:
    def translated(found: re.Match[str]) -> str:
        piece = found[0]
        if piece.startswith("["):
            return re.sub(r"\[:\w+:\]|\\.", lambda part: _CLASSES.get(part[0], part[0]), piece)
        return _IN_RE2.get(piece, piece)

    return _PIECE.sub(translated, pattern)


def _regex(context: Context, pattern: Value) -> str:
    return casts.in_python(context, "for_re2", TEXT, pattern).sql


def _flags(flags: Value | None, allowed: str = "ic") -> str:
    letters = constant_text(flags, "a regular expression's flags") if flags else ""
    if set(letters) - set(allowed):
        raise unsupported(f"the flag {letters!r} of a regular expression")
    return f"'s{letters}'"


def _groups(pattern: Value) -> list[int]:
    """Those that a match is made of: the bracketed ones, or else the whole."""
    text = constant_text(pattern, "such a regular expression")
    starts = [found.end() for found in _PIECE.finditer(text) if found[0] == "("]
    return list(range(1, sum(text[at : at + 1] != "?" for at in starts) + 1)) or [0]


@declared("regexp_like(text, text, text?) -> bool")
def _is_like(context: Context, text: Value, pattern: Value, flags: Value | None = None) -> str:
    return f"regexp_matches({text.sql}, {_regex(context, pattern)}, {_flags(flags)})"


def _group(context: Context, text: Value, pattern: Value, group: int, flags: Value | None) -> str:
    """Unlike regexp_extract, NULL where nothing matches."""
    return f"regexp_extract_all({text.sql}, {_regex(context, pattern)}, {group}, {_flags(flags)})"


@declared("substring(text, text) -> text")
def _first_match(context: Context, text: Value, pattern: Value) -> str:
    return _group(context, text, pattern, _groups(pattern)[0], None) + "[1]"


@declared("regexp_substr(text, text) -> text")
def _whole_match(context: Context, text: Value, pattern: Value) -> str:
    return _group(context, text, pattern, 0, None) + "[1]"


@declared("regexp_count(text, text) -> int4")
def _count(context: Context, text: Value, pattern: Value) -> str:
    return f"len({_group(context, text, pattern, 0, None)})"


@declared("regexp_match(text, text, text?) -> _text")
def _match(context: Context, text: Value, pattern: Value, flags: Value | None = None) -> str:
    groups = ", ".join(_group(context, text, pattern, n, flags) + "[1]" for n in _groups(pattern))
    return f"CASE WHEN {_is_like(context, text, pattern, flags)} THEN [{groups}] END"


@declared("regexp_replace(text, text, text, text?) -> text")
def _replace(
    context: Context, text: Value, old: Value, new: Value, flags: Value | None = None
) -> str:
    rewrite = casts.in_python(context, "replacement_for_re2", TEXT, new).sql
    return f"regexp_replace({text.sql}, {_regex(context, old)}, {rewrite}, {_flags(flags, 'icg')})"


@emulated
def replacement_for_re2(text: str) -> str:
    def translated(found: re.Match[str]) -> str:
        return r"\0" if found[1] == "&" else found[0] if found[1] else r"\\"

    return re.sub(r"\\([1-9&\\]?)", translated, text)


@declared("regexp_split_to_array(text, text, text?) -> _text")
def _split(context: Context, text: Value, pattern: Value, flags: Value | None = None) -> str:
    parts = f"regexp_split_to_array({text.sql}, {_regex(context, pattern)}, {_flags(flags)})"
    return f"CASE WHEN {pattern.sql} IS NOT NULL THEN {parts} END"


declare("regexp_split_to_table(text, text, text?) -> _text", _split, "rows")
