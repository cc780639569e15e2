"""Stopping, resuming and freeing searches. Time limits here only catch hangs."""

import gc
import os
import pty
import re
import select
import signal
import subprocess
import sys
import threading
import time

import duckdb
import pytest
from graphs import crown, load, one

import duckmbe
from duckmbe.search import job
from duckmbe.udfs import owners

pytestmark = pytest.mark.sql

# Its results have 60 members, so this searches for ever and finds nothing.
FRUITLESS = "FROM maximal_bicliques('edges', min_left := 31, min_right := 30)"
MAKE_CROWN = "CREATE TABLE edges AS FROM range(60) x(a), range(60) y(b) WHERE a != b"


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def searching_threads():
    return [thread for thread in threading.enumerate() if thread.name == "duckmbe"]


def live_jobs():
    eventually(lambda: not searching_threads())
    gc.collect()
    return set(job._jobs)


@pytest.mark.parametrize("query", [FRUITLESS, "FROM biclique_counts('edges')"])
def test_interrupt(con, query):
    con.execute(MAKE_CROWN)
    eventually(lambda: not searching_threads())
    stopper = threading.Thread(target=lambda: (eventually(searching_threads), con.interrupt()))
    stopper.start()
    with pytest.raises(duckdb.InterruptException):
        con.execute(query).fetchall()
    stopper.join()
    eventually(lambda: not searching_threads())
    assert one(con, "SELECT left_size + right_size FROM maximal_bicliques('edges') LIMIT 1") == 60


def test_abandoned_searches_do_not_pile_up(con):
    load(con, crown(40))
    before = live_jobs()
    for _ in range(20):
        con.execute("FROM maximal_bicliques('edges') LIMIT 1").fetchall()
    assert not live_jobs() - before
    closed = duckmbe.register(con.cursor())
    closed.execute("FROM maximal_bicliques('edges') LIMIT 1").fetchall()
    closed.close()
    duckmbe.register(con.cursor()).execute("FROM maximal_bicliques('edges') LIMIT 1").fetchall()
    con.execute("FROM maximal_bicliques('edges', min_left := 40)").fetchall()
    assert not live_jobs() - before


def test_a_query_that_ends_early_frees_its_search(con):
    load(con, crown(40))
    before = live_jobs()
    cursors = [con.cursor() for _ in range(8)]
    for cursor in cursors[:4]:
        cursor.execute("FROM duckmbe.maximal_bicliques('edges') LIMIT 1").fetchall()
    for cursor in cursors[4:]:
        cursor.execute("FROM duckmbe.maximal_bicliques('edges')").fetchone()
        cursor.close()
    assert not live_jobs() - before


def test_a_slow_reader_gets_every_row(con):
    load(con, crown(20))
    before = live_jobs()
    reader = con.sql("SELECT biclique_id FROM maximal_bicliques('edges')").to_arrow_reader(1000)
    n_rows = len(reader.read_next_batch())
    [paused] = live_jobs() - before
    assert paused.n_results < 2**19
    other = duckmbe.register(con.cursor())
    assert one(other, "SELECT sum(bicliques) FROM biclique_counts('edges')") == 2**20 - 2
    assert n_rows + len(reader.read_all()) == 2**20 - 2
    assert paused.share_done == pytest.approx(1)


def test_a_join_streams_the_results_past_the_other_table(con):
    load(con, crown(40))
    con.execute("CREATE TABLE accounts AS SELECT range AS id FROM range(2000000)")
    joined = "biclique_members('edges') JOIN accounts ON id = left_node"
    assert one(con, f"SELECT id = left_node FROM {joined} LIMIT 1")


def on_terminal(*arguments):
    controller, terminal = pty.openpty()
    process = subprocess.Popen([sys.executable, *arguments], stderr=terminal, stdout=terminal)
    os.close(terminal)
    return process, controller


def read_until(controller, pattern):
    seen = ""
    while not re.search(pattern, seen):
        assert select.select([controller], [], [], 120)[0], seen
        seen += os.read(controller, 4096).decode()
    return seen


def test_progress_then_ctrl_c_on_the_command_line():
    process, controller = on_terminal("-m", "duckmbe", "sql", f"{MAKE_CROWN}; {FRUITLESS}")
    try:
        read_until(controller, r"\d\.\d% done, 0 rows, 0:\d\d")
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in read_until(controller, "interrupted")
        assert process.wait(60) == 130
    finally:
        process.kill()


def test_ctrl_c_in_python_with_progress_off():
    script = f"""if True:
        import duckmbe, os, signal, threading, time
        from duckmbe.search import progress
        signal.signal(signal.SIGINT, signal.default_int_handler)  # background jobs ignore it
        progress.QUIET_SECONDS = 0
        con = duckmbe.connect()
        con.execute("SET enable_progress_bar = false; SET VARIABLE duckmbe_progress = false")
        con.execute("{MAKE_CROWN}")
        con.execute("FROM maximal_bicliques('edges') LIMIT 1").fetchall()
        for _ in range(8):  # which of DuckDB's threads takes the search is a matter of chance
            threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
            try:
                try:
                    con.execute("{FRUITLESS}").fetchall()
                finally:
                    time.sleep(0.01)
            except BaseException as stop:
                print("stopped:", repr(stop))
        print(con.execute("SELECT 'usable' FROM maximal_bicliques('edges') LIMIT 1").fetchall())
    """
    process, controller = on_terminal("-c", script)
    try:
        seen = read_until(controller, "usable")
        assert len(re.findall("(?i)stopped:.*interrupt", seen)) == 8
        assert "% done" not in seen
        assert process.wait(60) == 0
    finally:
        process.kill()


def test_progress_then_ctrl_c_while_loading():
    rows = "range(1e13::BIGINT) r(n) WHERE hash(n) % 99 = 0"
    endless = f"WITH edges AS (SELECT 'u' || n % 7, 1 FROM {rows})"
    process, controller = on_terminal("-m", "duckmbe", "sql", f"{endless} {FRUITLESS}")
    try:
        read_until(controller, r"loading, [\d,]+ edges, 0:\d\d")
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in read_until(controller, "interrupted")
        assert process.wait(60) == 130
    finally:
        process.kill()


def test_a_script_may_end_in_mid_stream():
    """DuckDB's threads run ahead of the reader, and are inside our UDFs when Python exits."""
    script = f"""if True:
        import duckmbe
        con = duckmbe.connect(config={{"threads": 8}})
        con.execute("{MAKE_CROWN}")
        cursors = [duckmbe.register(con.cursor()) for _ in range(4)]
        for cursor in cursors:
            cursor.execute("SET streaming_buffer_size = '500MB'")
            assert len(cursor.execute("FROM maximal_bicliques('edges')").fetchmany(10)) == 10
    """
    subprocess.run([sys.executable, "-c", script], check=True, timeout=100)


def test_what_an_unregistered_cursor_loaded_does_not_stay(con, monkeypatch):
    con.execute("""CREATE VIEW broken AS
        SELECT 'u' || n, CASE WHEN n < 9000 THEN n ELSE error('late') END FROM range(9999) r(n)""")
    with pytest.raises(duckdb.Error, match="late"):
        con.cursor().execute("FROM duckmbe.maximal_bicliques('broken')").fetchall()
    load(con, crown(3))
    monkeypatch.setattr(owners, "STALE_SECONDS", 0)
    con.execute("FROM maximal_bicliques('edges')").fetchall()
    assert all(thing.is_empty for _, thing in owners._held.values())
