"""The ready queries against brute force."""

import functools
from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path

import oracle
import pytest
from test_demo import planted_reviews

import duckmbe
from duckmbe.demo.shop import N_CUSTOMERS, RINGS, create_shop

pytestmark = pytest.mark.sql


@pytest.fixture(scope="module")
def shop():
    with duckmbe.connect() as con:
        create_shop(con)
        yield con


def ready(shop, name):
    return shop.execute(
        (Path(__file__).parents[1] / f"sql/analytics/{name}.sql").read_text()
    ).fetchall()


@functools.cache
def rings(shop, least, where="true"):
    edges = shop.execute(f"SELECT customer, product FROM reviews WHERE {where}").fetchall()
    degrees = Counter(customer for customer, _ in edges)
    return oracle.maximal_bicliques([e for e in edges if degrees[e[0]] >= least[1]], *least)


def test_rank_accounts(shop):
    expected = Counter(account for accounts, _ in rings(shop, (5, 5)) for account in accounts)
    ranked = ready(shop, "rank_accounts")
    assert {row[0]: row[2] for row in ranked} == expected
    assert ranked[0][2] == max(expected.values())


def test_rank_suspects(shop):
    degrees = dict(shop.execute("SELECT customer, count(*) FROM reviews GROUP BY 1").fetchall())
    inside = Counter(account for ring in planted_reviews(shop) for account, _ in ring)
    ranked = ready(shop, "rank_suspects")
    assert {row[0]: row[2:] for row in ranked} == {
        account: (1, count, pytest.approx(count / degrees[account]))
        for account, count in inside.items()
    }
    assert [row[4] for row in ranked] == sorted((row[4] for row in ranked), reverse=True)


def test_product_bundles(shop):
    expected = {products: len(buyers) for buyers, products in rings(shop, (10, 2))}
    assert {tuple(bundle): n for bundle, n, _ in ready(shop, "product_bundles")} == expected


def test_association_rules(shop):
    buyers = dict(shop.execute("SELECT product, list(customer) FROM reviews GROUP BY 1").fetchall())
    expected = {}
    for accounts, products in rings(shop, (10, 2)):
        for product in products:
            rest = tuple(other for other in products if other != product)
            confidence = len(accounts) / len(set.intersection(*(set(buyers[p]) for p in rest)))
            lift = confidence * N_CUSTOMERS / len(buyers[product])
            if confidence >= 0.5:
                expected[rest, product] = pytest.approx([len(accounts), confidence, lift])
    rules = ready(shop, "association_rules")
    assert {(tuple(rest), product): figures for rest, product, *figures in rules} == expected
    assert len(rules) == len(expected) > 10


def test_search_by_category(shop):
    expected = [
        (category, *ring)
        for category in ["home", "kitchen", "travel"]
        for ring in rings(
            shop, (5, 3), f"product IN (SELECT product FROM products WHERE category = '{category}')"
        )
    ]
    found = [(name, tuple(a), tuple(b)) for name, a, b in ready(shop, "search_by_category")]
    assert sorted(found) == sorted(expected)
    assert len({name for name, _, _ in found}) > 1


def test_edges_behind(shop):
    reviews = sorted(shop.execute("FROM reviews").fetchall())
    largest = sorted(rings(shop, (5, 5)), key=lambda ring: -len(ring[0]) * len(ring[1]))[:2]
    assert ready(shop, "edges_behind") == [
        (rank, *review)
        for rank, (accounts, products) in enumerate(largest, start=1)
        for review in reviews
        if review[0] in accounts and review[1] in products
    ]


def test_rings_in_window(shop):
    expected = []
    for ring in RINGS:
        opens = datetime(2025, 1, 1) + timedelta(ring.day)
        expected += rings(
            shop, (4, 4), f"reviewed_at BETWEEN '{opens}' AND '{opens + timedelta(2)}'"
        )
    found = [
        (tuple(accounts), tuple(products))
        for _, accounts, products in ready(shop, "rings_in_window")
    ]
    assert sorted(found) == sorted(expected)


def test_recommendations_are_the_skipped_reviews(shop):
    holey = RINGS[-1]
    best = ready(shop, "recommendations")[: holey.skipped]
    assert len({row[0] for row in best}) == len({row[1] for row in best}) == holey.skipped
    reviewers = "SELECT list(customer) FROM reviews WHERE product = ?"
    for customer, product, _, peers in best:
        assert customer not in shop.execute(reviewers, [product]).fetchone()[0]
        assert peers >= holey.n_accounts - 1


def test_changes_between_days(shop):
    earlier, later = (
        set(rings(shop, (4, 3), f"reviewed_at < '2025-02-{day}'")) for day in (11, 12)
    )
    expected = [("gone", *ring) for ring in earlier - later] + [
        ("new", *ring) for ring in later - earlier
    ]
    found = [
        (change, tuple(a), tuple(b)) for change, _, a, b in ready(shop, "changes_between_days")
    ]
    assert found == sorted(expected)
    assert {change for change, *_ in found} == {"gone", "new"}
