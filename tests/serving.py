"""A server to test against."""

import os
import re
import subprocess
import sys
from urllib.parse import quote

import psycopg
from graphs import uniform

PASSWORD = "correct hörse"
EDGES = uniform(1, 8, 8, 0.5)


class Server:
    """`duckmbe serve` in a process of its own, on a free loopback port."""

    def __init__(self, *arguments, password=PASSWORD):
        command = [sys.executable, "-m", "duckmbe", "serve", "--port", "0", *map(str, arguments)]
        environment = os.environ | {"DUCKMBE_PASSWORD": password}
        self.process = subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True)
        self.log = ""
        while "serving" not in self.log:
            line = self.process.stderr.readline()
            assert line, self.log
            self.log += line
        self.port = int(re.search(r"port=(\d+)", self.log)[1])
        self.password = password or re.search(r"password is (\S+)", self.log)[1]

    def connect(self, **options):
        login = {"user": "duckmbe", "password": self.password, "autocommit": True}
        return psycopg.connect(host="127.0.0.1", port=self.port, **login | options)

    def url(self, dialect):
        options = quote(f"-c dialect={dialect}")
        address = f"duckmbe:{quote(self.password)}@127.0.0.1:{self.port}"
        return f"postgresql://{address}/shop?sslmode=disable&options={options}"

    def close(self):
        self.process.terminate()
        try:
            rest = self.process.communicate(timeout=30)[1]
        finally:
            self.process.kill()
        assert "Traceback" not in rest, rest
        assert self.process.returncode == 0
