"""The records that the forms of a search node share."""

from duckmbe.native.memory import Ints, Words
from duckmbe.search.state import Frame, Run

LISTS, COLUMNS, MATRIX, WORDS, LEAF = range(5)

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
    item_ids: Ints
    n_items: int  # COLUMNS and WORDS
    # LISTS, COLUMNS and MATRIX. Excluded rows come first, then candidates, narrowest first.
    row_ids: Ints
    # LISTS
    item_start: Ints
    item_rows: Ints
    # LISTS and COLUMNS
    first_row: Ints  # each item's lowest row, or less if an earlier one was left out
    row_start: Ints  # by branch: only candidates have lists of items
    row_end: Ints
    row_items: Ints
    n_entries: int  # in those lists
    # COLUMNS: `n_words` words an item. MATRIX: `n_words` words a row.
    # WORDS: the candidates, widest first. LEAF: the candidates, in any order.
    masks: Words
    n_words: int
    groups: Words  # WORDS and LEAF
    # WORDS
    packed: Words  # `n_words` words: the candidates, then the excluded rows; see `excluded`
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
    links: Words
    n_links: int
    min_word_items: int  # below the first word node; more than `min_items` if no lone item is new
    root_items: Ints  # the item behind each bit of that node
    word_items: Ints  # the same for the masks of the latest branch
    n_word_items: int
    leaf_masks: Words
    leaf_holdings: Words
    # Scratch, for one branch at a time.
    tally: Words  # all zero between branches
    items: Ints
    met_rows: Words  # rows that meet the branch
    met_values: Words  # what they share with it: a mask where that fits, else a count
    order: Ints
    buckets: Ints
    masks: Words
    groups: Words
    excluded: Words
    spare: Words
    starts: Words  # see `meeting`
    earlier: Words  # a bit for each earlier row that meets the branch
