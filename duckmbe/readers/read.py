"""Read the edges of a file in any of the formats."""

import io
from collections.abc import Callable, Iterator
from typing import IO

import pyarrow as pa

from duckmbe.errors import DuckmbeError
from duckmbe.readers import foreign
from duckmbe.readers.advice import Doubt, tried
from duckmbe.readers.cells import TEXT
from duckmbe.readers.edges import Edges, Notes
from duckmbe.readers.encoding import opening
from duckmbe.readers.formats.arff import ARFF, arff
from duckmbe.readers.formats.context import CONTEXT, context
from duckmbe.readers.formats.gmt import gmt, is_gmt
from duckmbe.readers.formats.graphml import GRAPHML, graphml
from duckmbe.readers.formats.json_document import is_json, json_file
from duckmbe.readers.formats.matrix_market import BANNER, matrix_market
from duckmbe.readers.formats.pajek import PAJEK, pajek
from duckmbe.readers.formats.parquet import parquet
from duckmbe.readers.formats.spmf import is_spmf, spmf
from duckmbe.readers.formats.workbook import workbook
from duckmbe.readers.layouts import edges_of_table
from duckmbe.readers.options import ReadOptions
from duckmbe.readers.packing import is_workbook, unpack
from duckmbe.readers.source import Source
from duckmbe.readers.splitting import text_table

Reader = Callable[[Source, ReadOptions, Notes], Iterator[Edges]]

_BY_NAME: dict[str, Reader] = {"cxt": context, "gmt": gmt, "spmf": spmf, "json": json_file}
# These hold whatever `format` says, which then tells what their tables or graphs mean.
_BY_SIGNATURE: list[tuple[Callable[[str], object], Reader]] = [
    (BANNER.match, matrix_market),
    (GRAPHML.match, graphml),
    (PAJEK.match, pajek),
    (ARFF.match, arff),
]


def stream(name: str, file: IO[bytes], options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    """The edges in batches, some of which may be empty. An error may come after any of them."""
    try:
        source = unpack(Source.of(name, file))
        try:
            yield from _edges(source, options, notes)
        except Doubt as doubt:
            raise _with_tried_advice(doubt, source, options) from None
    except DuckmbeError as failure:
        raise DuckmbeError(f"cannot read {name}: {failure}") from None


def read(name: str, data: bytes, options: ReadOptions) -> tuple[Edges, Notes]:
    """Both ends of all edges at once."""
    batches = list(stream(name, io.BytesIO(data), options, notes := Notes()))
    nothing = Edges(pa.array([], TEXT), pa.array([], TEXT))
    return Edges.joined([batch for batch in batches if len(batch.left)] or [nothing]), notes


def _edges(source: Source, options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    for edges in _reader(source, options)(source, options, notes):
        if options.time_col and edges.time is None and len(edges.left):
            raise DuckmbeError("only an edge list has times. Give a file with an edge a row.")
        yield edges


def _reader(source: Source, options: ReadOptions) -> Reader:
    if source.head.startswith(b"PAR1") and (source.head.endswith(b"PAR1") or b"\0" in source.head):
        return parquet
    if is_workbook(source):
        return workbook
    foreign.refuse_binary(source.head)
    if options.format in _BY_NAME:
        return _BY_NAME[options.format]
    text, suffix = opening(source, options), source.name.lower().rpartition(".")[2]
    for matches, reader in _BY_SIGNATURE:
        if matches(text):
            return reader
    if not options.delimiter and is_json(text):
        return json_file
    if options.format in (None, "baskets") and not options.delimiter and is_spmf(text):
        return spmf
    foreign.refuse_text(text, suffix, options)
    if suffix in ("json", "jsonl", "ndjson") and not options.delimiter:
        return json_file
    if not options.format and (CONTEXT.match(text) or suffix == "cxt"):
        return context
    is_open = not (options.format or options.delimiter or options.names_a_column)
    return gmt if is_open and (suffix == "gmt" or is_gmt(text)) else _delimited


def _delimited(source: Source, options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    return edges_of_table(text_table(source, options, notes), options, notes)


def _with_tried_advice(doubt: Doubt, source: Source, options: ReadOptions) -> Doubt:
    """Each choice is tried on the file, or on the first lines of a long one."""
    head = (
        source.head if source.is_short else source.head[: source.head.rfind(b"\n", 0, 1 << 18) + 1]
    )

    def trial(chosen: ReadOptions) -> None:
        try:
            for _ in _edges(Source.of(source.name, io.BytesIO(head)), chosen, Notes()):
                pass
        except DuckmbeError as failure:
            is_header_doubt = isinstance(failure, Doubt) and "unclear whether" in failure.reason
            if source.is_short or is_header_doubt:  # any other fault may come from the cut
                raise

    return tried(doubt, options, trial)
