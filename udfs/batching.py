"""Gather the vectors of DuckDB's threads into batches.

DuckDB converts each vector with the GIL held. Where the source is quick, two threads that fight
for it are three times as slow as one. So they take turns: one gathers while the others number
their batches, which needs no GIL, or wait. Where numbering is brief, one thread keeps the turn.
"""

import contextlib
import threading
import time
from collections.abc import Iterator

from duckmbe.udfs.declaring import Vector
from duckmbe.udfs.threads import keep_state

BATCH_ROWS = 1 << 17

_QUICK_SECONDS = 150e-6  # of work for a vector; with a slower source the threads do not wait
_GONE_SECONDS = 500e-6
# Each look takes the GIL from the gatherer, so they get rarer as the load goes on.
_LOOK_AGAIN_SHARE = 1 / 4
_LONGEST_WAIT_SECONDS = 0.004
_BRIEF_SECONDS = 2e-3  # for numbering a batch

Batch = list[tuple[Vector, ...]]


class Batcher:
    def __init__(self) -> None:
        self.n_rows = 0
        self._batch: Batch = []
        self._n_waiting = 0
        self._lock = threading.Lock()
        self._handed_over = threading.Condition(self._lock)
        self._gatherer: int | None = None
        self._began = self._last_came = time.perf_counter()
        self._clocks: dict[int, float] = {}  # each thread's processor time when it last left
        self._spare_seconds = _BRIEF_SECONDS  # by which the source has been quick so far
        self._is_work_brief = True

    def add(self, vectors: tuple[Vector, ...]) -> Batch | None:
        """A full batch, now and then. Any thread may call, with vectors of one chunk."""
        keep_state()
        thread, count, clock = threading.get_ident(), len(vectors[0]), time.thread_time()
        with self._lock:
            if self._gatherer == thread:  # else the fight for the GIL would count as its work
                self._spare_seconds += _QUICK_SECONDS - (clock - self._clocks[thread])
            while self._gatherer not in (None, thread) and self._is_gathering():
                patience = _LOOK_AGAIN_SHARE * (self._last_came - self._began)
                self._handed_over.wait(min(max(patience, _GONE_SECONDS), _LONGEST_WAIT_SECONDS))
                clock = time.thread_time()
            self._gatherer, self._last_came = thread, time.perf_counter()
            self._clocks[thread] = clock
            self._batch.append(vectors)
            self.n_rows += count
            self._n_waiting += count
            if self._n_waiting < BATCH_ROWS:
                return None
            if self._is_work_brief:
                self._last_came += _BRIEF_SECONDS
            else:
                self._gatherer = None
                self._handed_over.notify()
            return self.rest()

    def rest(self) -> Batch:
        batch, self._batch, self._n_waiting = self._batch, [], 0
        return batch

    @contextlib.contextmanager
    def working(self) -> Iterator[None]:
        """Put this around the numbering of a batch."""
        began = time.thread_time()
        yield
        self._clocks[threading.get_ident()] = ended = time.thread_time()
        self._is_work_brief = ended - began < _BRIEF_SECONDS

    def _is_gathering(self) -> bool:
        return self._spare_seconds > 0 and time.perf_counter() < self._last_came + _GONE_SECONDS
