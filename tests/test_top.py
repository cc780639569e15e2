"""top_bicliques against the sorted whole, and its kernel against the oracle."""

import dataclasses
import itertools
import random
from collections import Counter

import numpy as np
import oracle
import pytest
from effort import cases
from graphs import call, crown, load, one, skewed, transposed, uniform, varied

from duckmbe.graph.adjacency import identity
from duckmbe.graph.bipartite import Graph
from duckmbe.interface.rankings import RANKINGS
from duckmbe.interface.request import Request
from duckmbe.kernels.top import plan, ranked
from duckmbe.planning.top import top_work
from duckmbe.search import floor
from duckmbe.search.tracker import Tracker


def assert_top(con, n, rank_by, algorithm="auto", **parameters):
    order = f"ORDER BY {RANKINGS[rank_by].sql} DESC, edge_count DESC, biclique_id"
    whole = call("maximal_bicliques", **parameters)
    expected = f"SELECT row_number() OVER ({order}), * FROM {whole} {order} LIMIT {n}"
    found = call("top_bicliques", n=n, rank_by=rank_by, algorithm=algorithm, **parameters)
    assert con.execute(f"FROM {found}").fetchall() == con.execute(expected).fetchall()


def best_of(edges, request):
    """What the search hands over, and its first thread's walker."""
    lefts, rights = np.array(edges, np.int32).reshape(-1, 2).T.copy()
    graph = Graph.from_edges(lefts, rights, lefts.max(initial=0) + 1, rights.max(initial=0) + 1)
    leaders, tracker = floor.Leaders(request.n, request.rank_by), Tracker()
    work = top_work(graph, request, (identity(0), identity(0)), leaders)
    first, new_searcher = work.new_searcher(0), work.new_searcher
    work = dataclasses.replace(work, new_searcher=lambda at: new_searcher(at) if at else first)
    origins = work.graph.left_origin, work.graph.right_origin

    def listed(found):
        parts = np.split(found.members, np.cumsum(found.sizes[:, :2])[:-1])
        sides = [tuple(sorted(origins[i % 2][part].tolist())) for i, part in enumerate(parts)]
        return list(zip(sides[::2], sides[1::2], strict=True))

    pages = [*tracker.search(work, leaders.keeper(work.graph, listed)), *leaders.pages()]
    return sorted(itertools.chain(*filter(None, pages))), first


def best_among(results, request):
    def order(result):
        n_left, n_right = map(len, result)
        return RANKINGS[request.rank_by].score(n_left, n_right), n_left * n_right

    fitting = [
        (lefts, rights)
        for lefts, rights in oracle.at_least(results, request.min_left, request.min_right)
        if len(lefts) <= request.max_left and len(rights) <= request.max_right
    ]
    last = min(sorted(map(order, fitting))[-request.n :], default=None)
    return [result for result in fitting if order(result) >= last]


def with_hubs(seed):
    """Wide rows on both sides that overlap, narrow rows within them, and twins."""
    draw = random.Random(seed)
    edges = [(a, b) for a, b in uniform(seed, 4, 700, 0.8) if a < 2 or b % 3]
    edges += [(a, b) for a in range(4, 60) for b in draw.sample(range(25), draw.randint(1, 3))]
    edges += [(a + 60, b + 700) for a, b in uniform(seed, 200, 3, 0.7)]
    edges += [(a + 300, b) for a, b in edges if a % 5 == 0]
    return transposed(edges) if seed % 2 else edges


def blocks(seed):
    """Overlapping blocks of like sizes with a few holes, where both sides have many rows."""
    draw = random.Random(seed)
    edges = set()
    for _ in range(3):
        sides = (draw.sample(range(90), draw.randint(15, 70)) for _ in range(2))
        edges |= set(itertools.product(*sides))
    return sorted(edges - set(draw.sample(sorted(edges), 5)))


def drawn_request(draw, rank_by):
    sizes = {name: draw.choice([1, 1, 2, 3, 5]) for name in ("min_left", "min_right")}
    sizes |= {
        name: draw.randint(1, 12) for name in ("max_left", "max_right") if draw.random() < 0.3
    }
    n = draw.choice([1, 1, 3, 10, 200, 10**6])
    return Request(n=n, rank_by=rank_by, threads=draw.choice([1, 3]), **sizes)


