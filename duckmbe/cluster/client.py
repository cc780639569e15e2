"""Cut a search into pieces, hand the unfinished ones to Dask, and keep the manifest.

Workers write under names of their own, and only the client that holds the folder's claim gives a
piece its place. So nothing that an earlier run left working can reach the result.
"""

import contextlib
import dataclasses
import hashlib
import json
import pickle
import time
import uuid
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq
from distributed import Client, as_completed
from duckdb import DuckDBPyConnection

from duckmbe.cluster.claim import Claim, claimed
from duckmbe.cluster.folder import GO_ON, PARTIAL, Folder
from duckmbe.cluster.manifest import (
    CLAIM,
    COUNTS,
    PIECE,
    STORE_THREADS,
    SUCCESS,
    SUPERSEDED,
    Manifest,
    has_pruned_graph,
    is_whole,
    n_results,
    piece_name,
    read_manifest,
    sound_pieces,
    stamp_of,
    write_manifest,
)
from duckmbe.cluster.pieces import Piece, Staged, tree_of, write_counts, write_piece
from duckmbe.cluster.search import Search, read_search
from duckmbe.cluster.workers import cluster_client
from duckmbe.errors import DuckmbeError
from duckmbe.interface.parameters import MAX_PARTS
from duckmbe.interface.values import whole_number
from duckmbe.planning.planner import cut
from duckmbe.search.progress import Progress
from duckmbe.search.sampling import likely_fuel
from duckmbe.search.tracker import finish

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
    folder = Folder.at(url, options.storage_options)
    is_pruned = has_pruned_graph(folder)  # asked first, as the edges may be readable only once
    search = read_search(connection, edges, parameters, whole=not is_pruned)
    identity = {
        "graph": search.fingerprint(),
        "pruned": is_pruned,
        "parameters": search.parameters() | {"count_only": bool(options.count_only)},
    }
    manifest, sizes = _read(folder, identity, options), folder.sizes()
    if is_whole(manifest, sizes) and SUCCESS in sizes and not _leftovers(sizes):
        return n_results(manifest)
    with claimed(folder, identity) as claim:
        manifest = _read(folder, identity, options)
        if not is_whole(manifest, folder.sizes()):
            _complete(search, claim, manifest, options)
        claim.take_over()
        folder.remove(_leftovers(folder.sizes()) - {claim.name})
        folder.touch(SUCCESS)
    return n_results(manifest)


def _check(options: Options) -> None:
    if options.workers is not None and options.scheduler is not None:
        raise DuckmbeError("workers starts a cluster and scheduler joins one. Give one of them.")
    for name, most in ("workers", 1024), ("pieces", MAX_PARTS):
        if (value := getattr(options, name)) is not None:
            whole_number({name: str(value)}, name, least=1, most=most)


def _read(folder: Folder, identity: Manifest, options: Options) -> Manifest:
    manifest = read_manifest(folder, identity)
    if options.pieces not in (None, count := manifest.get("pieces", options.pieces)):
        raise DuckmbeError(f"{folder.url} was begun with {count} pieces. Leave pieces out.")
    return manifest


def _leftovers(names: Mapping[str, int]) -> set[str]:
    return {name for name in names if name.endswith((PARTIAL, CLAIM, SUPERSEDED, ".tally"))}


def _complete(search: Search, claim: Claim, manifest: Manifest, options: Options) -> None:
    folder = claim.folder
    count = manifest["pieces"] = manifest.get("pieces") or options.pieces or _default_pieces(search)
    manifest["done"] = sound_pieces(folder, manifest)
    waiting = _waiting_pieces(search, folder, manifest) if len(manifest["done"]) < count else []
    claim.take_over()
    folder.remove([SUCCESS])
    write_manifest(folder, manifest, is_finished=False)
    _clear_the_way(claim, manifest)
    if waiting:
        with cluster_client(options.scheduler, options.workers, len(waiting)) as client:
            _run_pieces(client, search, claim, manifest, waiting, options)
        _clear_the_way(claim, manifest)
        if len(sound_pieces(folder, manifest)) < count:
            raise DuckmbeError(
                f"pieces in {folder.url} were changed or removed meanwhile. See that nothing else"
                f" writes there, {GO_ON}"
            )
    if options.count_only:
        names = (piece_name(number, True) for number in range(count))
        files = (pq.ParquetFile(pa.BufferReader(folder.read(name))) for name in names)
        tallies = (batch for file in files for batch in file.iter_batches())
        with folder.writing(COUNTS) as path:
            write_counts(tallies, path, "bicliques" if search.request.k is None else "biplexes")
    write_manifest(folder, manifest, is_finished=True)


