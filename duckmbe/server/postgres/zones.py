"""Time zones. PostgreSQL counts `GMT+3` west of Greenwich, as POSIX does, and DuckDB east."""

import re

import duckdb

from duckmbe.server.errors import QueryError
from duckmbe.server.postgres.calendar import ABBREVIATIONS, offset_text

_POSIX = re.compile(r"(?:[a-z]{3,}|<[^>]*>)?([-+]?)(\d\d?)(?::(\d\d))?", re.IGNORECASE)
_HOURS = re.compile(r"[-+]?\d\d?(?:\.\d+)?")
_SHORT_NAMES = "utc uct gmt cet eet met wet est mst hst gb nz prc roc rok"
# DuckDB 1 knows no offsets but whole hours. These places have kept theirs for decades.
_STEADY_PLACES = {
    270: "Asia/Kabul",
    330: "Asia/Kolkata",
    345: "Asia/Kathmandu",
    390: "Asia/Yangon",
    570: "Australia/Darwin",
    -570: "Pacific/Marquesas",
}


def minutes_east(name: str) -> int | None:
    """Of a zone in AT TIME ZONE. None if it is a place."""
    offset = ABBREVIATIONS.get(name.lower(), _posix_offset(name))
    if offset is None:
        _check_place(name)
    return offset


def proper_name(name: str) -> str:
    """What a session's zone is shown as. A bare number counts hours east."""
    if not _HOURS.fullmatch(name):
        return "UTC" if name.lower() == "utc" else name
    east = round(float(name) * 60)
    label, west = (offset_text(minutes).removesuffix(":00") for minutes in (east, -east))
    return f"<{label}>{west}"


def for_duckdb(name: str) -> str:
    """Of a session's zone, by its proper name."""
    if (east := _posix_offset(name)) is None:
        _check_place(name)
        return name
    if east % 60 == 0 and -12 <= east // 60 <= 14:
        return f"Etc/GMT{-east // 60:+}"
    if duckdb.__version__.startswith("1.") and east in _STEADY_PLACES:
        return _STEADY_PLACES[east]
    return f"GMT{offset_text(east)}"


def _posix_offset(name: str) -> int | None:
    if not (found := _POSIX.fullmatch(name)):
        return None
    return (int(found[2]) * 60 + int(found[3] or 0)) * (1 if found[1] == "-" else -1)


def _check_place(name: str) -> None:
    """DuckDB gives meanings of its own to short names such as IST, and to odd offsets."""
    is_short = len(name) <= 3 and name.lower() not in _SHORT_NAMES.split()
    if is_short or re.match(r"(?i)(utc|gmt)?[-+]", name):
        raise QueryError("22023", f'time zone "{name}" not recognized. Name one like Asia/Tokyo.')
