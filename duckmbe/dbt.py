"""A dbt-duckdb plugin. In the profile, write `plugins: [{module: duckmbe.dbt}]`."""

from dbt.adapters.duckdb.plugins import BasePlugin
from duckdb import DuckDBPyConnection

import duckmbe


class Plugin(BasePlugin):
    def configure_connection(self, conn: DuckDBPyConnection) -> None:
        duckmbe.register(conn)

    def configure_cursor(self, cursor: DuckDBPyConnection) -> None:
        duckmbe.register(cursor)
