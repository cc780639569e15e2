"""What holds in both dialects, and what tells them apart. None of it needs a PostgreSQL."""

import contextlib
from datetime import date
from decimal import Decimal

import oracle
import psycopg
import pytest
from psycopg.pq import ExecStatus
from serving import EDGES, Server

from duckmbe.interface.functions import FUNCTIONS

pytestmark = pytest.mark.sql


def untyped(client, query, *values, is_described=False):
    """The first row's text, with the parameters sent as node-pg and pg8000 send them."""
    wire = client.pgconn
    wire.prepare(b"", query.encode())
    if is_described:
        wire.describe_prepared(b"")
    result = wire.exec_prepared(b"", [value.encode() for value in values])
    if result.status != ExecStatus.TUPLES_OK:
        return result.error_field(ord("C")).decode()
    return [result.get_value(0, at).decode() for at in range(result.nfields)]


def test_the_default_is_duckdb_and_a_session_can_change_it(server, client):
    def answer():
        cursor = client.execute("SELECT 7 / 2, count(*), current_user")
        return cursor.fetchone()[0], [column.name for column in cursor.description[1:]]

    assert "--dialect=duckdb" in server.log
    assert answer() == (3.5, ["count_star()", "current_user"])
    client.execute("SET dialect = postgres")
    assert answer() == (3, ["count", "current_user"])
    with pytest.raises(psycopg.errors.InvalidParameterValue):
        client.execute("SET dialect = mysql")
    client.execute("RESET dialect")
    assert answer()[0] == 3.5


def test_the_flag_sets_every_sessions_dialect(database):
    with contextlib.closing(Server(database, "--dialect", "postgres")) as server:
        address = server.log.partition("serving")[2]
        assert "--dialect=postgres" in address
        with (
            server.connect() as client,
            psycopg.connect(address, password=server.password) as other,
        ):
            assert client.execute("SELECT 7 / 2").fetchone() == (3,)
            assert other.execute("SHOW dialect").fetchone() == ("postgres",)


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("to_char(placed, 'Mon YYYY')", "Mar 2025"),
        ("to_char(placed, 'HH12:MI AM')", "02:05 PM"),
        ("pg_catalog.to_char(day, 'FMDay, FMDDth')", "Sunday, 9th"),
        ("to_char(price, 'FM999.0')", "20.0"),
        ("to_date('09 Mar 2025', 'DD Mon YYYY')", date(2025, 3, 9)),
        ("to_timestamp('02:05 PM 2025', 'HH12:MI AM YYYY')::timestamp::time::text", "14:05:00"),
        ("'{a,\"b''s\",NULL}'::text[]", ["a", "b's", None]),
        ("stars = ANY('{4,5}')", True),
        ("current_user || current_setting('TimeZone') || left(version(), 4)", "duckmbeUTCPost"),
        ("+".join(["id"] * 400), 400),
    ],
    ids=lambda given: str(given)[:30],
)
def test_plain_faults_are_in_neither(either, expression, value):
    query = f"SELECT {expression} FROM sales.orders WHERE id = 1"
    assert either.execute(query).fetchone() == (value,)


@pytest.mark.parametrize("terms", [3000, 50_000])
def test_too_deep_a_query_gets_an_error(either, terms):
    with pytest.raises(psycopg.errors.StatementTooComplex):
        either.execute("SELECT 1" + "+1" * terms)
    assert either.execute("SELECT 1").fetchone() == (1,)


@pytest.mark.parametrize(
    ("zone", "hour"), [("'GMT-03:00'", 15), ("'GMT+3'", 9), ("'GMT-05:30'", 17), ("-7", 5)]
)
def test_offsets_as_time_zones(either, zone, hour):
    either.execute(f"SET TIME ZONE {zone}")
    query = "SELECT extract(hour FROM paid) FROM sales.orders WHERE id = 1"
    assert either.execute(query).fetchone() == (hour,)


