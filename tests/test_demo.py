"""The demo shop and its command."""

from datetime import datetime, timedelta

import pytest
from graphs import groups

from duckmbe.demo.shop import RINGS, create_shop

pytestmark = pytest.mark.sql


def planted_reviews(shop):
    """Each ring's edges, known by their time: five stars in a burst, by accounts that gave many."""
    query = """
        SELECT customer, product FROM (
            FROM reviews WHERE stars = 5 AND reviewed_at BETWEEN ? AND ?
            QUALIFY count(*) OVER (PARTITION BY customer) >= 4
        ) QUALIFY count(*) OVER (PARTITION BY product) >= 4"""
    days = [datetime(2025, 1, 1) + timedelta(ring.day) for ring in RINGS]
    return [shop.execute(query, [day, day + timedelta(hours=36)]).fetchall() for day in days]


def test_the_demo_shows_four_rings_as_four_rows_beside_larger_bicliques(con, cli):
    create_shop(con)
    rings = [
        tuple(tuple(sorted(set(side))) for side in zip(*edges, strict=True))
        for edges in planted_reviews(con)
    ]
    assert [tuple(map(len, ring)) for ring in rings] == [ring[:2] for ring in RINGS]
    assert groups(con, "top_groups('reviews')") == sorted(rings)
    [(buyers, best_sellers)] = groups(
        con, "top_bicliques('reviews', n := 1, min_left := 3, min_right := 3)"
    )
    for accounts, products in rings:
        assert len(buyers) * len(best_sellers) > len(accounts) * len(products)
        assert not set(buyers) & set(accounts)
    shown = cli("demo").out
    assert [shown.count(", ".join(products)) for _, products in rings] == [1] * 4
    assert ", ".join(best_sellers) in shown


def test_the_demo_saves_its_shop_but_overwrites_nothing(cli, tmp_path):
    shop = tmp_path / "shop.duckdb"
    cli("demo", "--save", shop)
    counted = cli("sql", "SELECT count(*) AS n FROM customers", "--db", shop, "--format", "csv")
    assert counted.out == "n\n2000\n"
    assert "exists" in cli("demo", "--save", shop, status=1).err
