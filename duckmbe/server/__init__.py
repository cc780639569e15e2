"""A read-only endpoint that speaks version 3 of the PostgreSQL protocol, for BI tools.

`listener` gives each client a thread, which passes `login` and then runs a `session`. A session
turns messages into `statements`, and runs them as `portals` on cursors of the one `database`.
A query in PostgreSQL's dialect is first compiled to DuckDB's by `postgres`.
"""
