"""Drive the kernel on one device. A task is a range of roots."""

import contextlib
import dataclasses
import time
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from duckmbe.errors import DuckmbeError
from duckmbe.gpu.devices import FRAME, MASK_ITEMS, SAVED, TASK_ROWS, Device, Sizes
from duckmbe.graph.orient import Oriented
from duckmbe.search.state import RECORD
from duckmbe.search.work import Found, Task

# A node is heavy if its subtree's height, and that times its candidates, are above these.
BOUND_HEIGHT = 20
BOUND_SIZE = 1500
FIRST_FUEL = 256
LAUNCH_SECONDS = 0.05

_WARPS_PER_BLOCK = 4
_LANES = 32
_NOTHING_FAILED = 2**64 - 1
# The kernel's struct Control.
_CONTROL = """
    min_items min_rows with_members bound_height bound_size
    n_warps most_items most_rows listed_words queue_length max_results max_members
    fuel root_stop queue_ready queue_limit next_root queue_head queue_tail
    output output_failed n_busy visited
"""


class GpuSearcher:
    def __init__(
        self,
        device: Device,
        sizes: Sizes,
        search: Oriented,
        bounds: NDArray[np.float64],
        with_members: bool,
    ) -> None:
        """`bounds` tells how much of the work lies before each root."""
        self._device, self._sizes, self._bounds = device, sizes, bounds
        self._share_done = 0.0
        self._control = dict.fromkeys(_CONTROL.split(), 0) | dataclasses.asdict(sizes)
        self._control.update(
            min_items=search.min_items,
            min_rows=search.min_rows,
            with_members=int(with_members),
            bound_height=BOUND_HEIGHT,
            bound_size=BOUND_SIZE,
            fuel=FIRST_FUEL,
        )
        cupy = device.cupy
        per_warp = [SAVED, FRAME * (sizes.most_items + 1), sizes.most_items, MASK_ITEMS]
        per_warp += [sizes.most_rows] * 3 + [2 * sizes.most_rows, sizes.listed_words]
        # Outside cupy's pool, which would keep this memory from other programs after the search.
        with self._on_device(), cupy.cuda.using_allocator(None):
            self._shared_control = cupy.zeros(len(self._control), np.uint64)
            self._result_sizes = cupy.zeros(RECORD * sizes.max_results, np.int32)
            self._members = cupy.zeros(sizes.max_members, np.int32)
            self._arguments = (
                *map(cupy.asarray, [*search.graph.left, *search.graph.right]),
                self._shared_control,
                cupy.zeros(TASK_ROWS * sizes.queue_length, np.int32),
                self._result_sizes,
                self._members,
                *(cupy.zeros(sizes.n_warps * length, np.int32) for length in per_warp),
            )

    @property
    def is_busy(self) -> bool:
        state = self._control
        has_tasks = (
            state["next_root"] < state["root_stop"] or state["queue_head"] < state["queue_tail"]
        )
        return has_tasks or state["n_busy"] > 0

    @property
    def visited(self) -> int:
        return self._control["visited"]

    @property
    def share_done(self) -> float:
        return self._share_done

    def start(self, task: Task) -> None:
        self._control.update(next_root=task.first, root_stop=min(task.stop, len(self._bounds) - 1))

    def advance(self) -> Found:
        state, first_root = self._control, self._control["next_root"]
        state.update(
            queue_ready=state["queue_tail"], output=0, output_failed=_NOTHING_FAILED, n_busy=0
        )
        state["queue_limit"] = state["queue_head"] + state["queue_length"]
        with self._on_device():
            seconds = self._launch()
            n_results, n_members = divmod(min(state["output"], state["output_failed"]), 1 << 32)
            sizes = self._result_sizes[: RECORD * n_results].get().reshape(n_results, RECORD)
            members = self._members[:n_members].get()
        for counter, limit in (
            ("next_root", "root_stop"),
            ("queue_head", "queue_ready"),
            ("queue_tail", "queue_limit"),
        ):
            state[counter] = min(state[counter], state[limit])
        self._share_done += self._bounds[state["next_root"]] - self._bounds[first_root]
        if seconds > LAUNCH_SECONDS:
            state["fuel"] = max(state["fuel"] // 2, 1)
        elif seconds < LAUNCH_SECONDS / 2 and state["n_busy"] and not self._was_cut_short():
            state["fuel"] *= 2
        return Found(sizes, members)

    def call_away(self) -> None:
        """A launch is short anyway."""

    def split(self) -> Task | None:
        first, stop = self._control["next_root"], self._control["root_stop"]
        if stop - first < 2:
            return None
        self._control["root_stop"] = middle = (first + stop) // 2
        return Task((), middle, stop)

    def _was_cut_short(self) -> bool:
        return self._control["output_failed"] != _NOTHING_FAILED

    def _launch(self) -> float:
        began = time.perf_counter()
        self._shared_control.set(np.array(list(self._control.values()), np.uint64))
        n_blocks = -(-self._sizes.n_warps // _WARPS_PER_BLOCK)
        self._device.kernel((n_blocks,), (_WARPS_PER_BLOCK * _LANES,), self._arguments)
        # The copy waits for the kernel, and raises if that failed.
        self._control.update(zip(self._control, self._shared_control.get().tolist(), strict=True))
        return time.perf_counter() - began

    @contextlib.contextmanager
    def _on_device(self) -> Iterator[None]:
        try:
            with self._device.selected():
                yield
        except Exception as failure:
            raise DuckmbeError(
                f"GPU {self._device.number} failed ({failure}), so there is no result."
                " Run the query again, or use device := 'cpu'."
            ) from failure
