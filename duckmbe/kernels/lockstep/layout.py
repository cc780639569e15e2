"""The records of the lockstep search."""

from duckmbe.native.memory import Ints, Words
from duckmbe.search.state import Frame, Run


class Node(Frame):
    """Some left nodes: those of one window, among the parent's."""

    events: Ints  # theirs, ascending, at the items where enough of them are near each other
    n_events: int
    windows: Ints  # for each branch: its first place in `events`, and the covering items before it
    item: int  # whose window led here
    earlier: int  # the last event of that item's window before


class Search(Run):
    min_left: int
    min_right: int
    n_required_lefts: int
    n_required_items: int  # they have the lowest numbers
    is_required: Ints
    # By event.
    lefts: Ints
    items: Ints
    first: Ints
    last: Ints
    # Each left node's events.
    own_start: Ints
    own: Ints
    # One thread's own.
    chosen: Ints  # the left nodes of the node in hand
    stamps: Words  # by left node
    stamp: int
    counts: Ints  # by left node: its events in a sliding window; all 0 in between
    covering: (
        Ints  # for each covering item: where its events begin and end, and its first span does
    )
    cover_ends: Ints  # by item: the last event of its first span
