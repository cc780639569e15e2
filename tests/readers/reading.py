"""Reading bytes, and following the advice in an error as a user would."""

import re

import pytest

from duckmbe.errors import DuckmbeError
from duckmbe.readers import source, splitting, table
from duckmbe.readers.options import ReadOptions
from duckmbe.readers.read import read

_SETTING = re.compile(r"(\w+) := ('(?:[^']|'')*'|\w+)")


def read_data(data, name="file.csv", **options):
    data = data.encode() if isinstance(data, str) else data
    given = {key: str(value) for key, value in options.items()}
    return read(name, data, ReadOptions.parse(given))


def edges_of(data, name="file.csv", **options):
    edges, _ = read_data(data, name, **options)
    return list(zip(edges.left.to_pylist(), edges.right.to_pylist(), strict=True))


def pairs(text):
    """'a:x,y b:x' is three edges."""
    groups = (group.split(":") for group in text.split())
    return [(left, right) for left, rights in groups for right in rights.split(",")]


def refusal(data, name="file.csv", **options):
    with pytest.raises(DuckmbeError) as failure:
        read_data(data, name, **options)
    return str(failure.value)


def advice_in(message):
    """Each set of options that the message offers."""
    first, _, second = message.partition(" With it, give ")
    return [a | b for a in _choices(first) for b in _choices(second) or [{}]]


def _choices(text):
    choices, end = [], 0
    for found in _SETTING.finditer(text):
        if text[end : found.start()] != " and ":
            choices.append({})
        value = found[2][1:-1].replace("''", "'") if found[2][0] == "'" else found[2]
        choices[-1][found[1]], end = value, found.end()
    return choices


def use_small_blocks(monkeypatch, n_bytes=64):
    """So that a small file has a sample, and a rest in many blocks."""
    monkeypatch.setattr(source, "BLOCK_BYTES", n_bytes)
    monkeypatch.setattr(splitting, "_SAMPLE_BYTES", 400)
    monkeypatch.setattr(table, "SAMPLE_ROWS", 15)
    monkeypatch.setattr(table, "SAMPLE_CELLS", 0)
