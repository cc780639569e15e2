"""The functions through SQLAlchemy, in this process. Needs duckdb-sqlalchemy."""

from typing import Any

import sqlalchemy

import duckmbe

engine = sqlalchemy.create_engine("duckdb:///:memory:")


@sqlalchemy.event.listens_for(engine, "connect")
def add_functions(connection: Any, _record: Any) -> None:
    duckmbe.register(connection.execute("SELECT 1"))  # the DuckDB connection inside the wrapper


with engine.connect() as connection:
    connection.exec_driver_sql("CREATE TABLE edges AS FROM (VALUES (1, 'a'), (1, 'b'), (2, 'a'))")
    query = "SELECT left_nodes, right_nodes FROM maximal_bicliques('edges', min_left := :least)"
    print(connection.execute(sqlalchemy.text(query), {"least": 2}).all())
