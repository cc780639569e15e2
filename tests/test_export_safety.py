"""`_SUCCESS` stands only over a whole and right folder, and a failure is told in a line."""

import os
import re
import shutil
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import fsspec
import pytest
from distributed import LocalCluster
from distributed.worker import thread_state
from exporting import LOOPBACK, assert_equal, manifest, threads_fixture, wait_for  # noqa: F401
from fsspec.implementations.dirfs import DirFileSystem
from fsspec.implementations.local import LocalFileSystem
from graphs import call, crown, load, one

import duckmbe
from duckmbe.cluster import claim, client, pieces, workers
from duckmbe.errors import DuckmbeError

RELEASED = Path(__file__).with_name("exports_0.1.0")
RELEASED_EDGES = """
    CREATE TABLE edges AS SELECT 'u' || a AS a, b::INT AS b FROM range(8) x(a), range(9) y(b)
    WHERE (a * a + 3 * b * b + a * b) % 7 < 5"""


class Store(DirFileSystem):
    """Buckets in a local folder. As on S3, making a folder makes its bucket too."""

    protocol = "teststore"
    cachable = False

    def __init__(self, home, workers_home=None, failure=None):
        if failure:
            self.info = self.ls = lambda *_, **__: _raise(RuntimeError(failure))
        is_worker = hasattr(thread_state, "key")
        home = workers_home if is_worker and workers_home else home
        super().__init__(str(home), LocalFileSystem(auto_mkdir=True))

    def info(self, path, **options):
        return super().info(path.removeprefix("teststore://"), **options)


def _raise(failure):
    raise failure


fsspec.register_implementation("teststore", Store, clobber=True)


@pytest.fixture(autouse=True)
def _impatient(monkeypatch):
    monkeypatch.setattr(pieces, "LOOK_SECONDS", 0.01)
    monkeypatch.setattr(claim, "_LONGEST_PAUSE", 0.05)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_workers_that_do_not_share_the_folder(con, threads, tmp_path):
    load(con, crown(6))
    homes = {"home": tmp_path / "client", "workers_home": tmp_path / "worker"}
    for home in homes.values():
        (home / "bucket").mkdir(parents=True)
    with pytest.raises(DuckmbeError, match="does not see the client's teststore://bucket/out"):
        duckmbe.export(
            con, "edges", "teststore://bucket/out", scheduler=threads, storage_options=homes
        )
    assert not list(tmp_path.rglob("_SUCCESS"))


@pytest.mark.parametrize(
    "rivals", [[{"min_left": 1}, {"min_left": 3}], [{"pieces": 2}, {"pieces": 5}], [{}, {}]]
)
def test_two_clients_that_start_together(con, threads, tmp_path, monkeypatch, rivals):
    load(con, crown(7))
    table, together = con.sql("FROM edges").to_arrow_table(), threading.Barrier(2)
    create = client.Folder.create

    def create_together(folder):
        together.wait(60)
        create(folder)

    def export(options):
        with duckmbe.connect() as own:
            own.register("edges", table)
            try:
                return duckmbe.export(own, "edges", tmp_path, scheduler=threads, **options)
            except DuckmbeError:
                return None

    monkeypatch.setattr(client.Folder, "create", create_together)
    with ThreadPoolExecutor() as pool:
        totals = list(pool.map(export, rivals))
    least = manifest(tmp_path)["parameters"]["min_left"]
    assert_equal(con, tmp_path, call("maximal_bicliques", min_left=least))
    assert set(totals) - {None} == {one(con, "SELECT count(*) FROM expected")}
    assert None in totals or rivals[0] == rivals[1]


def test_a_piece_of_a_cancelled_export_cannot_land_in_a_later_one(con, tmp_path, monkeypatch):
    load(con, crown(7))
    folder, write_counts = tmp_path / "out", pieces.write_counts
    has_begun, may_go_on, has_ended = (threading.Event() for _ in range(3))

    def straggle(tallies, path, *name, **stamp):
        if has_begun.is_set():
            return write_counts(tallies, path, *name, **stamp)
        tallies = list(tallies)
        has_begun.set()
        may_go_on.wait(60)
        write_counts(tallies, path, *name, **stamp)
        threading.Timer(0.2, has_ended.set).start()

    def cancel(*_arguments, **_options):
        has_begun.wait(60)
        raise KeyboardInterrupt

    def let_it_land(*arguments, **options):
        run_pieces(*arguments, **options)
        may_go_on.set()
        assert has_ended.wait(60)

    run_pieces = client._run_pieces
    monkeypatch.setattr(pieces, "write_counts", straggle)
    options = {"n_workers": 1, "threads_per_worker": 2, "processes": False, "protocol": "tcp://"}
    with LocalCluster(**options, **LOOPBACK) as cluster:
        options = {"scheduler": cluster.scheduler_address, "count_only": True, "pieces": 1}
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(client, "as_completed", cancel)
            duckmbe.export(con, "edges", folder, **options)
        shutil.rmtree(folder)
        monkeypatch.setattr(client, "_run_pieces", let_it_land)
        duckmbe.export(con, "edges", folder, min_left=4, **options)
    assert_equal(con, folder, call("biclique_counts", min_left=4))


