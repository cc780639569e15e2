"""What the server refuses."""

import contextlib
import re
import socket
import struct
import subprocess
import threading

import psycopg
import pytest
from serving import Server

from duckmbe.interface.functions import FUNCTIONS
from duckmbe.server import login
from duckmbe.server.database import Database
from duckmbe.server.listener import Listener
from duckmbe.server.scram import Verifier

pytestmark = pytest.mark.sql


@pytest.mark.parametrize("wrong", [{"password": "guess"}, {"user": "admin"}])
def test_a_wrong_password_or_user(server, wrong):
    with pytest.raises(psycopg.OperationalError, match="password authentication failed"):
        server.connect(**wrong)


@pytest.mark.parametrize(
    "statement",
    [
        "CREATE TABLE t (a INTEGER)",
        "CREATE TEMP TABLE t AS SELECT 1",
        "DELETE FROM edges",
        "SELECT 1; DROP TABLE edges",
        "EXPLAIN ANALYZE DELETE FROM duckmbe_pg.pg_class",
        "WITH gone AS (DELETE FROM duckmbe_pg.pg_class RETURNING *) FROM gone",
        "DROP MACRO duckmbe.main._owner",
        "FROM '{secret}'",
        "FROM read_text('{secret}')",
        "FROM read_blob('{database}')",
        "FROM read_edges('{secret}')",
        "FROM maximal_bicliques('{secret}')",
        "FROM query_table('{secret}')",
        "FROM glob('{folder}/*')",
        "COPY edges TO '{folder}/out.csv'",
        "COPY (SELECT 1) TO '{folder}/out.csv'",
        "COPY edges TO PROGRAM 'cat > {folder}/out.csv'",
        "COPY edges FROM '{secret}'",
        "COPY edges FROM STDIN",
        "COPY (DELETE FROM edges RETURNING *) TO STDOUT",
        "COPY (COPY edges TO '{folder}/out.csv') TO STDOUT",
        "COPY (SELECT 1; DROP TABLE edges) TO STDOUT",
        "COPY (SELECT * FROM read_text('{secret}')) TO STDOUT",
        "COPY (SELECT * FROM maximal_bicliques('{secret}')) TO STDOUT",
        "COPY (SELECT duckmbe_results(1, 1)) TO STDOUT",
        "SELECT * FROM read_csv('{secret}')",
        "SELECT * FROM read_edges('{secret}')",
        "SELECT * FROM query('FROM enable_logging()')",
        "SELECT * FROM duckmbe.main._fed('FROM edges')",
        "SELECT * INTO copied FROM edges",
        "WITH gone AS (DELETE FROM edges RETURNING *) SELECT * FROM gone",
        "EXPORT DATABASE '{folder}/out'",
        "PRAGMA import_database('{folder}')",
        "ATTACH '{folder}/new.duckdb'",
        "ATTACH ':memory:' AS scratch",
        "DETACH duckmbe",
        "LOAD '{folder}/own.duckdb_extension'",
        "INSTALL '{folder}/own.duckdb_extension'",
        "SET threads = 1",
        "SET GLOBAL TimeZone = 'Asia/Tokyo'",
        "SET enable_external_access = true",
        "RESET lock_configuration",
        "SELECT set_config('memory_limit', '1MB', false)",
        "PRAGMA threads = 1",
        "CALL enable_logging()",
        'FROM system.main."Enable_Logging"()',
        "FROM query('FROM enable_logging()')",
        "SELECT duckmbe_results(1, 1)",
        "SELECT (1).duckmbe_results(1)",
        "DESCRIBE SELECT (SELECT duckmbe_tally(1, 1))",
        "SELECT duckmbe.main._owner()",
        "DECLARE c CURSOR FOR SELECT duckmbe_results(1, 1)",
    ],
)
def test_refusals(either, database, tmp_path, statement):
    (secret := tmp_path / "secret.csv").write_text("user,item\nhunter2,1\n")
    with pytest.raises(psycopg.Error) as failure:
        either.execute(statement.format(secret=secret, folder=tmp_path, database=database))
    # The postgres dialect knows no internal function in the first place.
    is_unknown = "duckmbe" in statement and "dialect=postgres" in either.info.options
    assert failure.value.sqlstate in ("25006", "42501", "42601", *["42883"] * is_unknown)
    assert "hunter2" not in str(failure.value)
    assert list(tmp_path.iterdir()) == [secret]
    assert either.execute("SELECT count(*) > 0 FROM edges, pg_class").fetchone() == (True,)


