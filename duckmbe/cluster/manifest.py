"""What a folder says of itself, and whether its pieces agree. docs/export.md defines the format."""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from duckmbe.cluster.folder import PARTIAL, Folder
from duckmbe.errors import DuckmbeError

FORMAT = 1
MANIFEST = "_manifest.json"
SUCCESS = "_SUCCESS"
COUNTS = "counts.parquet"
CLAIM = ".claim"
SUPERSEDED = ".superseded"
STAMP_KEY = "duckmbe_piece"
PIECE = re.compile(r"piece-\d+\.(parquet|tally)")
STORE_THREADS = 16  # a store answers slowly, but many at once

_LIKELY_FOOTER = 1 << 16

Manifest = dict[str, Any]


def piece_name(number: int, count_only: bool) -> str:
    return f"piece-{number:05}.{'tally' if count_only else 'parquet'}"


def stamp_of(manifest: Manifest, number: int) -> str:
    """What a piece's file says it is."""
    return f"{manifest['layout']}:{number}"


def write_manifest(folder: Folder, manifest: Manifest, is_finished: bool) -> None:
    with folder.writing(MANIFEST) as path:
        path.write_text(json.dumps(manifest | {"finished": is_finished}, indent=1))


def has_pruned_graph(folder: Folder) -> bool:
    """Whether the folder's export is known by its core. Release 0.1.0 digested the whole graph."""
    if MANIFEST not in folder.sizes():
        return True
    text = folder.read(MANIFEST)
    try:
        return bool(json.loads(text).get("pruned"))
    except (ValueError, AttributeError):
        raise _damaged(folder) from None


def read_manifest(folder: Folder, identity: Manifest) -> Manifest:
    """That of an earlier run of the same export, or a new one if the folder is empty."""
    names = {name for name in folder.sizes() if not name.endswith((PARTIAL, CLAIM))}
    if MANIFEST not in names:
        if any(not name.startswith(".") for name in names):
            raise DuckmbeError(f"{folder.url} holds other files. Name an empty or new folder.")
        return {"format": FORMAT, **identity, "done": {}}
    try:
        manifest = json.loads(folder.read(MANIFEST))
        if manifest["format"] > FORMAT:
            raise DuckmbeError(f"a newer duckmbe wrote {folder.url}. Upgrade to go on with it.")
        graph, stored = manifest["graph"], dict(manifest["parameters"])
        if not _is_well_formed(manifest):
            raise ValueError
    except DuckmbeError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError):
        raise _damaged(folder) from None
    for name in identity["parameters"] | stored:
        if stored.get(name) != (value := identity["parameters"].get(name)):
            raise DuckmbeError(
                f"{folder.url} holds an export with {name} {stored.get(name)}, not {value}."
                " Give the same parameters, or name a new folder."
            )
    if graph != identity["graph"]:
        raise DuckmbeError(f"{folder.url} holds the export of another graph. Name a new folder.")
    return manifest


def _damaged(folder: Folder) -> DuckmbeError:
    return DuckmbeError(f"{MANIFEST} in {folder.url} is damaged. Name a new folder.")


def _is_well_formed(manifest: Manifest) -> bool:
    has_cut = manifest["pieces"] > 0 and {"layout", "duckmbe"} <= manifest.keys()
    return has_cut and all(
        0 <= int(number) < manifest["pieces"] and entry["results"] >= 0
        for number, entry in manifest["done"].items()
    )


def n_results(manifest: Manifest) -> int:
    return sum(entry["results"] for entry in manifest["done"].values())


def is_whole(manifest: Manifest, sizes: dict[str, int]) -> bool:
    """Whether the export was finished and still has its files. Release 0.1.0 noted no sizes."""
    if not manifest.get("finished") or len(manifest["done"]) != manifest["pieces"]:
        return False
    if manifest["parameters"]["count_only"]:
        return COUNTS in sizes
    entries = {piece_name(int(n), False): entry for n, entry in manifest["done"].items()}
    return entries.keys() == set(filter(PIECE.fullmatch, sizes)) and all(
        entry.get("bytes", sizes[name]) == sizes[name] for name, entry in entries.items()
    )


def sound_pieces(folder: Folder, manifest: Manifest) -> dict[str, Any]:
    """The entries of `done` whose files are there, are this cut's and have their results."""
    sizes, count_only = folder.sizes(), manifest["parameters"]["count_only"]

    def is_sound(number: str) -> bool:
        entry, name = manifest["done"][number], piece_name(int(number), count_only)
        if name not in sizes or entry.get("bytes", sizes[name]) != sizes[name]:
            return False
        try:
            stamp, n_held = _contents(folder, name, sizes[name], count_only)
        except (pa.ArrowException, OSError):
            return False
        expected = stamp_of(manifest, int(number)).encode() if "bytes" in entry else None
        return (stamp, n_held) == (expected, entry["results"])

    with ThreadPoolExecutor(STORE_THREADS) as pool:
        verdicts = zip(manifest["done"].items(), pool.map(is_sound, manifest["done"]), strict=True)
        return dict(item for item, is_kept in verdicts if is_kept)


def _contents(folder: Folder, name: str, size: int, count_only: bool) -> tuple[bytes | None, int]:
    """A piece's stamp and number of results. Of a piece with rows, only the footer is read."""
    tail = folder.read(name, 0 if count_only else max(size - _LIKELY_FOOTER, 0))
    footer = int.from_bytes(tail[-8:-4], "little") + 8
    if len(tail) < footer <= size:
        tail = folder.read(name, size - footer)
    file = pq.ParquetFile(pa.BufferReader(tail))
    n_held = pc.sum(file.read()[-1], min_count=0).as_py() if count_only else file.metadata.num_rows
    return (file.metadata.metadata or {}).get(STAMP_KEY.encode()), n_held
