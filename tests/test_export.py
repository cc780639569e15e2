"""Export on real local clusters of separate processes."""

import errno
import json
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import fsspec
import pytest
from distributed import Client, LocalCluster
from exporting import LOOPBACK, assert_equal, manifest, threads_fixture, wait_for  # noqa: F401
from graphs import call, crown, load, one, skewed, uniform

import duckmbe
from duckmbe.cluster import client
from duckmbe.errors import DuckmbeError


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as running:
        yield running


@pytest.mark.parametrize(
    ("function", "parameters", "options"),
    [
        ("maximal_bicliques", {}, {"pieces": 7}),
        ("maximal_bicliques", {"min_left": 99}, {}),
        ("maximal_bicliques", {"left_col": "b", "with_right": ["u0"]}, {"pieces": 3}),
        ("maximal_biplexes", {"k": 1, "min_right": 4}, {"pieces": 5}),
        ("maximal_biplexes", {"k": 1, "max_left": 3, "max_right": 4}, {"pieces": 2}),
        ("maximal_bicliques", {"max_right": 2}, {"pieces": 2}),
        ("biclique_counts", {"min_left": 2}, {"pieces": 4, "count_only": True}),
    ],
)
def test_the_folder_equals_the_sql_result(con, cluster, tmp_path, function, parameters, options):
    load(con, skewed(1, 60, 40, 300), "numbers")
    con.execute(
        "CREATE TABLE edges AS SELECT 'u' || a AS a, DATE '2024-01-01' + b::INT AS b FROM numbers"
    )
    for _ in "once", "again":
        total = duckmbe.export(
            con, "edges", tmp_path, scheduler=cluster.scheduler_address, **parameters, **options
        )
        assert_equal(con, tmp_path, call(function, **parameters))
        assert total == one(
            con, f"SELECT {'sum(#3)' if 'counts' in function else 'count(*)'} FROM expected"
        )


def test_a_worker_is_killed_in_mid_run(con, cluster, tmp_path):
    load(con, crown(18))
    with Client(cluster) as watcher, ThreadPoolExecutor() as pool:
        victim = next(iter(watcher.run(os.getpid).values()))
        running = pool.submit(
            duckmbe.export, con, "edges", tmp_path, scheduler=cluster.scheduler_address, pieces=40
        )
        wait_for(lambda: len(list(tmp_path.glob("*.parquet"))) >= 4)
        os.kill(victim, signal.SIGKILL)
        assert not running.done()
        assert running.result(200) == 2**18 - 2
    assert_equal(con, tmp_path, call("maximal_bicliques"))


def test_the_client_is_killed_and_resumes(con, cli, tmp_path):
    folder, file = tmp_path / "out", tmp_path / "edges.parquet"
    load(con, crown(18))
    con.execute(f"COPY edges TO '{file}'")
    script = """if __name__ == "__main__":
        from duckmbe.cli.main import main
        from duckmbe.cluster import client
        client._MANIFEST_SECONDS = 0
        main()"""
    arguments = ["export", file, folder, "--workers", "1"]
    with subprocess.Popen([sys.executable, "-c", script, *arguments, "--pieces", "40"]) as first:
        try:
            wait_for(
                lambda: (folder / "_manifest.json").exists() and len(manifest(folder)["done"]) >= 3
            )
        finally:
            first.kill()
    assert not (folder / "_SUCCESS").exists()
    assert not manifest(folder)["finished"]
    kept = {
        n: (folder / f"piece-{int(n):05}.parquet").stat().st_mtime_ns
        for n in manifest(folder)["done"]
    }
    assert "262,142 bicliques" in cli(*arguments).err
    assert kept == {n: (folder / f"piece-{int(n):05}.parquet").stat().st_mtime_ns for n in kept}
    assert_equal(con, folder, call("maximal_bicliques"))


