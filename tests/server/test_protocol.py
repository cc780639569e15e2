"""Values, statements, portals and stopping, through psycopg."""

import contextlib
import math
import os
import socket
import struct
import threading
import time
import uuid
from datetime import UTC, date, datetime, timedelta
from datetime import time as clock
from decimal import Decimal
from pathlib import Path

import oracle
import psycopg
import pytest
from psycopg import errors
from serving import EDGES, Server

pytestmark = pytest.mark.sql

FRUITLESS = "FROM maximal_bicliques('endless', min_left := 31, min_right := 30)"
TEXTS = ["a,b", "", "NULL", None, 'say "\\"', " {é} "]
VALUES = {
    "true": True,
    "-5::TINYINT": -5,
    "7::INTEGER": 7,
    "-9000000000": -9_000_000_000,
    "12345678901234567890123::HUGEINT": Decimal("12345678901234567890123"),
    "-0.00050": Decimal("-0.00050"),
    "10000.00": Decimal("10000.00"),
    "0.0": Decimal("0.0"),
    "1.5::FLOAT": 1.5,
    "'-inf'::DOUBLE": -math.inf,
    "'it''s é; $1'": "it's é; $1",
    "''": "",
    r"'\x00\xFF'::BLOB": b"\0\xff",
    "DATE '1999-12-31'": date(1999, 12, 31),
    "TIME '01:02:03.4'": clock(1, 2, 3, 400_000),
    "TIMESTAMP '2024-02-29 01:02:03.000004'": datetime(2024, 2, 29, 1, 2, 3, 4),
    "TIMESTAMPTZ '2024-01-01 02:00:00+02'": datetime(2024, 1, 1, tzinfo=UTC),
    "INTERVAL '3 days 25:00:01.5'": timedelta(days=4, hours=1, seconds=1.5),
    f"'{uuid.UUID(int=5)}'::UUID": uuid.UUID(int=5),
    "[1, NULL, -3]": [1, None, -3],
    "[]::VARCHAR[]": [],
    "NULL::INTEGER[]": None,
    "NULL": None,
    """['a,b', '', 'NULL', NULL, 'say "\\"', ' {é} ']""": TEXTS,
    "[DATE '2024-01-01']": [date(2024, 1, 1)],
    r"['\x5C'::BLOB]": [b"\\"],
}
ONE_WAY = {"{'a': [1]}": {"a": [1]}, "[[1], [2, 3]]": [[1], [2, 3]], "'x'::ENUM('x')": "x"}


@pytest.mark.parametrize("binary", [False, True])
def test_values_come_out_and_go_in(client, binary):
    cursor = client.cursor(binary=binary)
    wanted = VALUES | ONE_WAY
    assert cursor.execute(f"SELECT {', '.join(wanted)}").fetchone() == tuple(wanted.values())
    given = [value for value in VALUES.values() if value != []]
    sent = [f"%{'b' if binary else 't'}" for _ in given]
    sent[given.index(TEXTS)] = "%b" if binary else "'-'"  # psycopg gives lists of text no type
    sent[given.index(timedelta(days=4, hours=1, seconds=1.5))] += "::INTERVAL"
    sent_values = [value for value in given if binary or value is not TEXTS]
    row = cursor.execute(f"SELECT {', '.join(sent)}", sent_values).fetchone()
    assert list(row) == [value if binary or value is not TEXTS else "-" for value in given]


def test_a_search_with_parameters_run_again_and_again(client):
    query = "SELECT left_nodes, right_nodes FROM maximal_bicliques(%s, min_left := %s)"
    for least in 1, 2, 3:
        rows = client.execute(query, ["edges", least], prepare=True).fetchall()
        assert sorted(tuple(map(tuple, row)) for row in rows) == oracle.maximal_bicliques(
            EDGES, least
        )


