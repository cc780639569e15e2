"""A real PostgreSQL to compare with: Debian's, on loopback, in a temporary folder."""

import os
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import psycopg

PROGRAMS = max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
_OWNER = "nobody" if os.geteuid() == 0 else None  # it refuses to run as root


class Postgres:
    def __init__(self, password):
        self.password = password
        self._folder = Path(tempfile.mkdtemp(prefix="duckmbe-postgres-"))
        (secret := self._folder / "password").write_text(password)
        if _OWNER:
            shutil.chown(self._folder, _OWNER)
        data, place = self._folder / "data", {"user": _OWNER, "cwd": self._folder}
        flags = "-U duckmbe -A scram-sha-256 -E UTF8 --locale C.UTF-8 --lc-collate C --no-sync"
        command = [PROGRAMS, "-D", data, "--pwfile", secret, *flags.split()]
        subprocess.run(command, check=True, capture_output=True, **place)
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        options = ["-h", "127.0.0.1", "-p", str(self.port), "-k", "", "-F", "-c", "timezone=UTC"]
        self._process = subprocess.Popen(
            [PROGRAMS.with_name("postgres"), "-D", data, *options, "-c", "jit=off"],
            stderr=subprocess.DEVNULL,
            **place,
        )
        for _ in range(600):
            try:
                self.connect().close()
                return
            except psycopg.OperationalError:
                time.sleep(0.05)
        self.close()
        raise RuntimeError("PostgreSQL did not start")

    def connect(self, **options):
        login = {"user": "duckmbe", "password": self.password, "autocommit": True}
        return psycopg.connect(
            host="127.0.0.1", port=self.port, dbname="postgres", **login | options
        )

    def close(self):
        self._process.send_signal(2)  # without waiting for its clients
        self._process.wait(30)
        shutil.rmtree(self._folder)