@pytest.mark.parametrize("damage", ["swapped", "cut short", "removed"])
def test_pieces_are_checked_before_finishing(con, threads, tmp_path, monkeypatch, damage):
    load(con, crown(7))
    run_pieces, first = client._run_pieces, tmp_path / "piece-00000.parquet"

    def run_and_damage(*arguments):
        run_pieces(*arguments)
        if damage == "swapped":
            shutil.copy(tmp_path / "piece-00001.parquet", first)
        else:
            first.unlink() if damage == "removed" else os.truncate(first, 100)

    with monkeypatch.context() as patch, pytest.raises(DuckmbeError, match="changed or removed"):
        patch.setattr(client, "_run_pieces", run_and_damage)
        duckmbe.export(con, "edges", tmp_path, scheduler=threads, pieces=3)
    assert not (tmp_path / "_SUCCESS").exists()
    duckmbe.export(con, "edges", tmp_path, scheduler=threads)
    assert_equal(con, tmp_path, call("maximal_bicliques"))


@pytest.mark.parametrize(
    ("name", "function", "parameters", "total"),
    [("bicliques", "maximal_bicliques", {}, 24), ("biplex_counts", "biplex_counts", {"k": 1}, 144)],
)
def test_a_finished_folder_of_the_first_release(con, tmp_path, name, function, parameters, total):
    folder = shutil.copytree(RELEASED / name, tmp_path / name)
    con.execute(RELEASED_EDGES)
    assert duckmbe.export(con, "edges", folder, count_only="counts" in name, **parameters) == total
    assert contents(folder) == contents(RELEASED / name)
    assert_equal(con, folder, call(function, **parameters))


@pytest.mark.parametrize(
    ("name", "function", "parameters"),
    [
        ("unfinished_biplexes", "maximal_biplexes", {"k": 1, "min_left": 5}),
        ("unfinished_counts", "biclique_counts", {}),
    ],
)
def test_an_unfinished_folder_of_the_first_release(
    con, threads, tmp_path, monkeypatch, name, function, parameters
):
    folder = shutil.copytree(RELEASED / name, tmp_path / name)
    con.execute(RELEASED_EDGES)
    options = {"scheduler": threads, "count_only": "counts" in name, **parameters}
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(client, "as_completed", lambda *_, **__: _raise(KeyboardInterrupt))
        duckmbe.export(con, "edges", folder, **options)
    stored = {data for file, data in contents(RELEASED / name).items() if "piece" in file}
    assert stored == {path.read_bytes() for path in folder.glob("*.superseded")}
    assert not list(folder.glob("piece*"))
    duckmbe.export(con, "edges", folder, **options)
    assert_equal(con, folder, call(function, **parameters))


def test_a_bucket_is_used_but_never_made(con, threads, tmp_path):
    load(con, crown(6))
    (tmp_path / "bucket").mkdir()
    options = {"scheduler": threads, "storage_options": {"home": tmp_path}}
    with pytest.raises(DuckmbeError, match="there is no bucket 'buckte'"):
        duckmbe.export(con, "edges", "teststore://buckte/out", **options)
    assert [path.name for path in tmp_path.iterdir()] == ["bucket"]
    duckmbe.export(con, "edges", "teststore://bucket/out", **options)
    assert_equal(con, tmp_path / "bucket/out", call("maximal_bicliques"))


def test_an_unreachable_store_is_one_line(con, tmp_path):
    load(con, crown(6))
    options = {"home": tmp_path, "failure": "no answer\n" * 200}
    with pytest.raises(DuckmbeError, match=r"^cannot open teststore://b/o: no answer[^\n]{,400}$"):
        duckmbe.export(con, "edges", "teststore://b/o", storage_options=options)


def test_local_workers_keep_to_the_cpus_that_are_allowed(con, tmp_path, monkeypatch):
    load(con, crown(7))
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr("psutil.Process.cpu_affinity", lambda _: [0], raising=False)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0}, raising=False)
    monkeypatch.setattr(workers, "_local", lambda n_workers: _raise(SystemExit(n_workers)))
    with pytest.raises(SystemExit, match=r"^1$"):
        duckmbe.export(con, "edges", tmp_path, pieces=8)


def _endless_export(con, tmp_path, *flags):
    """In a process group of its own, as from a terminal."""
    load(con, crown(40))
    con.execute(f"COPY edges TO '{tmp_path}/edges.parquet'")
    command = [sys.executable, "-m", "duckmbe", "export", "edges.parquet", "out", "--pieces", "2"]
    return subprocess.Popen(
        [*command, *flags], cwd=tmp_path, stderr=subprocess.PIPE, text=True, start_new_session=True
    )


def _last_words(process):
    try:
        lines = process.communicate(timeout=60)[1].splitlines()
    finally:
        process.kill()
    return [line for line in lines if line and not re.match("duckmbe: (compiling|read) ", line)]


def test_ctrl_c_is_one_line(con, tmp_path):
    process = _endless_export(con, tmp_path, "--workers", "1")
    for name in "_manifest.json", "*.partial":  # until a piece is being searched
        wait_for(lambda n=name: process.poll() is not None or list(tmp_path.glob(f"out/{n}")))
    os.killpg(process.pid, signal.SIGINT)
    assert (_last_words(process), process.returncode) == (["duckmbe: interrupted"], 130)
    assert not manifest(tmp_path / "out")["finished"]


def test_a_lost_scheduler_is_one_line(con, tmp_path):
    with LocalCluster(n_workers=0, processes=False, protocol="tcp://", **LOOPBACK) as cluster:
        process = _endless_export(con, tmp_path, "--scheduler", cluster.scheduler_address)
        wait_for(lambda: process.poll() is not None or len(cluster.scheduler.tasks) == 3)
    [line] = _last_words(process)
    assert "the scheduler was lost" in line
    assert process.returncode == 1
