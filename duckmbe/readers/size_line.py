"""Notice a first line that counts the rows and nodes, as in METIS files and many benchmarks."""

from collections.abc import Iterator

import numpy as np

from duckmbe.readers.advice import Choice, Doubt
from duckmbe.readers.cells import Rows, matching, n_distinct
from duckmbe.readers.edges import Edges
from duckmbe.readers.options import ReadOptions
from duckmbe.readers.table import Table

_WIDEST_EDGE_LIST = 4


def without_size_line(
    batches: Iterator[Edges], table: Table, options: ReadOptions
) -> Iterator[Edges]:
    """In a long file the proof, the number of rows, comes only at the end."""
    is_settled = options.header is not None or table.origin.is_konect
    counts = set() if is_settled else _claimed_counts(table.sample)
    doubt = Doubt(
        f"line {table.sample.lines[0]} looks like a size line, as in the METIS format: it has the"
        " number of lines below it.",
        Choice("to skip it", skip=int(table.sample.lines[0])),
        Choice("if it is data", header=False),
    )
    if table.is_whole and table.n_rows - 1 in counts:
        raise doubt
    yield from batches
    if table.n_rows - 1 in counts:
        raise doubt


def _claimed_counts(rows: Rows) -> set[int]:
    """The numbers of rows at which the first line would be a true size line."""
    words, body = " ".join(rows.leading(0, 5)).split(), rows.between(1)
    is_numbers = all(word.isascii() and word.isdecimal() and len(word) < 19 for word in words)
    if not is_numbers or not 1 <= len(words) <= 4 or len(body) < 2:
        return set()
    numbers, width = list(map(int, words)), int(body.reach.max())
    is_even = body.widths.min() >= width
    if is_even and rows.reach[0] == 1 < width <= _WIDEST_EDGE_LIST:
        return set()  # skipped as a title
    if (is_even and rows.widths[0] < width) or len(words) > width:
        return set(numbers)
    if len(body) < 3 or len(words) > 3:
        return set()
    is_edge_list = is_even and width <= _WIDEST_EDGE_LIST
    nodes = body.cells.filter(
        body.is_filled & (body.column_of_cell < (2 if is_edge_list else width))
    )
    highest = np.max(
        nodes.filter(matching(nodes, r"^[0-9]{1,18}$")).cast("int64").to_numpy(), initial=0
    )
    least = min(highest, n_distinct(nodes))
    if not is_edge_list:
        return {numbers[0]} if len(numbers) == 1 or numbers[1] >= least else set()
    counts = {numbers[-1]} if sum(numbers[:-1]) >= highest else set()
    return counts | ({numbers[0]} if len(body) > 4 and sum(numbers[1:]) >= highest else set())
