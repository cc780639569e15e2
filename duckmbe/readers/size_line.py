"""Notice a first line that counts the rows and nodes, as in METIS files and many benchmarks."""

from collections.abc import Iterator

from duckmbe.readers.advice import Choice, Doubt
from duckmbe.readers.cells import Rows, among, matching, n_distinct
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
    if not is_numbers or not 1 <= len(words) <= 3 or len(body) < 2:
        return set()
    numbers, width = list(map(int, words)), int(body.reach.max())
    is_even = body.widths.min() >= width
    is_edge_list = is_even and width <= _WIDEST_EDGE_LIST
    if numbers in ([0, 1, 2], [1, 2, 3]) or (is_edge_list and rows.reach[0] == 1 < width):
        return set()  # a header, or a title
    if len(numbers) > width or (is_even and len(numbers) < width and _is_matrix(numbers, body)):
        return set(numbers)
    nodes = body.cells.filter(
        body.is_filled & (body.column_of_cell < (2 if is_edge_list else width))
    )
    integers = nodes.filter(matching(nodes, r"^[0-9]{1,18}$")).cast("int64").to_numpy()
    highest = int(integers.max(initial=0))
    if len(body) < 3:
        return set()
    if not is_edge_list:
        is_like_rows = len(body) < 5 and among(rows.between(0, 1).cells, nodes).all()
        bounds_items = len(numbers) == 1 or numbers[1] >= min(highest, n_distinct(nodes))
        return {numbers[0]} if bounds_items and not is_like_rows else set()
    counts = {numbers[-1]} if sum(numbers[:-1]) >= highest else set()
    is_unlike_rows = len(body) > 4 or len(numbers) < width
    return counts | ({numbers[0]} if is_unlike_rows and sum(numbers[1:]) >= highest else set())


def _is_matrix(sizes: list[int], body: Rows) -> bool:
    return body.reach.max() in sizes and bool(among(body.cells, ["0"]).any())
