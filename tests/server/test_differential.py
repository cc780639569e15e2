"""The same queries on the same data, here and on PostgreSQL: names, types and values must agree.

Each line of queries/*.sql is one. Where PostgreSQL fails, so must we.
"""

import json
import math
import re
from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path

import psycopg
import pytest
from psycopg.adapt import Transformer
from psycopg.pq import ExecStatus, Format

pytestmark = pytest.mark.sql

QUERIES = {
    f"{path.stem}:{number}": line
    for path in sorted(Path(__file__).with_name("queries").glob("*.sql"))
    for number, line in enumerate(path.read_text().splitlines(), start=1)
    if not line.startswith("--")
}
# Their text may differ in trailing zeros, spaces or the last digits, as docs/dialects.md says.
INEXACT = {
    oid
    for name in ("numeric", "float4", "float8", "json", "jsonb")
    for oid in (psycopg.postgres.types[name].oid, psycopg.postgres.types[name].array_oid)
}


def outcome(connection, query, values=None, form=Format.TEXT):
    """Names, types and rows, or only "error"."""
    result = connection.pgconn.exec_params(query.encode(), values, result_format=form)
    if result.status != ExecStatus.TUPLES_OK:
        assert result.error_field(ord("C")) != b"XX000", result.error_message
        return "error", result.error_message
    columns = [(result.fname(at), result.ftype(at)) for at in range(result.nfields)]
    loaders = Transformer(connection)

    def cell(row, at):
        data, oid = result.get_value(row, at), columns[at][1]
        return loaders.get_loader(oid, form).load(data) if data and oid in INEXACT else data

    rows = [[cell(row, at) for at in range(len(columns))] for row in range(result.ntuples)]
    is_ordered = re.search(r"ORDER BY[^()]*(\([^()]*\)[^()]*)?$", query)
    return columns, rows if is_ordered else sorted(rows, key=rough)


def rough(value):
    if isinstance(value, list):
        return str([rough(item) for item in value])
    if isinstance(value, Decimal | float):
        return f"{float(value) + 0:.5e}"
    return json.dumps(value, sort_keys=True) if isinstance(value, dict) else str(value)


def agree(ours, theirs):
    if isinstance(theirs, list) and isinstance(ours, list):
        return len(ours) == len(theirs) and all(map(agree, ours, theirs))
    if isinstance(theirs, float) and isinstance(ours, float):
        return math.isclose(ours, theirs, rel_tol=1e-12) or str(ours) == str(theirs)
    if isinstance(theirs, Decimal) and isinstance(ours, Decimal) and ours != theirs:
        is_long = len(theirs.normalize().as_tuple().digits) >= 15
        return is_long and abs(ours - theirs) <= abs(theirs) * Decimal("1e-14")
    return ours == theirs


def check(pair, query, values=None, form=Format.TEXT):
    ours, theirs = (outcome(connection, query, values, form) for connection in pair)
    assert ours[0] == theirs[0], (query, ours, theirs)
    if theirs[0] != "error":
        assert len(ours[1]) == len(theirs[1]), (query, ours, theirs)
        wrong = [
            (name, a, b)
            for rows in zip(ours[1], theirs[1], strict=True)
            for (name, _), a, b in zip(ours[0], *rows, strict=True)
            if not agree(a, b)
        ]
        assert not wrong, (query, wrong)


@pytest.fixture(scope="module")
def shared_pair(server, postgres):
    options = "-c search_path=sales"
    with (
        server.connect(options=f"{options} -c dialect=postgres") as ours,
        postgres.connect(options=options) as theirs,
    ):
        yield ours, theirs


@pytest.fixture
def pair(shared_pair):
    yield shared_pair
    for connection in shared_pair:
        connection.execute("RESET ALL")


@pytest.mark.parametrize("name", QUERIES)
def test_query(shared_pair, name):
    check(shared_pair, QUERIES[name])


def test_binary_values(pair):
    for query in QUERIES.values():
        if re.search(r"^SELECT (\*|tags|ARRAY|'\{|DATE|INTERVAL|encode|avg|oid|name::v)", query):
            check(pair, query, form=Format.BINARY)


@pytest.mark.parametrize(
    "zone",
    [
        *["'America/New_York'", "'GMT-03:00'", "'UTC+5'", "'GMT-05:30'", "'+02'", "'+02:00'"],
        *["-7", "5.75", "INTERVAL '-08:00' HOUR TO MINUTE"],
    ],
)
def test_time_zone(pair, zone):
    for connection in pair:
        connection.execute(f"SET TIME ZONE {zone}")
    check(pair, "SELECT paid, extract(hour FROM paid), placed::timestamptz FROM orders")
    for query in QUERIES.values() if "York" in zone else []:
        if "paid" in query:
            check(pair, query)


