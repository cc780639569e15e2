"""Real graphs against the counts of other programs."""

import pytest
from graphs import SHARED_DATA, call, known_answers, needs_shared_data, one

pytestmark = [needs_shared_data, pytest.mark.slow]


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("row", known_answers("bicliques.tsv"), ids=lambda row: "-".join(row[:3]))
def test_bicliques(con, row, threads):
    graph, (min_left, min_right, *expected) = row[0], map(int, row[1:6])
    path = SHARED_DATA / f"{graph}.parquet"
    parameters = {"min_left": min_left, "min_right": min_right, "threads": threads}
    queries = [
        "SELECT sum(bicliques), sum(bicliques * left_size), sum(bicliques * right_size)"
        f" FROM {call('biclique_counts', path, **parameters)}"
    ]
    if expected[0] < 2_000_000:
        queries.append(
            "SELECT count(DISTINCT biclique_id), sum(len(left_nodes)), sum(len(right_nodes))"
            f" FROM {call('maximal_bicliques', path, **parameters)}"
        )
    for query in queries:
        assert list(con.execute(query).fetchone()) == expected


@pytest.mark.parametrize("row", known_answers("biplexes.tsv"), ids=lambda row: "-".join(row[:3]))
def test_biplexes(con, row):
    graph, (k, size, expected) = row[0], map(int, row[1:4])
    parameters = {"k": k, "min_left": size, "min_right": size}
    for algorithm in ["auto", "imb"] if graph in ("southern_women", "unicode") else ["auto"]:
        counts = call(
            "biplex_counts", SHARED_DATA / f"{graph}.parquet", algorithm=algorithm, **parameters
        )
        assert one(con, f"SELECT coalesce(sum(biplexes), 0) FROM {counts}") == expected


@pytest.mark.parametrize("algorithm", ["ambea", "adambe", "mbet", "mbetm"])
def test_published_algorithms(con, algorithm):
    """The smaller graphs. `benchmarks.compare` checks that all agree on the larger ones."""
    for graph, min_left, min_right, *expected in known_answers("bicliques.tsv"):
        if int(expected[0]) < 210_000 and graph != "github":
            parameters = {"min_left": min_left, "min_right": min_right, "algorithm": algorithm}
            query = (
                "SELECT sum(bicliques), sum(bicliques * left_size), sum(bicliques * right_size)"
                f" FROM {call('biclique_counts', SHARED_DATA / f'{graph}.parquet', **parameters)}"
            )
            assert list(con.execute(query).fetchone()) == list(map(int, expected[:3])), graph
