"""Accept clients, give each a thread, and watch over their statements."""

import contextlib
import itertools
import secrets
import selectors
import socket
import sys
import threading
import traceback

from duckmbe.server.database import Database
from duckmbe.server.errors import FatalError, QueryError
from duckmbe.server.login import CancelRequest, Door, greet
from duckmbe.server.postgres.syntax import STACK_BYTES
from duckmbe.server.session import Session
from duckmbe.server.wire import Hangup, Wire

# Besides the sessions: sockets that are logging in, or that come to cancel a query.
MAX_GREETINGS = 64
_WATCH_SECONDS = 0.05
_RECURSION_LIMIT = 10_000  # enough for the deepest expression that DuckDB takes


class Listener:
    def __init__(
        self,
        address: tuple[str, int],
        database: Database,
        door: Door,
        max_connections: int,
        timeout: float,
    ) -> None:
        family = socket.getaddrinfo(*address, type=socket.SOCK_STREAM)[0][0]
        self._socket = socket.create_server(address, family=family, backlog=128)
        self._socket.setblocking(False)
        self.port: int = self._socket.getsockname()[1]
        self._database, self._door, self._timeout = database, door, timeout
        self._max_connections = max_connections
        self._process_ids = itertools.count(1)
        self._lock = threading.Lock()
        self._clients: dict[threading.Thread, Wire] = {}
        self._sessions: dict[bytes, Session] = {}
        self._is_open = True

    def serve(self) -> None:
        """Until `shut_down` or an exception; then every client is sent away."""
        sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_LIMIT))
        try:
            with selectors.DefaultSelector() as selector:
                selector.register(self._socket, selectors.EVENT_READ)
                while self._is_open:
                    if selector.select(_WATCH_SECONDS):
                        self._accept()
                    self._watch()
        finally:
            self._socket.close()
            for thread, wire in list(self._clients.items()):
                with contextlib.suppress(OSError):
                    socket.socket.shutdown(wire.socket, socket.SHUT_RDWR)
                while thread.is_alive():
                    self._watch()
                    thread.join(_WATCH_SECONDS)

    def shut_down(self) -> None:
        self._is_open = False

    def _watch(self) -> None:
        for session in list(self._sessions.values()):
            session.watch()

    def _accept(self) -> None:
        with contextlib.suppress(OSError):
            connection, _ = self._socket.accept()
            if len(self._clients) - len(self._sessions) >= MAX_GREETINGS:
                connection.close()
                return
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
            wire = Wire(connection)
            thread = threading.Thread(target=self._attend, args=[wire], daemon=True)
            self._clients[thread] = wire
            usual = threading.stack_size(STACK_BYTES)
            try:
                thread.start()
            finally:
                threading.stack_size(usual)

    def _attend(self, wire: Wire) -> None:
        """Whatever goes wrong here ends this connection only."""
        try:
            with contextlib.suppress(Hangup):
                try:
                    self._converse(wire)
                except QueryError as error:
                    wire.send_error(FatalError(error.state, str(error)))
                except Hangup:
                    raise
                except Exception:
                    traceback.print_exc(file=sys.stderr)
                    wire.send_error(FatalError("XX000", "internal error; see the server's log"))
                wire.flush()
        finally:
            wire.socket.close()
            del self._clients[threading.current_thread()]

    def _converse(self, wire: Wire) -> None:
        startup = greet(wire, self._door)
        if isinstance(startup, CancelRequest):
            if target := self._sessions.get(startup.key):
                target.stop("user request")
            return
        key = (next(self._process_ids) % 2**31).to_bytes(4) + secrets.token_bytes(4)
        session = Session(wire, self._database, startup, key, self._timeout)
        with self._lock:
            if len(self._sessions) >= self._max_connections:
                raise FatalError(
                    "53300", f"{self._max_connections} clients are connected. Try later."
                )
            self._sessions[key] = session
        try:
            session.run()
        finally:
            del self._sessions[key]
