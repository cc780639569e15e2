"""Compile PostgreSQL's SQL to DuckDB's, so that a query means the same or fails.

PostgreSQL's own parser gives the tree (`syntax`). `selects` walks it, and resolves every name and
type by PostgreSQL's rules, so that DuckDB is left with no choice to make. Whatever has no entry
in `functions` is refused, since DuckDB's function of the same name may mean something else.
"""
