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
    "The largest bicliques are innocent. Heavy buyers all have the best-sellers:": """
        SELECT left_size AS customers, right_nodes AS products
        FROM top_bicliques('reviews', n := 3, min_left := 3, min_right := 3);
    """,
    "The rings are the groups that chance does not explain, even where reviews are missing:": """
        SELECT rank, left_size AS customers, round(density, 2) AS density,
               surprise::INTEGER AS bits, right_nodes AS products
        FROM top_groups('reviews');
    """,
    "Members are rows, so they join. Which accounts do little else, and where are they from?": """
        SELECT rank, customer, country, edges_inside, degree
        FROM group_members('reviews')
        JOIN customers ON customer = left_node
        ORDER BY edges_inside / degree DESC, customer
        LIMIT 5;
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
