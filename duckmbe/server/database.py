"""The served database, opened so that nothing a client says can change it or reach past it."""

from pathlib import Path

from duckdb import DuckDBPyConnection

import duckmbe
from duckmbe.demo.shop import create_shop
from duckmbe.server.catalog import CATALOG, build_catalog
from duckmbe.server.guard import Guard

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
    def __init__(self, path: Path | None, user: str) -> None:
        """With no path, the demo shop."""
        if path is None:
            self._root = duckmbe.connect()
            create_shop(self._root)
            self._root.execute(_DEMO_VIEWS)
        else:
            self._root = duckmbe.connect(path, read_only=True)
        [(self.name,)] = self._root.execute("SELECT current_database()").fetchall()
        build_catalog(self._root, user)
        self._root.execute(_LOCK_DOWN)
        self.guard = Guard(self._root)
        self.schemas = self._first_column(
            f"SELECT nspname FROM {CATALOG}.pg_namespace WHERE oid > 99"
        )
        self.catalog_names = self._first_column(f"""
            SELECT table_name FROM duckdb_tables()
            WHERE database_name = '{CATALOG}' AND table_name[1] != '_'
            UNION SELECT function_name FROM duckdb_functions() WHERE database_name = '{CATALOG}'
        """)

    def cursor(self) -> DuckDBPyConnection:
        cursor = duckmbe.register(self._root.cursor())
        return cursor.execute(
            "SET enable_progress_bar = false; SET VARIABLE duckmbe_progress = false"
        )

    def close(self) -> None:
        self._root.close()

    def _first_column(self, query: str) -> frozenset[str]:
        return frozenset(name for (name,) in self._root.execute(query).fetchall())
