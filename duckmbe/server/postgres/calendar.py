"""Read dates, times and intervals as PostgreSQL does. Each reader raises ValueError."""

import re
from datetime import date
from decimal import Decimal

_MONTHS = "january february march april may june july august september october november december"
RELATIVE = {
    "now": "now()",
    "today": "current_date",
    "yesterday": "current_date - 1",
    "tomorrow": "current_date + 1",
}
# Unlike the zones that share their names, these never change with the season.
ABBREVIATIONS = {
    name: round(hours * 60)
    for hours, names in {
        0: "z utc uct gmt wet zulu", 1: "cet met bst west", 2: "cest eet ist sast", 3: "eest msk",
        8: "hkt awst sgt", 9: "jst kst", 9.5: "acst", 10: "aest", 11: "aedt", 12: "nzst",
        13: "nzdt", -3: "adt brt", -4: "ast edt", -5: "est cdt", -6: "cst mdt", -7: "mst pdt",
        -8: "pst akdt", -9: "akst", -10: "hst",
    }.items()
    for name in names.split()
}  # fmt: skip

_CLOCK = r"(?P<hour>\d\d?):(?P<minute>\d\d?)(?::(?P<second>\d\d?(?:\.\d*)?))?\s*(?P<half>[ap]m\b)?"
_ZONE = r"\s*(?P<zone>[-+]\d\d?(?::?\d\d){0,2}|(?!bc$|ad$)[a-z][\w/+-]*)?"
_MOMENTS = [
    re.compile(rf"{day}(?:(?:t|,?\s+){_CLOCK})?{_ZONE}(?:\s+(?P<era>bc|ad))?", re.I | re.A)
    for day in [
        r"(?P<year>\d{4,6})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<month>\d\d?)[-/.](?P<day>\d\d?)[-/.](?P<year>\d{4})",
        r"(?P<month>[a-z]{3,9})[ -](?P<day>\d\d?),?[ -](?P<year>\d{4})",
        r"(?P<day>\d\d?)[ -](?P<month>[a-z]{3,9})[ -](?P<year>\d{4})",
    ]
]
_TIME = re.compile(rf"(?:\d{{4}}-\d\d-\d\d[ t])?{_CLOCK}{_ZONE}", re.I | re.A)

_DAY = 86_400_000_000
_UNITS = {
    name: unit
    for unit, names in {
        "microsecond": "us usec usecs usecond useconds",
        "millisecond": "ms msec msecs msecond mseconds",
        "second": "s sec secs", "minute": "m min mins", "hour": "h hr hrs", "day": "d",
        "week": "w", "month": "mon mons", "quarter": "qtr", "year": "y yr yrs",
        "decade": "dec decs", "century": "c cent centuries", "millennium": "mil mils millennia",
    }.items()
    for name in [unit, f"{unit}s", *names.split()]
}  # fmt: skip
_IN_MONTHS = {"month": 1, "year": 12, "decade": 120, "century": 1200, "millennium": 12_000}
_IN_DAYS = {"day": 1, "week": 7}
IN_MICROSECONDS = {"microsecond": 1, "millisecond": 1000, "second": 10**6}
IN_MICROSECONDS |= {"minute": 60 * 10**6, "hour": 3600 * 10**6}
_SPAN_PART = re.compile(
    r"\s*([-+]?)\s*(?:(\d+):(\d\d?)(?::(\d\d?(?:\.\d+)?))?|(\d+)-(\d\d?)|"
    r"(\d+\.?\d*|\.\d+)\s*([a-z]*)),?"
)
_ISO_SPAN = re.compile(r"p((?:-?[\d.]+[ymwd])*)(?:t((?:-?[\d.]+[hms])+))?")


def unit(name: str) -> str:
    """The plain name of a unit of time, or the name as it came."""
    return _UNITS.get(name.lower(), name.lower())


