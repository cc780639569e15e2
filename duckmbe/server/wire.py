"""Messages on a socket."""

import select
import socket
import struct
import time

from duckmbe.server.errors import FatalError, QueryError, malformed

MAX_MESSAGE_BYTES = 16 << 20
MAX_LOGIN_MESSAGE_BYTES = 10_000
_FLUSH_BYTES = 1 << 16


class Hangup(Exception):
    """The client is gone."""


class Body:
    """A message's fields, read in order."""

    def __init__(self, data: bytes) -> None:
        self._data, self._at = data, 0

    def take(self, count: int) -> bytes:
        if not 0 <= count <= len(self._data) - self._at:
            raise malformed("it ends too early")
        self._at += count
        return self._data[self._at - count : self._at]

    def rest(self) -> bytes:
        return self.take(len(self._data) - self._at)

    def count(self) -> int:
        return int.from_bytes(self.take(2))

    def int32(self) -> int:
        return int.from_bytes(self.take(4), signed=True)

    def text(self) -> str:
        return decoded(self.take(self._data.find(b"\0", self._at) - self._at + 1 or -1)[:-1])

    def value(self) -> bytes | None:
        return None if (length := self.int32()) == -1 else self.take(length)


def decoded(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        raise QueryError(
            "22021", "the text is not UTF-8. Set the client's encoding to it."
        ) from None


def texts(*values: str) -> bytes:
    return b"".join(value.replace("\0", " ").encode(errors="replace") + b"\0" for value in values)


def message(kind: bytes, body: bytes = b"") -> bytes:
    return kind + struct.pack("!i", len(body) + 4) + body


class Wire:
    def __init__(self, connection: socket.socket) -> None:
        self.socket = connection
        self.deadline: float | None = None  # while logging in
        self._output = bytearray()

    def receive_startup(self) -> Body:
        return self._receive_body()

    def receive(self) -> tuple[bytes, Body]:
        return self._read(1), self._receive_body()

    def send(self, kind: bytes, body: bytes = b"") -> None:
        self.write(message(kind, body))

    def send_error(self, error: QueryError) -> None:
        severity = "FATAL" if isinstance(error, FatalError) else "ERROR"
        self.send(b"E", texts(f"S{severity}", f"V{severity}", f"C{error.state}", f"M{error}", ""))

    def write(self, data: bytes | memoryview) -> None:
        """Blocks once the client stops reading, which holds back the search behind it."""
        if len(data) >= _FLUSH_BYTES:
            self.flush()
            self._send(data)
            return
        self._output += data
        if len(self._output) >= _FLUSH_BYTES:
            self.flush()

    def flush(self) -> None:
        output, self._output = self._output, bytearray()
        self._send(output)

    def _send(self, data: bytes | bytearray | memoryview) -> None:
        try:
            self.socket.sendall(data)
        except OSError:
            raise Hangup from None

    def _receive_body(self) -> Body:
        length = int.from_bytes(self._read(4))
        most = MAX_MESSAGE_BYTES if self.deadline is None else MAX_LOGIN_MESSAGE_BYTES
        if not 4 <= length <= most:
            raise malformed(f"its length is {length:,} bytes and the limit is {most:,}")
        return Body(self._read(length - 4))

    def _read(self, count: int) -> bytes:
        """Reads no further than asked, so that nothing sent before TLS began is used after."""
        data = bytearray()
        while len(data) < count:
            try:
                self.keep_deadline()
                part = self.socket.recv(min(count - len(data), 1 << 20))
            except TimeoutError:
                raise FatalError("57014", "logging in took too long") from None
            except OSError:
                raise Hangup from None
            if not part:
                raise Hangup
            data += part
        return bytes(data)

    def keep_deadline(self) -> None:
        if self.deadline is not None:
            self.socket.settimeout(max(self.deadline - time.monotonic(), 0.001))

    def has_hung_up(self) -> bool:
        """Without reading: a message or the end of TLS may stand before the end of the stream."""
        connection = self.socket
        try:
            if hasattr(select, "POLLRDHUP"):
                poll = select.poll()
                poll.register(connection, select.POLLRDHUP)
                return bool(poll.poll(0))
            is_readable = bool(select.select([connection], [], [], 0)[0])
            return is_readable and socket.socket.recv(connection, 1, socket.MSG_PEEK) in (b"", b"X")
        except (OSError, ValueError):
            return True