def _default_pieces(search: Search) -> int:
    if search.plan.is_sequential or not search.plan.root.width:
        return 1
    if search.plan.has_long_branches:
        return min(_UNSAMPLED_PIECES, search.plan.root.width)
    return int(
        min(likely_fuel(search.plan, search.request.most_bytes) / _PIECE_FUEL + 1, _MOST_PIECES)
    )


def _waiting_pieces(search: Search, folder: Folder, manifest: Manifest) -> list[Piece]:
    """Pieces that another release cut do not fit with ours, so then all are waiting."""
    shares = finish(cut(search.plan, dataclasses.replace(search.request, parts=manifest["pieces"])))
    tree = tree_of(search.plan)
    cutting = [manifest["graph"], manifest["parameters"], tree, shares]
    layout = hashlib.sha256(json.dumps(cutting, sort_keys=True).encode()).hexdigest()
    if manifest["done"] and manifest["layout"] != layout:
        if manifest["duckmbe"] == search.version:
            raise DuckmbeError(
                f"another build of duckmbe {search.version} cut {folder.url} into other pieces."
                " Finish it with that build, or name a new folder."
            )
        manifest["done"] = {}
    manifest.update(layout=layout, duckmbe=search.version)
    return [
        Piece(number, tasks, tree, stamp_of(manifest, number))
        for number, tasks in enumerate(shares)
        if str(number) not in manifest["done"]
    ]


def _clear_the_way(claim: Claim, manifest: Manifest) -> None:
    """Set aside the pieces that the manifest does not vouch for, until the export is finished."""
    folder, count_only = claim.folder, manifest["parameters"]["count_only"]
    names = folder.sizes().keys() - {piece_name(int(n), count_only) for n in manifest["done"]}
    claim.check()  # after the listing, so that none of these files is a later run's
    folder.remove(name for name in names if name.endswith(PARTIAL))
    for name in filter(PIECE.fullmatch, names):
        folder.rename(name, f"_{name}.{uuid.uuid4().hex[:8]}{SUPERSEDED}")


def _run_pieces(
    client: Client,
    search: Search,
    claim: Claim,
    manifest: Manifest,
    waiting: list[Piece],
    options: Options,
) -> None:
    folder, progress, written = claim.folder, Progress(options.progress), time.monotonic()

    def place(staged: Staged) -> None:
        folder.rename(staged.name, piece_name(staged.number, options.count_only))
        manifest["done"][str(staged.number)] = staged.entry

    # Scattered data would be lost with the workers that hold it. A task's result is not.
    shipped = client.submit(pickle.loads, pickle.dumps(search), pure=False)
    futures = [
        client.submit(
            write_piece, shipped, claim, piece, options.count_only, retries=_RETRIES, pure=False
        )
        for piece in waiting
    ]
    try:
        with ThreadPoolExecutor(STORE_THREADS) as pool:
            for batch in as_completed(futures, loop=client.loop).batches():
                claim.check()
                failed = {future for future in batch if future.status != "finished"}
                if finished := [future for future in batch if future not in failed]:
                    list(pool.map(place, client.gather(finished)))
                for future in failed:
                    place(future.result())  # raises what the worker raised
                progress.show(len(manifest["done"]) / manifest["pieces"], n_results(manifest))
                if time.monotonic() > written + _MANIFEST_SECONDS:
                    write_manifest(folder, manifest, is_finished=False)
                    written = time.monotonic()
    except BaseException:
        with contextlib.suppress(DuckmbeError):  # on a full disk, the earlier manifest stands
            claim.check()
            write_manifest(folder, manifest, is_finished=False)
        with contextlib.suppress(DuckmbeError):  # Dask cannot stop a running piece, but this does
            folder.remove([claim.name])
        raise
    finally:
        progress.clear()
    claim.check()
    write_manifest(folder, manifest, is_finished=False)
