"""Get at the one data file inside compressed files and archives. Nothing is written to disk."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
import zlib
from pathlib import PurePosixPath

from duckmbe.errors import DuckmbeError

_COMPRESSIONS = {
    b"\x1f\x8b": gzip.decompress,
    b"\xfd7zXZ\0": lzma.decompress,
    **{b"BZh%d1AY&SY" % level: bz2.decompress for level in range(1, 10)},
}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_DAMAGE = OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError
_MOST_LAYERS = 4


def unpack(name: str, data: bytes) -> tuple[str, bytes]:
    """The innermost file's name and bytes."""
    for _ in range(_MOST_LAYERS):
        try:
            inner = _unpack_once(name, data)
        except DuckmbeError:
            raise
        except (*_DAMAGE, tarfile.TarError, zipfile.BadZipFile) as cause:
            raise DuckmbeError(f"it cannot be unpacked ({cause}). Get a new copy.") from None
        if inner is None:
            break
        name, data = inner
    return name, data


def is_workbook(data: bytes) -> bool:
    """For unpacked data, where no other zip file is left."""
    return data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0"))


def _unpack_once(name: str, data: bytes) -> tuple[str, bytes] | None:
    for magic, decompress in _COMPRESSIONS.items():
        if data.startswith(magic):
            return name.removesuffix(".gz").removesuffix(".bz2").removesuffix(".xz"), decompress(
                data
            )
    if data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:100]:
        with tarfile.open(fileobj=io.BytesIO(data)) as tar:
            member = _data_file([entry.name for entry in tar if entry.isfile()])
            return member, (tar.extractfile(member) or io.BytesIO()).read()
    if data.startswith(b"PK\3\4"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if not _WORKBOOK_PARTS.intersection(archive.namelist()):
                member = _data_file([name for name in archive.namelist() if not name.endswith("/")])
                return member, archive.read(member)
    return None


def _data_file(members: list[str]) -> str:
    """KONECT calls its edges out.NAME. Any other archive must hold just one file of data."""
    names = {member: PurePosixPath(member).name.lower() for member in members}
    found = [member for member, name in names.items() if name.startswith("out.")] or [
        member for member, name in names.items() if not name.startswith((".", "readme", "licen"))
    ]
    if len(found) != 1:
        raise DuckmbeError(f"it holds {len(found)} data files. Unpack it and name one of them.")
    return found[0]
