"""Gather the vectors of DuckDB's threads into batches.

DuckDB converts each vector with the GIL held. Where the source is quick, two threads that fight
for it are three times as slow as one. So they take turns: one gathers while the others number
their batches, which needs no GIL, or wait.
"""

import threading
import time

from duckmbe.udfs.declaring import Vector

BATCH_ROWS = 1 << 17

_QUICK_SECONDS = 150e-6  # between two vectors; with a slower source the threads do not wait
_GONE_SECONDS = 500e-6
_LOOK_AGAIN_SECONDS = 1e-3

Batch = list[tuple[Vector, ...]]


class Batcher:
    def __init__(self) -> None:
        self.n_rows = 0
        self._batch: Batch = []
        self._n_waiting = 0
        self._lock = threading.Lock()
        self._handed_over = threading.Condition(self._lock)
        self._gatherer: int | None = None
        self._last_came = 0.0
        self._is_quick = False

    def add(self, vectors: tuple[Vector, ...]) -> Batch | None:
        """A full batch, now and then. Any thread may call."""
        thread, count = threading.get_ident(), len(vectors[0])
        with self._lock:
            while self._gatherer not in (None, thread) and self._is_gathering():
                self._handed_over.wait(_LOOK_AGAIN_SECONDS)
            now = time.perf_counter()
            self._is_quick = now - self._last_came < _QUICK_SECONDS or self._gatherer is None
            self._gatherer, self._last_came = thread, now
            self._batch.append(vectors)
            self.n_rows += count
            self._n_waiting += count
            if self._n_waiting < BATCH_ROWS:
                return None
            self._gatherer = None
            self._handed_over.notify()
            return self.rest()

    def rest(self) -> Batch:
        batch, self._batch, self._n_waiting = self._batch, [], 0
        return batch

    def _is_gathering(self) -> bool:
        return self._is_quick and time.perf_counter() < self._last_came + _GONE_SECONDS
