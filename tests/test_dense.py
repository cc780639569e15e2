"""The engine for dense and tall graphs, and maximal itemsets, against brute force."""

import functools
import itertools
import random
from collections import Counter

import numpy as np
import oracle
import pytest
from effort import cases
from graphs import bicliques, call, crown, groups, load, skewed, transposed, uniform, varied

from duckmbe.graph.adjacency import identity
from duckmbe.graph.bipartite import Graph
from duckmbe.interface.request import Request
from duckmbe.planning import engines, planner
from duckmbe.search.walker import Walker
from duckmbe.search.work import Task


@pytest.fixture
def dense(monkeypatch):
    monkeypatch.setattr(engines, "suits_dense", lambda *_: True)


def noisy_copies(seed, n_records, n_columns, n_kinds, density):
    """Records of a few kinds, each with a change or two: they merge at every depth."""
    draw = random.Random(seed)
    kinds = [{c for c in range(n_columns) if draw.random() < density} for _ in range(n_kinds)]
    changing = draw.sample(range(n_columns), 5)
    return [
        (record, column)
        for record in range(n_records)
        for column in draw.choice(kinds) ^ set(draw.sample(changing, draw.randint(0, 2)))
    ]


def lists_within_lists(seed):
    """Short records over so many columns that a popular column's branch is still sparse."""
    draw = random.Random(seed)
    popular = [(record, -c) for record in range(500) for c in (1, 2, 3) if draw.random() < 0.8]
    edges = popular + [(record, draw.randrange(400)) for record in range(500) for _ in range(2)]
    return edges + [
        (record + 500, column)
        for record, column in edges
        if record % 3 == 0 and draw.random() < 0.9
    ]


