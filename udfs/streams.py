"""A call as SQL sees it: tickets for pages, then an end or a short error."""

import itertools
import time
import traceback
from collections.abc import Callable, Iterator

import pyarrow as pa

from duckmbe.errors import DuckmbeError
from duckmbe.search import interrupts
from duckmbe.search.progress import Progress
from duckmbe.search.tracker import Tracker

NOTHING_YET = 0
FINISHED = -1
FAILED = -2

# A Ctrl-C that came while the reader was away this long was meant for something else.
_AWAY_SECONDS = 1.0


class Stream:
    def __init__(
        self, answer: Callable[[Tracker], Iterator[pa.Array | None]], with_progress: bool
    ) -> None:
        self.failure = "duckmbe: the search was stopped."
        self._pages: dict[int, pa.Array] = {}
        self._tickets = itertools.count(1)
        self._progress = Progress(with_progress)
        self._ctrl_cs = interrupts.times_stopped()
        self._last_waited = time.monotonic()
        self._tracker = Tracker()
        self._steps: Iterator[pa.Array | None] | None = answer(self._tracker)

    def wait(self) -> int:
        """The ticket of the next page, or NOTHING_YET, FINISHED or FAILED.

        Returns within a moment, since DuckDB can act on an interrupt only between calls.
        """
        if (steps := self._steps) is None:
            return FAILED
        try:
            self._heed_ctrl_c()
            page = next(steps)
            self._last_waited = time.monotonic()
            self._progress.show(self._tracker.share_done, self._tracker.n_results)
        except StopIteration:
            self.close()
            return FINISHED
        except (Exception, KeyboardInterrupt) as cause:
            self.failure = f"duckmbe: {_explain(cause)}"
            self.close()
            return FAILED
        if page is None:
            return NOTHING_YET
        ticket = next(self._tickets)
        self._pages[ticket] = page
        return ticket

    def take(self, ticket: int) -> pa.Array:
        return self._pages.pop(ticket)

    def close(self) -> None:
        self._tracker.cancel()
        self._steps = None
        self._progress.clear()

    def _heed_ctrl_c(self) -> None:
        before, self._ctrl_cs = self._ctrl_cs, interrupts.times_stopped()
        if self._ctrl_cs > before and time.monotonic() < self._last_waited + _AWAY_SECONDS:
            raise KeyboardInterrupt


def _explain(cause: BaseException) -> str:
    if isinstance(cause, DuckmbeError):
        return str(cause)
    if isinstance(cause, KeyboardInterrupt):
        return "interrupted."
    if isinstance(cause, MemoryError):
        return (
            "out of memory. Lower threads, raise min_left and min_right or memory_limit,"
            " or filter the edges."
        )
    if isinstance(cause, RuntimeError) and "can't start new thread" in str(cause):
        return "the system has no room for another thread. Lower threads."
    return "a bug; please report it.\n" + "".join(traceback.format_exception(cause))
