"""Errors as the client sees them: a SQLSTATE and a message."""

import re

import duckdb

from duckmbe.interface.quoting import literal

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
    "Division by zero": "22012",
    "expression depth": "54001",
    "GROUP BY clause": "42803",
    "More than one row": "21000",
    "out of range for the destination": "22003",
}
# How an error keeps its state on the way through DuckDB.
_CARRIED = re.compile(r"<SQLSTATE (\w{5})> (.*)")


class QueryError(Exception):
    """Ends the statement."""

    def __init__(self, state: str, message: str) -> None:
        super().__init__(message)
        self.state = state


class FatalError(QueryError):
    """Ends the connection."""


def malformed(what: str) -> FatalError:
    return FatalError("08P01", f"malformed message: {what}")


def unsupported(what: str) -> QueryError:
    return QueryError("0A000", f"{what} is not supported in this server's postgres dialect.")


def carried(state: str, message: str) -> str:
    return f"<SQLSTATE {state}> {message}"


def raising(state: str, message: str) -> str:
    """SQL that fails so."""
    return f"error({literal(carried(state, message))})"


def translated(failure: duckdb.Error | OSError) -> QueryError:
    """An Arrow stream reports DuckDB's errors as OSError, so the text has to tell the kind."""
    kind, _, message = str(failure).partition(" Error: ")
    message = (message or kind).split("\n\nLINE ")[0]
    if kind.endswith("Invalid Input") and (found := _CARRIED.search(message)):
        return QueryError(found[1], found[2])
    state = next((state for words, state in _FINER_STATES.items() if words in message), None)
    return QueryError(state or _STATES.get(kind, "XX000"), message)
