"""Read the edges of a file in any of the formats."""

import numpy as np
import pyarrow as pa

from duckmbe.errors import DuckmbeError
from duckmbe.readers import layouts, published
from duckmbe.readers.encoding import decode
from duckmbe.readers.header import Header, find_header
from duckmbe.readers.options import Edges, Notes, ReadOptions
from duckmbe.readers.packing import is_workbook, unpack
from duckmbe.readers.shape import detect_format
from duckmbe.readers.splitting import Split, split

_FORMAT_NAMES = {"edges": "an edge list", "baskets": "baskets", "matrix": "a matrix"}


def read(name: str, data: bytes, options: ReadOptions) -> tuple[Edges, Notes]:
    notes = Notes()
    try:
        return _read(*unpack(name, data), options, notes), notes
    except DuckmbeError as failure:
        raise DuckmbeError(f"cannot read {name}: {failure}") from None


def _read(name: str, data: bytes, options: ReadOptions, notes: Notes) -> Edges:
    if data.startswith(b"PAR1") and (data.endswith(b"PAR1") or b"\0" in data):
        notes.facts.append("Parquet")
        return published.parquet(data, options, notes)
    if is_workbook(data):
        return _read_rows(Split(published.worksheet(data, options, notes)), name, options, notes)
    text = decode(data, options.encoding, notes)
    if text[:14].lower() == "%%matrixmarket":
        notes.facts.insert(0, "Matrix Market")
        return published.matrix_market(text, notes)
    is_context = published.CONTEXT.match(text) or name.lower().endswith(".cxt")
    if options.format == "cxt" or (is_context and not options.format):
        notes.facts.insert(0, "a formal context")
        return published.context(text.lstrip())
    if name.lower().endswith((".json", ".jsonl", ".ndjson")) or (
        options.format is None and text[:2] in ('{"', "[{")
    ):
        raise DuckmbeError("it is JSON. In SQL, give its path to the search functions directly.")
    return _read_rows(split(text, options, notes), name, options, notes)


def _read_rows(source: Split, name: str, options: ReadOptions, notes: Notes) -> Edges:
    notes.skipped["lines by request"] += options.skip
    notes.skipped["blank rows"] += int(np.sum(source.rows.reach == 0))
    rows = source.rows.where(source.rows.reach > 0).without_margin()
    if not len(rows):
        return Edges(pa.array([], pa.large_string()), pa.array([], pa.large_string()))
    header = Header(0, bool(options.header)) if source.is_konect else find_header(rows, options)
    is_edge_list = source.is_konect or options.left_col or options.right_col
    form = options.format or ("edges" if is_edge_list else detect_format(rows, header, name))
    notes.facts.insert(0, _FORMAT_NAMES[form])
    if form == "baskets":
        return layouts.baskets(rows, options, notes)
    if form == "matrix":
        return layouts.matrix(rows, header, options, notes)
    return layouts.edge_list(source._replace(rows=rows), header, options, notes)
