"""The server's side of SCRAM-SHA-256 (RFC 5802).

scramp derives the keys. Its exchange cannot serve, as it refuses the empty user name that
PostgreSQL's clients put there.
"""

import hashlib
import hmac
import re
import secrets
from base64 import b64decode, b64encode

from scramp import ScramException, ScramMechanism

from duckmbe.errors import DuckmbeError

MECHANISM = "SCRAM-SHA-256"
_CLIENT_FIRST = re.compile(rb"([ny],,)(n=[^,]*,r=([^,]+)(?:,.*)?)", re.DOTALL)
_CLIENT_FINAL = re.compile(rb"(c=([^,]+),r=([^,]+)(?:,.*)?),p=([^,]+)", re.DOTALL)


class Verifier:
    """What proves a password, without the password."""

    def __init__(self, password: str) -> None:
        try:
            keys = ScramMechanism(MECHANISM).make_auth_info(password)
        except ScramException:
            raise DuckmbeError("the password holds a control character. Choose another.") from None
        self.salt, self.stored_key, self.server_key, self.iterations = keys


class Exchange:
    """Both steps raise ValueError unless the client's message is in order."""

    def __init__(self, verifier: Verifier, client_first: bytes) -> None:
        if not (parts := _CLIENT_FIRST.fullmatch(client_first)):
            raise ValueError
        self._verifier = verifier
        self._header, self._client_first, client_nonce = parts.groups()
        self._nonce = client_nonce + b64encode(secrets.token_bytes(18))
        salt = b64encode(bytes(verifier.salt))
        self.challenge = b"r=%s,s=%s,i=%d" % (self._nonce, salt, int(verifier.iterations))

    def verify(self, client_final: bytes) -> bytes:
        """The server's own proof."""
        parts = _CLIENT_FINAL.fullmatch(client_final)
        if not parts or parts[2] != b64encode(self._header) or parts[3] != self._nonce:
            raise ValueError
        signed = b",".join([self._client_first, self.challenge, parts[1]])
        signature = hmac.digest(self._verifier.stored_key, signed, "sha256")
        client_key = bytes(a ^ b for a, b in zip(b64decode(parts[4]), signature, strict=True))
        if not hmac.compare_digest(hashlib.sha256(client_key).digest(), self._verifier.stored_key):
            raise ValueError
        return b"v=" + b64encode(hmac.digest(self._verifier.server_key, signed, "sha256"))
