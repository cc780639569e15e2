"""The records of the search for the best n."""

from duckmbe.native.memory import Ints, Struct, Words
from duckmbe.search.state import Frame, Run

# A candidate is a word: its number of items in the high half, its row in the low half.
ROW = (1 << 32) - 1


class Side(Struct):
    """What holds while one side's nodes are the rows."""

    is_right: int
    ranking: int  # with the rows as the left side
    min_rows: int
    max_rows: int
    min_items: int
    max_items: int
    # Its results are those with `rows * per_row + margin <= items * per_item`.
    per_row: int
    per_item: int
    margin: int
    # For a dense side: all its rows as bits, which serve every root. Else `n_rows` is 0.
    n_rows: int
    row_words: int
    masks: Words
    row_ids: Ints
    item_ids: Ints


class Node(Frame):
    """Branch i chooses row i. The rows before it are its candidates, and the rest excluded."""

    n_rows: int
    row_words: int
    masks: Words
    row_ids: Ints
    item_ids: Ints
    n_chosen: int  # rows that hold all of this node's items
    # No result below this node can place with more rows, or with fewer items.
    most_rows: int
    least_items: int


class Search(Run):
    # The graph; see `ranked`.
    n_nodes: int
    start: Words
    neighbours: Ints
    origin: Ints
    left_side: int
    right_side: int
    side: int  # the address of the current root's Side
    # Results of up to this many items may lie inside a row that the root's matrix left out.
    unchecked: int
    shared_floor: Words
    floor: int  # this thread's copy, which never falls
    n: int
    best: Words  # a heap of the best merits that this thread has found
    n_best: int
    chosen: Ints
    # Scratch, for one branch at a time.
    tally: Ints  # all zero between branches
    met: Ints
    candidates: Words
    charges: Words
    spare: Words
    buckets: Ints
    live: Words  # the items that still count
    missed: Words  # three rows of bits
