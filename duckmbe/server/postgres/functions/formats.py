"""to_char, to_date and to_timestamp: PostgreSQL's templates for dates and times."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from duckmbe.interface.quoting import literal
from duckmbe.server.errors import QueryError, raising, unsupported
from duckmbe.server.postgres import calendar
from duckmbe.server.postgres.context import Context
from duckmbe.server.postgres.signatures import constant_text, declared, declared_in_python
from duckmbe.server.postgres.values import Value
from duckmbe.server.types import INTERVAL, TIMESTAMPTZ

_HOUR_OF_12 = "(hour({0}) + 11) % 12 + 1"
_FRACTION = "microsecond({0}) % 1000000"
# SQL for a number, and the width that it is padded to with zeros.
_NUMBERS = {
    "HH24": ("hour({0})", 2), "HH12": (_HOUR_OF_12, 2), "HH": (_HOUR_OF_12, 2),
    "MI": ("minute({0})", 2), "SS": ("second({0})", 2),
    "MS": (f"{_FRACTION} // 1000", 3), "US": (_FRACTION, 6),
    **{f"FF{n}": (f"{_FRACTION} // {10 ** (6 - n)}", n) for n in range(1, 7)},
    **dict.fromkeys(["SSSS", "SSSSS"], ("hour({0}) * 3600 + minute({0}) * 60 + second({0})", 1)),
    **{"Y" * n: (f"year({{0}}) % {10**n}", n) for n in (1, 2, 3)}, "YYYY": ("year({0})", 4),
    **{"I" + "Y" * (n - 1): (f"isoyear({{0}}) % {10**n}", n) for n in (1, 2, 3)},
    "IYYY": ("isoyear({0})", 4), "CC": ("century({0})", 2), "Q": ("quarter({0})", 1),
    "MM": ("month({0})", 2), "DD": ("day({0})", 2), "DDD": ("dayofyear({0})", 3),
    "IDDD": ("(week({0}) - 1) * 7 + isodow({0})", 3), "D": ("dayofweek({0}) + 1", 1),
    "ID": ("isodow({0})", 1), "W": ("(day({0}) + 6) // 7", 1), "IW": ("week({0})", 2),
    "WW": ("(dayofyear({0}) + 6) // 7", 2),
    "J": ("CAST({0} AS DATE) - DATE '2000-01-01' + 2451545", 1),
}  # fmt: skip
_ROMAN = "['I', 'II', 'III', 'IV', 'V', 'VI', 'VII', 'VIII', 'IX', 'X', 'XI', 'XII'][month({0})]"
# SQL for a word, and the width that it is padded to with spaces.
_WORDS = {
    "MONTH": ("monthname({0})", 9), "MON": ("left(monthname({0}), 3)", 0),
    "DAY": ("dayname({0})", 9), "DY": ("left(dayname({0}), 3)", 0), "RM": (_ROMAN, 4),
    **dict.fromkeys(["AM", "PM"], ("['AM', 'PM'][hour({0}) % 24 // 12 + 1]", 0)),
    **dict.fromkeys(["A.M.", "P.M."], ("['A.M.', 'P.M.'][hour({0}) % 24 // 12 + 1]", 0)),
    **dict.fromkeys(["AD", "BC"], ("['BC', 'AD'][era({0}) + 1]", 0)),
    "Y,YYY": ("printf('%d,%03d', year({0}) // 1000, year({0}) % 1000)", 0),
}  # fmt: skip
_SIGNED_HOURS = "if({0} < 0, '-', '+') || printf('%02d', abs({0}) // 3600)"
_ZONE_MINUTES = "printf('%02d', abs({0}) % 3600 // 60)"
_ZONES = {  # of the offset in seconds
    "TZH": _SIGNED_HOURS,
    "TZM": _ZONE_MINUTES,
    "OF": f"{_SIGNED_HOURS} || if({{0}} % 3600 = 0, '', ':' || {_ZONE_MINUTES})",
    "TZ": "if(current_setting('TimeZone') = 'UTC', 'UTC', "
    + raising("0A000", "to_char knows no zone's abbreviation but UTC. Use OF.")
    + ")",
}
_SPELLINGS = [
    *(case(name) for name in [*_NUMBERS, *_WORDS, *_ZONES] for case in (str.upper, str.lower)),
    *["Month", "Mon", "Day", "Dy"],
]
_FIELD = "|".join(map(re.escape, sorted(_SPELLINGS, key=len, reverse=True)))
_PIECE = re.compile(
    rf'(FM|fm|TM|tm)?({_FIELD})(TH|th)?|"((?:\\.|[^"])*)"?|FX|fx|FM|fm|\\(")|(.)', re.DOTALL
)
_ENDING = "if(({0}) % 100 // 10 = 1, 'th', coalesce(['st', 'nd', 'rd'][({0}) % 10], 'th'))"


class _Piece(NamedTuple):
    text: str  # a field as it was spelled, or text to copy
    is_field: bool = False
    is_padded: bool = True
    ending: str = ""


def _pieces(form: str) -> Iterator[_Piece]:
    for prefix, field, ending, quoted, quote, other in _PIECE.findall(form):
        if field:
            is_filled = prefix.upper() == "FM" or (prefix and field.upper() in _WORDS)
            yield _Piece(field, True, not is_filled, ending)
        else:
            yield _Piece(re.sub(r"\\(.)", r"\1", quoted) + quote + other)


def formatted(sql: str, form: str, has_zone: bool = True) -> str:
    """SQL that writes a date, time or interval by the template."""
    parts = [_written(piece, sql, has_zone) for piece in _pieces(form)]
    if not form:
        return "CAST(NULL AS VARCHAR)"
    return f"CASE WHEN {sql} IS NOT NULL THEN concat({', '.join(parts)}) END"


def _written(piece: _Piece, sql: str, has_zone: bool) -> str:
    name = piece.text.upper()
    if not piece.is_field:
        return literal(piece.text)
    if name in _NUMBERS:
        template, width = _NUMBERS[name]
        number = template.format(sql)
        is_padded = piece.is_padded or template.startswith(_FRACTION)
        digits = f"printf('%0{width if is_padded else 1}d', {number})"
        ending = _ENDING.format(number)
        return digits + {"": "", "th": f", {ending}", "TH": f", upper({ending})"}[piece.ending]
    if name in _WORDS:
        template, width = _WORDS[name]
        word = template.format(sql)
        word = f"rpad({word}, {width}, ' ')" if width and piece.is_padded else word
    elif has_zone:
        word = _ZONES[name].format(f"timezone({sql})")
    else:
        word = "''" if name == "TZ" else _ZONES[name].format("0")
    case = "upper" if piece.text.isupper() else "lower" if piece.text.islower() else ""
    return f"{case}({word})"


@declared("to_char(timestamp|timestamptz|interval, text) -> text")
def _to_char(_context: Context, value: Value, form: Value) -> str:
    text = constant_text(form, "a template for to_char")
    sql = value.sql
    if value.kind is INTERVAL and re.search(r"DDD|CC", text, re.IGNORECASE):
        raise unsupported("that template for an interval")
    return formatted(sql, text, value.kind is TIMESTAMPTZ)


_READ = {"YYYY": "year", "YY": "year", "MM": "month", "DD": "day", "DDD": "ordinal"}
_READ |= {"HH24": "hour", "HH12": "hour", "HH": "hour", "MI": "minute", "SS": "second"}
_READ |= {"IYYY": "year", "IW": "week", "ID": "weekday", "Q": "ignored", "D": "ignored"}
_READ |= dict.fromkeys(["MS", "US", *(f"FF{n}" for n in range(1, 7))], "fraction")
_READ |= {"MONTH": "month", "MON": "month", "DAY": "ignored", "DY": "ignored"}
_READ |= dict.fromkeys(["AM", "PM", "A.M.", "P.M."], "half") | {"TZH": "east", "TZM": "more"}


@declared_in_python("to_date(text, text) -> date", "to_timestamp(text, text) -> timestamptz")
def read_by_template(text: str, form: str) -> str:
    try:
        return calendar.normal_text("timestamptz", _moment(_fields(text, form)))
    except (ValueError, OverflowError):
        raise QueryError("22008", f'"{text}" is no date of the form "{form}"') from None


def _fields(text: str, form: str) -> dict[str, str]:
    pieces, fields, rest = list(_pieces(form)), {}, text
    for piece, following in zip(pieces, [*pieces[1:], _Piece("")], strict=True):
        name = piece.text.upper()
        if not piece.is_field:
            for character in piece.text:  # a separator skips any other, or nothing
                rest = rest[bool(character.isalnum() or re.match(r"[\W_]", rest)) :]
            continue
        if name not in _READ:
            raise unsupported(f"reading {name} by a template")
        if not (rest := rest.lstrip()):
            break
        if name in _NUMBERS:
            is_packed = (
                piece.is_padded and following.is_field and following.text.upper() in _NUMBERS
            )
            shape = rf"\d{{1,{_NUMBERS[name][1] if is_packed else 9}}}"
        else:
            shapes = {"MON": "[a-z]{3}", "DY": "[a-z]{3}", "TZH": r"[-+]?\d\d?", "TZM": r"\d\d?"}
            shape = shapes.get(name, r"[ap]\.?m\.?" if _READ[name] == "half" else "[a-z]+")
        if not (found := re.match(shape, rest, re.IGNORECASE)):
            raise ValueError(rest)
        is_short_year = name == "YY" and len(found[0]) < 3
        year = is_short_year and str((int(found[0]) + 30) % 100 + 1970)
        fields[_READ[name]] = year or found[0]
        if name in ("HH", "HH12"):
            fields.setdefault("half", "am")
        rest = rest[found.end() + len(piece.ending) :]
    return fields


def _moment(fields: dict[str, str]) -> str:
    year, day, hour, minute, second = (
        int(fields.get(name, least))
        for name, least in [("year", 1), ("day", 1), ("hour", 0), ("minute", 0), ("second", 0)]
    )
    if "half" in fields and "hour" in fields:
        hour = hour % 12 + 12 * (fields["half"][0] in "pP") if 1 <= hour <= 12 else -1
    moment = datetime(year, calendar.month_number(fields.get("month", "1")), day)
    if "week" in fields:
        moment = datetime.fromisocalendar(year, int(fields["week"]), int(fields.get("weekday", 1)))
    moment += timedelta(int(fields.get("ordinal", 1)) - 1)
    microsecond = int(fields.get("fraction", "").ljust(6, "0")[:6])
    moment = moment.replace(hour=hour, minute=minute, second=second, microsecond=microsecond)
    era = "" if "year" in fields else " BC"  # as PostgreSQL has it
    if "east" not in fields:
        return f"{moment}{era}"
    sign = "-" if fields["east"].startswith("-") else "+"
    return f"{moment}{sign}{abs(int(fields['east'])):02}:{int(fields.get('more', 0)):02}{era}"
