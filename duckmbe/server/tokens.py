"""Find semicolons, parameters and brackets with DuckDB's own tokenizer."""

import itertools
import re
from typing import NamedTuple

import duckdb

_PARAMETER = re.compile(r"\$(\d{1,5})")
_HEAD = re.compile(r"""\$\d+|::|:=|\w+|'(?:[^']|'')*+'|"(?:[^"]|"")*+"|.""", re.DOTALL)


class Token(NamedTuple):
    start: int
    text: str  # of a string with a prefix or of a long operator, only how it begins

    @property
    def stop(self) -> int:
        return self.start + len(self.text)

    @property
    def parameter(self) -> int | None:
        return int(found[1]) if (found := _PARAMETER.fullmatch(self.text)) else None


def tokens_of(text: str) -> list[Token]:
    data = text.encode()
    tokens: list[Token] = []
    bytes_before = at = 0
    for start, kind in duckdb.tokenize(text):  # it counts in bytes
        at += len(data[bytes_before:start].decode(errors="ignore"))
        bytes_before = start
        is_within_last = bool(tokens) and at < tokens[-1].stop
        if kind.name != "comment" and not is_within_last and (head := _HEAD.match(text, at)):
            tokens.append(Token(at, head[0]))
    return tokens


def split_statements(text: str) -> list[str]:
    """Without their semicolons and leading comments."""
    runs = itertools.groupby(tokens_of(text), lambda token: token.text == ";")
    starts = [(is_end, next(run).start) for is_end, run in runs]
    bounds = itertools.pairwise([*starts, (True, len(text))])
    return [text[start:stop].strip() for (is_end, start), (_, stop) in bounds if not is_end]


def parameter_numbers(text: str) -> set[int]:
    tokens = tokens_of(text) if "$" in text else []
    return {token.parameter for token in tokens if token.parameter is not None}


def closing(tokens: list[Token], opening: int) -> int | None:
    """The place of the bracket that closes the one at that place."""
    depth = 0
    for place in range(opening, len(tokens)):
        depth += (tokens[place].text == "(") - (tokens[place].text == ")")
        if depth == 0:
            return place
    return None
