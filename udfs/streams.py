"""A generator of pages as SQL sees it: turns are granted, and each takes a page or none.

sql/turns.sql has the other half. Whatever DuckDB does with those calls, every page is handed out
once and in order, or the query fails.
"""

import atexit
import math
import time
import traceback
import weakref
from collections.abc import Callable, Iterator
from typing import Any

import pyarrow as pa

from duckmbe.errors import DuckmbeError
from duckmbe.search import interrupts
from duckmbe.search.progress import Progress
from duckmbe.search.tracker import WAIT_SECONDS, Tracker
from duckmbe.udfs.arrow import VECTOR

# Grants grow with the root of the turns taken, so few are wasted at the end, and each round takes
# about nine times the turns of the one before. The last round only checks that all is over.
ROUNDS = 13
LAST_ROUND = (ROUNDS - 1) * VECTOR

INTERRUPTED = "interrupted."
UNPLANNED = (
    "DuckDB ran this call in a way that could lose rows; please report the query."
    " Meanwhile, store the call's rows with CREATE TABLE first."
)
# A Ctrl-C that came while the reader was away this long was meant for something else.
_AWAY_SECONDS = 1.0
_LOOK_SECONDS = 0.02  # looking is a system call, and lets go of the GIL
_QUIET_SECONDS = 0.25


class Stream:
    is_empty = False

    def __init__(
        self, answer: Callable[[Tracker], Iterator[pa.Array | None]], with_progress: bool
    ) -> None:
        self.failure: str | None = None
        self.progress = Progress(with_progress)
        self.last_used = time.monotonic()
        self._ctrl_cs = interrupts.times_stopped()
        self._next_look = self.last_used + _LOOK_SECONDS
        self._tracker = Tracker()
        self._steps: Iterator[pa.Array | None] | None = answer(self._tracker)
        self._next_round = self._n_turns = 0
        self._last_turn: tuple[int, pa.Array | None] = -1, None
        _streams.add(self)

    @property
    def has_begun(self) -> bool:
        return self._next_round > 0

    def is_stale(self, cutoff: float) -> bool:
        """Once it has begun, its reader may pause for any time, and the lease tells its end."""
        return not self.has_begun and self.last_used < cutoff

    def begin_round(self, place: int) -> None:
        """They come in order, and the pages end before they do."""
        if place != self._next_round or (place == LAST_ROUND and self._steps is not None):
            self.fail(UNPLANNED)
        self._next_round += VECTOR

    def grant(self) -> int:
        return 0 if self._steps is None else VECTOR * (2 + 2 * math.isqrt(self._n_turns))

    def page(self, turn: int) -> pa.Array | None:
        """Returns within a moment, since DuckDB can act on an interrupt only between calls."""
        if turn != self._last_turn[0]:  # a plan may ask for one turn's page twice
            self._last_turn = turn, None
            if (steps := self._steps) is not None:
                self._n_turns += 1
                self.guarded(self._take_turn, turn, steps)
        return self._last_turn[1]

    def guarded(self, function: Callable[..., None], *arguments: Any) -> None:
        """Turn an exception, or a Ctrl-C that another thread was given, into a short failure."""
        was_away = time.monotonic() > self.last_used + _AWAY_SECONDS
        try:
            function(*arguments)
            self._heed_ctrl_c(was_away)
        except (Exception, KeyboardInterrupt) as cause:
            self.fail(explain(cause))
        self.last_used = time.monotonic()

    def fail(self, message: str) -> None:
        self.failure = self.failure or f"duckmbe: {message}"
        self._end()

    def close(self) -> None:
        if self._steps is not None:
            self.fail("the search was stopped.")
        self._last_turn = -1, None

    def _heed_ctrl_c(self, was_away: bool) -> None:
        if (now := time.monotonic()) > self._next_look or was_away:
            self._next_look = now + _LOOK_SECONDS
            before, self._ctrl_cs = self._ctrl_cs, interrupts.times_stopped()
            if self._ctrl_cs > before and not was_away:
                raise KeyboardInterrupt

    def _take_turn(self, turn: int, steps: Iterator[pa.Array | None]) -> None:
        """A turn without a page costs DuckDB nearly as much, so a brief step does not end it."""
        deadline = time.monotonic() + WAIT_SECONDS
        try:
            while (page := next(steps)) is None and time.monotonic() < deadline:
                pass
        except StopIteration:
            self._end()
            return
        self.progress.show(self._tracker.share_done, self._tracker.n_results)
        self._last_turn = turn, page

    def _end(self) -> None:
        self._tracker.cancel()
        self._steps = None
        self.progress.clear()


_streams: weakref.WeakSet[Stream] = weakref.WeakSet()


@atexit.register
def _end_queries() -> None:
    """Fail the queries that still run ahead of their readers, and let DuckDB's threads leave.

    A thread that asks for the GIL after this never gets it, and DuckDB would wait for it for ever.
    """
    running = [stream for stream in list(_streams) if stream.grant()]
    for stream in running:
        stream.close()
    if running:
        time.sleep(_QUIET_SECONDS)


def explain(cause: BaseException) -> str:
    if isinstance(cause, DuckmbeError):
        return str(cause)
    if isinstance(cause, KeyboardInterrupt):
        return INTERRUPTED
    if isinstance(cause, MemoryError):
        return (
            "out of memory. Lower threads, raise min_left and min_right or memory_limit,"
            " or filter the edges."
        )
    if isinstance(cause, RuntimeError) and "can't start new thread" in str(cause):
        return "the system has no room for another thread. Lower threads."
    return "a bug; please report it.\n" + "".join(traceback.format_exception(cause))
