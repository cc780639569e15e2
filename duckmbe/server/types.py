"""PostgreSQL's types, and which of them stands for each of DuckDB's."""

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
    element: "PgType | None" = None

    @property
    def array(self) -> "PgType":
        return PgType(f"_{self.name}", self.array_oid, 0, -1, "A", f"{self.sql_name}[]", self)


SCALARS = {
    kind.name: kind
    for kind in [
        PgType("bool", 16, 1000, 1, "B", "boolean"),
        PgType("bytea", 17, 1001, -1, "U", "bytea"),
        PgType("name", 19, 1003, 64, "S", "name"),
        PgType("int8", 20, 1016, 8, "N", "bigint"),
        PgType("int2", 21, 1005, 2, "N", "smallint"),
        PgType("int4", 23, 1007, 4, "N", "integer"),
        PgType("text", 25, 1009, -1, "S", "text"),
        PgType("oid", 26, 1028, 4, "N", "oid"),
        PgType("json", 114, 199, -1, "U", "json"),
        PgType("float4", 700, 1021, 4, "N", "real"),
        PgType("float8", 701, 1022, 8, "N", "double precision"),
        PgType("bpchar", 1042, 1014, -1, "S", "character"),
        PgType("varchar", 1043, 1015, -1, "S", "character varying"),
        PgType("date", 1082, 1182, 4, "D", "date"),
        PgType("time", 1083, 1183, 8, "D", "time without time zone"),
        PgType("timestamp", 1114, 1115, 8, "D", "timestamp without time zone"),
        PgType("timestamptz", 1184, 1185, 8, "D", "timestamp with time zone"),
        PgType("interval", 1186, 1187, 16, "T", "interval"),
        PgType("numeric", 1700, 1231, -1, "N", "numeric"),
        PgType("uuid", 2950, 2951, 16, "U", "uuid"),
    ]
}
BY_OID = {kind.oid: kind for scalar in SCALARS.values() for kind in (scalar, scalar.array)}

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
