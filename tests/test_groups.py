"""top_groups and group_members, against a plain recomputation and planted blocks."""

import itertools
import math
import random
from collections import Counter

import numpy as np
import pytest
from effort import cases
from graphs import call, crown, groups, load, one, skewed, transposed, uniform

from duckmbe.groups import passes, search
from duckmbe.search.job import Job


def block(lefts, rights, presence=1.0, seed=0):
    draw = random.Random(seed)
    return [(a, b) for a in lefts for b in rights if draw.random() < presence]


def with_blocks(seed):
    """A skewed or dense background, with blocks that have holes and may overlap."""
    draw = random.Random(seed)
    edges = skewed(seed, 300, 120, 1500) if seed % 3 else uniform(seed, 300, 120, 0.12)
    for i in range(6):
        lefts = draw.sample(range(300), draw.randint(6, 40))
        rights = draw.sample(range(120), draw.randint(5, 16))
        edges += block(lefts, rights, draw.uniform(0.7, 1.1), seed + i)
    return transposed(edges) if seed % 2 else edges


def rows(con, function="top_groups", **parameters):
    return con.execute(f"FROM {call(function, **parameters)}").fetchall()


def odds_of(edges):
    """The model of docs/rings.md, fitted node by node with the plainest iteration."""
    lefts, rights = (Counter(side) for side in zip(*edges, strict=True))
    left_degrees, right_degrees = (np.array([*side.values()]) for side in (lefts, rights))
    b = right_degrees / math.sqrt(len(edges))
    a = left_degrees / math.sqrt(len(edges))
    while not np.allclose((a[:, None] * b / (1 + a[:, None] * b)).sum(1), left_degrees, 1e-10, 0):
        a = left_degrees / (b / (1 + a[:, None] * b)).sum(1)
        b = right_degrees / (a[:, None] / (1 + a[:, None] * b)).sum(0)
    left_weights, right_weights = (
        dict(zip(lefts, a, strict=True)),
        dict(zip(rights, b, strict=True)),
    )
    return lambda left, right: left_weights[left] * right_weights[right]


def plain_surprise(edges, odds, lefts, rights):
    cells = list(itertools.product(lefts, rights))
    density = sum(cell in edges for cell in cells) / len(cells)
    bits = 0.0
    for cell in cells:
        chance = odds(*cell) / (1 + odds(*cell))
        bits += math.log2(density / chance if cell in edges else (1 - density) / (1 - chance))
    for side, members in enumerate([lefts, rights]):
        degrees = Counter(edge[side] for edge in edges)
        bits -= sum(math.log2(len(edges) / degrees[member]) for member in members)
    return bits


@pytest.mark.parametrize("seed", cases(12))
def test_rows_equal_a_plain_recomputation_and_keep_the_rules(con, seed):
    draw = random.Random(seed)
    load(con, listed := with_blocks(seed))
    edges, odds = set(listed), odds_of(set(listed))
    least = {"min_left": draw.randint(1, 8), "min_right": draw.randint(1, 8)}
    min_density = [0.7, 0.4, 0.9, 1.0][seed % 4]
    found = rows(con, n=1000, min_density=min_density, **least)
    assert [row[0] for row in found] == list(range(1, len(found) + 1))
    assert [row[-1] for row in found] == sorted((row[-1] for row in found), reverse=True)
    assert found or min_density == 1
    claimed, members = set(), []
    for rank, group_id, lefts, rights, n_left, n_right, n_edges, density, surprise in found:
        inside = edges & set(itertools.product(lefts, rights))
        assert (lefts, rights) == (sorted(set(lefts)), sorted(set(rights)))
        assert (n_left, n_right, n_edges) == (len(lefts), len(rights), len(inside))
        assert n_left >= least["min_left"] and n_right >= least["min_right"]
        assert density == n_edges / (n_left * n_right) >= min_density
        assert 0 < surprise == pytest.approx(plain_surprise(edges, odds, lefts, rights), abs=1e-4)
        assert len(inside & claimed) <= n_edges / 4
        claimed |= inside
        for side, nodes, n_others in (0, lefts, n_right), (1, rights, n_left):
            within, degrees = (Counter(edge[side] for edge in e) for e in (inside, edges))
            assert min(within[node] for node in nodes) >= 0.75 * min_density * n_others - 1e-9
            for node in nodes:
                names = ("right", None, node) if side else ("left", node, None)
                members.append((rank, group_id, *names, within[node], degrees[node]))
    listed_members = rows(con, "group_members", n=1000, min_density=min_density, **least)
    assert Counter(listed_members) == Counter(members)


@pytest.mark.parametrize("seed", cases(4))
def test_rows_are_equal_on_any_threads_slices_and_input_order(con, monkeypatch, seed):
    if seed % 2:  # so that the budgets run out
        monkeypatch.setattr(search, "_SEEDING_STEPS", 1)
        monkeypatch.setattr(search, "_GROWING_STEPS", 1)
    load(con, edges := with_blocks(seed))
    expected = rows(con, threads=1)
    assert len(expected) > 1
    assert rows(con, n=1) == expected[:1]
    monkeypatch.setattr(passes, "_SLICE_STEPS", 3000)
    for threads in 2, 5:
        load(con, random.Random(threads).sample(edges * 2, 2 * len(edges)))
        assert rows(con, threads=threads) == expected


def matches(found, lefts, rights):
    def f1(group):
        shared = len(set(group[0]) & set(lefts)) + len(set(group[1]) & set(rights))
        return 2 * shared / (len(group[0]) + len(group[1]) + len(lefts) + len(rights))

    return sum(f1(group) >= 0.9 for group in found)


