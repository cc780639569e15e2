"""A made-up shop with honest reviews and planted review rings. The same on every run."""

import itertools
import random
from datetime import datetime, timedelta
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from duckmbe.interface.quoting import literal

N_CUSTOMERS = 2_000
# Nearly every heavy buyer has every best-seller. That makes the largest bicliques, all innocent.
N_HEAVY_BUYERS = 18
N_BEST_SELLERS = 5
_OPENING_DAY = datetime(2025, 1, 1)
_COUNTRIES = ["Brazil", "Canada", "Germany", "India", "Japan", "Kenya"]
_MATERIALS = ["Bamboo", "Brass", "Canvas", "Ceramic", "Copper", "Cork", "Felt", "Glass", "Linen"]
_MATERIALS += ["Marble", "Oak", "Slate", "Steel", "Walnut", "Wool"]
_GOODS = {
    "kitchen": ["Bowl", "Jar", "Kettle", "Mug", "Tray", "Whisk", "Ladle"],
    "home": ["Clock", "Frame", "Lamp", "Rug", "Stool", "Vase", "Shelf"],
    "travel": ["Bag", "Flask", "Pouch", "Tag", "Wallet", "Case"],
}


class Ring(NamedTuple):
    n_accounts: int
    n_products: int
    day: int
    skipped: int = 0  # accounts that leave out one product each, to look less alike


RINGS = [
    Ring(12, 5, day=40),
    Ring(8, 6, day=130),
    Ring(6, 7, day=205),
    Ring(9, 7, day=290, skipped=3),
]


def create_shop(connection: DuckDBPyConnection) -> None:
    """Create the tables `customers`, `products` and `reviews`."""
    draw = random.Random(7)
    customers = [(f"c{number:04}", draw.choice(_COUNTRIES)) for number in range(N_CUSTOMERS)]
    products = [
        (f"{material} {good}", category, draw.randrange(5, 120))
        for category, goods in _GOODS.items()
        for good, material in itertools.product(goods, _MATERIALS)
    ]
    draw.shuffle(products)
    names = [name for name, _, _ in products]
    popularity = [1 / (rank + 8) for rank in range(len(names))]

    reviews = {}
    for customer, _ in customers:
        for product in draw.choices(names, popularity, k=draw.randint(1, 7)):
            reviews[customer, product] = _honest_review(draw)
    accounts = iter(draw.sample([customer for customer, _ in customers], N_CUSTOMERS))
    unpopular = reversed(names)
    for ring in RINGS:
        targets = list(itertools.islice(unpopular, ring.n_products))
        for place, account in enumerate(itertools.islice(accounts, ring.n_accounts)):
            for product in targets:
                if place >= ring.skipped or product != targets[place]:
                    moment = _OPENING_DAY + timedelta(ring.day, minutes=draw.randrange(36 * 60))
                    reviews[account, product] = 5, moment
    for account in itertools.islice(accounts, N_HEAVY_BUYERS):
        best_sellers = [name for name in names[:N_BEST_SELLERS] if draw.random() < 0.97]
        for product in best_sellers + draw.sample(names, draw.randint(20, 30)):
            reviews.setdefault((account, product), _honest_review(draw))

    _create(connection, "customers(customer VARCHAR, country VARCHAR)", customers)
    _create(connection, "products(product VARCHAR, category VARCHAR, price INTEGER)", products)
    _create(
        connection,
        "reviews(customer VARCHAR, product VARCHAR, stars INTEGER, reviewed_at TIMESTAMP)",
        [(*edge, *details) for edge, details in reviews.items()],
    )


def _honest_review(draw: random.Random) -> tuple[int, datetime]:
    moment = _OPENING_DAY + timedelta(minutes=draw.randrange(365 * 24 * 60))
    return draw.choice([1, 2, 3, 3, 4, 4, 4, 5, 5]), moment


def _create(connection: DuckDBPyConnection, table: str, rows: list[tuple]) -> None:
    # One long text splits faster than thousands of rows parse.
    lines = literal("\n".join("|".join(map(str, row)) for row in rows))
    cells = ", ".join(f"cells[{column + 1}]" for column in range(len(rows[0])))
    connection.execute(f"CREATE TABLE {table}")
    connection.execute(
        f"INSERT INTO {table.split('(')[0]} SELECT {cells}"
        f" FROM (SELECT split(unnest(split({lines}, chr(10))), '|') AS cells)"
    )