def test_a_full_disk_is_a_clear_error_and_resumable(con, threads, tmp_path, monkeypatch):
    load(con, crown(10))
    replace, has_room = os.replace, threading.Event()

    def replace_until_full(source, target):
        if (
            not has_room.is_set()
            and len(list(tmp_path.glob("*.parquet"))) >= 2
            and "piece" in str(target)
        ):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        replace(source, target)

    monkeypatch.setattr(os, "replace", replace_until_full)
    with pytest.raises(DuckmbeError, match=r"the disk is full.*run the same export again"):
        duckmbe.export(con, "edges", tmp_path, scheduler=threads, pieces=4)
    assert len(manifest(tmp_path)["done"]) == 2
    has_room.set()
    duckmbe.export(con, "edges", tmp_path, scheduler=threads)
    assert_equal(con, tmp_path, call("maximal_bicliques"))


def test_an_fsspec_url(con, threads, tmp_path):
    load(con, crown(8))
    duckmbe.export(con, "edges", f"memory://{tmp_path.name}", scheduler=threads, pieces=3)
    fsspec.filesystem("memory").get(f"{tmp_path.name}/*", f"{tmp_path}/")
    assert_equal(con, tmp_path, call("maximal_bicliques"))


def test_folders_that_do_not_match_are_refused(con, threads, tmp_path, monkeypatch):
    def export(**options):
        return duckmbe.export(con, "edges", tmp_path, scheduler=threads, **options)

    def refused(message, **options):
        before = {path: path.read_bytes() for path in tmp_path.iterdir()}
        with pytest.raises(DuckmbeError, match=message):
            export(**options)
        assert before == {path: path.read_bytes() for path in tmp_path.iterdir()}

    edges = uniform(1, 9, 9, 0.6)
    load(con, edges)
    (tmp_path / "notes.txt").write_text("mine")
    refused("holds other files")
    (tmp_path / "notes.txt").unlink()
    export(pieces=3)
    refused("min_left 1, not 2", min_left=2)
    refused("max_left None, not 2", max_left=2)
    refused("count_only False, not True", count_only=True)
    refused("begun with 3 pieces", pieces=4)
    refused("no parameter threads", threads=2)
    refused("Give one of them", workers=2)
    load(con, edges[1:])
    refused("another graph")

    load(con, edges[::-1] * 2)
    (tmp_path / "piece-00001.parquet").unlink()
    with monkeypatch.context() as patch:
        patch.setattr(client, "finish", lambda _steps: [[], [], []])
        refused("into other pieces")
    export()
    assert_equal(con, tmp_path, call("maximal_bicliques"))
    (tmp_path / "_manifest.json").write_text(json.dumps(manifest(tmp_path) | {"format": 2}))
    refused("newer duckmbe")


def test_edges_that_no_result_can_hold_are_no_part_of_an_export(con, threads, tmp_path):
    load(con, crown(6))
    total = duckmbe.export(con, "edges", tmp_path, scheduler=threads, min_left=2, min_right=2)
    load(con, [*crown(6), (7, 7), (7, 7), (8, 1)])
    assert duckmbe.export(con, "edges", tmp_path, min_left=2, min_right=2) == total
    assert_equal(con, tmp_path, call("maximal_bicliques", min_left=2, min_right=2))


def test_a_manifest_of_format_1_is_still_understood(con, tmp_path):
    """This text is what format 1 wrote. It must never be edited to make the test pass."""
    load(con, [(1, 1), (1, 2), (2, 1)])
    (tmp_path / "piece-00000.parquet").touch()
    (tmp_path / "_manifest.json").write_text("""{
        "format": 1,
        "graph": "c2e7247a8cae156170933d053638e5745936304f43b3a5edc3431c589a773798",
        "parameters": {"k": null, "min_left": 1, "min_right": 1, "algorithm": "auto",
                       "with_left": [], "with_right": [], "count_only": false},
        "done": {"0": {"results": 2, "seconds": 0.01}}, "pieces": 1,
        "layout": "any", "duckmbe": "0.1.0", "finished": true}""")
    assert duckmbe.export(con, "edges", tmp_path) == 2