def normal_text(kind: str, text: str) -> str:
    text = text.strip()
    if " (BC)" in text:  # as this function writes it
        text = text.replace(" (BC)", "") + " BC"
    word = text.lower()
    if kind == "interval":
        return "{} months {} days {} microseconds".format(*span(word))
    if kind == "time":
        if not (found := _TIME.fullmatch(text)):
            raise ValueError(text)
        return _clock(found)
    if word in RELATIVE or word in ("infinity", "-infinity", "epoch"):
        return word
    if not (found := next(filter(None, (form.fullmatch(text) for form in _MOMENTS)), None)):
        raise ValueError(text)
    year, month, day = int(found["year"]), month_number(found["month"]), int(found["day"])
    is_before = (found["era"] or "").lower() == "bc"
    date(2000 + (1 - year if is_before else year) % 400 if year else 0, month, day)
    normal = f"{year:04}-{month:02}-{day:02}" + " (BC)" * is_before
    zone = _zone(found["zone"]) if found["zone"] else ""
    if kind == "date":
        return normal
    return f"{normal} {_clock(found)}" + zone * (kind == "timestamptz")


def month_number(text: str) -> int:
    if text.isdecimal():
        return int(text)
    [place] = [n for n, name in enumerate(_MONTHS.split()) if name.startswith(text.lower())]
    return place + 1


def _clock(found: re.Match[str]) -> str:
    hour, minute = int(found["hour"] or 0), int(found["minute"] or 0)
    second = round(Decimal(found["second"] or 0), 6)
    if half := found["half"]:
        hour = hour % 12 + 12 * (half.lower() == "pm") if hour <= 12 else 99
    carry, second = divmod(second, 60)
    minutes = hour * 60 + minute + int(carry)
    if minute > 59 or (carry and second >= 1) or (minutes, second) > (24 * 60, 0):
        raise ValueError(found[0])
    return f"{minutes // 60:02}:{minutes % 60:02}:{second:09.6f}"


def _zone(text: str) -> str:
    if text.lower() in ABBREVIATIONS:
        return offset_text(ABBREVIATIONS[text.lower()])
    if text[0] in "+-":
        hours, *rest = text[1:].split(":") if ":" in text else re.findall("..?", text[1:])
        return text[0] + ":".join(part.zfill(2) for part in [hours, *(rest or ["0"])])
    if "/" not in text:
        raise ValueError(text)
    return f" {text}"


def offset_text(minutes: int) -> str:
    return f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"


def span(text: str) -> tuple[int, int, int]:
    """Months, days and microseconds. A fraction spills into the next smaller of them."""
    months = days = microseconds = 0
    for amount, name in _amounts(text):
        if name in IN_MICROSECONDS:
            microseconds += round(amount * IN_MICROSECONDS[name])
            continue
        if name in _IN_DAYS:
            in_days = amount * _IN_DAYS[name]
        elif name == "month":
            months, in_days = months + int(amount), amount % 1 * 30
        elif name in _IN_MONTHS:
            months, in_days = months + round(amount * _IN_MONTHS[name]), Decimal(0)
        else:
            raise ValueError(text)
        days += int(in_days)
        microseconds += round(in_days % 1 * _DAY)
    sign = -1 if text.endswith(" ago") else 1
    return sign * months, sign * days, sign * microseconds


def _amounts(text: str) -> list[tuple[Decimal, str]]:
    if iso := _ISO_SPAN.fullmatch(text):
        text = iso[1].replace("m", "mon") + (iso[2] or "")
    text = text.removeprefix("@").removesuffix(" ago")
    amounts: list[tuple[Decimal, str]] = []
    at = 0
    while at < len(text) or not amounts:
        if not (part := _SPAN_PART.match(text, at)):
            raise ValueError(text)
        at = part.end()
        sign, *numbers, name = part.groups()
        bare = "second" if at == len(text) else "day"
        names = "hour", "minute", "second", "year", "month", unit(name or bare)
        amounts += [(Decimal(sign + n), u) for n, u in zip(numbers, names, strict=True) if n]
    return amounts
