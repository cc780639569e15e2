"""Hear of signals on any thread.

Python runs its handlers on the main thread only. That thread may be waiting inside DuckDB for
a worker that is in an endless search, so the worker has to notice Ctrl-C by itself.
"""

import contextlib
import os
import signal
import socket
import threading

stopping_handlers: list[object] = [signal.default_int_handler]

_lock = threading.Lock()
_n_stops = 0
_sockets: list[socket.socket] = []


def listen() -> None:
    """Start counting signals, unless this is not the main thread or another library listens."""
    if _sockets or threading.current_thread() is not threading.main_thread():
        return
    listener, bell = socket.socketpair()
    listener.setblocking(False)
    bell.setblocking(False)
    earlier = signal.set_wakeup_fd(bell.fileno(), warn_on_full_buffer=False)
    if earlier == -1:
        _sockets.extend([listener, bell])
    else:
        signal.set_wakeup_fd(earlier)
        listener.close()
        bell.close()


def times_stopped() -> int:
    """How many signals have come whose handler stops the program."""
    global _n_stops
    with _lock, contextlib.suppress(BlockingIOError):
        while _sockets:
            _n_stops += sum(
                signal.getsignal(n) in stopping_handlers for n in _sockets[0].recv(4096)
            )
    return _n_stops


def _forget_in_child() -> None:
    global _lock
    _lock = threading.Lock()
    if _sockets:
        signal.set_wakeup_fd(-1)
        _sockets.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_in_child)
