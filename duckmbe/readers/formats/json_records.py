"""A run of JSON values: the lines of a file, or the entries of a list."""

import itertools
import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.json

from duckmbe.errors import DuckmbeError
from duckmbe.readers.advice import Doubt
from duckmbe.readers.bulk import in_parallel
from duckmbe.readers.cells import TEXT, Rows
from duckmbe.readers.columns import ANOTHER_PAIR, MOST_COMPARED, Heading, as_text
from duckmbe.readers.edges import Edges, Notes
from duckmbe.readers.encoding import Block, text_blocks
from duckmbe.readers.formats import json_values
from duckmbe.readers.formats.columnar import columnar_edges
from duckmbe.readers.formats.json_values import Path, column_of, fields_of
from duckmbe.readers.header import find_header
from duckmbe.readers.layouts import edges_of_table
from duckmbe.readers.options import TABLE_FORMATS, ReadOptions
from duckmbe.readers.shape import wide_readings
from duckmbe.readers.source import Source
from duckmbe.readers.table import Origin, Table

_SAMPLE_RECORDS = 2000
_LEAST_SAMPLE_RECORDS = 20
_BATCH_CELLS = 1 << 20
_USUAL_ENDS = [("source", "target"), ("from", "to"), ("left_node", "right_node"), ("src", "dst")]


class Values(NamedTuple):
    values: list[Any]
    lines: Sequence[int]  # or places in a list, from 1


def json_lines(source: Source, options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    notes.name_format("JSON lines")
    return edges_of_values(text_blocks(source, options, notes), options, notes)


def edges_of_values(
    parts: Iterator[Block | Values], options: ReadOptions, notes: Notes
) -> Iterator[Edges]:
    sample = Values([], [])
    for part in map(_parsed, parts):
        sample = Values(sample.values + part.values, [*sample.lines, *part.lines])
        if len(sample.values) >= _LEAST_SAMPLE_RECORDS:
            break
    if not sample.values:
        return
    if isinstance(sample.values[0], list):
        lists = itertools.chain([sample], map(_parsed, parts))
        table = Table((json_values.rows_of(*part) for part in lists), Origin(), options, notes)
        yield from _edges_of_lists(table, options, notes)
    else:
        yield from _edges_of_records(_checked(sample), parts, options, notes)


def _edges_of_lists(table: Table, options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    """Unlike the first line of a text, the first list is seldom a header."""
    is_open = options.header is None and len(table.sample) and options.format != "matrix"
    if is_open and find_header(table.sample, options, table.origin).is_present is None:
        options = replace(options, header=False)
    return edges_of_table(table, options, notes)


def _edges_of_records(
    sample: Values, rest: Iterator[Block | Values], options: ReadOptions, notes: Notes
) -> Iterator[Edges]:
    is_wide = options.format in TABLE_FORMATS[1:]
    fields = fields_of([max(sample.values, key=len), *sample.values])  # in the fullest one's order
    paths = list(fields)
    names = json_values.texts([".".join(path) for path in paths]).to_pylist()
    if not is_wide:
        options = _with_ends(names, paths, sample, options)
    known = set(paths)

    def scan(places: Sequence[int]) -> Iterator[list[pa.Array]]:
        wanted, step = [paths[place] for place in places], 1 + _BATCH_CELLS // len(places)

        def in_bulk(part: Block | Values) -> list[pa.Array] | None:
            return _bulk(part, wanted) if isinstance(part, Block) and not is_wide else None

        for part, bulk in itertools.chain([(sample, None)], in_parallel(in_bulk, rest)):
            if bulk:
                yield bulk
                continue
            records = _checked(_parsed(part)).values
            if is_wide and len(places) > 2 and (new := fields_of(records).keys() - known):
                raise DuckmbeError(
                    f'the field "{".".join(min(new))[:40]}" first appears far down the file.'
                    " Give it to the first record too, or use table_edges in SQL."
                )
            for first in range(0, len(records), step):
                some = records[first : first + step]
                yield [column_of(some, path, len(places) < 4) for path in wanted]

    list_places = [place for place, path in enumerate(paths) if fields[path]]
    return columnar_edges(names, list_places, scan, options, notes)


def _with_ends(
    names: list[str], paths: list[Path], sample: Values, options: ReadOptions
) -> ReadOptions:
    """The order of an object's keys means little, so the first two of more are not taken."""
    heading, lowered = Heading(names, len(names)), [name.lower() for name in names]
    if options.left_col and options.right_col:
        return options
    for left, right in _USUAL_ENDS if not options.names_a_column else ():
        if left in lowered and right in lowered:
            return replace(options, left_col=left, right_col=right)
    if len(names) - bool(options.time_col) <= 2:
        return options
    some = []
    for path in paths[:MOST_COMPARED]:
        try:
            some.append(as_text(column_of(sample.values[:_SAMPLE_RECORDS], path)))
        except DuckmbeError:
            some.append(pa.array([""] * len(sample.values[:_SAMPLE_RECORDS]), TEXT))
    body = Rows.of_columns(some, np.arange(len(some[0])))
    choices = heading.likely(some) or (wide_readings(body) if not options.format else [])
    raise Doubt(
        f"its records have {len(names)} fields, and which two hold the nodes is not said.",
        *(choices or [heading.choice(0, 1, ANOTHER_PAIR)]),
        remark=heading.remark(),
    )


def _parsed(part: Block | Values) -> Values:
    if isinstance(part, Values):
        return part
    parsed, lines, decode = [], [], json_values.decoder().decode
    for number, line in part.numbered_lines():
        if line := line.strip(" \t\x1e"):
            try:
                parsed.append(decode(line))
            except (json.JSONDecodeError, RecursionError) as cause:
                raise json_values.invalid(number, cause) from None
            lines.append(number)
    return Values(parsed, lines)


def _checked(part: Values) -> Values:
    for line, value in zip(part.lines, part.values, strict=True):
        if type(value) is not dict:
            raise DuckmbeError(
                f"entry {line} of the JSON is no object. Write each edge as"
                ' {"user": "ann", "item": "tea"} or as ["ann", "tea"].'
            )
    return part


def _bulk(block: Block, paths: list[Path]) -> list[pa.Array] | None:
    """Arrow's reader, for a block whose wanted fields are all text or all whole numbers."""
    try:
        first = json.loads(block.data[: block.data.index(b"\n")])
    except (ValueError, RecursionError):
        return None
    if not isinstance(first, dict) or any(len(path) > 1 for path in paths):
        return None
    kinds = {name: pa.int64() if type(first.get(name)) is int else TEXT for (name,) in paths}
    try:
        table = pyarrow.json.read_json(
            pa.BufferReader(block.data),
            pyarrow.json.ReadOptions(use_threads=False, block_size=len(block.data) + 1),
            pyarrow.json.ParseOptions(
                explicit_schema=pa.schema(kinds), unexpected_field_behavior="ignore"
            ),
        )
        table.validate(full=True)
    except pa.ArrowException:
        return None
    columns = [table[name].combine_chunks().cast(TEXT) for (name,) in paths]
    return columns if len(table) == block.n_lines else None
