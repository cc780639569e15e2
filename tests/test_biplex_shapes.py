"""The default biplex engine on shapes that strain it, and under every way of running it."""

import random

import numpy as np
import oracle
import pytest
from biplex_cases import complete, draw_search, small_graph, vary_the_engine
from effort import cases
from graphs import biplexes, call, load, one, transposed

from duckmbe.graph.adjacency import Adjacency, identity
from duckmbe.graph.bipartite import Graph
from duckmbe.kernels import imb
from duckmbe.kernels.biplex import matrix, plan
from duckmbe.search.walker import Walker
from duckmbe.search.work import Task


@pytest.mark.parametrize("seed", cases(15))
def test_parts_threads_pauses_sizes_and_required_nodes(con, monkeypatch, seed):
    draw = random.Random(seed)
    edges, k, whole = small_graph(seed)
    load(con, edges)
    vary_the_engine(draw, monkeypatch)
    for parts in 1, draw.randint(2, 3):
        parameters, expected = draw_search(draw, edges, whole)
        parameters |= {"k": k, "parts": parts, "algorithm": "imb" if seed % 7 == 6 else "auto"}
        shares = [
            biplexes(con, part=part, threads=draw.randint(1, 4), **parameters)
            for part in range(parts)
        ]
        assert sorted(result for share in shares for result in share) == expected


def test_roots_without_neighbours_can_be_cut_into_parts(con):
    edges = [*complete(4, 3), (10, 10), (11, 11)]
    load(con, edges)
    shares = [biplexes(con, k=2, min_left=4, min_right=2, parts=2, part=part) for part in (0, 1)]
    assert sorted(shares[0] + shares[1]) == oracle.maximal_biplexes(edges, 2, 4, 2)


def test_a_node_without_branches_is_a_dead_end(con, restless, monkeypatch):
    monkeypatch.setattr(matrix, "MATRIX_BLOCKS", 0)
    monkeypatch.setattr("duckmbe.search.walker.SLICE_FUEL", 1)
    edges = complete(5, 3) + complete(4, 4, 5, 3)
    load(con, edges)
    assert biplexes(con) == oracle.maximal_biplexes(edges, 1, 3, 3)


@pytest.mark.parametrize("columns", ["a, b", "b, a"])
def test_a_complete_graph_too_tall_for_a_small_matrix(con, columns):
    con.execute(f"CREATE TABLE edges AS SELECT {columns} FROM range(65537) x(a), range(4) y(b)")
    assert one(con, f"SELECT list(edge_count) FROM {call('maximal_biplexes')}") == [4 * 65537]


def prepare(engine, edges, k, min_left, min_right):
    lefts, rights = np.array(edges, np.int32).T.copy()
    graph = Graph.from_edges(lefts, rights, lefts.max() + 1, rights.max() + 1)
    graph = graph.induced(np.unique(lefts), np.unique(rights))
    return engine.prepare(graph, k, min_left, min_right, (identity(0), identity(0)))


@pytest.mark.parametrize("engine", [plan, imb])
@pytest.mark.parametrize("seed", cases(8))
def test_giving_work_away_at_every_pause(monkeypatch, engine, seed):
    """A page of one result also pauses iMB within a branch, on the way to a task's node too."""
    monkeypatch.setattr("duckmbe.search.walker.PAGE_ROWS", 1)
    edges, k, whole = small_graph(seed)
    prepared = prepare(engine, edges, k, 1, 1)
    walker, graph = Walker(prepared, True, 1 << 30), prepared.graph
    tasks, results = [Task((), 0, prepared.root.width)], []
    while tasks:
        walker.start(tasks.pop())
        while walker.is_busy:
            found = walker.advance()
            sides = np.split(found.members, np.cumsum(found.sizes[:, :2]))
            for lefts, rights in zip(sides[:-1:2], sides[1::2], strict=True):
                named = graph.left_origin[lefts].tolist(), graph.right_origin[rights].tolist()
                result = tuple(tuple(sorted(side)) for side in named)
                results.append(result[::-1] if graph.is_flipped else result)
            tasks += iter(walker.split, None)
    assert sorted(results) == whole


def work(edges, k, min_left, min_right):
    """The number of results, and the fuel that finding them takes."""
    prepared = prepare(plan, edges, k, min_left, min_right)
    walker, n_results = Walker(prepared, False, 1 << 30), 0
    walker.start(Task((), 0, prepared.root.width))
    while walker.is_busy:
        n_results += len(walker.advance().sizes)
    return n_results, walker.fuel_spent


def _hubs_in_a_sparse_graph(n):
    sparse = [(a, (a + step) % n) for a in range(n) for step in (0, 1, 3, 7, 12)]
    return sparse + complete(n, 1, 0, n) + complete(1, n, n, 0)


def _side(n):
    return int((4 * n) ** 0.5)


@pytest.mark.parametrize(
    ("shape", "k", "least", "n_results"),
    [
        (lambda n: complete(n, 4), 1, (3, 3), 1),
        (lambda n: complete(n, 4), 1, (1, 1), 1),
        (lambda n: complete(n, 4), 1, (1, 3), 1),
        (lambda n: complete(n, 6), 2, (5, 5), 1),
        (lambda n: [e for e in complete(n, 4) if e not in {(0, 0), (1, 0)}], 1, (3, 4), 2),
        (lambda n: complete(n, 4) + complete(4, n, n, 4), 1, (3, 3), 2),
        (_hubs_in_a_sparse_graph, 1, (5, 5), 0),
        (lambda n: complete(_side(n), _side(n)) + complete(n, 4, n, n), 1, (3, 3), 2),
        (lambda n: [(a, b) for a, b in complete(_side(n), _side(n)) if a != b], 1, (3, 3), 1),
    ],
)
def test_work_on_large_blocks_grows_with_their_edges(shape, k, least, n_results):
    for turn, sizes in (list, least), (transposed, least[::-1]):
        small, large = (work(turn(shape(n)), k, *sizes) for n in (1000, 8000))
        assert small[0] == large[0] == n_results
        assert large[1] < 12 * small[1]


def test_lists_that_pass_32_bits_together():
    n_edges = 2**30 + 5
    lists = Adjacency(np.array([0, 5, n_edges], np.int32), np.broadcast_to(np.int32(0), n_edges))
    starts = plan.joined_starts(Graph(lists, lists, identity(2), identity(2)))
    assert starts.tolist() == [0, 5, n_edges, n_edges + 5, 2 * n_edges]
