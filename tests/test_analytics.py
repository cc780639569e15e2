"""The ready queries against brute force, and the report."""

import re
from collections import Counter
from datetime import datetime, timedelta
from html.parser import HTMLParser
from pathlib import Path

import oracle
import pytest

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


def rings(shop, least, where="true"):
    edges = shop.execute(f"SELECT customer, product FROM reviews WHERE {where}").fetchall()
    degrees = Counter(customer for customer, _ in edges)
    return oracle.maximal_bicliques([e for e in edges if degrees[e[0]] >= least[1]], *least)


def test_rank_accounts(shop):
    expected = Counter(account for accounts, _ in rings(shop, (5, 5)) for account in accounts)
    ranked = ready(shop, "rank_accounts")
    assert {row[0]: row[2] for row in ranked} == expected
    assert ranked[0][2] == max(expected.values())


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


class Tags(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.seen, self.texts = [], []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.seen.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.texts.append(text)


def test_a_report_marks_holes_and_keeps_labels_as_text(cli, tmp_path):
    nasty = "<script>'\"&</script>"
    edges = [f"{a}\t{b}\n" for a in [nasty, "b", "c"] for b in "xyz" if (a, b) != ("c", "z")]
    (tmp_path / "<i>.tsv").write_text("user\titem\n" + "".join(edges))
    cli("report", tmp_path / "<i>.tsv", "-k", 1, "-o", tmp_path / "out.html")
    page = (tmp_path / "out.html").read_text()
    tags = Tags(page)
    assert nasty in tags.texts
    assert not {"script", "i", "link", "img"} & {tag for tag, _ in tags.seen}
    assert "1 maximal biplexes in <i>.tsv" in tags.texts
    assert re.search(r'>c</span></th><td></td><td></td><td class="hole">', page)
    assert page.count('class="hole"') == 1


def test_a_report_of_many_sizes_and_of_none(cli, tmp_path):
    (tmp_path / "e.txt").write_text("".join(f"{a} {b}\n" for a in range(90) for b in range(a + 1)))
    cli("report", tmp_path / "e.txt", "-n", 3, "-o", tmp_path / "out.html")
    tags = Tags((tmp_path / "out.html").read_text())
    assert sum(int(a["title"]) for tag, a in tags.seen if tag == "td" and "title" in a) == 90
    assert [tag for tag, _ in tags.seen].count("figure") == 3
    assert "Showing 30 × 30." in tags.texts
    cli("report", tmp_path / "e.txt", "--min-left", 99, "-o", tmp_path / "out.html")
    assert "Nothing qualifies" in (tmp_path / "out.html").read_text()
