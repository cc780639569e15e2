"""Edges come in batches, on several threads, and are pruned before they become a graph."""

import random
from collections import Counter

import duckdb
import numpy as np
import oracle
import pyarrow as pa
import pytest
from effort import cases
from graphs import bicliques, call, groups, load, one, skewed, uniform

from duckmbe.graph.adjacency import identity
from duckmbe.graph.interning import IntegerTable, Packed, TextTable
from duckmbe.graph.pieces import Piece, Pile
from duckmbe.udfs import batching, loading
from duckmbe.udfs.arrow import parts_of, texts

pytestmark = pytest.mark.sql


@pytest.mark.parametrize("seed", cases(3))
def test_tables_number_labels_as_they_come(seed):
    draw = random.Random(seed)
    pool = [draw.getrandbits(draw.choice([3, 20, 63])) << draw.choice([0, 32]) for _ in range(9000)]
    pool = [number % 2**64 - 2**63 * draw.randrange(2) for number in pool]
    integers = [max(min(draw.choice(pool), 2**63 - 1), -(2**63)) for _ in range(30_000)]
    words = [f"{n:x}"[: n % 19] + "\0" * (n % 3) + "é" * (n % 2) for n in integers]
    integer_table, text_table = IntegerTable(), TextTable()
    batches = [slice(start, start + 7000) for start in range(0, 30_000, 7000)]
    by_integer = [integer_table.number(np.array(integers[batch])) for batch in batches]
    by_text = [
        text_table.number(Packed(*parts_of(pa.array(words[batch], pa.large_string()))))
        for batch in batches
    ]
    for labels, numbers in (integers, by_integer), (words, by_text):
        firsts = {label: number for number, label in enumerate(dict.fromkeys(labels))}
        assert np.concatenate(numbers).tolist() == [firsts[label] for label in labels]
    odd = np.arange(1, text_table.count, 2, dtype=np.int32)
    assert texts(*text_table.labels_of(odd)).to_pylist() == list(dict.fromkeys(words))[1::2]
    odd = np.arange(1, integer_table.count, 2, dtype=np.int32)
    assert integer_table.labels_of(odd).tolist() == list(dict.fromkeys(integers))[1::2]


def test_small_integers_keep_their_numbers_when_large_ones_come():
    table = IntegerTable()
    batches = [np.array([5, 2, 5], np.uint8), np.array([2, -1, 2**40, 4]), np.array([5, 70, -1])]
    numbers = np.concatenate([table.number(batch) for batch in batches])
    assert table.labels_of(numbers).tolist() == [5, 2, 5, 2, -1, 2**40, 4, 5, 70, -1]
    assert len(set(numbers.tolist())) == 6


@pytest.mark.parametrize("seed", cases(4))
def test_a_pile_loses_only_rows_outside_the_core(seed):
    draw = random.Random(seed)
    rows = [(a, b, time) for time, (a, b) in enumerate(skewed(seed, 9000, 7000, 3000))]
    pile, start, least = Pile(), 0, (draw.randint(0, 4), draw.randint(2, 5))
    while start < len(rows):
        stop = start + draw.choice([0, 1, 7, 200])
        lefts, rights, times = np.array(rows[start:stop], np.int32).reshape(-1, 3).T
        pile.add(Piece(lefts, rights, times.astype(np.float64)))
        start = stop
    degrees = pile.degrees(9000, 7000)
    assert Counter(dict(enumerate(degrees[1]))) == Counter(b for _, b, _ in rows)
    stays = pile.prune(degrees, least)
    renamed = pile.renamed(identity(9000), -identity(7000))
    kept = [(a, -b, time) for a, b, time in zip(*(part.tolist() for part in renamed), strict=True)]
    core, n_before = rows, None
    while len(core) != n_before:
        of_left, of_right = Counter(row[0] for row in core), Counter(row[1] for row in core)
        n_before = len(core)
        core = [r for r in core if of_left[r[0]] >= least[0] and of_right[r[1]] >= least[1]]
    assert set(core) <= set(kept) < set(rows)
    assert all(stays[0][a] and stays[1][b] for a, b, _ in kept)


