"""Find the CUDA devices, compile the kernel for them, and fit a search into their memory."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from importlib.resources import files
from typing import Any, TypeVar

import numpy as np

from duckmbe.errors import DuckmbeError
from duckmbe.graph.bipartite import Graph

T = TypeVar("T")
U = TypeVar("U")

WARPS_PER_SM = 16
MOST_QUEUED = 1 << 20
MOST_RESULTS = 1 << 16
MOST_MEMBERS = 1 << 21
# In 32-bit integers, as in the kernel.
TASK_ROWS = 8
SAVED = 6
FRAME = 8
MASK_ITEMS = 64

_USABLE_SHARE = 0.8  # of the free memory
_INSTALL = "Install duckmbe with its extra cuda12 or cuda13, or use device := 'cpu'."


class NoDevice(DuckmbeError):
    """The GPU cannot be used. The message says why."""


def kernel_source() -> str:
    parts = ["warp.cu", "node.cu", "gmbe.cu"]
    return "\n".join((files("duckmbe.gpu") / name).read_text("utf-8") for name in parts)


@dataclass(frozen=True)
class Device:
    cupy: Any
    number: int
    kernel: Any

    def selected(self) -> Any:
        """A context for one thread. Each needs its own, as it remembers the earlier device."""
        return self.cupy.cuda.Device(self.number)


def find_devices() -> list[Device]:
    try:
        import cupy
    except ImportError as cause:
        reason = "is not installed" if cause.name == "cupy" else f"does not load ({_brief(cause)})"
        raise NoDevice(f"the GPU needs cupy, which {reason}. {_INSTALL}") from None
    try:
        count, why = cupy.cuda.runtime.getDeviceCount(), "none is visible"
    except Exception as failure:
        count, why = 0, _brief(failure)
    if not count:
        raise NoDevice(
            f"cupy finds no CUDA device ({why}). Install NVIDIA's driver and check"
            " CUDA_VISIBLE_DEVICES, or use device := 'cpu'."
        )
    return usable(range(count), lambda number: _compiled_for(cupy, number))


def usable(candidates: Iterable[T], attempt: Callable[[T], U]) -> list[U]:
    """What the attempt gives for each. A device that fails is left out, unless all do."""
    passed, faults = [], []
    for candidate in candidates:
        try:
            passed.append(attempt(candidate))
        except NoDevice as fault:
            faults.append(str(fault))
    if not passed:
        raise NoDevice(faults[0])
    return passed


def _compiled_for(cupy: Any, number: int) -> Device:
    try:
        with cupy.cuda.Device(number):
            return Device(cupy, number, cupy.RawModule(code=kernel_source()).get_function("gmbe"))
    except Exception as failure:
        raise NoDevice(
            f"the kernel does not compile for GPU {number} ({_brief(failure)}). {_INSTALL}"
        ) from None


def _brief(failure: Exception) -> str:
    return " ".join(str(failure).split())[:200]


@dataclass(frozen=True)
class Sizes:
    n_warps: int
    most_items: int  # of a root
    most_rows: int  # within two hops of a root
    listed_words: int
    queue_length: int
    max_results: int
    max_members: int


def fit(device: Device, graph: Graph) -> Sizes:
    """As many warps as the device can run and its free memory can hold."""
    items, rows = graph.left, graph.right
    most_items = int(rows.degrees.max())
    reach = np.add.reduceat(items.degrees[rows.neighbours], rows.start[:-1], dtype=np.int64)
    most_rows, listed_words = min(int(reach.max()), rows.n_nodes), rows.n_nodes // 32 + 1
    longest_result = most_items + int(items.degrees.max())
    try:
        selected = device.selected()
        with selected:
            free_bytes, _ = selected.mem_info
            n_multiprocessors = selected.attributes["MultiProcessorCount"]
    except Exception as failure:  # a full card has no room even for a context
        raise NoDevice(
            f"GPU {device.number} cannot be used ({_brief(failure)}). Free some of its memory,"
            " or use device := 'cpu'."
        ) from None

    spare = int(free_bytes * _USABLE_SHARE) // 4 - 2 * graph.n_edges - items.n_nodes - rows.n_nodes
    share = max(spare, 0) // 16
    queue_length = max(min(MOST_QUEUED, share // TASK_ROWS), 1)
    max_results = max(min(MOST_RESULTS, share // 3), 1)
    max_members = max(min(MOST_MEMBERS, share), longest_result)
    spare -= TASK_ROWS * queue_length + 3 * max_results + max_members
    per_warp = SAVED + MASK_ITEMS + (FRAME + 1) * (most_items + 1) + 5 * most_rows + listed_words
    # Every warp may overshoot the output's 32-bit counter of members once.
    n_warps = min(WARPS_PER_SM * n_multiprocessors, spare // per_warp, 2**31 // longest_result)
    if n_warps < 1:
        raise NoDevice(
            f"GPU {device.number} has {free_bytes / 2**20:,.0f} MiB free, too little for this"
            " graph. Free some, raise min_left and min_right, or use device := 'cpu'."
        )
    return Sizes(
        n_warps, most_items, most_rows, listed_words, queue_length, max_results, max_members
    )