def test_size_filters_are_pushed_down(client):
    query = "SELECT count(*) FROM (FROM maximal_bicliques('endless')) AS t WHERE left_size >= %s"
    assert client.execute(query, [59]).fetchone() == (60,)


def test_describing_starts_no_search(client):
    client.pgconn.prepare(b"q", b"SELECT *, $1::INTEGER AS n FROM never_ending")
    described = client.pgconn.describe_prepared(b"q")
    assert (described.nparams, described.fname(3), described.ftype(0)) == (1, b"n", 20)


def test_cursors_take_turns(client):
    with client.transaction(), client.cursor("a") as first, client.cursor("b") as second:
        first.execute("SELECT left_size + right_size FROM maximal_bicliques('endless')")
        second.execute("SELECT * FROM range(%s)", [5])
        assert first.fetchmany(2) == [(60,)] * 2
        assert second.fetchmany(2) == [(0,), (1,)]
        assert first.fetchmany(20_000) == [(60,)] * 20_000
        assert second.fetchall() == [(2,), (3,), (4,)]


def test_postgres_sql_and_settings(client):
    assert client.execute("SELECT to_char(DATE '2024-03-01', 'YYYY-MM')").fetchone() == ("2024-03",)
    assert [c.name for c in client.execute("SELECT 1 AS a, 2 AS a").description] == ["a", "a"]
    client.execute("SET TIME ZONE 'Asia/Tokyo'; SET search_path TO sales, main")
    assert client.execute("SELECT hour(TIMESTAMPTZ '2024-01-01 00:00:00+00')").fetchone() == (9,)
    assert client.execute('SELECT count(*) FROM "Order Lines", members').fetchone() == (0,)
    client.execute("SELECT set_config('application_name', 'it''s', false)")
    assert client.execute("SHOW application_name").fetchone() == ("it's",)
    assert client.info.parameter_status("TimeZone") == "Asia/Tokyo"
    client.execute("DISCARD ALL")
    assert client.execute("SELECT current_setting('TimeZone'), current_user").fetchone() == (
        "UTC",
        "duckmbe",
    )
    columns = "SELECT data_type FROM information_schema.columns WHERE table_name = %s"
    columns += " ORDER BY ordinal_position"
    assert client.execute(columns, ["Order Lines"]).fetchall() == [
        ("uuid",),
        ("numeric",),
        ("ARRAY",),
    ]
    assert client.execute("EXPLAIN FROM never_ending").description[0].name == "QUERY PLAN"


@pytest.mark.parametrize(
    ("query", "state"),
    [
        ("SELEC 1", "42601"),
        ("SELECT * FROM absent", "42P01"),
        ("SELECT absent FROM edges", "42703"),
        ("SELECT absent(1)", "42883"),
        ("SELECT 'x'::INTEGER", "22P02"),
        ("FROM maximal_bicliques('edges', min_left := -1)", "22023"),
        ("SET TIME ZONE 'Atlantis'", "0A000"),
    ],
)
def test_errors_have_states_and_fail_the_transaction(client, query, state):
    client.execute("BEGIN")
    with pytest.raises(psycopg.Error) as failure:
        client.execute(query)
    assert failure.value.sqlstate == state
    with pytest.raises(errors.InFailedSqlTransaction):
        client.execute("SELECT 1")
    client.execute("ROLLBACK")
    assert client.execute("SELECT 1").fetchone() == (1,)


def test_an_error_after_the_first_rows_is_no_short_result(client):
    with pytest.raises(psycopg.Error, match=r"late|Interrupted"):  # DuckDB 1.5 may say either
        client.execute("SELECT if(range < 500000, 1, error('late')) FROM range(600000)")


def message(kind, body=b""):
    return kind + struct.pack("!i", len(body) + 4) + body


@contextlib.contextmanager
def raw(client):
    """The socket of a connection that has logged in."""
    with socket.socket(fileno=os.dup(client.pgconn.socket)) as connection:
        connection.settimeout(60)
        yield connection


