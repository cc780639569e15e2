"""The records that the three forms of a search node share."""

from duckmbe.native.memory import Ints, Words
from duckmbe.search.state import Frame, Run

LISTS = 0
MATRIX = 1
WORDS = 2
LEAF = 3
COLUMNS = 4

# One bit of a word is kept for a flag.
WORD_ITEMS = 63
# Opening a word node is quadratic in its rows and cannot pause, so it must stay short.
WORD_ROWS = 1 << 16

# A group is a set of rows with equal masks: its size in the low half of a word, and in the
# high half the row itself if it is alone, or else the place of its two parts in `Search.links`.
GROUP_SIZE = (1 << 32) - 1


class Node(Frame):
    form: int
    n_chosen: int  # rows that hold all of this node's items
    n_excluded: int
    # LISTS and MATRIX. Excluded rows come first, then candidates, narrowest first.
    item_ids: Ints
    row_ids: Ints
    # LISTS
    item_start: Ints
    item_rows: Ints
    first_row: Ints  # each item's lowest row
    row_start: Ints  # by branch: only candidates have lists of items
    row_end: Ints
    row_items: Ints
    n_entries: int
    n_items: int  # only with columns
    # LISTS: `row_words` words a column, or 0 for none; see `columns`.
    # MATRIX: `row_words` words a row. WORDS: candidates widest first, then excluded rows.
    masks: Words
    row_words: int
    # WORDS
    groups: Words
    packed: Words
    n_links: int


class Search(Run):
    min_items: int
    min_rows: int
    # Hubs are the lowest-numbered items; see `hubs`.
    row_hubs: Words
    n_skipped: Ints
    witness: Ints
    marked_item: int
    marks: Words  # its rows
    # For `sparse`.
    is_sparse: int
    hub_rows: Words
    met_once: Words
    met_twice: Words
    # The current path.
    chosen: Ints
    min_word_items: int  # in the word nodes: more than `min_items` if no lone item is new
    n_word_items: int
    word_items: Ints  # the item behind each bit of the word nodes
    links: Words
    n_links: int
    # Scratch, for one branch at a time.
    tally: Words  # all zero between branches
    items: Ints
    root_items: Ints
    met_rows: Words  # rows that meet the branch
    met_values: Words  # what they share with it: a mask where that fits, else a count
    order: Ints
    buckets: Ints
    masks: Words
    groups: Words
    excluded: Words
    spare: Words
    starts: Words
    earlier: Words
    leaf_masks: Words
    leaf_holdings: Words