@pytest.mark.parametrize("is_described", [False, True])
def test_untyped_parameters_are_never_rounded(either, is_described):
    def first(query, *values):
        return untyped(either, query, *values, is_described=is_described)

    count = "SELECT count(*) FROM sales.orders WHERE "
    assert first(count + "stars > $1", "4.5") in (["2"], "22P02")
    assert first(count + "stars = ANY($1)", "{4.5,1}") in (["1"], "22P02")
    assert first(count + "price > $1", "19.986") == ["3"]
    assert first(count + "code = $1 OR code = $2", "007", "4.0") == ["1"]
    assert first(count + "placed >= $1", "2025-01-01 +03") == ["2"]
    assert first(count + "placed <= $1", "2025-01-01 00:00:00+03") == ["5"]
    assert first("SELECT price * $1 FROM sales.orders WHERE id = 1", "1.2") == ["23.988"]
    product = first("SELECT stars * $1 FROM sales.orders WHERE id = 1", "1.5")
    assert product in (["7.5"], "22P02", "42804")


@pytest.mark.parametrize(
    ("query", "value", "answer"),
    [
        ("FROM sales.orders SELECT count(*) WHERE stars > $1", "4.5", "2"),
        ("SELECT count(*) FROM sales.orders WHERE hour(placed) > $1", "13.5", "2"),
        (
            "SELECT count(*) FROM (SELECT * EXCLUDE id FROM sales.orders) WHERE stars > $1",
            "4.5",
            "2",
        ),
        ("SELECT count(*) FROM (SELECT #3 AS s FROM sales.orders) WHERE s > $1", "4.5", "2"),
        (
            "SELECT count(*) FROM (SELECT #12 AS c FROM sales.orders) WHERE contains(c, $1)",
            "0.7",
            "0",
        ),
        ("SELECT * EXCLUDE a FROM (SELECT 1 AS a, $1 AS b)", "1.50", "1.50"),
        ("SELECT 7 / 2 AS pg_user WHERE $1 = 'pg_x'", "pg_x", "3.5"),
        ("SELECT 7 / $1", "2", "3.5"),
        ("SELECT [1, 2][$1]", "2", "2"),
    ],
)
def test_parameters_in_duckdbs_own_syntax(client, query, value, answer):
    assert untyped(client, query, value) == [answer]


def test_a_parameters_value_is_not_in_a_columns_name(client):
    cursor = client.execute("SELECT %s, a + %s FROM edges", ["it's", 5])
    assert [column.name for column in cursor.description] == ["$1", "(a + $2)"]


def test_a_described_numeric_takes_any_scale(either):
    for text in "12345.6", "0.001":
        query = "SELECT price + $1 FROM sales.orders WHERE id = 1"
        [total] = untyped(either, query, text, is_described=True)
        assert Decimal(total) == Decimal("19.99") + Decimal(text)


@pytest.mark.parametrize(
    ("test", "value"),
    [
        ("left_size >= $1", "59"),
        ("left_size > $1::int AND current_user = 'duckmbe'", "58"),
        ("len(left_nodes) BETWEEN $1 AND 60 AND version() IS NOT NULL", "59"),
    ],
)
def test_pushdown_survives(either, test, value):
    either.execute("SET statement_timeout = '20s'")
    query = f"SELECT count(*) FROM maximal_bicliques('endless') WHERE {test}"
    assert untyped(either, query, value) == ["60"]


@pytest.mark.parametrize(
    "test",
    [
        "array_length(left_nodes, 1) >= 59",
        "cardinality(left_nodes) > 58",
        "left_size >= 59::bigint AND left_size < 60",
        f"left_nodes @> '{{{','.join(map(str, range(2, 60)))}}}' AND 0 = ANY(right_nodes)",
    ],
)
def test_pushdown_of_postgresqls_idioms(client, test):
    client.execute("SET dialect = postgres; SET statement_timeout = '20s'")
    query = f"SELECT count(*) FROM (SELECT * FROM maximal_bicliques('endless')) t WHERE {test}"
    assert client.execute(query).fetchone() == (2 if "@>" in test else 60,)


