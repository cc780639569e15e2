"""What the tests of export share."""

import json
import time

import pytest
from distributed import LocalCluster
from graphs import one

LOOPBACK = {
    "host": "127.0.0.1",
    "dashboard_address": None,
    "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
}


@pytest.fixture(scope="module", name="threads")
def threads_fixture():
    """A cluster in this process, which sees its patches and its in-memory file system."""
    with LocalCluster(
        n_workers=1, threads_per_worker=1, processes=False, protocol="tcp://", **LOOPBACK
    ) as running:
        yield running.scheduler_address


def assert_equal(con, folder, source):
    exported = f"read_parquet('{folder}/*.parquet')"
    described = [
        [row[:2] for row in con.execute(f"DESCRIBE FROM {s}").fetchall()]
        for s in (exported, source)
    ]
    assert described[0] == described[1]
    con.execute(f"CREATE OR REPLACE TEMP TABLE expected AS FROM {source}")
    for first, second in (exported, "expected"), ("expected", exported):
        assert one(con, f"SELECT count(*) FROM (FROM {first} EXCEPT ALL FROM {second})") == 0
    assert (folder / "_SUCCESS").exists()
    assert manifest(folder)["finished"]
    assert {path.suffix for path in folder.iterdir()} == {"", ".json", ".parquet"}


def manifest(folder):
    return json.loads((folder / "_manifest.json").read_text())


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)