@pytest.mark.parametrize("turn", [list, transposed])
@pytest.mark.parametrize(
    ("n_left", "n_right", "presence", "parameters"),
    [
        (12, 7, 0.9, {}),
        (300, 9, 0.9, {}),
        (120, 90, 0.8, {}),
        (40, 30, 0.8, {"min_left": 25, "min_right": 25}),
        (60, 50, 0.5, {"min_density": 0.4}),
    ],
)
def test_a_planted_block_is_the_only_group(con, turn, n_left, n_right, presence, parameters):
    draw = random.Random(n_left)
    sides = draw.sample(range(4000), n_left), draw.sample(range(300, 2000), n_right)
    load(con, turn(skewed(1, 4000, 2000, 30_000) + block(*sides, presence)))
    found = groups(con, call("top_groups", **parameters))
    assert len(found) == matches(found, *(sides if turn is list else sides[::-1])) == 1


def test_a_block_in_a_graph_that_has_half_of_all_edges(con):
    sides = range(0, 600, 10), range(0, 200, 5)
    load(con, uniform(1, 600, 200, 0.5) + block(*sides))
    found = groups(con, "top_groups('edges')")
    assert len(found) == matches(found, *sides) == 1


def test_a_node_with_every_edge_adds_no_surprise(con):
    edges = uniform(1, 300, 100, 0.05) + block(range(10), range(200, 208))
    lefts = {left for left, _ in edges}
    load(con, edges + block(lefts, [999]))
    [(_, _, *sides, _, _, _, _, surprise)] = rows(con)
    assert sides == [list(range(10)), list(range(200, 208))]
    # The other edges keep their odds, and only the members' names change.
    degrees = Counter(left for left, _ in set(edges))
    expected = plain_surprise(set(edges), odds_of(set(edges)), *sides)
    expected -= 18 * math.log2(1 + len(lefts) / len(set(edges)))
    expected += sum(math.log2(1 + 1 / degrees[left]) for left in sides[0])
    assert surprise == pytest.approx(expected, abs=1e-3)


def test_a_group_hidden_among_the_members_of_two_stronger_ones(con):
    first, second = (range(1000, 1030), range(500, 520)), (range(1100, 1130), range(600, 620))
    hidden = first[0][:9], second[1][:8]
    load(con, uniform(1, 900, 400, 0.03) + block(*first) + block(*second) + block(*hidden))
    assert groups(con, "top_groups('edges')") == sorted(
        (tuple(lefts), tuple(rights)) for lefts, rights in (first, second, hidden)
    )


def test_a_full_group_has_its_biclique_s_id_and_keeps_its_labels_types(con):
    load(con, uniform(1, 300, 100, 0.03) + block(range(400, 408), range(200, 206)), "numbers")
    con.execute("CREATE TABLE edges AS SELECT 'u' || a, DATE '2025-01-01' + b::INT FROM numbers")
    [group] = rows(con)
    assert [group[1:7]] == rows(con, "maximal_bicliques", min_left=8, min_right=6)


def test_required_nodes_are_members(con):
    strong, weak = (range(400, 420), range(200, 210)), (range(419, 427), range(220, 226))
    load(con, uniform(1, 300, 100, 0.03) + block(*strong) + block(*weak) + [(7, 200), (7, 201)])
    both = [tuple(map(tuple, sides)) for sides in (strong, weak)]
    for required, expected in [
        ({"with_left": [419]}, both),
        ({"with_left": [425]}, both[1:]),
        ({"with_right": [200, 205]}, both[:1]),
        ({"with_left": [419], "with_right": [220]}, both[1:]),
        ({"with_left": [400, 425]}, []),
        ({"with_left": [7]}, []),  # too loosely joined
        ({"with_left": [9999]}, []),
    ]:
        assert groups(con, call("top_groups", **required)) == expected, required


@pytest.mark.parametrize(
    "edges",
    [
        [],
        [(1, 1)],
        block(range(3), range(3)),
        block(range(200), range(150)),
        block([0], range(500)),
        block(range(500), [0]),
        crown(60),
        [(a, b) for a in range(150) for b in range(a + 1)],
        skewed(1, 2000, 500, 20_000),
        uniform(1, 200, 100, 0.6),
        uniform(1, 2000, 60, 0.1) + block(range(2000), range(60, 90), 0.97),
    ],
    ids=lambda edges: f"{len(edges)} edges",
)
def test_what_the_degrees_explain_is_no_group(con, edges):
    load(con, edges)
    assert rows(con, min_left=1, min_right=1) == rows(con, "group_members") == []


def test_sizes_beyond_the_graph_give_no_group(con):
    load(con, with_blocks(1))
    assert rows(con, min_left=2**40) == rows(con, min_right=2**62) == []


def test_progress_rises(con, monkeypatch):
    shares = []
    deliver = Job._deliver

    def watched(job, *arguments):
        deliver(job, *arguments)
        shares.append(job.share_done)

    monkeypatch.setattr(Job, "_deliver", watched)
    monkeypatch.setattr(passes, "_SLICE_STEPS", 50_000)
    load(con, with_blocks(1))
    rows(con, threads=1)
    assert len(set(shares)) > 5
    assert shares == pytest.approx(sorted(shares)) and shares[-1] <= 1
    assert one(con, "SELECT nodes_visited FROM duckmbe_runs() ORDER BY run DESC LIMIT 1") > 0
