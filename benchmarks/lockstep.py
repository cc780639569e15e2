"""Rings planted among timed events, each item hit at its own time."""

import argparse

from benchmarks.common import print_header, print_row, typical
from benchmarks.loading import large_table

_N_RINGS, _YEAR = 10, 365 * 86_400
# The busiest item has one event in 75, so a day's span holds hundreds of them.
_EVENTS = f"""
    CREATE TABLE events AS
    SELECT a, b, to_timestamp(hash(rowid, 1) % {_YEAR}) AS t FROM edges
    UNION ALL
    SELECT 'customer-' || 7919 * (hash(ring, member) % 100000), 'product-sku-' || 104729 * item,
        to_timestamp(hash(ring, item) % {_YEAR} + hash(ring, member, item) % 3000)
    FROM range(6) m(member), (
        SELECT ring, hash(ring, n, 0) % 100000 AS item FROM range({_N_RINGS}) r(ring), range(5) i(n)
    )
    UNION ALL  -- a burst
    SELECT 'customer-' || 7919 * n, 'product-sku-0', to_timestamp(86400 + n) FROM range(10000) r(n)
"""
_FOUND = f"""
    SELECT count(*), count(DISTINCT ring)
    FROM lockstep_bicliques(
        'events', time_col := 't', within := '{{}}', min_left := 5, min_right := 4
    )
    LEFT JOIN (
        SELECT ring, list('customer-' || 7919 * (hash(ring, member) % 100000)) AS members
        FROM range({_N_RINGS}) r(ring), range(6) m(member) GROUP BY ring
    ) ON list_has_all(left_nodes, members) AND right_size >= 5
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=10_000_000)
    parser.add_argument("--spans", nargs="+", default=["1 hour", "1 day"])
    options = parser.parse_args()
    connection = large_table(options.events, "text").execute(_EVENTS).execute("SET threads = 1")
    print_header(
        [f"{options.events:,} events, within", "Seconds", "Results", f"Of {_N_RINGS} rings"]
    )
    for span in options.spans:
        seconds, [(n_results, n_rings)] = typical(connection, _FOUND.format(span))
        print_row(span, seconds, f"{n_results:,}", n_rings)


if __name__ == "__main__":
    main()
