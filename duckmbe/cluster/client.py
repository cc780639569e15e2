"""Cut a search into pieces, hand the unfinished ones to Dask, and keep the manifest."""

import contextlib
import dataclasses
import hashlib
import json
import logging
import os
import pickle
import time
import warnings
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq
from distributed import Client, KilledWorker, LocalCluster, as_completed
from duckdb import DuckDBPyConnection

from duckmbe.cluster.folder import FORMAT, SUCCESS, Folder, Manifest
from duckmbe.cluster.pieces import piece_name, write_counts, write_piece
from duckmbe.cluster.search import Search, read_search
from duckmbe.errors import DuckmbeError
from duckmbe.interface.request import MAX_PARTS, whole_number
from duckmbe.planning.planner import cut
from duckmbe.search.progress import Progress
from duckmbe.search.sampling import likely_fuel
from duckmbe.search.shares import Shares
from duckmbe.search.tracker import finish

COUNTS = "counts.parquet"
_PIECE_FUEL = 2e8
_MOST_PIECES = 4096
_UNSAMPLED_PIECES = 256
_RETRIES = 2
_MANIFEST_SECONDS = 1.0


class Options(NamedTuple):
    workers: int | None
    scheduler: str | None
    count_only: bool
    pieces: int | None
    storage_options: dict[str, Any]
    progress: bool


def run_export(
    connection: DuckDBPyConnection,
    edges: str,
    url: str,
    parameters: Mapping[str, Any],
    options: Options,
) -> int:
    _check(options)
    search, folder = (
        read_search(connection, edges, parameters),
        Folder.at(url, options.storage_options),
    )
    identity = {
        "graph": search.fingerprint(),
        "parameters": search.parameters() | {"count_only": options.count_only},
    }
    manifest = folder.manifest_for(identity) or {"format": FORMAT, **identity, "done": {}}
    present = folder.names()
    is_whole = manifest.get("finished") and options.count_only and COUNTS in present
    if not is_whole:
        _complete(search, folder, manifest, present, options)
    with folder.writing(SUCCESS) as path:
        path.touch()
    return sum(entry["results"] for entry in manifest["done"].values())


def _check(options: Options) -> None:
    if options.workers is not None and options.scheduler is not None:
        raise DuckmbeError("workers starts a cluster and scheduler joins one. Give one of them.")
    for name, most in ("workers", 1024), ("pieces", MAX_PARTS):
        if (value := getattr(options, name)) is not None:
            whole_number({name: str(value)}, name, least=1, most=most)


def _complete(
    search: Search, folder: Folder, manifest: Manifest, present: set[str], options: Options
) -> None:
    count = manifest["pieces"] = manifest.get("pieces") or options.pieces or _default_pieces(search)
    if options.pieces not in (None, count):
        raise DuckmbeError(f"{folder.url} was begun with {count} pieces. Leave pieces out.")
    names = [piece_name(number, options.count_only) for number in range(count)]
    manifest["done"] = {
        n: entry for n, entry in manifest["done"].items() if names[int(n)] in present
    }
    if waiting := [number for number in range(count) if str(number) not in manifest["done"]]:
        shares = _shares(search, folder, manifest)
        folder.create()
        folder.remove({SUCCESS})
        folder.remove_partial_files()
        folder.write_manifest(manifest | {"finished": False})
        with _cluster(options) as client:
            _run_pieces(client, search, folder, manifest, {n: shares[n] for n in waiting}, options)
    if options.count_only:
        files = (pq.ParquetFile(pa.BufferReader(folder.read(name))) for name in names)
        tallies = (batch for file in files for batch in file.iter_batches())
        with folder.writing(COUNTS) as path:
            write_counts(tallies, path, "bicliques" if search.request.k is None else "biplexes")
    folder.write_manifest(manifest | {"finished": True})
    folder.remove(set(names) if options.count_only else set())
    folder.remove_partial_files()


def _default_pieces(search: Search) -> int:
    if search.plan.is_sequential or not search.plan.root.width:
        return 1
    if search.plan.has_long_branches:
        return min(_UNSAMPLED_PIECES, search.plan.root.width)
    return int(
        min(likely_fuel(search.plan, search.request.most_bytes) / _PIECE_FUEL + 1, _MOST_PIECES)
    )


def _shares(search: Search, folder: Folder, manifest: Manifest) -> Shares:
    shares = finish(cut(search.plan, dataclasses.replace(search.request, parts=manifest["pieces"])))
    graph = search.plan.graph
    layout = [shares, graph.is_flipped, graph.left_origin.tolist(), graph.right_origin.tolist()]
    digest = hashlib.sha256(json.dumps(layout).encode()).hexdigest()
    if manifest["done"] and manifest["layout"] != digest:
        raise DuckmbeError(
            f"duckmbe {manifest['duckmbe']} cut {folder.url} into other pieces. Finish it with that"
            " release, or name a new folder."
        )
    manifest.update(layout=digest, duckmbe=search.version)
    return shares


@contextlib.contextmanager
def _cluster(options: Options) -> Iterator[Client]:
    with contextlib.ExitStack() as stack:
        address = options.scheduler or stack.enter_context(
            LocalCluster(
                n_workers=options.workers or os.cpu_count(),
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
                memory_limit=None,
                silence_logs=logging.CRITICAL,
            )
        )
        try:
            client = stack.enter_context(Client(address, set_as_default=False))
        except (OSError, ValueError) as cause:
            raise DuckmbeError(
                f"cannot reach the scheduler ({cause}). Check its address."
            ) from None
        yield client


def _run_pieces(
    client: Client,
    search: Search,
    folder: Folder,
    manifest: Manifest,
    waiting: dict[int, Any],
    options: Options,
) -> None:
    progress, done, written = Progress(options.progress), manifest["done"], time.monotonic()
    n_results = sum(entry["results"] for entry in done.values())
    with warnings.catch_warnings():
        # Scattered data would be lost with the workers that hold it. A task's result is not.
        warnings.filterwarnings("ignore", "Sending large graph")
        shipped = client.submit(pickle.loads, pickle.dumps(search), pure=False)
    futures = {
        client.submit(
            write_piece,
            shipped,
            folder,
            number,
            tasks,
            options.count_only,
            retries=_RETRIES,
            pure=False,
        ): number
        for number, tasks in waiting.items()
    }
    try:
        for future in as_completed(futures, loop=client.loop):
            entry = done[str(futures[future])] = future.result()
            n_results += entry["results"]
            progress.show(len(done) / manifest["pieces"], n_results)
            if time.monotonic() > written + _MANIFEST_SECONDS:
                folder.write_manifest(manifest | {"finished": False})
                written = time.monotonic()
    except KilledWorker:
        raise DuckmbeError(
            "workers keep dying on one piece, perhaps for lack of memory. Give them more, then run"
            " the same export again; the finished pieces are kept."
        ) from None
    finally:
        progress.clear()
        with contextlib.suppress(DuckmbeError):  # on a full disk, the earlier manifest stands
            folder.write_manifest(manifest | {"finished": False})
