"""Turn filters on a call's result into its parameters, which a macro cannot do for itself."""

import re

from duckdb import DuckDBPyConnection

from duckmbe.interface.functions import FUNCTIONS

_CLAUSES = re.compile("where|limit", re.IGNORECASE)
CALLS = re.compile("|".join(FUNCTIONS), re.IGNORECASE)


def optimize(sql: str) -> str:
    """SQL with the same result, in which filters and `ORDER BY ... LIMIT` also prune the search.

    Text that cannot be parsed or improved comes back as is. It reads only the text, so it takes
    text nodes to have no collation and `default_order` to be ascending.
    """
    if not _CLAUSES.search(sql) or not CALLS.search(sql):
        return sql
    from duckmbe.pushdown.rewrite import Facts, rewrite  # sqlglot is slow to import

    return rewrite(sql, Facts())


def optimize_for(connection: DuckDBPyConnection, sql: str) -> str:
    """As `optimize`, for one statement. It asks the connection, and also looks into its views."""
    if not _CLAUSES.search(sql):
        return sql
    from duckmbe.pushdown.session import rewrite_in_session

    return rewrite_in_session(connection, sql)
