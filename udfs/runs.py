"""Statistics of the calls that have run to their end."""

import threading
import time
from collections import deque
from typing import Any

import pyarrow as pa

from duckmbe.search.tracker import Tracker

# Over all connections of the process.
KEPT_RUNS = 1000

_lock = threading.Lock()
_runs: deque[tuple[int, dict[str, Any]]] = deque(maxlen=KEPT_RUNS)


def record(owner: int, function: str, tracker: Tracker) -> None:
    with _lock:
        run = {
            "run": _runs[-1][1]["run"] + 1 if _runs else 1,
            "function": function,
            "algorithm": tracker.algorithm,
            "device": tracker.device,
            "device_reason": tracker.device_reason or None,
            "threads": tracker.threads,
            "seconds": time.monotonic() - tracker.began,
            "results": tracker.n_results,
            "nodes_visited": tracker.visited,
        }
        _runs.append((owner, run))


def of_owners(owners: list[int]) -> pa.Array:
    with _lock:
        lists = [[run for of, run in _runs if of == owner] or None for owner in owners]
    return pa.array(lists)