@pytest.mark.parametrize("seed", cases(21))
def test_the_search_gives_the_best_and_their_ties(restless, monkeypatch, seed):
    draw = random.Random(seed)
    edges = [varied, varied, varied, varied, with_hubs, varied, blocks][seed % 7](seed)
    whole = oracle.maximal_bicliques(edges)
    for rank_by in [*RANKINGS, *RANKINGS]:
        monkeypatch.setattr(ranked, "_BITS_PER_EDGE", draw.choice([0, 64]))
        monkeypatch.setattr(plan, "_LARGEST_HEAP", draw.choice([0, 1000, 1000]))
        request = drawn_request(draw, rank_by)
        assert best_of(edges, request)[0] == best_among(whole, request), request


@pytest.mark.parametrize("turn", [list, transposed])
def test_a_nearly_full_table_is_not_enumerated(turn):
    """It has about a million results, one for each set of columns."""
    edges = uniform(0, 1000, 20, 0.95)
    held = np.zeros(1 << 20, np.int64)
    for rights in oracle.neighbours(edges).values():
        held[sum(1 << right for right in rights)] += 1
    widths = np.zeros(1, np.int64)
    for column in range(20):
        halves = held.reshape(-1, 2, 1 << column)
        halves[:, 0] += halves[:, 1]
        widths = np.append(widths, widths + 1)
    best, walker = best_of(turn(edges), Request(n=1))
    assert {len(lefts) * len(rights) for lefts, rights in best} == {(held * widths).max()}
    assert walker.visited < 20_000
    for cap in "max_left", "max_right":
        assert best_of(turn(edges), Request(n=1, **{cap: 3}))[1].visited < 20_000


def test_hubs_on_both_sides_are_not_swept_for_every_row():
    """Too few results are large for the floor to rule out the thousands of narrow rows."""
    half = [(a, b) for a in range(3, 3003) for b in (0, 1, 2, a)]
    edges = half + [(b + 4000, a + 4000) for a, b in half]
    best, walker = best_of(edges, Request(n=10))
    assert Counter(len(lefts) * len(rights) for lefts, rights in best) == {9000: 2, 4: 6000}
    assert walker.fuel_spent < 300 * len(edges)


@pytest.mark.parametrize("seed", cases(5))
def test_top_equals_the_sorted_whole(con, restless, monkeypatch, seed):
    monkeypatch.setattr(floor, "HELD_MEMBERS", 300)
    edges, draw = [*varied(seed), (0, 0)], random.Random(seed)
    load(con, edges)
    for rank_by in RANKINGS:
        parameters = draw.choice(
            [
                {},
                {"min_left": 3, "max_right": 4},
                {"max_left": 5, "min_right": 2},
                {"with_left": [draw.choice(edges)[0]]},
                {"with_right": [draw.choice(edges)[1]], "threads": 3},
            ]
        )
        assert_top(con, draw.choice([1, 3, 10, 200]), rank_by, **parameters)


@pytest.mark.parametrize("rank_by", RANKINGS)
def test_a_named_algorithm_lists_the_same_rows(con, rank_by):
    load(con, skewed(1, 80, 60, 700))
    assert_top(con, 12, rank_by, "ambea", min_left=2, max_right=20)
    assert one(con, "SELECT algorithm FROM duckmbe_runs() ORDER BY run DESC LIMIT 1 OFFSET 1") == (
        "ambea"
    )


@pytest.mark.sql
def test_top_with_ties_nodes_and_extreme_n(con):
    load(con, crown(7))
    for n in 0, 5, 10**6:
        assert_top(con, n, "nodes")
    assert_top(con, 4, "edges", with_left=[2], with_right=[3])
    assert_top(con, 4, "edges", with_left=[2], with_right=[2])
    described = con.execute("DESCRIBE FROM top_bicliques('edges')").fetchall()
    assert [column[0] for column in described[:2]] == ["rank", "biclique_id"]
    assert one(con, "SELECT count(*) FROM top_bicliques('edges')") == 10
    assert one(con, "SELECT count(*) FROM top_bicliques('edges', n := ?)", [3]) == 3


@pytest.mark.sql
@pytest.mark.parametrize("n", [3000, 10**8])
def test_many_rows_keep_the_order_of_their_ranks(con, n):
    """DuckDB takes a heap for the first n, and sorts on all threads for the second."""
    load(con, crown(18))
    con.execute("SET threads = 4; SET preserve_insertion_order = false")
    top = con.sql(f"SELECT rank, biclique_id FROM top_bicliques('edges', n := {n})")
    expected = con.sql(f"""
        SELECT row_number() OVER (ORDER BY edge_count DESC, biclique_id) AS rank, biclique_id
        FROM maximal_bicliques('edges') ORDER BY rank LIMIT {n}""")
    assert top.to_arrow_table().equals(expected.to_arrow_table())
