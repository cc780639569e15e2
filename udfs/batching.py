"""Gather the vectors of DuckDB's threads into batches.

DuckDB converts each vector with the GIL held. Where the source is quick, two threads that fight
for it are three times as slow as one. So they take turns: one gathers while the others number
their batches, which needs no GIL, or wait. Where numbering is brief, one thread keeps the turn.
"""

import contextlib
import threading
import time
from collections.abc import Iterator

import pyarrow as pa

from duckmbe.udfs.declaring import Vector

BATCH_ROWS = 1 << 17

_QUICK_SECONDS = 150e-6  # between two vectors; with a slower source the threads do not wait
_GONE_SECONDS = 500e-6
_LOOK_AGAIN_SECONDS = 1e-3
_BRIEF_SECONDS = 2e-3  # for numbering a batch

Batch = list[list[pa.Array]]  # by column


class Batcher:
    def __init__(self) -> None:
        self.n_rows = 0
        self._batch: list[tuple[pa.Array, ...]] = []
        self._n_waiting = 0
        self._lock = threading.Lock()
        self._handed_over = threading.Condition(self._lock)
        self._gatherer: int | None = None
        self._last_came = 0.0
        self._is_quick, self._is_work_brief = False, True

    def add(self, vectors: tuple[Vector, ...]) -> Batch | None:
        """A full batch, now and then. Any thread may call."""
        thread, count = threading.get_ident(), len(vectors[0])
        with self._lock:
            while self._gatherer not in (None, thread) and self._is_gathering():
                self._handed_over.wait(_LOOK_AGAIN_SECONDS)
            now = time.perf_counter()
            self._is_quick = now - self._last_came < _QUICK_SECONDS or self._gatherer is None
            self._gatherer, self._last_came = thread, now
            self._batch += zip(*[vector.chunks for vector in vectors], strict=True)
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
        return list(map(list, zip(*batch, strict=True)))

    @contextlib.contextmanager
    def working(self) -> Iterator[None]:
        """Put this around the numbering of a batch."""
        began = time.thread_time()
        yield
        self._is_work_brief = time.thread_time() - began < _BRIEF_SECONDS

    def _is_gathering(self) -> bool:
        return self._is_quick and time.perf_counter() < self._last_came + _GONE_SECONDS
