"""Rows as text, a batch at a time. DuckDB does the per-cell work."""

import itertools
import re
from collections.abc import Iterator

import duckdb
from duckdb import DuckDBPyRelation

from duckmbe.interface.quoting import identifier, literal

_BATCH_ROWS = 2048
_FORMULA_START = r"^\s*[=+\-@]|^[\t\r]"
_NUMBER_TYPE = re.compile(r"U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL\([\d, ]+\)")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f-\x9f]")
# One very long cell must not widen every line.
_WIDEST_PADDING = 100


def render(rows: DuckDBPyRelation, form: str, guard_formulas: bool = True) -> Iterator[str]:
    if form == "table":
        return _table(rows)
    if form in ("csv", "tsv"):
        return _delimited(rows, "," if form == "csv" else "\t", guard_formulas)
    return _json(rows, as_array=form == "json")


def _batches(rows: DuckDBPyRelation, expressions: list[str]) -> Iterator[list[tuple]]:
    named = [f"{expression} AS cell{place}" for place, expression in enumerate(expressions)]
    for batch in rows.project(", ".join(named)).to_arrow_reader(_BATCH_ROWS):
        if len(batch):
            yield list(zip(*(column.to_pylist() for column in batch.columns), strict=True))


def _cells(rows: DuckDBPyRelation) -> list[tuple[str, bool]]:
    """Each column as text, and whether it is a number."""
    return [
        (f"(#{place})::VARCHAR", bool(_NUMBER_TYPE.fullmatch(str(kind))))
        for place, kind in enumerate(rows.types, start=1)
    ]


def _table(rows: DuckDBPyRelation) -> Iterator[str]:
    cells = _cells(rows)
    batches = _batches(rows, [f"coalesce({cell}, 'NULL')" for cell, _ in cells])
    header, first = tuple(rows.columns), next(batches, [])
    widths = [
        min(max(len(_printable(cell)) for cell in column), _WIDEST_PADDING)
        for column in zip(header, *first, strict=True)
    ]

    def line(row: tuple) -> str:
        padded = (
            _printable(text).rjust(width) if is_number else _printable(text).ljust(width)
            for text, width, (_, is_number) in zip(row, widths, cells, strict=True)
        )
        return "  ".join(padded).rstrip() + "\n"

    yield line(header) + line(tuple("-" * width for width in widths))
    for batch in itertools.chain([first], batches):
        yield "".join(map(line, batch))


def _printable(text: str) -> str:
    """A label must not be able to send commands to the terminal."""
    return _CONTROL_CHARACTER.sub(lambda found: repr(found[0])[1:-1], text)


def _delimited(rows: DuckDBPyRelation, delimiter: str, guard_formulas: bool) -> Iterator[str]:
    def field(cell: str, is_number: bool) -> str:
        if is_number:
            return f"coalesce({cell}, '')"
        if guard_formulas:
            cell = f"if(regexp_matches({cell}, {literal(_FORMULA_START)}), '''', '') || {cell}"
        quoted = f"""'"' || replace({cell}, '"', '""') || '"'"""
        return (
            f"""coalesce(if(regexp_matches({cell}, '^$|[",;\\t\\r\\n]'), {quoted}, {cell}), '')"""
        )

    def line(cells: list[tuple[str, bool]]) -> str:
        return f" || {literal(delimiter)} || ".join(itertools.starmap(field, cells))

    with duckdb.connect() as scratch:
        header = scratch.execute(
            f"SELECT {line([(literal(name), False) for name in rows.columns])}"
        ).fetchall()
    batches = _batches(rows, [line(_cells(rows))])
    # The header waits for the first batch, so that a failed query prints nothing.
    for batch in itertools.chain([header + next(batches, [])], batches):
        yield "".join(f"{text}\n" for (text,) in batch)


def _json(rows: DuckDBPyRelation, as_array: bool) -> Iterator[str]:
    names: list[str] = []
    for name in rows.columns:
        while name.lower() in map(str.lower, names):
            name += "_"
        names.append(name)
    fields = ", ".join(f"{identifier(name)} := #{place + 1}" for place, name in enumerate(names))
    before = "[\n"
    for batch in _batches(rows, [f"to_json(struct_pack({fields}))::VARCHAR"]):
        lines = [line for (line,) in batch]
        yield before + ",\n".join(lines) if as_array else "\n".join(lines) + "\n"
        before = ",\n"
    if as_array:
        yield "[]\n" if before == "[\n" else "\n]\n"