@pytest.mark.parametrize("label", ["{}", "{} * 7919", "'customer-' || {}"])
def test_many_batches_with_nulls_and_repeats(con, monkeypatch, label):
    monkeypatch.setattr(batching, "BATCH_ROWS", 5000)
    edges = skewed(1, 300, 60, 900)
    load(con, edges)
    con.execute(f"""CREATE TABLE large AS
        SELECT {label.format("a")} AS a, {label.format("b")} AS b FROM (
            FROM edges UNION ALL
            SELECT nullif(1000 + n // 3, 1007), CASE WHEN n % 11 > 0 THEN 1000 + n // 2 END
            FROM range(270000) r(n) UNION ALL FROM edges)""")
    names = dict(con.execute(f"SELECT n, {label.format('n')} FROM range(300) r(n)").fetchall())
    expected = oracle.maximal_bicliques([(names[a], names[b]) for a, b in edges], 3, 3)
    assert bicliques(con, "large", min_left=3, min_right=3) == expected
    near = bicliques(con, "large", min_left=3, min_right=3, with_left=[names[1]])
    assert near == [result for result in expected if names[1] in result[0]]


def test_only_a_required_node_s_neighbourhood_is_fed(con, monkeypatch):
    fed, feed = [], loading.Loader.feed
    monkeypatch.setattr(loading.Loader, "feed", lambda *a: (fed.append(len(a[2][0])), feed(*a)))
    con.execute("CREATE TABLE edges AS SELECT n // 4, n % 997, 5 AS stars FROM range(9970) r(n)")
    assert len(bicliques(con, with_left=[7], min_right=4)) == 1
    assert sum(fed) < 50


@pytest.mark.parametrize("required", [{}, {"with_left": [1]}, {"with_left": 1, "with_right": 2}])
@pytest.mark.parametrize("setting", ["SET threads = 2", "PRAGMA disable_optimizer"])
def test_the_source_is_read_once(con, required, setting):
    edges = uniform(2, 9, 9, 0.7)
    table = pa.table(list(zip(*edges, strict=True)), names=["a", "b"])
    con.execute(setting).register("stream", table.to_reader(max_chunksize=5))
    expected = [
        (lefts, rights)
        for lefts, rights in oracle.maximal_bicliques(edges)
        if ("with_left" not in required or 1 in lefts)
        and ("with_right" not in required or 2 in rights)
    ]
    assert groups(con, f"{call('maximal_bicliques', 'stream', **required)} LIMIT 999") == expected
    con.register("fixed", table).execute("CREATE SEQUENCE reads")
    con.execute("CREATE VIEW counted AS FROM fixed WHERE nextval('reads') > 0")
    assert bicliques(con, "counted", **required) == expected
    assert one(con, "SELECT currval('reads')") == len(edges)


def test_pruning_keeps_a_node_that_needs_no_edge(con):
    """With k = 2 and two right nodes asked for, a left node may lose all its edges and stay."""
    edges = [(a, b) for a in range(4) for b in range(2)] + [(8, 8), (9, 9)]
    load(con, edges)
    found = groups(con, call("maximal_biplexes", k=2, min_left=5, min_right=2))
    assert found == oracle.maximal_biplexes(edges, 2, 5, 2)
    assert Counter(8 in lefts for lefts, _ in found)[True]


@pytest.mark.parametrize("rows", ["1000000", "10000000000000"])
def test_a_graph_too_large_for_the_memory_limit(con, rows):
    con.execute(f"CREATE VIEW edges AS SELECT 'u' || n, n // 2 FROM range({rows}) r(n)")
    con.execute("SET memory_limit = '30MB'; SET max_temp_directory_size = '30MB'")
    with pytest.raises(duckdb.InvalidInputException, match="needs more than memory_limit"):
        bicliques(con)
    con.execute("CREATE OR REPLACE VIEW edges AS SELECT 1, 2")
    assert bicliques(con) == [((1,), (2,))]
