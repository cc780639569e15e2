"""Open a file for read_edges only if DuckDB itself would.

DuckDB cannot hand over a file in pieces, so Python opens it. But any query can call a UDF with any
path. So the UDF first asks the database that called it, which it knows by a secret key.
"""

import contextlib
import io
import os
import re
import threading
import weakref
from typing import IO, Any

import duckdb
from duckdb import DuckDBPyConnection

from duckmbe.errors import DuckmbeError
from duckmbe.interface.quoting import literal
from duckmbe.udfs.sources import opening_sql

_lock = threading.Lock()
_keys: weakref.WeakKeyDictionary[DuckDBPyConnection, str] = weakref.WeakKeyDictionary()


def watch_database(key: str, connection: DuckDBPyConnection) -> None:
    """Note a connection to the database with that key."""
    with _lock:
        _keys[connection] = key


def files_sql(path: Any, key: str, owner: int, query: Any) -> str:
    """One row: who calls, and the files that the path names, by the caller's own settings.

    A file's content comes along where we cannot fetch it later: a URL may need the settings of the
    caller's session, and a database may have no registered connection left to ask.
    """
    paths = [str(one) for one in (path if isinstance(path, list) else [path]) if one is not None]
    with _cursor(key) or contextlib.nullcontext() as cursor:
        comes_along = cursor is None or any("://" in one for one in paths)
    file = f"{{'name': filename, 'content': {'content' if comes_along else 'NULL::BLOB'}}}"
    source = f"read_blob([{', '.join(map(literal, paths or ['']))}])"
    return opening_sql(owner, query, f"list({file} ORDER BY filename) AS files", source)


def opened(name: str, key: str) -> IO[bytes]:
    if (cursor := _cursor(key)) is None:
        raise DuckmbeError(
            f"cannot read {name}: the connection that was registered is closed."
            " Call duckmbe.register on this one."
        )
    # Pipes, and names that DuckDB and Python might take for different files, are left to DuckDB.
    is_plain = not re.search(r"://|^~|^file:", name) and os.path.isfile(name)
    # Asking for the size makes DuckDB open the file, and so follow and judge any link.
    query = f"SELECT {'size' if is_plain else 'content'} FROM read_blob(?) WHERE filename = ?"
    try:
        with cursor:
            for pattern in name, re.sub(r"[*?\[]", r"[\g<0>]", name):
                if found := cursor.execute(query, [pattern, name]).fetchall():
                    return open(name, "rb") if is_plain else io.BytesIO(found[0][0])
    except (duckdb.Error, OSError) as cause:
        raise DuckmbeError(f"cannot read {name}: {cause}") from None
    raise DuckmbeError(f"there is no file {name}. Check the path.")


def _cursor(key: str) -> DuckDBPyConnection | None:
    with _lock:
        connections = [connection for connection, its_key in _keys.items() if its_key == key]
    for connection in connections:
        with contextlib.suppress(duckdb.ConnectionException):
            return connection.cursor()
    return None
