"""An export's folder, on a disk or in any store that fsspec reaches."""

import contextlib
import os
import tempfile
import uuid
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb
from fsspec.core import url_to_fs
from fsspec.implementations.local import LocalFileSystem

from duckmbe.errors import DuckmbeError

PARTIAL = ".partial"
GO_ON = "then run the same export again; the finished pieces are kept."


def brief(failure: BaseException) -> str:
    """One short line, whatever a library put in its error."""
    return " ".join(str(failure).split())[:200] or type(failure).__name__


@dataclass(frozen=True)
class Folder:
    url: str
    storage_options: dict[str, Any]

    @classmethod
    def at(cls, url: str, storage_options: dict[str, Any]) -> "Folder":
        with cls(url, storage_options)._store("open") as (system, root):
            # Workers may have another working folder.
            folder = cls(root if isinstance(system, LocalFileSystem) else url, storage_options)
            with contextlib.suppress(FileNotFoundError):
                if system.info(root)["type"] == "file":
                    raise DuckmbeError(f"{url} is a file. Name a folder.")
        return folder

    def sizes(self) -> dict[str, int]:
        """Of all that it holds, by name."""
        with self._store("list") as (system, root):
            return _sizes(system, root)

    def has(self, name: str) -> bool:
        with self._store(f"look for {name} in") as (system, root):
            try:
                return bool(system.info(f"{root}/{name}"))  # `exists` would hide a failure
            except FileNotFoundError:
                return False

    def read(self, name: str, start: int | None = None) -> bytes:
        with self._store(f"read {name} in") as (system, root):
            return system.cat_file(f"{root}/{name}", start=start)

    def touch(self, name: str) -> None:
        with self._store(f"write {name} in") as (system, root):
            system.pipe_file(f"{root}/{name}", b"")

    def remove(self, names: Iterable[str]) -> None:
        for name in names:
            removing = self._store(f"remove {name} from")
            with removing as (system, root), contextlib.suppress(FileNotFoundError):
                system.rm_file(f"{root}/{name}")

    def rename(self, old: str, new: str) -> None:
        with self._store(f"write {new} in") as (system, root):
            if isinstance(system, LocalFileSystem):
                os.replace(Path(root, old), Path(root, new))
            else:
                system.mv(f"{root}/{old}", f"{root}/{new}")

    def create(self) -> None:
        """But never its bucket: a mistyped name would make one, and hide the results in it."""
        with self._store("create") as (system, root):
            if not isinstance(system, LocalFileSystem) and (bucket := root.split("/")[0]):
                try:
                    system.info(bucket)
                except FileNotFoundError:
                    raise DuckmbeError(
                        f"there is no bucket '{bucket}'. Check its name, or create it first."
                    ) from None
                except PermissionError:  # a key may be good for one prefix only
                    return
            system.makedirs(root, exist_ok=True)

    @contextlib.contextmanager
    def staging(self, name: str) -> Iterator[Path]:
        """Give a local path to write to. Its last part names the file in the folder afterwards."""
        partial, doing = f"_{uuid.uuid4().hex}{PARTIAL}", f"write {name} in"
        with self._store(doing) as (system, root):
            is_local = isinstance(system, LocalFileSystem)
        try:
            if is_local:
                yield Path(root, partial)
                with open(Path(root, partial), "r+b") as file:
                    os.fsync(file.fileno())
            else:
                with tempfile.TemporaryDirectory(prefix="duckmbe-") as scratch:
                    yield Path(scratch, partial)
                    with self._store(doing):
                        system.put_file(str(Path(scratch, partial)), f"{root}/{partial}")
        except BaseException as failure:
            with contextlib.suppress(DuckmbeError):
                self.remove([partial])
            if isinstance(failure, OSError | duckdb.IOException):
                raise self._trouble(doing, failure) from None
            raise

    @contextlib.contextmanager
    def writing(self, name: str) -> Iterator[Path]:
        """Give a local path to write to. The file appears in the folder whole or not at all."""
        with self.staging(name) as path:
            yield path
        self.rename(path.name, name)

    @contextlib.contextmanager
    def _store(self, doing: str) -> Iterator[tuple[Any, str]]:
        """The file system and the folder's path. Each store has kinds of errors of its own."""
        try:
            system, root = url_to_fs(self.url, **self.storage_options)
        except Exception as cause:
            raise DuckmbeError(f"cannot open {self.url}: {brief(cause)}") from None
        try:
            system.invalidate_cache()
            yield system, root.rstrip("/")
        except DuckmbeError:
            raise
        except Exception as cause:
            raise self._trouble(doing, cause) from None

    def _trouble(self, doing: str, cause: BaseException) -> DuckmbeError:
        trouble = f"{brief(cause).rstrip('.')}. Check that the client and every worker can use it"
        if "no space left" in str(cause).lower() or "quota" in str(cause).lower():
            trouble = "the disk is full. Free some space"
        return DuckmbeError(f"cannot {doing} {self.url}: {trouble}, {GO_ON}")


def _sizes(system: Any, root: str) -> dict[str, int]:
    while True:
        try:
            entries = system.ls(root, detail=True)
        except FileNotFoundError:
            if system.exists(root) and isinstance(system, LocalFileSystem):
                continue  # a file was renamed while it was listed
            return {}
        paths = {entry["name"].rstrip("/"): entry["size"] for entry in entries}
        return {path.rsplit("/", 1)[-1]: size for path, size in paths.items() if path != root}
