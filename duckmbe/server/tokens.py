"""Find semicolons and parameters with DuckDB's own tokenizer."""

import itertools
import re
from collections.abc import Iterator, Mapping

import duckdb

_PARAMETER = re.compile(rb"\$(\d{1,5})")


def _token_starts(text: str) -> Iterator[int]:
    """As offsets into the UTF-8."""
    return (start for start, kind in duckdb.tokenize(text) if kind.name != "comment")


def split_statements(text: str) -> list[str]:
    """Without their semicolons and leading comments."""
    data, statements = text.encode(), []
    for is_end, group in itertools.groupby(
        _token_starts(text), lambda at: data[at : at + 1] == b";"
    ):
        statements.append((is_end, next(group)))
    bounds = itertools.pairwise([*statements, (True, len(data))])
    return [
        data[start:stop].decode().strip() for (is_end, start), (_, stop) in bounds if not is_end
    ]


def _parameters(text: str) -> list[re.Match[bytes]]:
    data = text.encode()
    starts = _token_starts(text) if "$" in text else ()
    return [found for at in starts if (found := _PARAMETER.match(data, at))]


def parameter_numbers(text: str) -> set[int]:
    return {int(found[1]) for found in _parameters(text)}


def with_integers(text: str, values: Mapping[int, object]) -> str:
    """Write out the parameters that are natural numbers, so that they can prune the search."""
    data = text.encode()
    for found in reversed(_parameters(text)):
        if type(value := values.get(int(found[1]))) is int and value >= 0:
            data = data[: found.start()] + b"%d" % value + data[found.end() :]
    return data.decode()
