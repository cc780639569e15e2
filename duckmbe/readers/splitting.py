"""From delimited text to rows: find the delimiter, and set comments aside."""

import csv
import io
import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from duckmbe.errors import DuckmbeError
from duckmbe.readers.cells import Rows, flags
from duckmbe.readers.options import Notes, ReadOptions

_DELIMITERS = "\t;,|"
_SAMPLE_LINES = 2000
_COMMENT = r"^[#%](\s|[#%]|$)"
_KONECT = re.compile(r"%\s*(bip|sym|asym)\b")


class Split(NamedTuple):
    rows: Rows
    comment_cells: list[str] | None = None  # the last comment above the rows may name the columns
    is_konect: bool = False


def split(text: str, options: ReadOptions, notes: Notes) -> Split:
    first_line = 1 + options.skip
    text = "".join(text.split("\n", min(options.skip, len(text)))[options.skip :])
    is_konect = bool(_KONECT.match(text))
    delimiter = options.delimiter or (" " if is_konect else None)
    if hint := re.match(r'"?sep=(.)"?\n', text):  # a spreadsheet's own note
        delimiter, text = delimiter or hint[1], text[hint.end() - 1 :]

    mark = _COMMENT if options.comment is None else f"^{re.escape(options.comment)}"
    head = re.match(rf"(?:(?:(?={mark}).*|[ \t]*)\n)*", text, re.MULTILINE)
    comments = []
    if head and options.comment != "":
        comments = [line for line in head[0].split("\n") if line.strip()]
        first_line, text = first_line + head[0].count("\n"), text[head.end() :]
    delimiter = delimiter or _detect_delimiter(text)
    notes.facts.append(f"delimiter {'space' if delimiter == ' ' else repr(delimiter)}")
    rows = split_rows(text, delimiter, first_line)
    notes.skipped["comment lines"] += len(comments)
    if options.comment != "":
        rows = _without_comments(rows, mark, options.comment is None and delimiter != " ", notes)
    named = _cells(comments[-1].lstrip(options.comment or "#%"), delimiter) if comments else None
    return Split(rows, named, is_konect)


def split_rows(text: str, delimiter: str, first_line: int) -> Rows:
    text = text.rstrip("\n")
    if '"' in text:
        return _split_quoted(text, delimiter, first_line)
    lines = pc.split_pattern(pa.array([text], pa.large_string()), "\n").flatten()
    if delimiter == " ":
        lists = pc.ascii_split_whitespace(pc.ascii_trim_whitespace(lines))
    else:
        lists = pc.split_pattern(lines, delimiter)
    return Rows.of(lists, first_line + np.arange(len(lines)))


def _split_quoted(text: str, delimiter: str, first_line: int) -> Rows:
    if delimiter == " ":
        text = re.sub(r"(?m)^ +| +$", "", text.replace("\t", " "))
    else:  # spaces after a closing quote
        quoted_cell = (
            rf'(?m)((?:^|{re.escape(delimiter)}) *"(?:[^"]|"")*+") +(?={re.escape(delimiter)}|$)'
        )
        text = re.sub(quoted_cell, r"\1", text) if '" ' in text else text
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    lists, lines = [], [first_line]
    try:
        for row in reader:
            lists.append(row)
            lines.append(first_line + reader.line_num)
    except csv.Error as cause:
        raise DuckmbeError(
            f"a quote on line {lines[-1]} is not closed properly ({cause}). Close it, and double"
            " any quote inside a quoted cell."
        ) from None
    return Rows.of(lists, np.array(lines[:-1]))


def _cells(line: str, delimiter: str) -> list[str]:
    line = " ".join(line.split()) if delimiter == " " else line
    row = next(
        csv.reader([line[: csv.field_size_limit()]], delimiter=delimiter, skipinitialspace=True), []
    )
    return [cell.strip() for cell in row]


def _detect_delimiter(text: str) -> str:
    lines = re.sub(r'"[^"]*"', "q", text[:500_000]).split("\n")[:_SAMPLE_LINES]
    lines = [line.strip() for line in lines if line.strip() and not re.match(_COMMENT, line)]
    shares = {d: sum(d in line for line in lines) / max(len(lines), 1) for d in _DELIMITERS}
    best = max(shares.values())
    leaders = [delimiter for delimiter in _DELIMITERS if shares[delimiter] == best]
    n_words = [len(line.split()) for line in lines]
    is_spaced = len(set(n_words[len(lines) // 2 :])) == 1 and n_words[-1] > 1
    mixes_tabs_and_spaces = leaders == ["\t"] and best < 1 and len(set(n_words)) == 1
    if best < (0.5 if is_spaced else 0.05) or (is_spaced and mixes_tabs_and_spaces):
        return " "
    if len(leaders) > 1 and leaders[0] != "\t":
        commas_are_decimal = not any(re.search(r"\D,|,\D", line) for line in lines)
        if leaders != [";", ","] or not commas_are_decimal:
            named = " or ".join(f"delimiter := '{leader}'" for leader in leaders)
            raise DuckmbeError(f"its lines hold several possible delimiters. Give {named}.")
    return leaders[0]


def _without_comments(rows: Rows, mark: str, could_be_data: bool, notes: Notes) -> Rows:
    is_comment = flags(pc.match_substring_regex(rows.column(0), mark))
    if could_be_data and (doubtful := rows.lines[is_comment & (rows.reach > 1)]).size:
        raise DuckmbeError(
            f"line {doubtful[0]} may be a comment or an edge. Give comment := '#' (or '%') to skip"
            " such lines, or comment := '' to read them."
        )
    notes.skipped["comment lines"] += int(is_comment.sum())
    return rows.where(~is_comment)
