"""From delimited text to a table: set comments aside, and split each block into cells."""

import csv
import io
import itertools
import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from duckmbe.errors import DuckmbeError
from duckmbe.readers.advice import Choice, Doubt, shown
from duckmbe.readers.bulk import in_parallel, opens_quote, plain_columns
from duckmbe.readers.cells import TEXT, Rows, matching
from duckmbe.readers.delimiters import COMMENT, detect_delimiter
from duckmbe.readers.edges import Notes
from duckmbe.readers.encoding import LONGEST_LINE_BYTES, Block, text_blocks
from duckmbe.readers.options import ReadOptions
from duckmbe.readers.source import Source
from duckmbe.readers.table import Columns, Origin, Table

_KONECT = re.compile(rb"%\s*(bip|sym|asym)\b")
_SPREADSHEET_HINT = re.compile(r'"?sep=(.)"?[,;\t]*\n')
_NETWORKX_DATA = re.compile(rb"(?m) \{(?:'.*)?\}$")
_SAMPLE_BYTES = 200_000
_STAND_IN = "\x1e"  # for a delimiter that is longer than a byte


def text_table(source: Source, options: ReadOptions, notes: Notes) -> Table:
    blocks = text_blocks(source, options, notes)
    first = _gathered(blocks)
    origin = Origin(source.name, is_konect=bool(_KONECT.match(first.data)), hold=source.hold)
    delimiter = options.delimiter or (" " if origin.is_konect else None)
    if hint := _SPREADSHEET_HINT.match(first.data[:100].decode(errors="ignore")):
        delimiter, first = delimiter or hint[1], first.after(1)
    last_comment, blocks = _below_comments(itertools.chain([first], blocks), options, notes)
    first = _gathered(blocks)
    blocks = itertools.chain([first], blocks)
    if not delimiter and len(_NETWORKX_DATA.findall(first.data[:_SAMPLE_BYTES])) > (
        first.data.count(b"\n", 0, _SAMPLE_BYTES) * 0.9
    ):
        notes.add("NetworkX's edge data left out")
        blocks = (block._replace(data=_NETWORKX_DATA.sub(b"", block.data)) for block in blocks)
        delimiter = " "
    text = first.data[:_SAMPLE_BYTES].decode(errors="ignore")
    delimiter = delimiter or detect_delimiter(text, options.quote)
    notes.add(f"delimiter {'space' if delimiter == ' ' else repr(delimiter)}")

    origin.is_quoted = options.quote == '"' and _is_written_by_r(text, delimiter)
    origin.is_spaced = delimiter == " "
    splitter = _Splitter(delimiter, origin, options, notes)
    if last_comment is not None and not origin.is_konect:
        origin.comment_cells = splitter.cells(last_comment.lstrip(options.comment or "#%"))
    return Table(splitter.parts(blocks), origin, options, notes)


def unquoted_rows(block: Block, delimiter: str) -> Rows:
    lines = pc.split_pattern(pa.array([block.data[:-1]], TEXT), "\n").flatten()
    if delimiter == " ":
        lists = pc.ascii_split_whitespace(pc.ascii_trim_whitespace(lines))
    else:
        lists = pc.split_pattern(lines, delimiter)
    return Rows.of(lists, block.first_line + np.arange(len(lines)))


def _gathered(blocks: Iterator[Block]) -> Block:
    """The next blocks as one, long enough to tell the delimiter by."""
    taken: list[Block] = []
    n_bytes = 0
    while n_bytes < _SAMPLE_BYTES and (block := next(blocks, None)):
        taken.append(block)
        n_bytes += len(block.data)
    return Block.of(b"".join(block.data for block in taken), taken[0].first_line if taken else 1)


def _comment_mark(options: ReadOptions) -> str:
    return COMMENT if options.comment is None else f"^{re.escape(options.comment)}"


def _below_comments(
    blocks: Iterator[Block], options: ReadOptions, notes: Notes
) -> tuple[str | None, Iterator[Block]]:
    """The last comment at the top, and the blocks from the first row on."""
    last = None
    if options.comment == "":
        return None, blocks
    first_row = re.compile(rf"(?m)^(?!{_comment_mark(options)}|[ \t]*$)")
    for block in blocks:
        text = block.data.decode()
        found = first_row.search(text) if text.strip() else None
        top = text[: found.start()] if found else text
        comments = re.findall(r"(?m)^\S.*", top) if top.strip() else []
        notes.skipped["comment lines"] += len(comments)
        last = comments[-1] if comments else last
        if found:
            return last, itertools.chain([block.after(top.count("\n"))], blocks)
    return last, blocks


