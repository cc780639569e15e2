"""Errors as the client sees them: a SQLSTATE and a message."""

import duckdb

_STATES = {
    "Parser": "42601",
    "Binder": "42000",
    "Catalog": "42P01",
    "Conversion": "22P02",
    "Out of Range": "22003",
    "Invalid Input": "22023",
    "Permission": "42501",
    "Out of Memory": "53200",
    "Not implemented": "0A000",
    "TransactionContext": "25006",
    "INTERRUPT": "57014",
}
_FINER_STATES = {
    "Function with name": "42883",
    "Referenced column": "42703",
    "data-modifying": "25006",
}


class QueryError(Exception):
    """Ends the statement."""

    def __init__(self, state: str, message: str) -> None:
        super().__init__(message)
        self.state = state


class FatalError(QueryError):
    """Ends the connection."""


def malformed(what: str) -> FatalError:
    return FatalError("08P01", f"malformed message: {what}")


def translated(failure: duckdb.Error | OSError) -> QueryError:
    """An Arrow stream reports DuckDB's errors as OSError, so the text has to tell the kind."""
    kind, _, message = str(failure).partition(" Error: ")
    message = (message or kind).split("\n\nLINE ")[0]
    state = next((state for words, state in _FINER_STATES.items() if words in message), None)
    return QueryError(state or _STATES.get(kind, "XX000"), message)
