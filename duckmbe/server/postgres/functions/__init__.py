"""PostgreSQL's functions and operators, each declared with its signatures in `signatures`."""

from duckmbe.server.postgres.functions import (  # noqa: F401
    aggregates,
    arrays,
    dates,
    documents,
    formats,
    number_formats,
    numbers,
    patterns,
    strings,
    system,
)
