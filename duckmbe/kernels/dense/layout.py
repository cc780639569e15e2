"""The structs that both forms of a search node share, and the memory of a table."""

from duckmbe.native.jit import inline
from duckmbe.native.lanes import LANES
from duckmbe.native.memory import Ints, Words, as_ints, shift
from duckmbe.search.state import Frame, Run

LISTS = 0
TABLE = 1

# A record's tag has its weight in the low half of a word. The high half is the record itself if
# it is alone, or else, when records are listed, the place of its two parts in `Search.links`.
WEIGHT = (1 << 32) - 1
# The planes that lie before `Node.planes`.
TAGS = -1
LOW_SUMS = -2  # of the records' hash words
HIGH_SUMS = -3
# Tables of this many records or more may also be kept upright; see `pairs`.
UPRIGHT_RECORDS = 128


class Node(Frame):
    form: int
    n_chosen: int
    n_records: int
    n_links: int
    column_ids: Ints  # the graph's number for each of this node's columns
    planes: Words  # each has one word of every record
    stride: int
    # TABLE. Zeros follow each plane of columns. A set of columns has a word for each plane.
    n_planes: int
    own_ids: Ints  # room for column ids, where those of the parent will not do
    live: Words
    branches: Words  # each one's support in the high half, and its column in the low
    onward: Words  # for each branch, its own column and those of the later ones
    closures: Words  # for each branch, the columns that all its records hold
    upright: Words
    n_slices: int  # 0 unless the table stands upright
    sweeping: int  # the branch that takes all its onward columns at once, or -1
    # LISTS. The excluded columns come first, and then those of the branches.
    n_excluded: int
    first_column: Ints  # each record's lowest
    record_start: Ints
    record_end: Ints
    record_columns: Ints
    holder_start: Ints  # by branch
    holder_end: Ints
    holders: Ints


class Search(Run):
    min_records: int
    min_columns: int
    only_maximal: int  # itemsets: report a result only if no column can join it
    first_plane: int  # TAGS, or HIGH_SUMS if the records' hash words are summed
    lists_records: int  # with the members
    is_planning: int  # just open the root
    root_links: Words  # the first `n_root_links` of the links, which all threads share
    n_root_links: int
    # The current path.
    chosen: Ints
    links: Words
    # Scratch for one branch at a time, by column.
    candidates: Words
    supports: Ints
    tally: Words  # all zero between branches
    is_held: Ints  # likewise
    met: Ints
    entries: Words
    # The same, by record.
    keys: Words
    pending: Words
    twins: Ints
    seen: Ints  # a hash table of records
    most_slot_bits: int


@inline
def plane_of(node: Node, plane: int) -> Words:
    return shift(node.planes, plane * node.stride)


@inline
def table_words(n_records: int, n_planes: int, width: int) -> int:
    """The memory for a table of at most that size."""
    planes = (n_planes - HIGH_SUMS) * (n_records + 2 * LANES)
    upright = (64 * n_planes + 32) * ((n_records >> 6) + LANES) * (n_records >= UPRIGHT_RECORDS)
    return planes + (2 * width + 33) * n_planes + width + upright


@inline
def lay_out(node: Node, n_records: int, n_planes: int, width: int) -> None:
    """Divide the node's space."""
    node.form = TABLE
    node.n_planes = n_planes
    node.stride = (n_records + 2 * LANES) & -LANES
    node.planes = shift(node.space, -HIGH_SUMS * node.stride)
    node.live = plane_of(node, n_planes)
    node.branches = shift(node.live, n_planes)
    node.onward = shift(node.branches, width)
    node.closures = shift(node.onward, width * n_planes)
    node.column_ids = node.own_ids = as_ints(shift(node.closures, width * n_planes))
    node.upright = shift(node.closures, (width + 32) * n_planes)
