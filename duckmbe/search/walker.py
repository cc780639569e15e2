"""One thread's hold on a CPU kernel: start a task, advance it, give part of it away."""

import numpy as np

from duckmbe.graph.adjacency import WordArray
from duckmbe.native.lanes import INT_LANES
from duckmbe.search.state import (
    FINISHED,
    NEEDS_SPACE,
    PAUSED,
    RECORD,
    RESULTS_PER_BRANCH,
    Frame,
    Plan,
)
from duckmbe.search.work import Found, Task

# Slices start short, so that first rows and further threads come soon, and double up to this.
FIRST_FUEL = 500_000
SLICE_FUEL = 32_000_000
PAGE_ROWS = 16_384
PAGE_MEMBERS = 1 << 18
TALLY_ROWS = 1 << 17

_STEPS_PER_SLICE = 64  # on the way to a task's node
_SHARE_DEPTH = 6  # deeper frames hardly move the share done
CURSOR, END, WIDTH, _SPACE, _CAPACITY = Frame.slots.values()


class Walker:
    def __init__(self, plan: Plan, with_members: bool, most_bytes: int) -> None:
        self._plan = plan
        self._most_bytes = self._spare_bytes = most_bytes
        self._fuel = FIRST_FUEL
        self.fuel_spent = 0
        self._share_before = self._task_began = self._task_ends = 0.0
        self._task = Task((), 0, 0)
        self._is_arriving = False
        self._spaces: dict[int, WordArray] = {}
        self._frames = np.zeros((16, len(plan.root.words)), np.int64)
        self._run = run = plan.new_run()
        run.frames = self._frames.ctypes.data
        run.depth = -1
        run.max_left, run.max_right = plan.max_left, plan.max_right
        run.with_members = with_members
        run.max_results = PAGE_ROWS if with_members else TALLY_ROWS
        run.max_members = PAGE_MEMBERS
        run.sizes = np.empty((run.max_results + RESULTS_PER_BRANCH, RECORD), np.int32)
        n_lefts = 0 if plan.is_summed else plan.graph.left.n_nodes
        run.left_sums = np.zeros((len(run.sizes) * plan.is_summed, 2), np.int64)
        overshoot = RESULTS_PER_BRANCH * (n_lefts + plan.graph.right.n_nodes) + INT_LANES
        run.members = np.empty((PAGE_MEMBERS + overshoot) * with_members, np.int32)

    @property
    def is_busy(self) -> bool:
        return self._run.depth >= 0

    @property
    def visited(self) -> int:
        return self._run.visited

    @property
    def share_done(self) -> float:
        run = self._run
        if self._is_arriving or not self.is_busy:
            return self._share_before + self._task_ends - self._task_began
        reached = self._position(run.depth, int(self._frames[run.depth, CURSOR]))
        return self._share_before + reached - self._task_began

    def start(self, task: Task) -> None:
        self._share_before, self._task_began, self._task_ends = self.share_done, 0.0, 0.0
        self._task, self._is_arriving = task, True
        self._frames[0] = self._plan.root.words
        self._run.depth = 0

    def advance(self) -> Found:
        if self._is_arriving and not self._arrive():
            return Found.nothing()
        if self._task.is_shallow:
            found = self._take(self._task.first)
            self._run.depth = -1
            return found
        fuel, self._fuel = self._fuel, min(2 * self._fuel, SLICE_FUEL)
        return self._call(fuel)

    def call_away(self) -> None:
        self._run.called_away = 1

    def split(self) -> Task | None:
        """Give away half of the untaken branches nearest to the root, if there are any."""
        if self._is_arriving:
            return None
        frames = self._frames[: self._run.depth + 1]
        spare = frames[:, END] - frames[:, CURSOR]
        spare[-1:] -= 1  # keep something to do
        if not self._plan.has_fixed_tree:
            spare[1:] = 0
        for depth in np.flatnonzero(spare > 0)[:1]:
            stop = int(frames[depth, END])
            first = stop - (int(spare[depth]) + 1) // 2
            if depth == 0:  # by their guessed work, not their number
                bounds, lowest = self._plan.root_bounds, stop - int(spare[0])
                middle = np.searchsorted(bounds, (bounds[lowest] + bounds[stop]) / 2)
                first = min(max(int(middle), lowest), stop - 1)
            frames[depth, END] = first
            self._task_ends = self._position(depth, first)
            return Task(tuple((frames[:depth, CURSOR] - 1).tolist()), first, stop)
        return None

    def _arrive(self) -> bool:
        """Go on rebuilding the task's node. Results on the way there belong to other tasks."""
        run, (path, first, stop, is_shallow) = self._run, self._task
        visited = run.visited
        for _ in range(_STEPS_PER_SLICE):
            if 0 <= (depth := run.depth) < len(path):
                self._aim(path[depth])
                if path[depth] < self._frames[depth, WIDTH]:
                    self._call(1)
                if run.depth <= depth and self._is_past(depth, path[depth]):
                    run.depth = -1  # a bound has risen since the task was cut, and rules it out
        run.visited = visited
        if run.depth < 0:
            self._is_arriving = False
            return False
        if run.depth < len(path):
            return False
        stop = min(stop, int(self._frames[run.depth, WIDTH]))
        self._frames[run.depth, [CURSOR, END]] = first, stop
        self._task_began = self._position(run.depth, first)
        self._task_ends = self._task_began if is_shallow else self._position(run.depth, stop)
        self._is_arriving = False
        return True

    def _is_past(self, depth: int, branch: int) -> bool:
        frame = self._frames[depth]
        return not frame[CURSOR] <= branch < frame[WIDTH]

    def _aim(self, branch: int) -> None:
        """Leave the current node with just that branch to take."""
        frame = self._frames[self._run.depth]
        frame[CURSOR], frame[END] = branch, branch + 1

    def _take(self, branch: int) -> Found:
        """Take one short branch of the current node, and stop in its child if it has one."""
        depth = self._run.depth
        self._aim(branch)
        found = self._call(1)
        while self._frames[depth, CURSOR] == branch:  # called away before it moved
            found = self._call(1)
        return found

    def _position(self, depth: int, branch: int) -> float:
        """Where a branch of the frame at that depth begins, from 0 to 1 over the whole tree."""
        above = self._frames[: min(depth, _SHARE_DEPTH), CURSOR] - 1
        root, *below = [*above.tolist(), branch][:_SHARE_DEPTH]
        within = 0.0
        for level in range(len(below), 0, -1):
            within = (below[level - 1] + within) / int(self._frames[level, WIDTH])
        bounds = self._plan.root_bounds[root : root + 2]
        return float(bounds[0] + within * (bounds[-1] - bounds[0]))

    def _call(self, fuel: int) -> Found:
        run = self._run
        run.n_results = run.n_members = run.called_away = 0
        run.fuel = fuel
        while (status := self._plan.advance(run.address)) not in (PAUSED, FINISHED):
            if status == NEEDS_SPACE:
                self._lend_space(run.depth + 1, run.wanted)
                run.fuel = max(run.fuel, 1)
            elif self._plan.grow:
                self._plan.grow(run, self._most_bytes)
        self.fuel_spent += fuel - run.fuel
        sums = run.left_sums[: run.n_results] if self._plan.is_summed else None
        return Found(run.sizes[: run.n_results], run.members[: run.n_members], sums)

    def _lend_space(self, depth: int, words: int) -> None:
        if depth + 2 > len(self._frames):
            self._frames = np.concatenate([self._frames, np.zeros_like(self._frames)])
            self._run.frames = self._frames.ctypes.data
        words += words // 2 + 512
        self._spare_bytes -= 8 * (words - len(self._spaces.pop(depth, ())))
        if self._spare_bytes < 0:
            raise MemoryError
        space = self._spaces[depth] = np.empty(words, np.int64)
        self._frames[depth, [_SPACE, _CAPACITY]] = space.ctypes.data, len(space)