def test_pushdown_through_a_view_and_of_a_limit(either):
    either.execute("SET statement_timeout = '20s'")
    query = 'SELECT sum("bicliques") FROM "main"."never_ending" WHERE "left_size" >= $1'
    assert untyped(either, query, "59") == ["60"]
    query = "SELECT left_size FROM maximal_bicliques('endless') ORDER BY left_size DESC LIMIT $1"
    assert untyped(either, query, "3") == ["59"]


def test_our_functions_in_both(either):
    wanted = [(a, b) for a, b in oracle.maximal_bicliques(EDGES, 2) if 1 in a]
    query = """
        WITH mine AS (SELECT b, a AS "The Left" FROM edges)
        SELECT left_nodes, right_nodes
        FROM maximal_bicliques('mine', 'The Left', right_col := 'b',
            min_left => %s, with_left := %s)
    """
    rows = either.execute(query, [2, [1]]).fetchall()
    assert wanted and sorted(tuple(map(tuple, row)) for row in rows) == wanted
    query = "SELECT count(*) FROM maximal_bicliques($1, min_left := $2, with_left := $3)"
    assert untyped(either, query, "edges", "2", "{1}") == [str(len(wanted))]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_function_is_described_alike_in_both(client, name):
    timing = ", time_col := 'placed', within := '1 hour'" * FUNCTIONS[name].takes("time_col")
    query = f"SELECT * FROM {name}('sales.orders', 'code', 'customer'{timing})"
    columns = []
    for dialect in "duckdb", "postgres":
        client.execute(f"SET dialect = {dialect}")
        client.pgconn.prepare(b"", query.encode())
        told = client.pgconn.describe_prepared(b"")
        columns.append([(told.fname(at).decode(), told.ftype(at)) for at in range(told.nfields)])
    assert columns[0] == columns[1]
    assert [column for column, _ in columns[0]] == FUNCTIONS[name].column_names


@pytest.mark.parametrize(
    ("query", "state"),
    [
        ("FROM edges", "42601"),
        ("SELECT median(a) FROM edges", "42883"),
        ("SELECT * FROM json_each('{}')", "42883"),
        ("SELECT ARRAY[[1], [2]]", "0A000"),
        ("SELECT 'a' COLLATE \"de_DE\"", "0A000"),
        ("SELECT * FROM edges TABLESAMPLE SYSTEM (50 + 50)", "0A000"),
        ("SELECT 'NaN'::numeric", "22003"),
        ("SELECT 1 / 3e25", "22003"),
        ("SELECT 1e30 / 3", "22003"),
        ("SELECT '10.0.0.1'::inet", "42704"),
        ("SELECT 1 / (a - a) FROM edges", "22012"),
        ("SELECT 1.5 / (a - a) FROM edges", "22012"),
    ],
)
def test_what_the_postgres_dialect_lacks_fails_clearly(client, query, state):
    client.execute("SET dialect = postgres")
    with pytest.raises(psycopg.Error) as failure:
        client.execute(query)
    assert failure.value.sqlstate == state


def test_duckdbs_own_syntax_reads_our_catalog(client):
    query = """
        FROM information_schema.columns JOIN pg_catalog.pg_class ON relname = columns.table_name
        SELECT list(data_type ORDER BY ordinal_position), any_value(relkind) WHERE relname = %s
    """
    assert client.execute(query, ["Order Lines"]).fetchone() == (["uuid", "numeric", "ARRAY"], "r")


def test_what_tools_send_on_connecting(either):
    either.execute("SET ROLE NONE; RESET ROLE; SET SESSION AUTHORIZATION DEFAULT; SET ROLE duckmbe")
    either.execute("SELECT pg_advisory_unlock_all(); CLOSE ALL; UNLISTEN *")
    assert either.execute('SHOW "lc_collate"').fetchone() == ("C",)
    assert ("TimeZone", "UTC", "") in either.execute("SHOW ALL").fetchall()
    with pytest.raises(psycopg.errors.InsufficientPrivilege):
        either.execute("SET ROLE postgres")
    query = "SELECT count(*) AS select FROM pg_matviews, pg_depend, information_schema.routines"
    assert either.execute(query).fetchone() == (0,)
