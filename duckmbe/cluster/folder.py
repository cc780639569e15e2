"""An export's folder and its manifest. docs/export.md defines the format."""

import contextlib
import json
import os
import tempfile
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb
import fsspec
from fsspec.implementations.local import LocalFileSystem

from duckmbe.errors import DuckmbeError

FORMAT = 1
MANIFEST = "_manifest.json"
SUCCESS = "_SUCCESS"
_PARTIAL = ".partial"

Manifest = dict[str, Any]


@dataclass(frozen=True)
class Folder:
    url: str
    storage_options: dict[str, Any]

    @classmethod
    def at(cls, url: str, storage_options: dict[str, Any]) -> "Folder":
        try:
            system, root = fsspec.url_to_fs(url, **storage_options)
        except (ImportError, ValueError) as cause:
            raise DuckmbeError(f"cannot open {url}: {cause}") from None
        if system.isfile(root):
            raise DuckmbeError(f"{url} is a file. Name a folder.")
        # Workers may have another working folder.
        return cls(root if isinstance(system, LocalFileSystem) else url, storage_options)

    def _open(self) -> tuple[Any, str]:
        system, root = fsspec.url_to_fs(self.url, **self.storage_options)
        system.invalidate_cache()
        return system, root.rstrip("/")

    def names(self) -> set[str]:
        system, root = self._open()
        paths = system.ls(root, detail=False) if system.exists(root) else []
        return {path.rstrip("/").rsplit("/", 1)[-1] for path in paths if path.rstrip("/") != root}

    def read(self, name: str) -> bytes:
        system, root = self._open()
        return system.cat_file(f"{root}/{name}")

    def remove(self, names: set[str]) -> None:
        system, root = self._open()
        for name in names:
            with contextlib.suppress(FileNotFoundError):
                system.rm_file(f"{root}/{name}")

    def remove_partial_files(self) -> None:
        self.remove({name for name in self.names() if name.endswith(_PARTIAL)})

    def create(self) -> None:
        system, root = self._open()
        system.makedirs(root, exist_ok=True)

    @contextlib.contextmanager
    def writing(self, name: str) -> Iterator[Path]:
        """Give a local path to write to. The file appears in the folder whole or not at all."""
        system, root = self._open()
        partial = f"_{uuid.uuid4().hex}{_PARTIAL}"
        try:
            if isinstance(system, LocalFileSystem):
                yield Path(root, partial)
                with open(Path(root, partial), "r+b") as file:
                    os.fsync(file.fileno())
                os.replace(Path(root, partial), Path(root, name))
            else:
                with tempfile.TemporaryDirectory(prefix="duckmbe-") as scratch:
                    yield Path(scratch, partial)
                    system.put_file(str(Path(scratch, partial)), f"{root}/{partial}")
                system.mv(f"{root}/{partial}", f"{root}/{name}")
        except (OSError, duckdb.IOException) as cause:
            is_full = "no space left" in str(cause).lower() or "quota" in str(cause).lower()
            trouble = "the disk is full" if is_full else str(cause)
            fix = "Free some space" if is_full else "Check that every worker can write there"
            raise DuckmbeError(
                f"cannot write {name} in {self.url}: {trouble}. {fix}, then run the same export"
                " again; the finished pieces are kept."
            ) from None
        finally:
            with contextlib.suppress(OSError):
                self.remove({partial})

    def write_manifest(self, manifest: Manifest) -> None:
        with self.writing(MANIFEST) as path:
            path.write_text(json.dumps(manifest, indent=1))

    def manifest_for(self, identity: Manifest) -> Manifest | None:
        """The manifest of an earlier run of the same export; None if the folder is empty."""
        names = {name for name in self.names() if not name.endswith(_PARTIAL)}
        if MANIFEST not in names:
            if any(not name.startswith(".") for name in names):
                raise DuckmbeError(f"{self.url} holds other files. Name an empty or new folder.")
            return None
        try:
            manifest = json.loads(self.read(MANIFEST))
            if manifest["format"] > FORMAT:
                raise DuckmbeError(f"a newer duckmbe wrote {self.url}. Upgrade to go on with it.")
            stored = {"graph": manifest["graph"], **manifest["parameters"]}
        except (json.JSONDecodeError, UnicodeDecodeError, KeyError, TypeError):
            raise DuckmbeError(f"{MANIFEST} in {self.url} is damaged. Name a new folder.") from None
        if stored["graph"] != identity["graph"]:
            raise DuckmbeError(f"{self.url} holds the export of another graph. Name a new folder.")
        for name, value in identity["parameters"].items():
            if stored.get(name) != value:
                raise DuckmbeError(
                    f"{self.url} holds an export with {name} {stored.get(name)}, not {value}."
                    " Give the same parameters, or name a new folder."
                )
        return manifest