@functools.cache
def case(seed):
    draw = random.Random(seed)
    edges = [
        lambda: varied(seed // 6),
        lambda: noisy_copies(seed, 300, draw.choice([20, 63, 64, 65, 128, 200]), 6, 0.5),
        lambda: uniform(seed, draw.choice([200, 700]), 11, draw.uniform(0.4, 0.9)),
        lambda: uniform(seed, 10, draw.choice([70, 129, 300]), 0.6),
        lambda: skewed(seed, 400, 500, 1500),
        lambda: lists_within_lists(seed),
    ][seed % 6]()
    edges = edges or [(0, 0)]
    return edges, oracle.maximal_bicliques(edges)


def limits(seed, results):
    """Sizes and required nodes near those of one result, so that few answers are empty."""
    draw = random.Random(seed)
    for _ in range(3):
        lefts, rights = draw.choice(results)
        choices = {
            "min_left": draw.randint(1, len(lefts)),
            "min_right": draw.randint(1, len(rights)),
            "max_left": len(lefts) + draw.randint(0, 9),
            "max_right": len(rights) + draw.randint(0, 1),
            "with_left": draw.sample(lefts, min(len(lefts), 2)),
            "with_right": [draw.choice(rights)],
        }
        yield {name: value for name, value in choices.items() if draw.random() < 0.4}


def within(
    results, min_left=1, min_right=1, max_left=10**9, max_right=10**9, with_left=(), with_right=()
):
    return [
        (lefts, rights)
        for lefts, rights in results
        if min_left <= len(lefts) <= max_left and min_right <= len(rights) <= max_right
        if set(with_left) <= set(lefts) and set(with_right) <= set(rights)
    ]


def maximal_itemsets(results, min_left=1, **others):
    frequent = sorted(within(results, min_left), key=lambda result: -len(result[1]))
    kept = []
    for lefts, rights in frequent:
        if not any(wider.issuperset(rights) for wider, _ in kept):
            kept.append((set(rights), (lefts, rights)))
    return within(sorted(result for _, result in kept), **others)


def itemsets(con, **parameters):
    return groups(con, call("maximal_itemsets", **parameters))


@pytest.mark.parametrize("seed", cases(30))
def test_bicliques(con, dense, seed):
    edges, whole = case(seed)
    load(con, edges)
    assert bicliques(con, threads=1) == whole
    for parameters in [{"min_left": 25}, *limits(seed, whole)]:
        assert bicliques(con, **parameters) == within(whole, **parameters), parameters


@pytest.mark.parametrize("seed", cases(30))
def test_itemsets(con, seed):
    edges, whole = case(seed)
    load(con, edges)
    for parameters in [{}, {"min_left": 2}, {"min_left": 25}, *limits(seed, whole)]:
        assert itemsets(con, **parameters) == maximal_itemsets(whole, **parameters), parameters


@pytest.mark.parametrize("seed", cases(6))
def test_threads_and_parts(con, dense, restless, seed):
    edges, whole = case(seed)
    load(con, edges)
    for find, expected in (bicliques, within), (itemsets, maximal_itemsets):
        shares = [find(con, min_left=2, threads=3, part=part, parts=3) for part in range(3)]
        assert sorted(itertools.chain(*shares)) == expected(whole, min_left=2)


@pytest.mark.parametrize("turn", [list, transposed])
def test_heavy_records(con, turn):
    """Supports beyond 16 bits, in a table that 'auto' must take as tall either way round."""
    copies, edges = 1500, uniform(1, 80, 9, 0.8)
    load(con, edges, "once")
    columns = ", ".join(turn([("a * 10000 + copy", "b")])[0])
    con.execute(f"CREATE TABLE edges AS SELECT {columns} FROM once, range({copies}) t(copy)")
    sizes = [
        (len(lefts) * copies, len(rights)) for lefts, rights in oracle.maximal_bicliques(edges)
    ]
    counts = con.execute("FROM biclique_counts('edges')").fetchall()
    assert {(left, right): count for left, right, count in counts} == Counter(turn(sizes))


def graph_of(edges, copies=1):
    """Each record stands that many times."""
    lefts, rights = np.array(edges, np.int32).T
    n_lefts, n_rights = int(lefts.max()) + 1, int(rights.max()) + 1
    repeated = np.concatenate([lefts + copy * n_lefts for copy in range(copies)])
    return Graph.from_edges(repeated, np.tile(rights, copies), copies * n_lefts, n_rights)


def fuel_of(edges, copies=1, min_left=1):
    plan = engines.prepare(graph_of(edges, copies), min_left, 1)
    walker = Walker(plan, False, 1 << 30)
    walker.start(Task((), 0, plan.root.width))
    while walker.is_busy:
        walker.advance()
    return walker.fuel_spent


def test_more_records_of_the_same_kinds_cost_little():
    edges = uniform(1, 400, 18, 0.7)
    assert fuel_of(edges, 100) < 1.5 * fuel_of(edges, 2)


def test_fuel_is_the_same_on_every_processor():
    """Shares are cut by it. If a change moves these figures, raise the version."""
    spent = [
        fuel_of(skewed(1, 2000, 600, 12_000)),
        fuel_of(uniform(1, 300, 60, 0.25)),
        fuel_of(uniform(1, 2000, 20, 0.5), min_left=20),
        fuel_of(uniform(1, 200, 120, 0.6), min_left=60),
    ]
    assert spent == [1_126_843, 3_104_517, 6_326_334, 1_814_304]


def test_itemsets_of_one_record_need_no_search_through_the_closed_sets(con):
    load(con, crown(60))
    assert itemsets(con) == [((a,), tuple(b for b in range(60) if b != a)) for a in range(60)]


def test_itemsets_of_very_long_records(con):
    con.execute("CREATE TABLE edges AS FROM range(2) x(a), range(200000) y(b)")
    con.execute("INSERT INTO edges VALUES (2, 5), (2, -1), (3, 5), (3, -1)")
    source = call("maximal_itemsets", min_left=2)
    rows = con.execute(f"SELECT left_nodes, right_size FROM {source} ORDER BY ALL").fetchall()
    assert rows == [([0, 1], 200_000), ([2, 3], 2)]


@pytest.mark.parametrize("turn", [list, transposed])
def test_a_low_cap_on_the_long_side_ends_an_endless_search(con, turn):
    edges = uniform(1, 400, 70, 0.8)
    load(con, turn(edges))
    of_left = oracle.neighbours(edges)
    assert not any(one < other for one, other in itertools.permutations(of_left.values(), 2))
    expected = [((left,), tuple(sorted(rights))) for left, rights in of_left.items()]
    [(cap, _)] = turn([("max_left", "max_right")])
    assert bicliques(con, **{cap: 1}) == sorted(turn(expected))


@pytest.mark.parametrize("seed", cases(6))
def test_turning_for_a_cap_keeps_the_results(con, monkeypatch, seed):
    monkeypatch.setattr(engines, "LONG_FUEL", 0)
    monkeypatch.setattr(engines, "CLEAR_GAIN", 0)
    edges, whole = case(seed)
    load(con, edges)
    for sizes in {"min_left": 2, "max_left": 9}, {"min_right": 2, "max_left": 15, "max_right": 4}:
        assert bicliques(con, **sizes) == within(whole, **sizes)


@pytest.mark.parametrize("seed", cases(6))
@pytest.mark.parametrize("first_is_dense", [False, True])
def test_turning_for_a_minimum_keeps_the_results(con, monkeypatch, seed, first_is_dense):
    monkeypatch.setattr(engines, "LONG_FUEL", 0)
    monkeypatch.setattr(engines, "CLEAR_GAIN", 0)
    monkeypatch.setattr(engines, "suits_dense", lambda *_: first_is_dense)
    edges = uniform(seed, 14, 13, 0.88)
    load(con, edges)
    whole = oracle.maximal_bicliques(edges)
    for sizes in {"min_left": 8}, {"min_right": 8}, {"min_left": 2, "min_right": 9}:
        expected = within(whole, **sizes)
        assert expected and bicliques(con, **sizes) == expected
        ids = "SELECT biclique_id FROM {} ORDER BY ALL"
        unlisted, by_ambea = ({"lists": "none"} | sizes), ({"algorithm": "ambea"} | sizes)
        assert (
            con.sql(ids.format(call("maximal_bicliques", **unlisted))).fetchall()
            == con.sql(ids.format(call("maximal_bicliques", **by_ambea))).fetchall()
        )


def planned(edges, min_left, min_right):
    request = Request(min_left=min_left, min_right=min_right)
    return planner.prepare(graph_of(edges), request, (identity(0), identity(0)))


@pytest.mark.parametrize(
    ("edges", "min_records"),
    [
        (uniform(1, 200, 120, 0.6), 70),
        (uniform(1, 60, 2000, 0.5), 30),
        (uniform(1, 240, 3000, 0.25), 35),
    ],
    ids=["a short table", "a wide table", "a tall table, on its short side"],
)
def test_a_high_minimum_is_on_the_records(edges, min_records):
    """Any other plan takes from many times to millions of times as long."""
    one, other = planned(edges, min_records, 2), planned(transposed(edges), 2, min_records)
    assert one.summing and other.summing
    assert (one.graph.is_flipped, other.graph.is_flipped) == (False, True)


@pytest.mark.parametrize("seed", cases(6))
@pytest.mark.parametrize("function", ["maximal_bicliques", "maximal_itemsets"])
def test_unlisted_sides_leave_ids_and_sizes_alone(con, dense, function, seed):
    load(con, case(seed)[0])

    def rows(columns, **parameters):
        source = call(function, min_left=2, **parameters)
        return con.sql(f"SELECT {columns} FROM {source} ORDER BY biclique_id").fetchall()

    for lists, unlisted in ("right", ["left"]), ("left", ["right"]), ("none", ["left", "right"]):
        blanked = ", ".join(f"NULL AS {side}_nodes" for side in unlisted)
        assert rows("*", lists=lists) == rows(f"* REPLACE ({blanked})")


@pytest.mark.parametrize(
    ("edges", "is_dense"),
    [
        (uniform(1, 2000, 20, 0.5), True),
        (uniform(1, 2000, 20, 0.5) + [(record, 20 + record) for record in range(2000)], True),
        (uniform(1, 100, 40, 0.5), False),
        (skewed(1, 20_000, 5000, 60_000), False),
        ([edge for v in range(9000) for edge in [(0, v), (v, 0), (1, v), (v, 1)]], False),
    ],
    ids=["a table", "with a key column", "short", "sparse", "hubs"],
)
def test_the_choice_of_engine(edges, is_dense):
    graph = graph_of(edges)
    for turned in graph, graph.flipped():
        assert (engines.prepare(turned, 1, 1).summing is not None) == is_dense
