"""A compiled expression: DuckDB's SQL, and what PostgreSQL would know about it."""

from dataclasses import dataclass, replace

from duckmbe.interface.quoting import literal
from duckmbe.server.types import NUMERIC, UNKNOWN, PgType

# A numeric is a DECIMAL of this many digits. Where PostgreSQL picks the scale value by value, as
# for a quotient, ours is the wide one.
DIGITS = 38
WIDE_SCALE = 20


@dataclass
class Parameter:
    kind: PgType  # unknown until the client or the query says
    text: str | None = None  # None is NULL, as in a statement that is only described
    is_guess: bool = False  # the client gave it no type


@dataclass(frozen=True)
class Value:
    sql: str  # needs no brackets around it
    kind: PgType
    scale: int = 0  # of a numeric, or of an array's numerics
    modifier: int = -1
    text: str | None = None  # of a constant
    is_null: bool = False  # the constant NULL
    parameter: Parameter | None = None  # whose type is still open
    # Simpler SQL, which pushdown can read. For a condition it is true for the same rows, and for
    # anything else it has the same value wherever `sql` is not NULL.
    plain: str | None = None
    parts: tuple["Value", ...] = ()  # the items of a constant array, or both sides of a quotient

    @property
    def is_constant(self) -> bool:
        return self.is_null or self.text is not None

    @property
    def storage(self) -> str:
        return storage(self.kind, self.scale)

    def computed(self, sql: str) -> "Value":
        """Another value of the same type."""
        return Value(sql, self.kind, self.scale)

    def read_from(self, sql: str) -> "Value":
        """As the column of a subquery."""
        if self.kind is UNKNOWN:
            return replace(self, sql=sql)
        return Value(sql, self.kind, self.scale, self.modifier)


def storage(kind: PgType, scale: int = 0) -> str:
    if kind.element:
        return f"{storage(kind.element, scale)}[]"
    return f"DECIMAL({DIGITS}, {scale})" if kind is NUMERIC else kind.storage


def stored(sql: str, kind: PgType, scale: int = 0) -> Value:
    """Cast by DuckDB's rules."""
    return Value(f"CAST({sql} AS {storage(kind, scale)})", kind, scale)


def null(kind: PgType = UNKNOWN, scale: int = 0) -> Value:
    if kind is UNKNOWN:
        return Value("NULL", kind, is_null=True)
    return replace(stored("NULL", kind, scale), is_null=True)


def untyped(text: str | None) -> Value:
    return null() if text is None else Value(literal(text), UNKNOWN, text=text)


def listed(values: "list[Value] | tuple[Value, ...]") -> str:
    return ", ".join(value.sql for value in values)
