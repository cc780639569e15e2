"""From a table to its edges."""

from collections.abc import Iterator

from duckmbe.readers.baskets import attributes, baskets
from duckmbe.readers.edge_list import edge_list
from duckmbe.readers.edges import Edges, Notes
from duckmbe.readers.header import Header, find_header
from duckmbe.readers.matrix import matrix
from duckmbe.readers.matrix_shape import check_headings
from duckmbe.readers.options import TABLE_FORMATS, ReadOptions
from duckmbe.readers.shape import detect_format
from duckmbe.readers.size_line import without_size_line
from duckmbe.readers.table import Table

_LAYOUTS = {
    "edges": ("an edge list", edge_list),
    "baskets": ("baskets", baskets),
    "matrix": ("a matrix", matrix),
    "attributes": ("a table of attributes", attributes),
}


def edges_of_table(table: Table, options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    if len(table.sample):
        yield from without_size_line(_edges(table, options, notes), table, options)


def _edges(table: Table, options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    if options.format in (None, "matrix") and options.header is None and not options.names_a_column:
        check_headings(table.sample)
    if table.origin.is_konect:
        header = Header(0, bool(options.header))
    else:
        header = find_header(table.sample, options, table.origin)
    if options.format in TABLE_FORMATS:
        form = options.format
    elif table.origin.is_konect or options.names_a_column or options.time_col:
        form = "edges"
    else:
        form = detect_format(table, header, options)
    name, layout = _LAYOUTS[form]
    notes.name_format(name)
    yield from layout(table, header, options, notes)
