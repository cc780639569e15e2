"""The slow steps of one call, as generators that hand back control every so often.

A step yields pages, or None for "nothing yet". Whoever drives it can stop at any of those points.
"""

import contextlib
import threading
import time
from collections.abc import Callable, Generator
from concurrent.futures import Future, wait
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

if TYPE_CHECKING:
    from duckmbe.search.job import Job
    from duckmbe.search.work import Found, Work

T = TypeVar("T")
Waiting: TypeAlias = Generator[None, None, T]

WAIT_SECONDS = 0.1


_driver = threading.local()


def at_once(steps: Generator[T, None, None]) -> Generator[T, None, None]:
    """The same steps, for a job so small that a thread costs more than its background work."""
    with contextlib.closing(steps):
        while True:
            _driver.is_at_once = True
            try:
                step = next(steps)
            except StopIteration:
                return
            finally:
                _driver.is_at_once = False
            yield step


def in_background(function: Callable[..., T], *arguments: Any) -> Waiting[T]:
    """Run a function that cannot pause on a thread of its own."""
    if getattr(_driver, "is_at_once", False):
        return function(*arguments)
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(function(*arguments))
        except BaseException as failure:
            outcome.set_exception(failure)

    threading.Thread(target=run, name="duckmbe", daemon=True).start()
    while not wait([outcome], WAIT_SECONDS).done:
        yield
    return outcome.result()


def in_slices(steps: Waiting[T]) -> Waiting[T]:
    """Run a generator of many tiny steps in the background, a time slice at a time."""

    def run_slice() -> list[T]:
        deadline = time.monotonic() + WAIT_SECONDS
        try:
            while time.monotonic() < deadline:
                next(steps)
        except StopIteration as end:
            return [end.value]
        return []

    while not (outcome := (yield from in_background(run_slice))):
        yield
    return outcome[0]


def finish(steps: Waiting[T]) -> T:
    """Run the steps to their end."""
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


class Tracker:
    """Runs a call's searches one after another, and keeps their progress and totals."""

    def __init__(self) -> None:
        self.began = time.monotonic()
        self.algorithm, self.device, self.device_reason, self.threads = "auto", "cpu", "", 1
        self.visited = 0
        self._earlier_results = 0
        self._share_scale = 1
        self._job: Job[Any] | None = None

    @property
    def n_results(self) -> int:
        return self._earlier_results + (job.n_results if (job := self._job) else 0)

    @property
    def share_done(self) -> float:
        return job.share_done * self._share_scale if (job := self._job) else 0.0

    def search(
        self, work: "Work", make_page: "Callable[[Found], T]"
    ) -> Generator[T | None, None, None]:
        from duckmbe.search.job import Job  # connecting must not wait for Numba

        self.algorithm, self.threads, self._share_scale = work.algorithm, work.threads, work.parts
        self.device, self.device_reason = work.device, work.device_reason
        job = self._job = Job(work, make_page)
        try:
            while not job.is_finished:
                yield job.next_page(WAIT_SECONDS)
            self.visited += job.visited
        finally:
            job.cancel()
            self._earlier_results, self._job = self.n_results, None

    def cancel(self) -> None:
        if job := self._job:
            job.cancel()
