"""A job as SQL sees it: tickets for pages, then an end or a short error."""

import itertools
import time
import traceback
from collections.abc import Callable
from typing import TYPE_CHECKING

import pyarrow as pa

from duckmbe import interrupts
from duckmbe.errors import DuckmbeError
from duckmbe.search.progress import Progress

if TYPE_CHECKING:
    from duckmbe.search.job import Job

NOTHING_YET = 0
FINISHED = -1
FAILED = -2

# DuckDB can act on an interrupt only between calls.
_WAIT_SECONDS = 0.1
# A Ctrl-C that came while the reader was away this long was meant for something else.
_AWAY_SECONDS = 1.0


class Stream:
    def __init__(self, open_job: Callable[[], "Job[pa.Array]"], with_progress: bool) -> None:
        self.failure: str | None = None
        self._pages: dict[int, pa.Array] = {}
        self._tickets = itertools.count(1)
        self._progress = Progress(with_progress)
        self._ctrl_cs = interrupts.times_stopped()
        self._last_waited = time.monotonic()
        self._job: Job[pa.Array] | None = None
        try:
            self._job = open_job()
        except (Exception, KeyboardInterrupt) as cause:
            self._fail(cause)

    def wait(self) -> int:
        """The ticket of the next page, or NOTHING_YET, FINISHED or FAILED."""
        if (job := self._job) is None:
            return FAILED
        try:
            self._heed_ctrl_c()
            page = job.next_page(_WAIT_SECONDS)
            self._last_waited = time.monotonic()
            self._progress.show(job.share_done, job.n_results)
        except (Exception, KeyboardInterrupt) as cause:
            self._fail(cause)
            return FAILED
        if page is not None:
            ticket = next(self._tickets)
            self._pages[ticket] = page
            return ticket
        if not job.is_finished:
            return NOTHING_YET
        self.close()
        return FINISHED

    def take(self, ticket: int) -> pa.Array:
        return self._pages.pop(ticket)

    def close(self) -> None:
        job, self._job = self._job, None
        if job is not None:
            job.cancel()
        self._progress.clear()

    def _heed_ctrl_c(self) -> None:
        before, self._ctrl_cs = self._ctrl_cs, interrupts.times_stopped()
        if self._ctrl_cs > before and time.monotonic() < self._last_waited + _AWAY_SECONDS:
            raise KeyboardInterrupt

    def _fail(self, cause: BaseException) -> None:
        self.failure = f"duckmbe: {_explain(cause)}"
        self.close()


def _explain(cause: BaseException) -> str:
    if isinstance(cause, DuckmbeError):
        return str(cause)
    if isinstance(cause, KeyboardInterrupt):
        return "interrupted."
    if isinstance(cause, MemoryError):
        return "out of memory. Lower threads, raise min_left and min_right, or filter the edges."
    if isinstance(cause, RuntimeError) and "can't start new thread" in str(cause):
        return "the system has no room for another thread. Lower threads."
    return "a bug; please report it.\n" + "".join(traceback.format_exception(cause))
