"""A search in progress: threads that share tasks and fill a short queue of pages.

Nothing tells a job that its query has ended, so the work is driven by demand. Threads end when
nobody has asked for a page for a moment, and start again where they were on the next request.
"""

import atexit
import threading
import time
import weakref
from collections import deque
from collections.abc import Callable
from typing import Generic, TypeVar

from duckmbe.search.work import Found, Searcher, Task, Work

PageT = TypeVar("PageT")

IDLE_SECONDS = 0.25
PAGES_PER_THREAD = 2
_ASK_AGAIN_SECONDS = 0.002  # a thread that had nothing to give away may soon have


class Job(Generic[PageT]):
    def __init__(self, work: Work, make_page: Callable[[Found], PageT]) -> None:
        """The searching threads call `make_page`."""
        self._work = work
        self._make_page = make_page
        self._max_threads = work.threads
        self._wanted_threads = 1  # until the search proves longer than a first slice
        self._changed = threading.Condition()
        self._threads: dict[int, threading.Thread] = {}
        self._walkers: dict[int, Searcher] = {}
        self._shares: dict[int, float] = {}
        self._busy: set[int] = set()
        self._tasks: deque[Task] = deque(work.tasks)
        self._pages: deque[PageT] = deque()
        self._failure: BaseException | None = None
        self._is_cancelled = False
        self._last_asked = time.monotonic()
        self.n_results = 0
        _jobs.add(self)

    @property
    def is_finished(self) -> bool:
        """Whether every page of the whole result has been handed out."""
        with self._changed:
            return self._is_searched and not self._pages and not self._failure

    @property
    def share_done(self) -> float:
        with self._changed:
            return sum(self._shares.values())

    @property
    def visited(self) -> int:
        with self._changed:
            return sum(walker.visited for walker in self._walkers.values())

    def next_page(self, timeout: float) -> PageT | None:
        """A page, or None if none came in time. Raises what the search raised."""
        with self._changed:
            self._last_asked = time.monotonic() + timeout
            self._start_threads()
            self._changed.wait_for(
                lambda: self._pages or self._failure or self._is_searched, timeout
            )
            self._last_asked = time.monotonic()
            if self._failure:
                raise self._failure
            self._changed.notify_all()
            return self._pages.popleft() if self._pages else None

    def cancel(self) -> None:
        """Takes no lock, since a finaliser may call it from anywhere."""
        if self._is_cancelled:
            return
        self._is_cancelled = True
        for walker in list(self._walkers.values()):
            walker.call_away()

    def join(self, timeout: float) -> None:
        with self._changed:
            self._changed.notify_all()
        for thread in list(self._threads.values()):
            thread.join(timeout)

    @property
    def _is_searched(self) -> bool:
        return not self._tasks and not self._busy

    @property
    def _is_over(self) -> bool:
        return self._is_cancelled or self._failure is not None or self._is_searched

    def _start_threads(self) -> None:
        if len(self._threads) == self._wanted_threads or self._is_over:
            return
        for slot in set(range(self._wanted_threads)) - self._threads.keys():
            thread = threading.Thread(target=self._run, args=[slot], name="duckmbe", daemon=True)
            thread.start()
            self._threads[slot] = thread

    def _run(self, slot: int) -> None:
        try:
            walker = self._walkers.get(slot) or self._work.new_searcher(slot)
            while (task := self._wait_for_turn(slot, walker)) is not False:
                if isinstance(task, Task):
                    walker.start(task)
                found = walker.advance()
                page = self._make_page(found) if len(found.sizes) else None
                self._deliver(slot, walker, page, len(found.sizes))
        except BaseException as failure:  # the reader must hear of it, or it would wait forever
            with self._changed:
                self._failure = self._failure or failure
                self._threads.pop(slot, None)
                self._changed.notify_all()

    def _wait_for_turn(self, slot: int, walker: Searcher) -> Task | bool:
        """A new task, True to go on with the current one, or False to end the thread."""
        with self._changed:
            self._walkers[slot] = walker
            while not self._is_over and time.monotonic() < self._last_asked + IDLE_SECONDS:
                patience = IDLE_SECONDS
                if slot in self._busy:
                    self._share_out(walker)
                if len(self._pages) < PAGES_PER_THREAD * self._max_threads:
                    if slot in self._busy:
                        return True
                    if self._tasks:
                        self._busy.add(slot)
                        return self._tasks.popleft()
                    for other in self._busy:
                        self._walkers[other].call_away()
                    patience = _ASK_AGAIN_SECONDS
                self._changed.wait(patience)
            del self._threads[slot]
            return False

    def _share_out(self, walker: Searcher) -> None:
        while len(self._busy) + len(self._tasks) < self._wanted_threads:
            if (task := walker.split()) is None:
                return
            self._tasks.append(task)
            self._changed.notify_all()

    def _deliver(self, slot: int, walker: Searcher, page: PageT | None, n_results: int) -> None:
        share = walker.share_done
        with self._changed:
            self._shares[slot] = share
            self.n_results += n_results
            if page is not None:
                self._pages.append(page)
            if not walker.is_busy:
                self._busy.remove(slot)
            if self._wanted_threads < self._max_threads:
                self._wanted_threads = self._max_threads
                self._start_threads()
            if page is not None or not self._busy:
                self._changed.notify_all()


_jobs: weakref.WeakSet[Job] = weakref.WeakSet()


@atexit.register
def _stop_all() -> None:
    """A kernel must not outlive the interpreter that owns its code."""
    jobs = list(_jobs)
    for job in jobs:
        job.cancel()
    for job in jobs:
        job.join(timeout=0.5)
