"""Whose streams are whose, and when they can be freed.

DuckDB says nothing when a query ends early. But it keeps the array that gave it a started job for
as long as it reads that job's pages, so the array is a *lease*: when it goes, the stream is freed.
A call that is stopped while loading has none. A connection runs one query at a time, so that one
is dead once its connection calls us from a later query, is closed, or is garbage.
"""

import itertools
import threading
import time
import weakref
from typing import Any

import duckdb
import numpy as np
import pyarrow as pa

from duckmbe.udfs.arrow import from_numpy

# Connections that were never registered cannot be watched. What they hold without a lease goes
# once it has not been used for this long, or if it is empty, once there are this many newer ones.
STALE_SECONDS = 600.0
MOST_EMPTY = 1000
_HANDLE_STEP = 8  # SQL adds a row's role to the handle


class _Holdings:
    def __init__(self, query: int) -> None:
        self.query = query
        self.handles: set[int] = set()


_lock = threading.RLock()  # a finaliser may run wherever the collector does
_handles = itertools.count(_HANDLE_STEP, _HANDLE_STEP)
_held: dict[int, tuple[int, Any]] = {}
_leases: weakref.WeakValueDictionary[int, Any] = weakref.WeakValueDictionary()
_holdings: dict[int, _Holdings] = {}  # least recently used first
_connections: weakref.WeakValueDictionary[int, duckdb.DuckDBPyConnection]
_connections = weakref.WeakValueDictionary()


def watch_connection(owner: int, connection: duckdb.DuckDBPyConnection) -> None:
    with _lock:
        if owner not in _connections:
            _connections[owner] = connection
            weakref.finalize(connection, free_owner, owner).atexit = False


def hold(owner: int, query: int, thing: Any) -> int:
    """Keep a thing while the query may still want it, and return its handle."""
    with _lock:
        if owner not in _holdings or _holdings[owner].query != query:
            free_owner(owner)
            _free_unreachable()
            _holdings[owner] = _Holdings(query)
        handle = next(_handles)
        _holdings[owner].handles.add(handle)
        _held[handle] = owner, thing
        return handle


def handle_in(number: int) -> int:
    return number - number % _HANDLE_STEP


def leased(handles: list[int]) -> pa.Array:
    """The handles, as a UDF's result. The operators that unnest the turns must come next."""
    lease = _leases[handles[0]] = np.array(handles, np.int64)
    return from_numpy(lease)


def end_with_lease(handle: int) -> None:
    """Call this at the first round. If the lease is gone by then, the plan has copied it."""
    if (lease := _leases.get(handle)) is not None:
        weakref.finalize(lease, free, handle).atexit = False


def look_up(handle: int) -> Any:
    """The held thing, or None once it is freed."""
    with _lock:
        if handle not in _held:
            return None
        owner, thing = _held[handle]
        _holdings[owner] = _holdings.pop(owner)
        return thing


def free(handle: int) -> None:
    with _lock:
        if handle not in _held:
            return
        owner, thing = _held.pop(handle)
        _holdings[owner].handles.discard(handle)
        if not _holdings[owner].handles:
            del _holdings[owner]
    thing.close()


def free_owner(owner: int) -> None:
    with _lock:
        holdings = _holdings.pop(owner, None)
        things = [_held.pop(handle)[1] for handle in holdings.handles] if holdings else []
    for thing in things:
        thing.close()


def free_connection(connection: duckdb.DuckDBPyConnection) -> None:
    """Stop whatever a registered connection's last query left running."""
    with _lock:
        owners = [owner for owner in _holdings if _connections.get(owner) is connection]
    for owner in owners:
        free_owner(owner)


def _free_unreachable() -> None:
    unwatched = []
    for owner in list(_holdings):
        if (connection := _connections.get(owner)) is None:
            unwatched.append(owner)
        elif _is_closed(connection):
            free_owner(owner)
    cutoff, empty = time.monotonic() - STALE_SECONDS, []
    for handle in [handle for owner in unwatched for handle in _handles_of(owner)]:
        if (thing := _held.get(handle, (0, None))[1]) is None or thing.is_stale(cutoff):
            free(handle)
        elif thing.is_empty:
            empty.append(handle)
    for handle in empty[:-MOST_EMPTY]:
        free(handle)


def _handles_of(owner: int) -> list[int]:
    """A finaliser may have freed them all meanwhile."""
    return list(holdings.handles) if (holdings := _holdings.get(owner)) else []


def _is_closed(connection: duckdb.DuckDBPyConnection) -> bool:
    try:
        connection.query_progress()  # the one call that is safe beside a running query
    except duckdb.ConnectionException:
        return True
    return False
