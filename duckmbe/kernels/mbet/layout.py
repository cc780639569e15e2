"""The records of MBET. Trees refer to nodes by number, so that their arrays can move and grow."""

from duckmbe.native.memory import Ints, Words
from duckmbe.search.state import Run

STARTING = 0
FINDING = 1
COMPLETING = 2


class Search(Run):
    min_items: int
    min_rows: int
    is_per_root: int  # MBETM
    item_start: Ints
    item_rows: Ints
    row_start: Ints
    row_items: Ints
    row_nodes: Ints  # where each row's path ends in the first candidate tree
    interval_start: Ints
    interval_firsts: Ints
    interval_lasts: Ints
    longest_row: int
    phase: int
    path: Ints
    # Candidate trees, stacked. The first holds all rows.
    trees: Ints
    tree: int  # where the current one begins
    # Scratch, for one extraction at a time.
    reached: Words
    reached_words: Words  # a bit for each word of `reached` that is not zero
    above: Ints
    forks: Ints
    drafts: Ints
    latest: Ints  # by item; 0 between extractions
    # The result tree. Node 0 is its root.
    results: Ints
    buckets: Ints
    bucket_bits: int
    n_slots: int  # in use or on the free list
    first_free: int
    n_in_tree: int
    reclaim_at: int
    # Completion.
    stack: Words
    level: int  # where the current level begins on the stack
    n_path: int
    top_item: int
    top_place: Ints  # a row's place among the top item's; else -1
    n_tops: int
    memo: Words  # by item: its compressed rows' place and length, and the top they hold for
    n_compressed: int
    # Lengths of the arrays that grow, and what the kernel would have.
    trees_length: int
    trees_wanted: int
    results_length: int
    results_wanted: int
    stack_length: int
    stack_wanted: int
