"""PostgreSQL's types, and which of them stands for each of DuckDB's."""

import functools
import re
from dataclasses import dataclass


@dataclass(frozen=True)
class PgType:
    name: str
    oid: int
    array_oid: int
    size: int  # -1 if it varies
    category: str
    sql_name: str
    storage: str  # the DuckDB type that holds it
    element: "PgType | None" = None

    @property
    def array(self) -> "PgType":
        names = f"{self.sql_name}[]", f"{self.storage}[]"
        return PgType(f"_{self.name}", self.array_oid, 0, -1, "A", *names, self)


_SCALARS = [
    BOOL := PgType("bool", 16, 1000, 1, "B", "boolean", "BOOLEAN"),
    PgType("bytea", 17, 1001, -1, "U", "bytea", "BLOB"),
    PgType("char", 18, 1002, 1, "S", '"char"', "VARCHAR"),
    NAME := PgType("name", 19, 1003, 64, "S", "name", "VARCHAR"),
    INT8 := PgType("int8", 20, 1016, 8, "N", "bigint", "BIGINT"),
    INT2 := PgType("int2", 21, 1005, 2, "N", "smallint", "SMALLINT"),
    INT4 := PgType("int4", 23, 1007, 4, "N", "integer", "INTEGER"),
    PgType("regproc", 24, 1008, 4, "N", "regproc", "BIGINT"),
    TEXT := PgType("text", 25, 1009, -1, "S", "text", "VARCHAR"),
    OID := PgType("oid", 26, 1028, 4, "N", "oid", "BIGINT"),
    JSON := PgType("json", 114, 199, -1, "U", "json", "JSON"),
    FLOAT4 := PgType("float4", 700, 1021, 4, "N", "real", "FLOAT"),
    FLOAT8 := PgType("float8", 701, 1022, 8, "N", "double precision", "DOUBLE"),
    PgType("bpchar", 1042, 1014, -1, "S", "character", "VARCHAR"),
    PgType("varchar", 1043, 1015, -1, "S", "character varying", "VARCHAR"),
    DATE := PgType("date", 1082, 1182, 4, "D", "date", "DATE"),
    PgType("time", 1083, 1183, 8, "D", "time without time zone", "TIME"),
    TIMESTAMP := PgType(
        "timestamp", 1114, 1115, 8, "D", "timestamp without time zone", "TIMESTAMP"
    ),
    TIMESTAMPTZ := PgType(
        "timestamptz", 1184, 1185, 8, "D", "timestamp with time zone", "TIMESTAMPTZ"
    ),
    INTERVAL := PgType("interval", 1186, 1187, 16, "T", "interval", "INTERVAL"),
    NUMERIC := PgType("numeric", 1700, 1231, -1, "N", "numeric", "DECIMAL(38, 0)"),
    PgType("regclass", 2205, 2210, 4, "N", "regclass", "BIGINT"),
    PgType("regtype", 2206, 2211, 4, "N", "regtype", "BIGINT"),
    PgType("void", 2278, 0, 4, "P", "void", "VARCHAR"),
    PgType("uuid", 2950, 2951, 16, "U", "uuid", "UUID"),
    PgType("jsonb", 3802, 3807, -1, "U", "jsonb", "JSON"),
    PgType("regnamespace", 4089, 4090, 4, "N", "regnamespace", "BIGINT"),
    PgType("regrole", 4096, 4097, 4, "N", "regrole", "BIGINT"),
]
SCALARS = {kind.name: kind for kind in _SCALARS}
BY_OID = {kind.oid: kind for scalar in _SCALARS for kind in (scalar, scalar.array) if kind.oid}
BY_NAME = {kind.name: kind for kind in BY_OID.values()}
# A quoted constant, a NULL or a parameter, until its place gives it a type.
UNKNOWN = PgType("unknown", 705, 0, -2, "X", "unknown", "VARCHAR")
INTEGERS = (INT2, INT4, INT8)
FLOATS = (FLOAT4, FLOAT8)
# Numbers of things in the catalog, which are read and written as those things' names.
REFERENCES = tuple(kind for kind in SCALARS.values() if kind.name.startswith("reg"))

_FROM_DUCKDB = {
    "BOOLEAN": "bool",
    "BLOB": "bytea",
    "U?TINYINT|SMALLINT": "int2",
    "USMALLINT|INTEGER": "int4",
    "UINTEGER|BIGINT": "int8",
    r"UBIGINT|U?HUGEINT|BIGNUM|DECIMAL\(\d+, ?\d+\)": "numeric",
    "FLOAT": "float4",
    "DOUBLE": "float8",
    "DATE": "date",
    "TIME": "time",
    "TIMESTAMP(_[MN]?S)?": "timestamp",
    "TIMESTAMP WITH TIME ZONE": "timestamptz",
    "INTERVAL": "interval",
    "UUID": "uuid",
    r"JSON|(STRUCT|MAP|UNION|TUPLE)\(.*|.*\]": "json",
}


@functools.lru_cache(1024)
def type_for(duckdb_type: str) -> PgType:
    """Lists become arrays. What nests deeper becomes JSON, and what has no match becomes text."""
    if listed := re.fullmatch(r"(.*)\[\d*\]", duckdb_type, re.DOTALL):
        element = type_for(listed[1])
        return SCALARS["json"] if element.element or element.name == "json" else element.array
    for pattern, name in _FROM_DUCKDB.items():
        if re.fullmatch(pattern, duckdb_type, re.DOTALL):
            return SCALARS[name]
    return SCALARS["text"]


def modifier_for(duckdb_type: str) -> int:
    """A decimal's precision and scale, packed as PostgreSQL does; else -1."""
    decimal = re.fullmatch(r"DECIMAL\((\d+), ?(\d+)\)", duckdb_type)
    return (int(decimal[1]) << 16) + int(decimal[2]) + 4 if decimal else -1
