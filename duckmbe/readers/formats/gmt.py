"""GMT gene sets: a set a line, as its name, a description and its genes, with tabs between."""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow.compute as pc

from duckmbe.errors import DuckmbeError
from duckmbe.readers.baskets import RowNodes
from duckmbe.readers.cells import matching
from duckmbe.readers.edges import Edges, Notes
from duckmbe.readers.encoding import text_blocks
from duckmbe.readers.options import ReadOptions
from duckmbe.readers.source import Source
from duckmbe.readers.splitting import unquoted_rows

_SET = re.compile(r"[^\t]+\t(https?://[^\t]*|na|NA|)\t[^\t].*")
_WEIGHT = r",[0-9]+\.[0-9]+$"  # as Enrichr adds to each gene


def is_gmt(text: str) -> bool:
    """Whatever the file is called: lines of unequal length, each with its own name and a link."""
    lines = [line.rstrip() for line in text.split("\n")[:-1] or [text] if line.strip()][:200]
    if not lines or not all(map(_SET.fullmatch, lines)):
        return False
    widths = {line.count("\t") for line in lines}
    is_unique = len({line.partition("\t")[0] for line in lines}) == len(lines)
    is_linked = all("\thttp" in line for line in lines)
    return is_unique and (len(widths) > 1 or (is_linked and min(widths) > 2))


def gmt(source: Source, options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    notes.name_format("GMT gene sets")
    sets = RowNodes(name_place=0)
    for block in text_blocks(source, options, notes):
        rows = unquoted_rows(block, "\t")
        rows = rows.with_cells(pc.replace_substring_regex(rows.cells, r'^"(.*)"$', r"\1"))
        is_comment = matching(rows.column(0), "^#") & (rows.reach < 3)
        notes.skipped["comment lines"] += int(is_comment.sum())
        rows = rows.where((rows.reach > 0) & ~is_comment)
        if (rows.widths < 2).any():
            raise DuckmbeError(
                f"line {rows.lines[np.argmax(rows.widths < 2)]} has no tab. A GMT file has a set a"
                " line: its name, a description and its genes, with tabs between them."
            )
        notes.skipped["sets with no genes"] += int(np.sum(rows.reach < 3))
        is_gene = rows.is_filled & (rows.column_of_cell >= 2)
        genes = pc.replace_substring_regex(rows.cells.filter(is_gene), _WEIGHT, "")
        yield from sets.edges(rows, rows.row_of_cell[is_gene], genes)
