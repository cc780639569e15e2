"""One thread's hold on a kernel: start a task, advance it, give part of it away."""

import numpy as np

from duckmbe.graph.adjacency import WordArray
from duckmbe.search.state import (
    FINISHED,
    NEEDS_SPACE,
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

_SHARE_DEPTH = 6  # deeper frames hardly move the share done
_CURSOR, _END, _WIDTH, _SPACE, _CAPACITY = Frame.slots.values()


class Walker:
    def __init__(self, plan: Plan, with_members: bool) -> None:
        self._plan = plan
        self._fuel = FIRST_FUEL
        self._share_before = self._task_began = self._task_ends = 0.0
        self._spaces: dict[int, WordArray] = {}
        self._frames = np.zeros((16, len(plan.root.words)), np.int64)
        self._run = run = plan.new_run()
        run.frames = self._frames.ctypes.data
        run.depth = -1
        run.with_members = with_members
        run.max_results = PAGE_ROWS if with_members else TALLY_ROWS
        run.max_members = PAGE_MEMBERS
        run.sizes = np.empty((run.max_results + RESULTS_PER_BRANCH, RECORD), np.int32)
        overshoot = RESULTS_PER_BRANCH * (plan.graph.left.n_nodes + plan.graph.right.n_nodes)
        run.members = np.empty((PAGE_MEMBERS + overshoot) * with_members, np.int32)

    @property
    def is_busy(self) -> bool:
        return self._run.depth >= 0

    @property
    def visited(self) -> int:
        return self._run.visited

    @property
    def share_done(self) -> float:
        """A guess at the part of the whole search that this walker has done."""
        run = self._run
        if not self.is_busy:
            return self._share_before + self._task_ends - self._task_began
        reached = self._position(run.depth, int(self._frames[run.depth, _CURSOR]))
        return self._share_before + reached - self._task_began

    def start(self, task: Task) -> None:
        """Rebuild the task's node. Results on the way there belong to other tasks."""
        run = self._run
        visited, self._share_before = run.visited, self.share_done
        self._frames[0] = self._plan.root.words
        run.depth = 0
        for branch in task.path:
            self.step_into(branch)
        self._frames[run.depth, [_CURSOR, _END]] = task.first, task.stop
        run.visited = visited
        self._task_began = self._position(run.depth, task.first)
        self._task_ends = self._position(run.depth, task.stop)

    def step_into(self, branch: int) -> tuple[Found, int]:
        """Take one branch of the current node: its results, and its child's width (0 if none)."""
        depth = self._run.depth
        self._frames[depth, [_CURSOR, _END]] = branch, branch + 1
        found = self._call(1)
        while self._frames[depth, _CURSOR] == branch:  # called away before it moved
            found = self._call(1)
        return found, int(self._frames[depth + 1, _WIDTH]) if self._run.depth > depth else 0

    def advance(self) -> Found:
        """Search until the page is full, the time slice ends or the task is finished."""
        fuel, self._fuel = self._fuel, min(2 * self._fuel, SLICE_FUEL)
        return self._call(fuel)

    def call_away(self) -> None:
        """End the current time slice early. Any thread may call this."""
        self._run.called_away = 1

    def split(self) -> Task | None:
        """Give away half of the untaken branches nearest to the root, if there are any."""
        frames = self._frames[: self._run.depth + 1]
        spare = frames[:, _END] - frames[:, _CURSOR]
        spare[-1:] -= 1  # keep something to do
        for depth in np.flatnonzero(spare > 0)[:1]:
            stop = int(frames[depth, _END])
            frames[depth, _END] = first = stop - (int(spare[depth]) + 1) // 2
            self._task_ends = self._position(depth, first)
            return Task(tuple((frames[:depth, _CURSOR] - 1).tolist()), first, stop)
        return None

    def _position(self, depth: int, branch: int) -> float:
        """Where a branch of the frame at that depth begins, from 0 to 1 over the whole tree."""
        above = self._frames[: min(depth, _SHARE_DEPTH), _CURSOR] - 1
        root, *below = [*above.tolist(), branch][:_SHARE_DEPTH]
        within = 0.0
        for level in range(len(below), 0, -1):
            within = (below[level - 1] + within) / int(self._frames[level, _WIDTH])
        bounds = self._plan.root_bounds[root : root + 2]
        return float(bounds[0] + within * (bounds[-1] - bounds[0]))

    def _call(self, fuel: int) -> Found:
        run = self._run
        run.n_results = run.n_members = run.called_away = 0
        run.fuel = fuel
        while (status := self._plan.advance(run.address)) == NEEDS_SPACE:
            self._lend_space(run.depth + 1, run.wanted)
        if status == FINISHED:
            run.depth = -1
        return Found(run.sizes[: run.n_results], run.members[: run.n_members])

    def _lend_space(self, depth: int, words: int) -> None:
        if depth + 2 > len(self._frames):
            self._frames = np.concatenate([self._frames, np.zeros_like(self._frames)])
            self._run.frames = self._frames.ctypes.data
        space = self._spaces[depth] = np.empty(words + words // 2 + 512, np.int64)
        self._frames[depth, [_SPACE, _CAPACITY]] = space.ctypes.data, len(space)
