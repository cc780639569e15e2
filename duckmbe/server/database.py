"""The served database, opened so that nothing a client says can change it or reach past it."""

from pathlib import Path

from duckdb import DuckDBPyConnection

import duckmbe
from duckmbe.demo.shop import create_shop
from duckmbe.server.catalog import Catalog
from duckmbe.server.guard import Guard
from duckmbe.server.postgres import emulated

_LOCK_DOWN = """
    SET GLOBAL enable_external_access = false;
    SET GLOBAL autoinstall_known_extensions = false;
    SET GLOBAL autoload_known_extensions = false;
    SET GLOBAL python_enable_replacements = false;
    SET GLOBAL allowed_configs = ['TimeZone', 'enable_progress_bar'];
    SET GLOBAL lock_configuration = true;
"""
_DEMO_VIEWS = """
    CREATE VIEW rings AS FROM maximal_bicliques('reviews', min_left := 5, min_right := 5);
    CREATE VIEW ring_members AS FROM biclique_members('reviews', min_left := 5, min_right := 5);
"""


class Database:
    def __init__(self, path: Path | None, user: str, dialect: str = "duckdb") -> None:
        """With no path, the demo shop. The dialect is the one that sessions begin in."""
        if path is None:
            self._root = duckmbe.connect()
            create_shop(self._root)
            self._root.execute(_DEMO_VIEWS)
        else:
            self._root = duckmbe.connect(path, read_only=True)
        self.dialect = dialect
        self.catalog = Catalog(self._root, user)
        self.name = self.catalog.database
        emulated.install(self._root, self.catalog)
        self._root.execute(_LOCK_DOWN)
        # The columns of calls, by search path and SQL. Binding one of our macros takes a while.
        self.descriptions: dict[tuple[str, str], list[tuple[str, str]]] = {}
        self.guard = Guard(self._root)

    def cursor(self) -> DuckDBPyConnection:
        cursor = duckmbe.register(self._root.cursor())
        return cursor.execute(
            "SET enable_progress_bar = false; SET VARIABLE duckmbe_progress = false"
        )

    def close(self) -> None:
        self._root.close()
