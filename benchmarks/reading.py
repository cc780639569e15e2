"""read_edges beside DuckDB's own readers: time, and memory at two sizes of file."""

import argparse
import statistics
import tempfile
from pathlib import Path

from duckdb import DuckDBPyConnection

import duckmbe
from benchmarks.common import (
    in_new_process,
    peak_megabytes,
    print_header,
    print_row,
    restart_peak,
    timed,
)
from duckmbe.interface.quoting import literal

_NUMBERS = """
    SELECT (floor(random() ** 2 * {n} / 5) * 7919)::BIGINT AS customer,
        (floor(random() ** 3 * {n} / 25) * 104729)::BIGINT AS product
    FROM range({n})
"""
_TEXTS = f"""
    SELECT 'customer-' || customer AS customer, 'product-sku-' || product AS product
    FROM ({_NUMBERS})
"""
_WIDE = f"SELECT *, 1 + hash(customer) % 5 AS stars, DATE '2024-01-31' AS day FROM ({_TEXTS})"
# The rows, the file's suffix, how it is written, and DuckDB's reader for it.
FILES = {
    "text": (_TEXTS, "csv", "", "read_csv"),
    "integers": (_NUMBERS, "csv", "", "read_csv"),
    "quoted": (_WIDE, "csv", "(FORCE_QUOTE (customer, product), NEW_LINE '\\r\\n')", "read_csv"),
    "gzip": (_TEXTS, "csv.gz", "", "read_csv"),
    "jsonl": (_TEXTS, "jsonl", "(FORMAT JSON)", "read_json"),
}
_ROUNDS = 3


def _connect() -> DuckDBPyConnection:
    return duckmbe.connect(config={"threads": 2}).execute("SET enable_progress_bar = false")


def _query(reader: str, path: Path) -> str:
    """It uses every node, and both readers must agree on its result."""
    options = ", all_varchar = true" if reader == "read_csv" else ""
    return f"SELECT count(*), sum(hash(#1, #2)) FROM {reader}({literal(str(path))}{options})"


def _written(kind: str, n_rows: int, folder: Path) -> Path:
    rows, suffix, options, _ = FILES[kind]
    path = folder / f"{kind}-{n_rows}.{suffix}"
    if not path.exists():
        _connect().execute(f"COPY ({rows.format(n=n_rows)}) TO {literal(str(path))} {options}")
    return path


def _seconds(readers: list[str], path: Path) -> list[float]:
    connection = _connect()
    rounds = [
        [timed(connection, _query(reader, path)) for reader in readers] for _ in range(1 + _ROUNDS)
    ]
    assert all(ours[1] == theirs[1] for ours, theirs in rounds)
    return [statistics.median(run[0] for run in runs) for runs in zip(*rounds[1:], strict=True)]


def _megabytes(path: Path, warming: Path) -> float:
    connection = _connect()
    timed(connection, _query("read_edges", warming))
    before = restart_peak()
    timed(connection, _query("read_edges", path))
    return peak_megabytes() - before


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=5_000_000)
    parser.add_argument("--files", nargs="+", choices=FILES, default=list(FILES))
    parser.add_argument("--keep", type=Path, metavar="DIR", help="write and reuse the files here")
    options = parser.parse_args()
    print_header(
        [
            *("File", "MB", "read_edges (s)", "DuckDB's reader (s)", "Ratio"),
            *("Memory (MB)", "Memory at a fifth of the rows (MB)"),
        ]
    )
    with tempfile.TemporaryDirectory() as scratch:
        for kind in options.files:
            sizes = 100, options.rows // 5, options.rows
            tiny, small, large = (_written(kind, n, options.keep or Path(scratch)) for n in sizes)
            ours, theirs = _seconds(["read_edges", FILES[kind][3]], large)
            memory = [round(in_new_process(_megabytes, path, tiny)) for path in (large, small)]
            size = round(large.stat().st_size / 1e6)
            print_row(kind, size, ours, theirs, f"{ours / theirs:.1f}", *memory)


if __name__ == "__main__":
    main()