class _Splitter:
    def __init__(self, delimiter: str, origin: Origin, options: ReadOptions, notes: Notes) -> None:
        self._written = delimiter
        self._delimiter = delimiter if len(delimiter.encode()) == 1 else _STAND_IN
        self._origin, self._options, self._notes = origin, options, notes
        self._quote = options.quote
        self._comment_starts = ["#", "%"] if options.comment is None else [options.comment]

    def parts(self, blocks: Iterator[Block]) -> Iterator[Rows | Columns]:
        begun = None  # a row with a quoted cell that goes on in the next block
        for block, columns in self._with_bulk(self._prepared(b) for b in blocks if b.data):
            if columns is not None and not begun:
                yield columns
                continue
            if begun:
                block = Block.of(begun.data + block.data, begun.first_line)
            rows, begun = self._rows(block._replace(data=self._without_missing(block.data)))
            yield self._without_comments(rows)
        if begun:
            raise _open_quote(begun.first_line, "the file ends inside it")

    def cells(self, line: str) -> list[str]:
        line = " ".join(line.split()) if self._written == " " else line
        line = line.replace(self._written, self._delimiter)[: csv.field_size_limit()]
        row = next(csv.reader([line], delimiter=self._delimiter, skipinitialspace=True), [])
        return [cell.strip() for cell in row]

    def _prepared(self, block: Block) -> Block:
        data = block.data
        if self._written != self._delimiter:
            if _STAND_IN.encode() in data:
                line = block.first_line + data.count(b"\n", 0, data.index(_STAND_IN.encode()))
                raise DuckmbeError(f"line {line} holds a control character. Remove it.")
            data = data.replace(self._written.encode(), _STAND_IN.encode())
        if self._origin.is_quoted and self._delimiter == " ":
            data = data.replace(b'\\"', b'""')  # as write.table escapes a quote
        return block._replace(data=data)

    def _with_bulk(self, blocks: Iterator[Block]) -> Iterator[tuple[Block, Columns | None]]:
        for block in blocks:
            yield block, None
            if self._origin.wanted:
                yield from in_parallel(self._bulk, blocks)

    def _bulk(self, block: Block) -> Columns | None:
        wanted, data = self._origin.wanted, self._without_missing(block.data)
        if wanted is None or (self._written != self._delimiter and self._quotes(block)):
            return None
        starts = list(filter(None, self._comment_starts))
        return plain_columns(data, wanted, self._delimiter, self._quote, starts)

    def _without_missing(self, data: bytes) -> bytes:
        return _without_bare_na(data, self._delimiter) if self._origin.is_quoted else data

    def _quotes(self, block: Block) -> bool:
        return opens_quote(block.data, self._delimiter, self._quote)

    def _rows(self, block: Block) -> tuple[Rows, Block | None]:
        if not self._quotes(block):
            return unquoted_rows(block, self._delimiter), None
        try:
            rows, begun = self._quoted_rows(block, block.data.decode())
        except Doubt:
            if b'\\"' not in block.data:
                raise
            rows, begun = self._quoted_rows(block, block.data.decode().replace('\\"', '""'))
        if self._written != self._delimiter:
            rows = rows.with_cells(pc.replace_substring(rows.cells, _STAND_IN, self._written))
        return rows, begun

    def _quoted_rows(self, block: Block, text: str) -> tuple[Rows, Block | None]:
        quote, between = self._quote, re.escape(self._delimiter)
        if self._delimiter == " ":
            text = "\n".join(line.strip(" ") for line in text.replace("\t", " ").split("\n"))
        elif f"{quote} " in text:  # spaces after a closing quote
            cell = rf"(?:^|{between}) *+{quote}(?>(?:[^{quote}]|{quote}{quote})*){quote}"
            text = re.sub(rf"(?m)({cell}) ++(?={between}|$)", r"\1", text)
        reader = csv.reader(
            io.StringIO(text),
            delimiter=self._delimiter,
            quotechar=quote,
            skipinitialspace=True,
            strict=True,
        )
        lists, lines, begun = [], [block.first_line], None
        try:
            for row in reader:
                lists.append(row)
                lines.append(block.first_line + reader.line_num)
        except csv.Error as cause:
            begun = block.after(lines[-1] - block.first_line)
            if "end of data" not in str(cause) or len(begun.data) > LONGEST_LINE_BYTES:
                raise _open_quote(lines[-1], str(cause)) from None
        return Rows.of(lists, np.array(lines[:-1], np.int64)), begun

    def _without_comments(self, rows: Rows) -> Rows:
        if self._options.comment == "":
            return rows
        is_comment = matching(rows.column(0), _comment_mark(self._options))
        could_be_data = self._options.comment is None and self._delimiter != " "
        if could_be_data and is_comment.any() and (rows.reach[is_comment] > 1).any():
            row = int(np.argmax(is_comment & (rows.reach > 1)))
            raise Doubt(
                f"line {rows.lines[row]} may be a comment or an edge.",
                Choice("to skip such lines", comment=rows[row][0][0]),
                Choice("to read them", comment=""),
            )
        self._notes.skipped["comment lines"] += int(is_comment.sum())
        return rows.where(~is_comment)


def _is_written_by_r(text: str, delimiter: str) -> bool:
    if not re.match(rf'(?:"[^"\n]*"{re.escape(delimiter)})+"[^"\n]*"\n', text):
        return False
    bare = "".join(text[: text.rfind("\n", 0, 20_000)].replace('\\"', "").split('"')[::2])
    return not re.search(r"[^\W\d]", re.sub(r"NaN|NA|TRUE|FALSE|Inf|\de", "", bare))


def _without_bare_na(data: bytes, delimiter: str) -> bytes:
    """R quotes all text, so that a bare NA is a missing value. It becomes an empty cell."""
    if b"N" not in data:
        return data
    letters = np.frombuffer(b"\n" + data, np.uint8).copy()
    is_between = (letters == ord(delimiter)) | (letters == ord("\n"))
    is_word = (letters[1:-2] == ord("N")) & (letters[2:-1] == ord("A"))
    starts = np.flatnonzero(is_between[:-3] & is_word & is_between[3:]) + 1
    starts = starts[np.searchsorted(np.flatnonzero(letters == ord('"')), starts) % 2 == 0]
    letters[starts] = letters[starts + 1] = ord('"')
    return letters[1:].tobytes()


def _open_quote(line: int, cause: str) -> Doubt:
    return Doubt(
        f"a quote on line {line} is not closed properly ({shown(cause)}).",
        Choice("if quotes are part of the names", quote=""),
        remark="Or else close it, and double any quote inside a quoted cell.",
    )
