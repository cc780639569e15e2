"""Put the table functions on a DuckDB connection, writing nothing to the user's database.

The UDFs and all macros belong to the database instance; the macros live in an attached
in-memory catalog. Each registered connection also gets the public macros as temporary ones,
so that it can call them without the catalog's name.
"""

import contextlib
import itertools
import secrets
import threading
from typing import Any

import duckdb
from duckdb import DuckDBPyConnection
from duckdb.func import FunctionNullHandling, PythonUDFType

from duckmbe.interface import macros
from duckmbe.search import interrupts
from duckmbe.udfs import file_signatures, signatures, stream_signatures
from duckmbe.udfs.owners import watch_connection

# The second serves where the user's own database or schema has the first name.
_CATALOG_NAMES = ["duckmbe", "duckmbe_functions"]

_installing = threading.Lock()
# Connection ids repeat between databases, so each database adds its own offset.
_connection_offsets = itertools.count(1 << 40, 1 << 40)


def connect(*args: Any, **kwargs: Any) -> DuckDBPyConnection:
    """Open a connection as `duckdb.connect` does, with the table functions on it."""
    return register(duckdb.connect(*args, **kwargs))


def register(connection: DuckDBPyConnection) -> DuckDBPyConnection:
    """Put the table functions on a connection or cursor, and return it. Safe to repeat."""
    # A cursor of our own keeps this out of any transaction that the user has open.
    with _installing, connection.cursor() as own:
        catalog = _installed_catalog(own) or _install(own)
    connection.execute(macros.public(catalog, "CREATE OR REPLACE TEMP MACRO "))
    own_macros = f"SELECT {catalog}.main._owner(), {catalog}.main._database_key()"
    [(owner, key)] = connection.execute(own_macros).fetchall()
    file_signatures.watch_database(key, connection)
    watch_connection(owner, connection)
    interrupts.listen()
    return connection


def internal_schema(connection: DuckDBPyConnection) -> str:
    """Where a registered connection finds the internal macros."""
    with connection.cursor() as own:
        return f"{_installed_catalog(own)}.main"


def _installed_catalog(connection: DuckDBPyConnection) -> str | None:
    for catalog in _CATALOG_NAMES:
        with contextlib.suppress(duckdb.CatalogException, duckdb.BinderException):
            connection.execute(f"SELECT {catalog}.main._owner()")
            return catalog
    return None


def _install(connection: DuckDBPyConnection) -> str:
    taken = connection.execute(
        "SELECT lower(unnest([database_name, schema_name])) FROM duckdb_schemas()"
    ).fetchall()
    catalog = next(name for name in _CATALOG_NAMES if (name,) not in taken)
    for udf in stream_signatures.UDFS + signatures.UDFS + file_signatures.UDFS:
        connection.create_function(
            udf.name,
            udf.function,
            udf.parameters,
            udf.returns,
            type=PythonUDFType.NATIVE if udf.is_by_row else PythonUDFType.ARROW,
            null_handling=FunctionNullHandling.SPECIAL,
            side_effects=udf.side_effects,
        )
    connection.execute(f"ATTACH ':memory:' AS {catalog} (READ_WRITE)")
    create = f"CREATE MACRO {catalog}.main."
    offset = next(_connection_offsets)
    connection.execute(f"{create}_owner() AS {offset} + current_connection_id()::BIGINT")
    connection.execute(f"{create}_database_key() AS '{secrets.token_hex(16)}'")
    connection.execute(macros.internal(catalog, create) + macros.public(catalog, create))
    return catalog
