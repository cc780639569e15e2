"""A call in a running query, and the stream of each search that it makes."""

import threading
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING

import pyarrow as pa

from duckmbe.errors import DuckmbeError
from duckmbe.interface.values import Options
from duckmbe.search.tracker import Tracker
from duckmbe.udfs import runs
from duckmbe.udfs.declaring import CORRELATED, Vector
from duckmbe.udfs.streams import INTERRUPTED, UNPLANNED, Stream

if TYPE_CHECKING:
    from duckmbe.udfs.calls import OpenCall

# A failure is best reported with the first page, since DuckDB puts words of its own around an
# exception. Only a scan that goes on for this long is stopped by one.
_DRAIN_SECONDS = 1.0


class Site:
    """A call that DuckDB has opened. Inside a recursive CTE it is fed and started many times."""

    def __init__(self, owner: int, query: int, options: Options, column_names: list[str]) -> None:
        self.owner, self.query = owner, query
        self._arguments = owner, options, column_names
        self._loading: SearchStream | None = None
        self._lock = threading.Lock()

    def loading(self) -> "SearchStream":
        with self._lock:
            if self._loading is None:
                self._loading = SearchStream(*self._arguments)
            return self._loading

    def loaded(self) -> "SearchStream":
        """Hands the stream over."""
        stream, self._loading = self.loading(), None
        return stream

    @property
    def is_empty(self) -> bool:
        return self._loading is None

    def is_stale(self, cutoff: float) -> bool:
        return (stream := self._loading) is not None and stream.last_used < cutoff

    def close(self) -> None:
        stream, self._loading = self._loading, None
        if stream is not None:
            stream.close()


class SearchStream(Stream):
    def __init__(self, owner: int, options: Options, column_names: list[str]) -> None:
        self.call: OpenCall | None = None  # until the search takes it, or fails
        super().__init__(
            lambda tracker: self._pages(owner, tracker), options["progress"] is not False
        )
        self.guarded(self._open, options, column_names)

    def feed(self, job: int, vectors: tuple[Vector, ...]) -> None:
        if self.failure is None:
            self.guarded(self._feed, job, vectors)
        elif (
            self.failure.endswith(INTERRUPTED) or time.monotonic() > self.last_used + _DRAIN_SECONDS
        ):
            raise DuckmbeError(self.failure)

    def start(self, n_rows: int, types: list[str], routes: list[str]) -> None:
        """`n_rows` is SQL's count. It differs from ours if several outer rows' edges were mixed."""
        self.guarded(self._start, n_rows, types, routes)

    def want(self, part: str) -> None:
        if self.has_begun:
            self.fail(UNPLANNED)
        elif self.call is not None:
            self.call.wants.add(part)

    def _open(self, options: Options, column_names: list[str]) -> None:
        from duckmbe.udfs import calls  # connecting must not wait for Numba

        self.call = calls.OpenCall(options, column_names)

    def _feed(self, job: int, vectors: tuple[Vector, ...]) -> None:
        if (call := self.call) is None:
            raise DuckmbeError(CORRELATED)
        call.loader.feed(job, vectors)
        self.progress.show_loading(call.loader.n_fed)

    def _start(self, n_rows: int, types: list[str], routes: list[str]) -> None:
        from duckmbe.udfs.nodes import NodeType

        if (call := self.call) is None or not 0 < call.loader.n_fed <= n_rows:
            raise DuckmbeError(CORRELATED)
        call.types = NodeType(types[0], routes[0]), NodeType(types[1], routes[1])

    def _pages(self, owner: int, tracker: Tracker) -> Iterator[pa.Array | None]:
        call, self.call = self.call, None
        assert call is not None
        yield from call.answer(tracker)
        runs.record(owner, call.function.name, tracker)

    def _end(self) -> None:
        self.call = None
        super()._end()
