"""Make the tables of docs/benchmarks.md, as one Markdown page. Each runs in its own process."""

import argparse
import importlib.metadata
import os
import platform
import subprocess
import sys
import time
from pathlib import Path

from llvmlite import binding

from benchmarks.suite import OTHER_PEERS, PEERS, Table, tables

_CHECKOUT = Path(__file__).parents[1]
_FEATURES = "avx2", "avx512f", "avx512vpopcntdq", "neon", "sve"


def main() -> None:
    names = list(tables(Path(), {}))
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("folder", type=Path, help="holds GRAPH.parquet files of edges")
    parser.add_argument(
        "--tables",
        nargs="+",
        choices=names,
        default=names,
        metavar="TABLE",
        help=f"some of: {', '.join(names)}",
    )
    for peer in *PEERS, *OTHER_PEERS:
        parser.add_argument(f"--{peer}", type=Path, metavar="PROGRAM", help="else it is left out")
    options = parser.parse_args()
    paths = {peer: getattr(options, peer) for peer in (*PEERS, *OTHER_PEERS)}
    programs = {peer: path.resolve() for peer, path in paths.items() if path}
    if not options.folder.is_dir():
        parser.error(f"{options.folder} is not a folder")
    for peer, path in programs.items():
        if not path.is_file() or not os.access(path, os.X_OK):
            parser.error(f"--{peer}: {path} is not a program")

    print(_setting(), flush=True)
    chosen = tables(options.folder.resolve(), programs)
    failed = [name for name in options.tables if not _make(name, chosen[name])]
    if failed:
        sys.exit(f"these tables failed: {', '.join(failed)}")


def _setting() -> str:
    described = subprocess.run(
        ["git", "describe", "--always", "--dirty"], cwd=_CHECKOUT, capture_output=True, text=True
    )
    features = ", ".join(filter(binding.get_host_cpu_features().get, _FEATURES))
    versions = ", ".join(
        f"{name} {importlib.metadata.version(name)}" for name in ("duckdb", "numba")
    )
    return (
        f"Commit {described.stdout.strip() or 'unknown'}, on {os.cpu_count()} cores"
        f" ({binding.get_host_cpu_name()}: {features}),"
        f" with Python {platform.python_version()}, {versions}."
    )


def _make(name: str, table: Table) -> bool:
    module, *arguments = table.arguments
    command = [sys.executable, "-m", f"benchmarks.{module}", *arguments]
    if not table.with_avx512:
        command = [sys.executable, str(_CHECKOUT / "tests" / "without_avx512.py"), *command]
    print(f"\n## {name}", flush=True)
    began = time.monotonic()
    status = subprocess.run(command, cwd=_CHECKOUT).returncode
    print(f"{name} took {time.monotonic() - began:.0f} s", file=sys.stderr)
    return status == 0


if __name__ == "__main__":
    main()
