"""Give a type to the times that a file holds as text."""

from duckdb import DuckDBPyConnection

from duckmbe.errors import DuckmbeError

# A text time is read as the first of these types that every time fits.
_PATTERNS = {
    "BIGINT": r"[-+]?\d+",
    "DECIMAL(18, 6)": r"[-+]?\d{0,12}\.?\d{0,6}",
    "DOUBLE": r"[-+]?[\d.]+([eE][-+]?\d+)?",
    "DATE": r"\d{4}[-/]\d\d?[-/]\d\d?",
    "TIMESTAMP": r"\d{4}[-/]\d\d?[-/]\d\d?([ T][\d:.]+)?",
    "TIMESTAMPTZ": r"\d{4}[-/]\d\d?[-/]\d\d?[ T][\d:.]+ ?([-+][\d:]+|[A-Za-z][\w/]*)",
}
_MISFIT = 'SELECT "time" FROM edges WHERE NOT regexp_full_match("time", ?) LIMIT 1'


def type_times(connection: DuckDBPyConnection) -> None:
    """Make the view `timed_edges` over the table that `load_edges` made."""
    kind = str(connection.sql('SELECT "time" FROM edges').types[0])
    typed = f'"time"::{_type_of_texts(connection)}' if kind == "VARCHAR" else '"time"'
    connection.execute(
        f'CREATE TEMP VIEW timed_edges AS SELECT * REPLACE ({typed} AS "time") FROM edges'
    )


def _type_of_texts(connection: DuckDBPyConnection) -> str:
    for kind, pattern in _PATTERNS.items():
        if not connection.execute(_MISFIT, [pattern]).fetchall():
            return kind
    odd = connection.execute(_MISFIT, ["|".join(_PATTERNS.values())]).fetchall()
    cause = f"cannot read the time {odd[0][0]!r}" if odd else "the times are of several kinds"
    raise DuckmbeError(
        f"{cause}. Write all as numbers or as 2024-05-31 14:05:00, all with a zone or all without,"
        " or convert them in `duckmbe sql`."
    )
