"""Let Ctrl-C and SIGTERM stop a command, wherever it is waiting."""

import contextlib
import signal
import threading
import weakref
from collections.abc import Iterator
from types import FrameType

import duckdb

from duckmbe.search import interrupts

interruptible: weakref.WeakSet[duckdb.DuckDBPyConnection] = weakref.WeakSet()

_STOPPING = (signal.SIGINT, signal.SIGTERM)


@contextlib.contextmanager
def stop_on_signals() -> Iterator[list[int]]:
    """Give the list of signals that came. The first raises KeyboardInterrupt in the block."""
    received: list[int] = []
    is_over = threading.Event()

    def stop(number: int, _frame: FrameType | None) -> None:
        received.append(number)
        raise KeyboardInterrupt

    def watch(heard_before: int) -> None:
        while not is_over.wait(0.05):
            if interrupts.times_stopped() > heard_before:
                for connection in list(interruptible):
                    with contextlib.suppress(duckdb.ConnectionException):
                        connection.interrupt()

    interrupts.listen()
    interrupts.stopping_handlers.append(stop)
    watcher = threading.Thread(target=watch, args=[interrupts.times_stopped()], daemon=True)
    watcher.start()
    earlier = {number: signal.signal(number, stop) for number in _STOPPING}
    try:
        yield received
    finally:
        is_over.set()
        watcher.join()  # freeing a connection while Python shuts down would abort the process
        interrupts.stopping_handlers.remove(stop)
        for number, handler in earlier.items():
            signal.signal(number, handler)
