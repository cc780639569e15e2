"""From bytes to text with plain line ends."""

import codecs
import re

from duckmbe.errors import DuckmbeError
from duckmbe.readers.options import Notes

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# What text in another code page, or damaged UTF-8, looks like when taken for Windows-1252:
# unused bytes, whole words of accents, signs inside words, and UTF-8's own sequences.
_NOT_WESTERN = re.compile(
    rb"[\x81\x8d\x8f\x90\x9d]|[\x80-\xff]{3}|[\xc2-\xdf][\x80-\xbf]"
    rb"|[A-Za-z][\x82-\x84\x86-\x89\x9f\xa1-\xa9\xaf\xb1\xb3\xb9\xbc-\xbf][A-Za-z]"
    rb"|[\xa3\xaf\xb3\xb9][a-z]"
)


def decode(data: bytes, encoding: str | None, notes: Notes) -> str:
    encoding = encoding or _detect(data)
    try:
        text = data.decode(encoding)
    except UnicodeError as failure:
        line = _line_at(data, getattr(failure, "start", 0))
        raise DuckmbeError(
            f"line {line} is not valid {encoding}. Name the file's code page,"
            " as in encoding := 'cp1252'."
        ) from None
    if "\0" in text:
        raise DuckmbeError("it is not text, Parquet or a workbook. Save it as one of those.")
    if encoding != "utf-8":
        notes.facts.append(f"encoding {encoding}")
    if "\u00a0" in text:
        notes.facts.append("no-break spaces read as spaces")
        text = text.replace("\u00a0", " ")
    # Marks also stand where files were joined, and DOS programs end a file with Ctrl-Z.
    text = text.replace("\ufeff", "").removesuffix("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _detect(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    odd_zeros, even_zeros = data[1:4096:2].count(0), data[:4096:2].count(0)
    if max(odd_zeros, even_zeros) > max(4 * min(odd_zeros, even_zeros), len(data[:4096]) // 16):
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    if b"\0" in data:
        return "latin-1"  # no text at all, which the caller will say
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as failure:
        if _NOT_WESTERN.search(data):
            raise DuckmbeError(
                f"line {_line_at(data, failure.start)} is not UTF-8, and the file's code page is"
                " unclear. Name it, as in encoding := 'cp1252' (Western), 'cp1250' (Central"
                " European), 'cp1251' (Cyrillic) or 'cp932' (Japanese)."
            ) from None
        return "cp1252"
    return "utf-8"


def _line_at(data: bytes, place: int) -> int:
    return (data.count(b"\n", 0, place) or data.count(b"\r", 0, place)) + 1
