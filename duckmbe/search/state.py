"""The face that every kernel shows: a resumable depth-first walk over a tree of branches.

A kernel is `advance(address of its Run) -> status`. It takes branches from the frame at
`run.depth` until it must pause. A branch may report results and may push one child frame;
a long one may pause before it moves the cursor.
The tree must depend on nothing but the plan, so that a path of branch numbers names the same
subtree on every thread and machine.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from duckmbe.graph.adjacency import WordArray
from duckmbe.graph.bipartite import Graph
from duckmbe.native.jit import inline
from duckmbe.native.memory import Ints, Struct, Words, shift

FINISHED = 0
PAUSED = 1
NEEDS_SPACE = 2
NEEDS_GROWTH = 3

# A result's record in `Run.sizes`: left size, right size, missing edges.
RECORD = 3
# The most results that one branch may report.
RESULTS_PER_BRANCH = 4
NO_CAP = 2**31 - 1


class Frame(Struct):
    """A node of the search tree. Algorithms add their own fields."""

    cursor: int  # the next branch to take
    end: int  # branches from here on belong to another task
    width: int  # all branches of this node
    space: Words  # memory for this depth, lent by the walker
    capacity: int


class Run(Struct):
    """One thread's search state. Algorithms add their own fields."""

    frames: int
    depth: int
    fuel: int  # work left in this time slice, in roughly nanoseconds
    called_away: int  # ends the slice: the page is full, or another thread wants a task
    wanted: int  # with NEEDS_SPACE: the words that the next depth must have
    visited: int  # search nodes, for the statistics
    max_left: int  # `report` drops larger results; a kernel may also prune by these
    max_right: int
    sizes: Ints
    n_results: int
    max_results: int
    with_members: int
    members: Ints  # each result's left nodes, then its right nodes, in any order
    n_members: int
    max_members: int
    left_sums: Words  # two words a result; see `Plan.summing`


@dataclass(frozen=True)
class Plan:
    """A prepared search, shared by all threads."""

    graph: Graph  # numbered as the kernel reports its members
    advance: Callable[[int], int]
    new_run: Callable[[], Run]
    root: Frame
    root_costs: NDArray[np.float64]  # a guess at the work under each of the root's branches
    # After NEEDS_GROWTH: enlarge the run's own arrays, within a number of bytes.
    grow: Callable[[Run, int], None] | None = None
    has_long_branches: bool = False  # then the tree cannot be sampled quickly
    is_sequential: bool = False  # one walker must take all the root's branches, in order
    has_fixed_tree: bool = True  # else only the root's branches are the same on every thread
    max_left: int = NO_CAP  # by the sides of `graph`
    max_right: int = NO_CAP
    # For a kernel that merges left nodes: given the left side's node table, the same search with
    # `is_summed` set. That one writes `Run.left_sums` in place of the left members; with no table,
    # when nobody reads the ids, it leaves them zero.
    summing: "Callable[[WordArray | None], Plan] | None" = None
    is_summed: bool = False

    @cached_property
    def root_bounds(self) -> NDArray[np.float64]:
        return bounds_of(self.root_costs)


def bounds_of(costs: NDArray[np.float64]) -> NDArray[np.float64]:
    """Where each branch begins, from 0 to 1 by cost."""
    bounds = np.concatenate([[0.0], np.cumsum(costs)])
    return bounds / max(bounds[-1], 1.0)


@inline
def has_branch(run: Run, frames: Frame) -> bool:
    """Leave finished frames. False if the kernel should now return its `status`."""
    while (run.depth >= 0) & (run.fuel > 0) & (run.called_away == 0):
        frame = shift(frames, run.depth)
        if frame.cursor < frame.end:
            return True
        run.depth -= 1
    return False


@inline
def status(run: Run) -> int:
    return PAUSED if run.depth >= 0 else FINISHED


@inline
def lacks_space(run: Run, child: Frame, words: int) -> bool:
    """Whether the kernel must return NEEDS_SPACE. Ask before a branch changes anything."""
    if child.capacity >= words:
        return False
    run.wanted = words
    return True


@inline
def push(run: Run, child: Frame, width: int) -> None:
    child.cursor = 0
    child.end = width
    child.width = width
    run.depth += 1


@inline
def is_page_full(run: Run) -> bool:
    return (run.n_results >= run.max_results) | (run.n_members >= run.max_members)


@inline
def next_members(run: Run) -> Ints:
    """Where the members of the next result go."""
    return shift(run.members, run.n_members)


@inline
def report(run: Run, n_left: int, n_right: int, n_missing: int) -> Ints:
    """Record a result. With `run.with_members`, the caller writes them at the returned place."""
    place = next_members(run)
    if (n_left > run.max_left) | (n_right > run.max_right):
        return place
    record = shift(run.sizes, RECORD * run.n_results)
    record[0] = n_left
    record[1] = n_right
    record[2] = n_missing
    run.n_results += 1
    run.n_members += (n_left + n_right) * run.with_members
    if is_page_full(run):
        run.called_away = 1
    return place
