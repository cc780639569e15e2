"""The names that an expression can see."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from duckmbe.interface.quoting import identifier
from duckmbe.server.errors import QueryError
from duckmbe.server.postgres.context import Context
from duckmbe.server.postgres.syntax import Node
from duckmbe.server.postgres.values import Value, stored
from duckmbe.server.types import JSON, NUMERIC, modifier_for, type_for

_USUAL_NAMES = {"TIMESTAMP WITH TIME ZONE": "TIMESTAMPTZ"}


class Field(NamedTuple):
    name: str
    value: Value


class Compiled(NamedTuple):
    """A query. Each field's SQL is the quoted name of its column."""

    sql: str
    fields: list[Field]
    is_empty: bool = False  # known to have no rows

    def read_as(self, alias: str) -> list[Field]:
        return [Field(name, v.read_from(f"{alias}.{v.sql}")) for name, v in self.fields]


class Source(NamedTuple):
    """An item of FROM."""

    sql: str
    fields: list[Field]  # what * gives, and what a bare name can mean
    tables: list[tuple[str, list[Field]]]  # by alias
    is_empty: bool = False


@dataclass
class Scope:
    context: Context
    compile: Callable[["Scope", Node], Compiled]  # a subquery
    parent: "Scope | None" = None
    sources: list[Source] = field(default_factory=list)
    ctes: dict[str, Compiled] = field(default_factory=dict)
    windows: dict[str, Node] = field(default_factory=dict)
    has_aggregate: bool = False

    def inner(self, *sources: Source) -> "Scope":
        return Scope(self.context, self.compile, self, list(sources))

    def subquery(self, node: Node) -> Compiled:
        return self.compile(self, node["SelectStmt"])

    def outwards(self) -> Iterator["Scope"]:
        scope: Scope | None = self
        while scope:
            yield scope
            scope = scope.parent

    @property
    def fields(self) -> list[Field]:
        return [field for source in self.sources for field in source.fields]

    def table(self, alias: str) -> list[Field] | None:
        tables = (t for scope in self.outwards() for source in scope.sources for t in source.tables)
        return next((fields for name, fields in tables if name == alias), None)

    def table_or_fail(self, alias: str) -> list[Field]:
        if (fields := self.table(alias)) is None:
            raise QueryError("42P01", f'missing FROM-clause entry for table "{alias}"')
        return fields

    def column(self, *path: str) -> Value:
        *qualifiers, name = path
        levels = [s.fields for s in self.outwards()]
        levels = [self.table_or_fail(qualifiers[-1])] if qualifiers else levels
        # DuckDB keeps the case of a name that was written without quotes, so that is forgiven.
        for is_exact in True, False:
            for fields in levels:
                if (found := named(fields, name, is_exact)) is not None:
                    return found
        raise QueryError("42703", f'column "{".".join(path)}" does not exist')


def named(fields: Sequence[Field], name: str, is_exact: bool = True) -> Value | None:
    found = [value for own, value in fields if (own if is_exact else own.lower()) == name]
    if len(found) > 1:
        raise QueryError("42702", f'column reference "{name}" is ambiguous')
    return found[0] if found else None


def renamed(fields: list[Field], names: Sequence[str]) -> list[Field]:
    if len(names) > len(fields):
        raise QueryError("42P10", f"{len(names)} names were given for {len(fields)} columns")
    return [Field(n, f.value) for n, f in zip(names, fields, strict=False)] + fields[len(names) :]


def projected(fields: Iterable[Field], head: str = "SELECT", rest: str = "") -> Compiled:
    """DuckDB's names for the columns differ in more than case, as PostgreSQL's need not."""
    items, outputs, taken = [], [], set()
    for place, (name, value) in enumerate(fields):
        own = name
        while own.lower() in taken:
            own += f"_{place}"
        taken.add(own.lower())
        items.append(f"{value.sql} AS {identifier(own)}")
        outputs.append(Field(name, value.read_from(identifier(own))))
    return Compiled(f"{head} {', '.join(items) or '1'} {rest}", outputs)


def from_duckdb(sql: str, duckdb_type: str) -> Value:
    """A value of DuckDB's, held as the PostgreSQL type that stands for it."""
    kind = type_for(duckdb_type)
    scalar = duckdb_type.removesuffix("[]")
    if kind is JSON:
        return Value(sql if duckdb_type == "JSON" else f"to_json({sql})", kind)
    decimal = re.match(r"DECIMAL\((\d+), ?(\d+)\)", scalar)
    scale = int(decimal[2]) if decimal else 0
    if (decimal and int(decimal[1]) > scale) or (
        _USUAL_NAMES.get(scalar, scalar) == (kind.element or kind).storage
    ):
        return Value(sql, kind, scale, modifier_for(duckdb_type))
    held = stored(sql, kind, scale).sql
    return Value(held, kind, scale, modifier_for(duckdb_type) if kind is NUMERIC else -1)