def test_every_internal_function_is_refused(client):
    internals = client.execute("""
        SELECT DISTINCT function_name FROM duckdb_functions()
        WHERE (database_name = 'duckmbe' OR function_name LIKE 'duckmbe%')
    """).fetchall()
    names = {name for (name,) in internals} - {*FUNCTIONS, "duckmbe_runs", "table_edges"}
    assert len(names) > 10
    for name in names:
        with pytest.raises(psycopg.errors.InsufficientPrivilege):
            client.execute(f"SELECT {name}(1)")


def test_the_edges_are_a_name_and_never_sql(either):
    for edges in "(SELECT 1, 2)", "edges UNION ALL SELECT 1, 2", "range(2), range(2)":
        with pytest.raises(psycopg.Error):
            either.execute("SELECT * FROM maximal_bicliques(%s)", [edges])
        with pytest.raises(psycopg.Error):
            either.execute("SELECT * FROM table_edges(%s, format := 'baskets')", [edges])


def test_clients_do_not_see_each_other(server, client):
    client.execute("SET TimeZone = 'Asia/Tokyo'; FROM biclique_counts('edges')")
    assert len(client.execute("FROM duckmbe_runs()").fetchall()) == 1
    with server.connect() as other:
        assert other.execute("FROM duckmbe_runs()").fetchall() == []
        assert other.execute("SELECT hour(TIMESTAMPTZ '2024-01-01 00:00:00+00')").fetchone() == (0,)


def test_the_demo_shop_with_tls_a_made_up_password_and_one_seat(tmp_path):
    files = tmp_path / "cert.pem", tmp_path / "key.pem"
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    subprocess.run(
        [*request.split(), "-out", files[0], "-keyout", files[1]], check=True, capture_output=True
    )
    flags = "--tls-cert", files[0], "--tls-key", files[1], "--max-connections", 1
    with contextlib.closing(Server(*flags, password="")) as server:
        with pytest.raises(psycopg.OperationalError, match="requires TLS"):
            server.connect(sslmode="disable")
        with server.connect(sslmode="verify-ca", sslrootcert=files[0]) as client:
            assert client.execute("SELECT max(left_size) FROM ring_members").fetchone() == (18,)
            with pytest.raises(psycopg.errors.ReadOnlySqlTransaction):
                client.execute("DELETE FROM reviews")
            with pytest.raises(psycopg.OperationalError, match="1 clients are connected"):
                server.connect(sslmode="require")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--host", "0.0.0.0"], "--tls-cert.*--allow-unencrypted"),
        (["absent.duckdb"], "no database"),
        (["--tls-cert", "absent.pem"], "PEM"),
        (["--port", "70000"], "0 to 65535"),
    ],
)
def test_starting_is_refused(cli, arguments, message):
    assert re.search(message, cli("serve", *arguments, status=1).err)


def test_limits_before_login(monkeypatch):
    monkeypatch.setattr(login, "LOGIN_SECONDS", 0.3)
    with contextlib.closing(Database(None, "ann")) as database:
        listener = Listener(("127.0.0.1", 0), database, login.Door("ann", Verifier("pw")), 1, 0)
        (thread := threading.Thread(target=listener.serve)).start()
        try:
            for data, words in (
                (b"\0\0", b"too long"),
                (struct.pack("!i", 20_000), b"limit is 10,000"),
            ):
                with socket.create_connection(("127.0.0.1", listener.port), 60) as connection:
                    connection.sendall(data)
                    assert words in connection.makefile("rb").read()
        finally:
            listener.shut_down()
            thread.join()