def kinds_until_ready(connection):
    kinds, stream = "", connection.makefile("rb")
    while not kinds.endswith("Z") and (head := stream.read(5)):
        kinds += chr(head[0])
        stream.read(int.from_bytes(head[1:]) - 4)
    return kinds


def test_row_limits_on_a_portal_and_skipping_after_an_error(client):
    def parse_and_bind(text):
        return message(b"P", b"\0" + text + b"\0\0\0") + message(b"B", bytes(8))

    two_rows = message(b"E", b"\0" + struct.pack("!i", 2))
    with raw(client) as connection:
        connection.sendall(parse_and_bind(b"FROM range(3)") + two_rows * 2 + message(b"S"))
        assert kinds_until_ready(connection) == "12DDsDCZ"
        connection.sendall(parse_and_bind(b"FROM absent") + two_rows + message(b"S"))
        assert kinds_until_ready(connection) == "1EZ"


def wait_until_idle(server):
    """Until the server stops using the processor. The limit only catches a search that goes on."""

    def ticks():
        return sum(map(int, Path(f"/proc/{server.process.pid}/stat").read_text().split()[13:15]))

    for _ in range(100):
        before = ticks()
        time.sleep(0.3)
        if ticks() - before <= 2:
            return
    pytest.fail("the server is still searching")


@pytest.mark.parametrize("query", [FRUITLESS, "FROM never_ending"])
def test_cancel(server, client, query):
    is_over = threading.Event()

    def cancel():
        while not is_over.wait(0.3):
            client.cancel_safe()

    (canceller := threading.Thread(target=cancel)).start()
    try:
        with pytest.raises(errors.QueryCanceled, match="user request"):
            client.execute(query)
    finally:
        is_over.set()
        canceller.join()
    assert client.execute("SELECT 1").fetchone() == (1,)
    wait_until_idle(server)


def test_a_cancel_with_the_wrong_key_stops_nothing_but_a_timeout_does(server, client):
    def cancel():
        with socket.create_connection(("127.0.0.1", server.port)) as connection:
            connection.sendall(struct.pack("!4i", 16, 80877102, client.info.backend_pid, 1))

    client.execute("SET statement_timeout = '800ms'")
    threading.Timer(0.2, cancel).start()
    with pytest.raises(errors.QueryCanceled, match="statement timeout"):
        client.execute(FRUITLESS)
    wait_until_idle(server)


def test_the_servers_timeout_cannot_be_lifted(database):
    with (
        contextlib.closing(Server(database, "--statement-timeout", 0.5)) as server,
        server.connect(options="-c statement_timeout=0") as client,
        pytest.raises(errors.QueryCanceled),
    ):
        client.execute(FRUITLESS)


@pytest.mark.parametrize("query", [FRUITLESS, "FROM maximal_bicliques('endless')"])
def test_a_client_that_vanishes(server, query):
    client = server.connect()
    with raw(client) as connection:
        connection.sendall(message(b"Q", query.encode() + b"\0"))
        if query != FRUITLESS:
            assert len(connection.makefile("rb").read(100_000)) == 100_000
            wait_until_idle(server)  # held back, as nobody reads
        time.sleep(0.3)
        connection.shutdown(socket.SHUT_RDWR)
    client.close()
    wait_until_idle(server)


@pytest.mark.parametrize(
    "data",
    [
        message(b"?"),
        b"Q" + struct.pack("!i", 2),
        b"Q" + struct.pack("!i", 2**30),
        message(b"Q", b"no end"),
        message(b"B", b"\0"),
        message(b"P", b"\0SELECT 1\0\0\5"),
    ],
)
def test_a_malformed_message_ends_only_its_own_connection(server, client, data):
    with contextlib.closing(server.connect()) as other, raw(other) as connection:
        connection.sendall(data)
        assert kinds_until_ready(connection) == "E"
    assert client.execute("SELECT 1").fetchone() == (1,)