BOUND = [
    ("SELECT id FROM orders WHERE stars > $1", "4"),
    ("SELECT id FROM orders WHERE stars > $1", "4.5"),
    ("SELECT price * $1, weight * $2, price / $3 FROM orders", "1.2", "1.2", "7"),
    ("SELECT id FROM orders WHERE price > $1 AND $2 <= quantity", "19.985", "1"),
    (
        "SELECT $1::int + 1, $2::numeric, $3::float, CAST($4 AS date)",
        "1",
        "12345.6",
        "1",
        "20250101",
    ),
    ("SELECT $1, $2 || 'x', $3::text IS NULL", "it's", "5", None),
    ("SELECT id FROM orders WHERE id = ANY ($1) OR code = ANY ($2)", "{1,3}", '{"4",x}'),
    ("SELECT id FROM orders WHERE $1 = ANY (sizes) OR tags && $2", "2", "{z}"),
    ("SELECT id FROM orders WHERE code IN ($1, $2) OR stars IN ($3, 1)", "007", "7", "2"),
    ("SELECT id FROM orders WHERE placed >= $1 AND day < $2", "2025-01-01 +03", "2025-03-09 +03"),
    (
        "SELECT id FROM orders WHERE placed BETWEEN $1 AND $2",
        "2025-01-01 00:00:00+03",
        "2026-01-01",
    ),
    ("SELECT id FROM orders WHERE paid > $1::timestamptz - $2::interval", "2025-03-10", "36 hours"),
    ("SELECT placed + $1, day - $2 FROM orders", "1 day", "2025-01-01"),
    ("SELECT date_trunc($1, placed), to_char(day, $2) FROM orders", "month", "Mon YY"),
    (
        "SELECT round(price, $1), coalesce(stars, $2), substr(code, $3::int) FROM orders",
        "1",
        "0",
        "2",
    ),
    ("SELECT id FROM customers WHERE name LIKE $1 OR is_member = $2", r"%\_%", "yes"),
    ("SELECT id FROM orders ORDER BY id LIMIT $1 OFFSET $2", "2", "1"),
    ("SELECT CASE WHEN stars > $1 THEN price ELSE $2 END FROM orders", "3", "0.125"),
    ("SELECT count(*) FROM orders GROUP BY stars HAVING avg(price) > $1", "2.5"),
    ("SELECT percentile_cont($1::float) WITHIN GROUP (ORDER BY price) FROM orders", "0.3"),
    ("SELECT * FROM generate_series($1::int, $2) UNION SELECT $3", "1", "3", "9"),
    ("SELECT typname FROM pg_type WHERE oid = ANY ($1::oid[])", "{20,1016}"),
    ("SELECT relname FROM pg_class WHERE oid = $1::regclass", "sales.orders"),
    ("SELECT id FROM customers WHERE name = $1", "x'; DROP TABLE customers; --\\"),
]


@pytest.mark.parametrize("case", BOUND, ids=range(len(BOUND)))
def test_untyped_parameters(pair, case):
    query, *values = case
    check(pair, query, [value and value.encode() for value in values])
    descriptions = []
    for connection in pair:
        connection.pgconn.prepare(b"", query.encode())
        told = connection.pgconn.describe_prepared(b"")
        descriptions.append([*map(told.param_type, range(told.nparams))])
        descriptions[-1] += map(told.ftype, range(told.nfields))
    assert descriptions[0] == descriptions[1]


@pytest.mark.parametrize("mark", ["%t", "%b"])
def test_typed_parameters(pair, mark):
    query = "SELECT quantity / ?, price * ?, day - ?, placed - ?, ? * 2, stars > ?, id = ANY (?)"
    query = f"{query} FROM orders ORDER BY id".replace("?", mark)
    values = [2, Decimal("1.125"), date(2025, 1, 1), datetime(2025, 1, 1, 3), timedelta(1, 5.5)]
    ours, theirs = (c.execute(query, [*values, 4.5, [1, 7]]).fetchall() for c in pair)
    assert ours == theirs


@pytest.mark.parametrize(
    "options",
    [
        "",
        "BINARY",
        "CSV HEADER",
        "(FORMAT text, HEADER, DELIMITER ',', NULL 'none')",
        "(FORMAT csv, DELIMITER ';', NULL 'oslo', QUOTE '''', ESCAPE '\\', HEADER false)",
        "(FORMAT csv, FORCE_QUOTE (name))",
        "(FORMAT csv, FORCE_QUOTE *, ENCODING 'UTF8')",
    ],
)
def test_copy(pair, options):
    columns = r"name, stars, price, weight, day, paid, wait, tags, sizes, E'a\tb\r\nc' AS odd"
    for source in (
        "customers",
        "sales.customers (name)",
        f"(SELECT {columns} FROM orders o LEFT JOIN customers c ON c.id = customer ORDER BY o.id)",
        "(SELECT name FROM customers WHERE false)",
    ):
        outputs = []
        for cursor in (connection.cursor() for connection in pair):
            with cursor.copy(f"COPY {source} TO STDOUT {options}") as copy:
                outputs.append([bytes(message) for message in copy])
            outputs[-1].append(cursor.rowcount)
        assert outputs[0] == outputs[1]


def test_every_relation_of_the_catalog_has_its_columns(pair):
    ours, theirs = pair
    if theirs.info.server_version // 10_000 != ours.info.server_version // 10_000:
        pytest.skip("each release of PostgreSQL has its own catalog")
    relations = theirs.execute("""
        SELECT table_schema || '.' || table_name,
            array_agg(column_name::text ORDER BY ordinal_position)
        FROM information_schema.columns
        WHERE table_schema != 'sales' AND table_name !~ '^_' GROUP BY 1
    """).fetchall()
    assert len(relations) > 200
    for name, columns in relations:
        assert [column.name for column in ours.execute(f"TABLE {name}").description] == columns
