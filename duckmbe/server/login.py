"""From a new socket to a known user: TLS, the startup message and SCRAM-SHA-256."""

import ssl
import struct
import time
from dataclasses import dataclass
from typing import NamedTuple

from duckmbe.server.errors import FatalError, malformed
from duckmbe.server.scram import MECHANISM, Exchange, Verifier
from duckmbe.server.wire import Body, Hangup, Wire, texts

LOGIN_SECONDS = 10.0
_CANCEL, _TLS, _GSS = 80877102, 80877103, 80877104
_OK, _SASL, _SASL_CONTINUE, _SASL_FINAL = (struct.pack("!i", code) for code in (0, 10, 11, 12))


@dataclass(frozen=True)
class Door:
    user: str
    verifier: Verifier
    tls: ssl.SSLContext | None = None
    requires_tls: bool = False


class CancelRequest(NamedTuple):
    key: bytes


def greet(wire: Wire, door: Door) -> dict[str, str] | CancelRequest:
    """The client's startup parameters, once it has proved who it is."""
    wire.deadline = time.monotonic() + LOGIN_SECONDS
    body, offered = wire.receive_startup(), {_TLS, _GSS}
    while (code := body.int32()) in offered:
        offered.remove(code)
        _answer_encryption(wire, door.tls if code == _TLS else None)
        body = wire.receive_startup()
    if code == _CANCEL:
        return CancelRequest(body.rest())
    if code >> 16 != 3:
        raise FatalError("0A000", "this server speaks version 3 of the PostgreSQL protocol")
    if door.requires_tls and not isinstance(wire.socket, ssl.SSLSocket):
        raise FatalError("28000", "this server requires TLS. Connect with sslmode=require.")
    parameters = {}
    while name := body.text():
        parameters[name] = body.text()
    extensions = [name for name in parameters if name.startswith("_pq_.")]
    if extensions or code & 0xFFFF:
        wire.send(b"v", struct.pack("!ii", 3 << 16, len(extensions)) + texts(*extensions))
    _authenticate(wire, door, parameters.get("user", ""))
    wire.deadline = None
    wire.socket.settimeout(None)
    return parameters


def _answer_encryption(wire: Wire, tls: ssl.SSLContext | None) -> None:
    wire.write(b"S" if tls else b"N")
    wire.flush()
    if tls:
        try:
            wire.keep_deadline()
            wire.socket = tls.wrap_socket(wire.socket, server_side=True)
        except OSError:
            raise Hangup from None


def _authenticate(wire: Wire, door: Door, user: str) -> None:
    """A wrong name fails just as a wrong password does."""
    refusal = FatalError("28P01", f'password authentication failed for user "{user}"')
    first = _ask(wire, _SASL + texts(MECHANISM, ""))
    if first.text() != MECHANISM:
        raise malformed(f"the only login method is {MECHANISM}")
    try:
        exchange = Exchange(door.verifier, first.value() or b"")
        proof = exchange.verify(_ask(wire, _SASL_CONTINUE + exchange.challenge).rest())
    except ValueError:
        raise refusal from None
    if user != door.user:
        raise refusal
    wire.send(b"R", _SASL_FINAL + proof)
    wire.send(b"R", _OK)


def _ask(wire: Wire, challenge: bytes) -> Body:
    wire.send(b"R", challenge)
    wire.flush()
    kind, body = wire.receive()
    if kind != b"p":
        raise malformed("a password was expected")
    return body
