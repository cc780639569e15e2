"""Keep Python's state for DuckDB's threads from one call to the next.

Python makes one for each call from a thread that is not its own, and maps and unmaps memory for
it. That takes as long again as handing over a vector of edges.
"""

import ctypes
import itertools
import threading

# Nobody tells us when such a thread ends, so its state, a few kilobytes, is never freed.
MOST_KEPT = 1024

_n_seen = itertools.count(1)
_this = threading.local()  # lasts as long as the state does


def keep_state() -> None:
    if not hasattr(_this, "is_seen"):
        _this.is_seen = True
        if next(_n_seen) <= MOST_KEPT:
            ctypes.pythonapi.PyGILState_Ensure()  # a claim that is never given up
