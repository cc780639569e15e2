"""Which device runs a search, and what happens when the GPU is absent or goes wrong."""

import subprocess
import sys

import duckdb
import oracle
import pytest
from graphs import bicliques, call, load, uniform

from duckmbe.gpu import offload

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


def test_auto_takes_the_gpu_only_for_large_jobs(con, emulate, monkeypatch):
    cupy = emulate()
    assert bicliques(con) == EXPECTED
    assert (last_run(con), cupy.launches) == (("auto", "cpu", "the job is small"), [0])
    monkeypatch.setattr(offload, "LARGE_FUEL", 0)
    assert bicliques(con) == EXPECTED
    assert last_run(con) == ("gmbe", "gpu", "the job is large")
    for parameters in {"device": "cpu"}, {"parts": 2}, {"algorithm": "ambea"}:
        bicliques(con, **parameters)
        assert last_run(con)[1] == "cpu"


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
