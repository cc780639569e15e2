"""From bytes to blocks of whole lines, in UTF-8 and with plain line ends."""

import codecs
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from duckmbe.errors import DuckmbeError
from duckmbe.readers.edges import Notes
from duckmbe.readers.options import ReadOptions
from duckmbe.readers.source import MOST_HELD_BYTES, Source

LONGEST_LINE_BYTES = 16 << 20
_OPENING_BYTES = 1 << 17
_STREAMED = "Save its edges as CSV, Parquet or JSON lines, which may be of any size."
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


class Block(NamedTuple):
    data: bytes  # ends with a line end
    first_line: int
    n_lines: int

    @classmethod
    def of(cls, data: bytes, first_line: int) -> "Block":
        return cls(data, first_line, int(np.count_nonzero(np.frombuffer(data, np.uint8) == 10)))

    def after(self, n_lines: int) -> "Block":
        n_lines = min(n_lines, self.n_lines)
        rest = self.data.split(b"\n", n_lines)[-1] if n_lines < self.n_lines else b""
        return Block(rest, self.first_line + n_lines, self.n_lines - n_lines)

    def numbered_lines(self) -> Iterator[tuple[int, str]]:
        return enumerate(self.data.decode().split("\n")[:-1], self.first_line)


def opening(source: Source, options: ReadOptions) -> str:
    """How the text begins, near enough to tell its format by."""
    encoding = options.encoding or _marked(source.head) or "utf-8"
    try:
        text = source.head[:_OPENING_BYTES].decode(encoding, "replace")
    except UnicodeError:
        return ""
    text = text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")
    return "".join(text.split("\n", min(options.skip, len(text)))[options.skip :])


def text_blocks(
    source: Source, options: ReadOptions, notes: Notes, longest_line: int | None = None
) -> Iterator[Block]:
    encoding = options.encoding or _marked(source.head)
    chunks = source.chunks()
    if encoding and codecs.lookup(encoding).name != "utf-8":
        notes.add(f"encoding {encoding}")
        chunks, encoding = _transcoded(chunks, encoding), "utf-8"
    decoder = _Decoder(encoding, notes)
    for block in _whole_lines(chunks, longest_line or LONGEST_LINE_BYTES):
        if b"\0" in block.data:
            line = _line_at(block, block.data.index(b"\0"))
            raise DuckmbeError(
                f"it is not text, Parquet or a workbook (line {line} has a zero byte)."
                " Save it as one of those."
            )
        if (n_skipped := min(options.skip + 1 - block.first_line, block.n_lines)) > 0:
            notes.skipped["lines by request"] += n_skipped
            block = block.after(n_skipped)
        if block.data:
            yield block if block.data.isascii() else decoder.decoded(block)


def held_blocks(source: Source, options: ReadOptions, notes: Notes, what: str) -> Iterator[Block]:
    """For formats that do not stream."""
    source.hold(what, _STREAMED)
    return text_blocks(source, options, notes)


def held_text(
    source: Source, options: ReadOptions, notes: Notes, what: str, most: int | None = None
) -> str:
    """Its lines may be of any length."""
    source.hold(what, _STREAMED, most)
    blocks = text_blocks(source, options, notes, 4 * MOST_HELD_BYTES)
    return "".join(block.data.decode() for block in blocks)


class _Decoder:
    """The first bytes outside ASCII, however late they come, tell UTF-8 from Windows-1252."""

    def __init__(self, encoding: str | None, notes: Notes) -> None:
        self._is_declared = encoding is not None
        self._encoding = "utf-8" if encoding else None
        self._notes = notes

    def decoded(self, block: Block) -> Block:
        data = self._as_utf8(block)
        if (no_break_space := "\u00a0".encode()) in data:
            self._notes.add("no-break spaces read as spaces")
            data = data.replace(no_break_space, b" ")
        # Marks also stand where files were joined.
        return block._replace(data=data.replace(codecs.BOM_UTF8, b""))

    def _as_utf8(self, block: Block) -> bytes:
        place = None
        if self._encoding != "cp1252":
            try:
                block.data.decode("utf-8")
                self._encoding = "utf-8"
                return block.data
            except UnicodeDecodeError as failure:
                place = failure.start
        if self._is_declared:
            raise _invalid(_line_at(block, place or 0), "utf-8")
        odd = _NOT_WESTERN.search(block.data)
        if odd or self._encoding == "utf-8":
            line = _line_at(block, odd.start() if odd and place is None else place or 0)
            raise DuckmbeError(
                f"line {line} is not UTF-8, and the file's code page is unclear. Name it, as in"
                " encoding := 'cp1252' (Western), 'cp1250' (Central European), 'cp1251'"
                " (Cyrillic) or 'cp932' (Japanese)."
            )
        self._encoding = "cp1252"
        self._notes.add("encoding cp1252")
        return block.data.decode("cp1252").encode()


def _marked(head: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    odd_zeros, even_zeros = head[1:4096:2].count(0), head[:4096:2].count(0)
    if max(odd_zeros, even_zeros) > max(4 * min(odd_zeros, even_zeros), len(head[:4096]) // 16):
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    return None


def _transcoded(chunks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    chunk = b""
    try:
        for chunk in chunks:
            text = decoder.decode(chunk)
            yield text.encode()
            line += text.count("\n") or text.count("\r")
        yield decoder.decode(chunk := b"", final=True).encode()
    except UnicodeError as failure:
        before = chunk[: getattr(failure, "start", 0)]
        raise _invalid(line + (before.count(b"\n") or before.count(b"\r")), encoding) from None


def _whole_lines(chunks: Iterator[bytes], longest: int) -> Iterator[Block]:
    begun: list[bytes | memoryview] = []
    n_begun, line = 0, 1
    for chunk in chunks:
        # A carriage return at the very end may be half of a line end.
        if end := chunk.rfind(b"\n") + 1 or chunk.rfind(b"\r", 0, -1) + 1:
            block = Block.of(_with_plain_ends(b"".join([*begun, memoryview(chunk)[:end]])), line)
            begun, n_begun, line = [], 0, line + block.n_lines
            yield block
        begun.append(chunk[end:])
        if (n_begun := n_begun + len(chunk) - end) > longest:
            raise DuckmbeError(
                f"line {line} is longer than {longest >> 20} MB. Put each row on a line of its own."
            )
    if last := b"".join(begun).removesuffix(b"\x1a"):  # DOS programs end a file with Ctrl-Z
        yield Block.of(_with_plain_ends(last + b"\n"), line)


def _with_plain_ends(data: bytes) -> bytes:
    if b"\r" not in data:
        return data
    without = data.replace(b"\r", b"")  # several times quicker than to replace each pair
    pairs = (np.frombuffer(data, "<u2", (len(data) - odd) // 2, odd) for odd in (0, 1))
    n_ends = sum(np.count_nonzero(some == int.from_bytes(b"\r\n", "little")) for some in pairs)
    is_windows = n_ends == len(data) - len(without)
    return without if is_windows else data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _line_at(block: Block, place: int) -> int:
    return block.first_line + block.data.count(b"\n", 0, place)


def _invalid(line: int, encoding: str) -> DuckmbeError:
    return DuckmbeError(
        f"line {line} is not valid {encoding}. Name the file's code page,"
        " as in encoding := 'cp1252'."
    )
