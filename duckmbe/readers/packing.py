"""Get at the one data file inside compressed files and archives. Nothing is written to disk."""

import bz2
import contextlib
import copy
import gzip
import io
import itertools
import lzma
import re
import struct
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import PurePosixPath
from typing import Any

import pyarrow as pa

from duckmbe.errors import DuckmbeError
from duckmbe.readers.advice import listed
from duckmbe.readers.source import Source, chunks_of

_COMPRESSIONS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\0": lzma.open,
    b"\x28\xb5\x2f\xfd": lambda file: pa.CompressedInputStream(pa.PythonFile(file, "r"), "zstd"),
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
}
_SUFFIXES = ".gz", ".bz2", ".xz", ".zst"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_NOT_ARCHIVES = {
    "word/document.xml": "a Word document",
    "Index/Document.iwa": "an Apple Numbers or Pages document",
}
_DAMAGE = (
    *(OSError, EOFError, ValueError, RuntimeError, OverflowError, IndexError, struct.error),
    *(zlib.error, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile, pa.ArrowException),
)
_KONECT_LABELS = re.compile(r"(ent|rel)\.(?!csv$|tsv$|txt$).*")
_MOST_LAYERS = 5
_MOST_MEMBERS = 10_000
_SMALL_BYTES = 4 << 20


def unpack(source: Source) -> Source:
    """The innermost file. Damage further on shows when it is reached."""
    for _ in range(_MOST_LAYERS):
        with damage_explained():
            inner = _unpack_once(source)
        if inner is None:
            return source
        source = inner
    raise DuckmbeError("it is packed many times over. Unpack it first.")


def is_workbook(source: Source) -> bool:
    """For unpacked data, where no other zip file is left."""
    return source.head.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0"))


@contextlib.contextmanager
def damage_explained() -> Iterator[None]:
    try:
        yield
    except DuckmbeError:
        raise
    except _DAMAGE as cause:
        raise DuckmbeError(f"it cannot be unpacked ({str(cause)[:200]}). Get a new copy.") from None


def _explained(chunks: Iterator[bytes]) -> Iterator[bytes]:
    with damage_explained():
        yield from chunks


def _unpack_once(source: Source) -> Source | None:
    head = source.head
    for magic, opened in _COMPRESSIONS.items():
        if head.startswith(magic):
            name = (
                source.name.rpartition(".")[0] if source.name.endswith(_SUFFIXES) else source.name
            )
            return Source(name, _explained(chunks_of(opened(source))))
    if head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in head[:100]:
        return _from_tar(source)
    return _from_zip(source) if head.startswith(b"PK\3\4") else None


def _from_zip(source: Source) -> Source | None:
    archive = zipfile.ZipFile(source.seekable_file("a zip archive"))
    if _WORKBOOK_PARTS.intersection(archive.namelist()):
        return None
    for part, kind in _NOT_ARCHIVES.items():
        if part in archive.namelist():
            raise DuckmbeError(f"it is {kind}. Save its table as CSV.")
    entry = archive.getinfo(_data_file([n for n in archive.namelist() if not n.endswith("/")]))
    # zipfile unpacks bzip2 and LZMA with no bound on the output. So it hands over bzip2 still
    # packed, and gets LZMA in sips.
    if entry.compress_type == zipfile.ZIP_BZIP2:
        entry = copy.copy(entry)
        entry.compress_type, entry.file_size = zipfile.ZIP_STORED, entry.compress_size
        del entry.CRC
    size = 4096 if entry.compress_type == zipfile.ZIP_LZMA else None
    return Source(entry.filename, _explained(chunks_of(archive.open(entry), size)))


class _TarEntry(tarfile.TarInfo):
    def _proc_member(self, archive: tarfile.TarFile) -> tarfile.TarInfo:
        if not self.isfile() and self.size > _SMALL_BYTES:  # tarfile would read it whole
            raise tarfile.ReadError("a header is too long")
        return super()._proc_member(archive)  # type: ignore[misc]


def _from_tar(source: Source) -> Source:
    """A tar file has no index. Its first large data file is taken on trust, and checked after."""
    archive = tarfile.open(fileobj=source, mode="r|", tarinfo=_TarEntry)  # noqa: SIM115
    names: list[str] = []

    def files() -> Iterator[tarfile.TarInfo]:
        for number, entry in enumerate(archive):
            if number > _MOST_MEMBERS:
                raise DuckmbeError("it holds very many files. Unpack it and name one of them.")
            if entry.isfile():
                names.append(entry.name)
                yield entry
        for _ in source.chunks():  # a checksum comes at the very end
            pass

    def rest(taken: str) -> Iterator[bytes]:
        for _ in entries:
            pass
        if _data_file(names) != taken:
            raise _several(names)
        yield from ()

    entries = files()
    held, content = "", b""
    for entry in entries:
        if _rank(entry.name) > (_rank(held) if held else 0):
            chunks = chunks_of(archive.extractfile(entry))
            if entry.size <= _SMALL_BYTES:
                held, content = entry.name, b"".join(chunks)
            elif not _KONECT_LABELS.fullmatch(PurePosixPath(entry.name).name):
                return Source(entry.name, _explained(itertools.chain(chunks, rest(entry.name))))
    if _data_file(names) != held:
        raise _several(names)
    return Source.of(held, io.BytesIO(content))


def _rank(member: str) -> int:
    """KONECT calls its edges out.NAME."""
    name = PurePosixPath(member).name.lower()
    return 2 if name.startswith("out.") else int(not name.startswith((".", "readme", "licen")))


def _data_file(members: list[str]) -> str:
    best = max([1, *map(_rank, members)])
    found = [member for member in members if _rank(member) == best]
    if len(found) != 1:
        raise _several(found)
    return found[0]


def _several(members: list[str]) -> DuckmbeError:
    names = f" ({listed(members)})" if members else ""
    return DuckmbeError(
        f"it holds {len(members)} data files{names}. Unpack it and name one of them."
    )
