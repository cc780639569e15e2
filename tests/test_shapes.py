"""Shapes of graph that break other tools."""

import random

import oracle
import pytest
from graphs import bicliques, call, crown, load, one, skewed, transposed, uniform


def totals(con, table="edges", **parameters):
    return con.execute(
        "SELECT sum(bicliques), sum(bicliques * left_size), sum(bicliques * right_size)"
        f" FROM {call('biclique_counts', table, **parameters)}"
    ).fetchone()


def expected_totals(results):
    return len(results), *(sum(len(result[side]) for result in results) for side in range(2))


SMALL_SHAPES = {
    "the same ids on both sides": [(n, n) for n in range(1, 9)] + [(1, 2), (2, 1), (3, 1)],
    "repeated edges": uniform(1, 7, 7, 0.5) * 3,
    "a node joined to everything": uniform(2, 9, 9, 0.3) + [(99, b) for b in range(9)],
    "a star": [(0, b) for b in range(5000)],
    "one edge": [(1, 1)],
    "complete": uniform(0, 70, 90, 1),
    "crown": crown(11),
}


@pytest.mark.parametrize("shape", SMALL_SHAPES)
@pytest.mark.parametrize("turn", [list, transposed])
def test_small_shapes(con, shape, turn):
    edges = turn(SMALL_SHAPES[shape])
    load(con, edges)
    assert bicliques(con) == oracle.maximal_bicliques(edges)


def test_a_tall_matrix_and_its_transpose(con):
    """Each row is any part of one of four blocks, so brute force stays within reach."""
    draw = random.Random(1)
    blocks = [range(9), range(5, 14), range(10, 19), range(15, 24)]
    edges = [(row, col) for row in range(12_000) for col in blocks[row % 4] if draw.random() < 0.6]
    expected = oracle.maximal_bicliques(edges)
    load(con, edges)
    assert bicliques(con) == expected
    load(con, transposed(edges))
    assert bicliques(con) == sorted(transposed(expected))


def test_a_tall_random_matrix_counts_as_its_transpose(con):
    edges = uniform(1, 12_000, 24, 0.3)
    load(con, edges)
    load(con, transposed(edges), "turned")
    count, lefts, rights = totals(con)
    assert count > 100_000
    assert totals(con, "turned") == (count, rights, lefts)


def test_many_small_baskets_and_a_few_large(con):
    draw = random.Random(2)
    baskets = [draw.sample(range(2000), draw.randint(1, 3)) for _ in range(100_000)]
    baskets += [draw.sample(range(2000), 60) for _ in range(30)]
    load(con, [(basket, item) for basket, items in enumerate(baskets) for item in items])

    holders = oracle.neighbours((item, n) for n, items in enumerate(baskets) for item in items)
    # A closed set of items is one item's closure, or else an intersection of overlapping baskets.
    large = [(n, item) for n in range(100_000, 100_030) for item in baskets[n]]
    seeds = {rights for _, rights in oracle.maximal_bicliques(large)}
    for items in baskets[:100_000]:
        seeds |= {tuple(items), *((a, b) for a in items for b in items if a <= b)}
    expected = set()
    for items in seeds:
        lefts = set.intersection(*(holders[item] for item in items))
        rights = set.intersection(*(set(baskets[n]) for n in lefts))
        expected.add((tuple(sorted(lefts)), tuple(sorted(rights))))
    assert bicliques(con) == sorted(expected)


@pytest.mark.sql
@pytest.mark.parametrize("n", [40, 200])
def test_limit_stops_an_endless_search(con, n):
    load(con, crown(n))
    assert one(con, "SELECT left_size + right_size FROM maximal_bicliques('edges') LIMIT 1") == n
    assert one(con, "SELECT left_size + right_size FROM biclique_members('edges') LIMIT 1") == n


def test_a_staircase(con):
    con.execute("CREATE TABLE edges AS FROM range(3000) x(a), range(3000) y(b) WHERE b <= a")
    rows = con.execute(
        "SELECT left_nodes = range(right_size - 1, 3000) AND right_nodes = range(right_size),"
        " right_size FROM maximal_bicliques('edges') ORDER BY right_size"
    ).fetchall()
    assert rows == [(True, size) for size in range(1, 3001)]


def test_a_search_deeper_than_any_recursion_limit(con):
    """The first branches of a crown go all the way down."""
    con.execute("CREATE TABLE edges AS FROM range(1100) x(a), range(1100) y(b) WHERE a != b")
    query = """SELECT count(DISTINCT least(left_size, right_size)), max(left_size + right_size)
               FROM (FROM maximal_bicliques('edges', threads := 1) LIMIT 1100)"""
    assert con.execute(query).fetchone() == (550, 1100)


@pytest.mark.parametrize("n_hubs", [1, 3])
def test_hubs_on_both_sides(con, n_hubs):
    """A hub joins every result on its own side, so the noise alone gives the answer."""
    n = 500_000
    noise = skewed(3, 60, 60, 150)
    load(con, noise)
    con.execute(f"""
        INSERT INTO edges SELECT -hub, node FROM range(1, {n_hubs + 1}) h(hub), range({n}) v(node);
        INSERT INTO edges SELECT node, -hub FROM range(1, {n_hubs + 1}) h(hub), range({n}) v(node);
        INSERT INTO edges SELECT node, node FROM range(100, {n}) v(node);
    """)
    hubs = range(-n_hubs, 0)
    near = noise + [edge for hub in hubs for v in range(61) for edge in [(hub, v), (v, hub)]]
    # Each pair (v, v) is in two results, one with each side's hubs; the two stars grow to n.
    count, lefts, rights = expected_totals(oracle.maximal_bicliques(near))
    pairs = n - 100
    grown = (n - 61) + pairs * (n_hubs + 2)
    assert totals(con) == (count + 2 * pairs, lefts + grown, rights + grown)
