"""`duckmbe demo`: find the rings planted in the built-in shop."""

import argparse
import textwrap
from pathlib import Path
from typing import Any

import duckdb

import duckmbe
from duckmbe.cli.formats import render
from duckmbe.cli.replacing import replacing
from duckmbe.demo.shop import RINGS, create_shop
from duckmbe.errors import DuckmbeError

_STEPS = {
    f"A shop with {len(RINGS)} review rings planted among its honest reviews:": """
        SELECT count(*) AS reviews, count(DISTINCT customer) AS customers,
               count(DISTINCT product) AS products
        FROM reviews;
    """,
    "Groups of five or more customers who all reviewed the same five or more products:": """
        SELECT left_size AS customers, right_nodes AS products
        FROM maximal_bicliques('reviews', min_left := 5, min_right := 5)
        ORDER BY edge_count DESC, products;
    """,
    "Three skipped reviews split one of those rings. A biplex allows holes:": """
        SELECT left_size AS customers, right_nodes AS products, missing_edges
        FROM maximal_biplexes('reviews', k := 1, min_left := 9, min_right := 7)
        WHERE missing_edges = 3;
    """,
    "Members are rows, so they join. Where are the accounts in those rings from?": """
        SELECT country, count(DISTINCT customer) AS accounts
        FROM biclique_members('reviews', min_left := 5, min_right := 5)
        JOIN customers ON customer = left_node
        GROUP BY country
        ORDER BY accounts DESC, country;
    """,
}


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("demo", help="find the review rings in a built-in shop")
    parser.add_argument("--save", type=Path, metavar="FILE", help="also keep the shop's database")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    if options.save:
        if options.save.exists():
            raise DuckmbeError(f"{options.save} exists. Remove it, or choose another name.")
        with replacing(options.save) as draft, duckdb.connect(draft) as saved:
            create_shop(saved)
    with duckmbe.connect() as connection:
        create_shop(connection)
        for title, indented in _STEPS.items():
            query = textwrap.dedent(indented).strip()
            print(f"{title}\n\n{textwrap.indent(query, '    ')}\n", flush=True)
            print("".join(render(connection.sql(query), "table")))
