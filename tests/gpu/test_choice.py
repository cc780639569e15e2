"""Which device runs a search, and what happens when the GPU is absent or goes wrong."""

import gc
import re
import subprocess
import sys
import threading
import time

import duckdb
import numpy as np
import oracle
import pytest
from graphs import bicliques, call, crown, load, uniform

from duckmbe.gpu import offload, race
from duckmbe.gpu.searcher import GpuSearcher
from duckmbe.graph.bipartite import Graph
from duckmbe.interface.request import Request
from duckmbe.search.walker import Walker

EDGES = uniform(1, 14, 14, 0.6)
EXPECTED = oracle.maximal_bicliques(EDGES)
MEMBERS_ARGUMENT = 7


@pytest.fixture
def con(con):
    load(con, EDGES)
    return con


def last_run(con):
    query = "SELECT algorithm, device, device_reason FROM duckmbe_runs() ORDER BY run DESC"
    return con.execute(query).fetchone()


def test_without_cupy(con, monkeypatch):
    monkeypatch.setitem(sys.modules, "cupy", None)
    monkeypatch.setattr(offload, "_is_installed", lambda: False)
    assert bicliques(con) == EXPECTED
    assert last_run(con) == ("auto", "cpu", "cupy is not installed")
    for parameters in {"device": "gpu"}, {"algorithm": "gmbe"}:
        with pytest.raises(duckdb.Error, match=r"needs cupy.*cuda12 or cuda13"):
            bicliques(con, **parameters)


def test_importing_and_connecting_load_nothing_heavy():
    script = "import sys, duckmbe; duckmbe.connect(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"cupy", "duckmbe.gpu", "numba", "sqlglot", "distributed"} & set(loaded)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"n_devices": 0}, "no CUDA device.*driver"), ({"free_bytes": 900}, "too little")],
)
def test_an_unusable_device(con, emulate, monkeypatch, options, message):
    emulate(**options)
    with pytest.raises(duckdb.Error, match=message):
        bicliques(con, device="gpu")
    monkeypatch.setattr(offload, "LARGE_FUEL", 0)
    assert bicliques(con) == EXPECTED
    assert last_run(con)[1] == "cpu"
    assert message[:10] in last_run(con)[2]


def test_buffers_fit_the_free_memory(con, emulate):
    cupy = emulate(warps=16, free_bytes=9000)
    assert bicliques(con, device="gpu") == EXPECTED
    assert 4000 < cupy.allocated[0] < 9000


def test_auto_tries_the_gpu_only_for_large_whole_jobs(con, emulate, monkeypatch):
    cupy = emulate()
    assert bicliques(con) == EXPECTED
    assert last_run(con) == ("auto", "cpu", "the job is small")
    monkeypatch.setattr(offload, "LARGE_FUEL", 0)
    for parameters in {"device": "cpu"}, {"parts": 2}, {"algorithm": "ambea"}, {"max_left": 3}:
        bicliques(con, **parameters)
        assert last_run(con)[1] == "cpu"
    assert cupy.launches == [0]


@pytest.fixture
def slow_down(monkeypatch):
    """Make one kind of searcher lose the race, and every job large enough for one."""

    def install(kind):
        advance = kind.advance
        monkeypatch.setattr(kind, "advance", lambda self: time.sleep(0.25) or advance(self))
        monkeypatch.setattr(offload, "LARGE_FUEL", 0)

    return install


@pytest.mark.parametrize(
    ("slow", "algorithm", "device"), [(Walker, "gmbe", "gpu"), (GpuSearcher, "auto", "cpu")]
)
def test_auto_takes_the_faster_device(con, emulate, slow_down, slow, algorithm, device):
    load(con, edges := uniform(1, 9, 9, 0.6))
    emulate()
    slow_down(slow)
    assert bicliques(con) == oracle.maximal_bicliques(edges)
    assert last_run(con)[:2] == (algorithm, device)
    pattern = r"the (.PU) is faster: .* GPU found ([\d,]+) results a second and the CPU ([\d,]+)"
    winner, *rates = re.fullmatch(pattern, last_run(con)[2].replace(",", "")).groups()
    assert winner == device.upper()
    assert (int(rates[0]) > int(rates[1])) == (device == "gpu")


def test_the_race_is_on_a_sample_of_an_endless_job(con, emulate, monkeypatch):
    emulate()
    monkeypatch.setattr(race, "RACE_SECONDS", 0.1)
    graph = Graph.from_edges(*np.array(crown(60), np.int32).T.copy(), 60, 60)
    sample = race.sample_of(graph, Request())
    assert 15 < min(sample.graph.left.n_nodes, sample.graph.right.n_nodes) < 30
    reason = offload.work_if_better(race.Sample(graph, Request()).plan(), Request(), False)
    assert reason.startswith("the CPU is faster")


@pytest.mark.parametrize("full", [0, 900])
def test_a_full_card_leaves_the_others_in_use(con, emulate, slow_down, full):
    load(con, edges := uniform(1, 9, 9, 0.6))
    cupy = emulate(n_devices=2, free_bytes=[full, 1 << 24])
    slow_down(Walker)
    for device in "gpu", "auto":
        assert bicliques(con, device=device) == oracle.maximal_bicliques(edges)
        assert (last_run(con)[1], cupy.launches[0]) == ("gpu", 0)


def test_a_card_that_was_full_is_tried_again(con, emulate, slow_down):
    load(con, uniform(1, 9, 9, 0.6))
    cupy = emulate(free_bytes=900)
    slow_down(Walker)
    for device in "cpu", "gpu":
        bicliques(con)
        assert last_run(con)[1] == device
        cupy.free_bytes[0] = 1 << 24


def test_a_search_gives_its_memory_back(con, emulate):
    cupy = emulate()
    gc.disable()  # nothing may wait for a collection
    try:
        assert bicliques(con, device="gpu") == EXPECTED
        for thread in threading.enumerate():
            if thread.name == "duckmbe":
                thread.join(5)
        assert cupy.allocated[0] > cupy.held[0] == 0
    finally:
        gc.enable()


def test_auto_leaves_a_device_that_gets_it_wrong(con, emulate, monkeypatch):
    def spoil(_cupy, arguments):
        arguments[MEMBERS_ARGUMENT].values[0] ^= 1

    emulate(after_launch=spoil)
    monkeypatch.setattr(offload, "LARGE_FUEL", 0)
    assert bicliques(con) == EXPECTED
    assert last_run(con) == ("auto", "cpu", "GPU 0 did not match the CPU on a small graph")


def test_a_failure_in_mid_run_is_an_error(con, emulate):
    def fail(cupy, _arguments):
        if cupy.launches[0] == 2:
            raise RuntimeError("cudaErrorLaunchFailure")

    emulate(warps=1, after_launch=fail)
    with pytest.raises(duckdb.Error, match=r"GPU 0 failed \(cudaErrorLaunchFailure\)"):
        bicliques(con, device="gpu")


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (call("maximal_biplexes", device="gpu"), "biplexes are searched on the CPU"),
        (call("maximal_bicliques", device="gpu", algorithm="mbet"), "only 'gmbe'"),
        (call("maximal_bicliques", device="cpu", algorithm="gmbe"), "only on the GPU"),
    ],
)
def test_what_the_gpu_does_not_do(con, source, message):
    with pytest.raises(duckdb.Error, match=message):
        con.execute(f"FROM {source}").fetchall()
