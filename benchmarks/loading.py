"""Large tables in and many rows out, each beside the plainest query that does like work.

A degree pass is DuckDB finding the largest degree of each side with two GROUP BYs.
"""

import argparse
from pathlib import Path

from duckdb import DuckDBPyConnection

import duckmbe
from benchmarks.common import (
    SUM_OF_MEMBERS,
    in_new_process,
    load,
    peak_megabytes,
    print_header,
    print_row,
    restart_peak,
    typical,
)

_LARGEST = "SELECT max(n) FROM (SELECT count(*) AS n FROM edges GROUP BY {})"
_DEGREE_PASS = f"SELECT ({_LARGEST.format('a')}), ({_LARGEST.format('b')})"
_LARGE_GROUPS = "FROM maximal_bicliques('edges', min_left := 10, min_right := 10)"
_ONE_ACCOUNT = "FROM maximal_bicliques('edges', with_left := ['{}'])"
_LABELS = {
    "integers": ("{}", "{}"),
    "text": ("'customer-' || {}", "'product-sku-' || {}"),
}


def large_table(n_rows: int, labels: str) -> DuckDBPyConnection:
    """Skewed on both sides, with one 30 × 12 block. Hashes stand in for random numbers."""
    connection = duckmbe.connect(config={"threads": 2})
    connection.execute("SET enable_progress_bar = false; SET VARIABLE duckmbe_progress = false")
    left, right = _LABELS[labels]
    connection.execute(f"""
        CREATE MACRO draw(n) AS hash(n) / 2 ** 64;
        CREATE TABLE edges AS SELECT {left.format("a")} AS a, {right.format("b")} AS b FROM (
            SELECT floor(draw(2 * n) ** 2 * {n_rows} / 5)::BIGINT * 7919 AS a,
                   floor(draw(2 * n + 1) ** 3 * {n_rows} / 25)::BIGINT * 104729 AS b
            FROM range({n_rows}) r(n)
            UNION ALL FROM range(1, 31) x, range(1, 13) y)""")
    return connection


def _way_in(n_rows: int, labels: str, with_others: bool) -> tuple[float, float, float, float]:
    """Seconds of the large groups, their bytes a row, and seconds of a pass and of one account."""
    connection = large_table(n_rows, labels)
    connection.execute("CREATE TABLE few AS FROM edges LIMIT 200000")
    connection.execute(_LARGE_GROUPS.replace("edges", "few")).fetchall()
    before = restart_peak()
    seconds, rows = typical(connection, _LARGE_GROUPS)
    grown = (peak_megabytes() - before) * 1e6 / n_rows
    assert (30, 12) in [row[3:5] for row in rows]
    if not with_others:
        return seconds, grown, 0.0, 0.0
    [(account,)] = connection.execute("SELECT a FROM edges LIMIT 1 OFFSET 7").fetchall()
    one_account = typical(connection, _ONE_ACCOUNT.format(account))[0]
    return seconds, grown, typical(connection, _DEGREE_PASS)[0], one_account


def _print_way_in(n_rows: int, sizes: list[int]) -> None:
    print_header(
        [f"{n_rows:,} rows", "Degree pass (s)", "10 × 10 (s)", "Passes", "with_left (s)", "Passes"]
    )
    for labels in _LABELS:
        seconds, _, one_pass, account = in_new_process(_way_in, n_rows, labels, True)
        print_row(
            labels,
            one_pass,
            seconds,
            f"{seconds / one_pass:.2f}",
            account,
            f"{account / one_pass:.2f}",
        )
    if sizes:
        print_header(["Text rows", "10 × 10 (s)", "ns a row", "Peak bytes a row above the table"])
    for size in sizes:
        seconds, grown, _, _ = in_new_process(_way_in, size, "text", False)
        print_row(f"{size:,}", seconds, round(seconds * 1e9 / size), round(grown))


def _print_way_out(path: Path) -> None:
    connection = load(path).execute("SET threads = 2")
    connection.execute(
        "CREATE TABLE typed AS SELECT md5(a::VARCHAR)::UUID, 'item-' || b FROM edges"
    )
    connection.execute("CREATE TABLE few AS SELECT n % 10, n % 7 FROM range(50) r(n)")
    print_header([f"Query on {path.stem}", "Seconds", "Beside", "Seconds", "Ratio"])
    for name, query, other_name, other in [
        (
            "`max(edge_count)`",
            duckmbe.optimize("SELECT max(edge_count) FROM maximal_bicliques('edges')"),
            "`biclique_counts`",
            "FROM biclique_counts('edges')",
        ),
        (
            "Rows, UUID × text",
            f"SELECT {SUM_OF_MEMBERS} FROM maximal_bicliques('typed')",
            "Rows, integers",
            f"SELECT {SUM_OF_MEMBERS} FROM maximal_bicliques('edges')",
        ),
    ]:
        seconds, others = typical(connection, query)[0], typical(connection, other)[0]
        print_row(name, seconds, other_name, others, f"{seconds / others:.2f}")
    print_header(["Query on 50 edges", "ms, warm"])
    for function in "maximal_bicliques", "biclique_counts", "top_bicliques":
        print_row(
            f"`{function}`",
            f"{typical(connection, f'''FROM {function}('few')''', 101)[0] * 1e3:.1f}",
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graph", type=Path, help="a graph with millions of bicliques")
    parser.add_argument(
        "--rows", type=int, default=20_000_000, help="0 leaves the large tables out"
    )
    parser.add_argument("--growth", type=int, nargs="*", default=[10_000_000, 100_000_000])
    options = parser.parse_args()
    if options.rows:
        _print_way_in(options.rows, options.growth)
    _print_way_out(options.graph)


if __name__ == "__main__":
    main()
