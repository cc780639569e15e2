"""A file's bytes, read once from front to back, of which the first can be looked at."""

import io
from collections import deque
from collections.abc import Iterator
from typing import IO, Any

from duckmbe.errors import DuckmbeError

BLOCK_BYTES = 1 << 20
HEAD_BYTES = 1 << 20
MOST_HELD_BYTES = 256 << 20


def chunks_of(file: Any, size: int | None = None) -> Iterator[bytes]:
    while chunk := file.read(size or BLOCK_BYTES):
        yield chunk


class Source(io.RawIOBase):
    def __init__(self, name: str, chunks: Iterator[bytes], file: IO[bytes] | None = None) -> None:
        """`file` is where the chunks come from, if it can seek."""
        self.name = name
        self._chunks = chunks
        self._file = file
        self._held: deque[bytes] = deque()
        self._n_bytes = 0
        self._reading = io.BytesIO()
        self.is_short = self._read_ahead(HEAD_BYTES)  # then the head is all of it
        self.head = b"".join(self._held)

    @classmethod
    def of(cls, name: str, file: IO[bytes]) -> "Source":
        return cls(name, chunks_of(file), file if file.seekable() and not file.tell() else None)

    def chunks(self) -> Iterator[bytes]:
        while chunk := self._next():
            yield chunk

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        """For the libraries that unpack, which take less than they ask for."""
        if not (data := self._reading.read(size)) and size:
            self._reading = io.BytesIO(self._next())
            data = self._reading.read(size)
        return data

    def hold(self, what: str, advice: str, most: int | None = None) -> None:
        """For formats that do not stream: refuse a large file before any time goes into it."""
        most = min(most or MOST_HELD_BYTES, MOST_HELD_BYTES)
        if not self._read_ahead(most):
            raise too_large(what, advice, most)

    def seekable_file(self, what: str) -> IO[bytes]:
        if self._file is None:
            self.hold(f"{what} that is piped or packed", "Save it as a file of its own.")
            self._file = io.BytesIO(b"".join(self.chunks()))
        self._file.seek(0)
        return self._file

    def _next(self) -> bytes:
        if self._held:
            return self._held.popleft()
        chunk = next(self._chunks, b"")
        self._n_bytes += len(chunk)
        return chunk

    def _read_ahead(self, most: int) -> bool:
        """Whether the end came within the file's first `most` bytes."""
        while self._n_bytes <= most:
            if not (chunk := next(self._chunks, b"")):
                return True
            self._held.append(chunk)
            self._n_bytes += len(chunk)
        return False


def too_large(what: str, advice: str, most: int) -> DuckmbeError:
    return DuckmbeError(f"{what} is read whole, and this one is over {most >> 20} MB. {advice}")
