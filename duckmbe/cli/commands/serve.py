"""`duckmbe serve`: the table functions for anything with a PostgreSQL connector."""

import argparse
import contextlib
import ipaddress
import os
import secrets
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from duckmbe.errors import DuckmbeError

if TYPE_CHECKING:
    import ssl


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "serve",
        help="serve a database, read-only, over the PostgreSQL protocol",
        epilog="The password comes from DUCKMBE_PASSWORD. Without it, one is made up and printed.",
    )
    parser.add_argument(
        "database", nargs="?", type=Path, metavar="DB", help="default: the demo shop"
    )
    parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
    parser.add_argument("--port", type=int, default=5433, help="0 picks one (default: %(default)s)")
    parser.add_argument("--user", default="duckmbe", help="default: %(default)s")
    parser.add_argument("--tls-cert", type=Path, metavar="FILE", help="a PEM certificate chain")
    parser.add_argument("--tls-key", type=Path, metavar="FILE", help="its key, if in another file")
    parser.add_argument("--allow-unencrypted", action="store_true", help="waive TLS off loopback")
    parser.add_argument(
        "--max-connections", type=int, default=100, metavar="N", help="default: %(default)s"
    )
    parser.add_argument(
        "--statement-timeout", type=float, default=0, metavar="SECONDS", help="default: none"
    )
    parser.add_argument(
        "--dialect",
        choices=["duckdb", "postgres"],
        default="duckdb",
        help="whose SQL the queries are; BI tools need postgres (default: %(default)s)",
    )
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from duckmbe.server.database import Database
    from duckmbe.server.listener import Listener
    from duckmbe.server.login import Door
    from duckmbe.server.scram import Verifier
    from duckmbe.server.warming import load_kernels

    _check(options)
    password = os.environ.get("DUCKMBE_PASSWORD") or secrets.token_urlsafe(15)
    tls = _tls(options)
    door = Door(
        options.user,
        Verifier(password),
        tls,
        requires_tls=bool(tls) and not options.allow_unencrypted,
    )
    with contextlib.closing(Database(options.database, options.user, options.dialect)) as database:
        address = options.host, options.port
        try:
            listener = Listener(
                address, database, door, options.max_connections, options.statement_timeout
            )
        except OSError as failure:
            raise DuckmbeError(
                f"cannot listen on {options.host}:{options.port} ({failure.strerror})."
                " Choose another --port or --host."
            ) from None
        with database.cursor() as cursor:
            load_kernels(cursor)
        if not os.environ.get("DUCKMBE_PASSWORD"):
            print(f"duckmbe: the password is {password}", file=sys.stderr)
        print(  # after "serving", it is a connection string
            f"duckmbe: serving host={options.host} port={listener.port} user={options.user}"
            f" dbname={database.name} options=--dialect={options.dialect}",
            file=sys.stderr,
            flush=True,
        )
        with contextlib.suppress(KeyboardInterrupt):
            listener.serve()


def _check(options: argparse.Namespace) -> None:
    if options.database and not options.database.is_file():
        raise DuckmbeError(f"there is no database {options.database}. Check the path.")
    if not 0 <= options.port <= 65535:
        raise DuckmbeError(f"--port is {options.port}. Give a number from 0 to 65535.")
    if options.max_connections < 1 or not options.statement_timeout >= 0:
        raise DuckmbeError(
            "--max-connections must be 1 or more, and --statement-timeout 0 or more."
        )
    if options.tls_key and not options.tls_cert:
        raise DuckmbeError("--tls-key needs its certificate. Give --tls-cert too.")
    if not (_is_loopback(options.host) or options.tls_cert or options.allow_unencrypted):
        raise DuckmbeError(
            f"other machines can reach {options.host!r}, so traffic must be encrypted."
            " Give --tls-cert and --tls-key, or waive that with --allow-unencrypted."
        )


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _tls(options: argparse.Namespace) -> "ssl.SSLContext | None":
    import ssl

    if not options.tls_cert:
        return None
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        context.load_cert_chain(options.tls_cert, options.tls_key)
    except OSError as failure:
        raise DuckmbeError(
            f"cannot use the certificate ({failure}). Give a PEM file and the key that matches it."
        ) from None
    return context
