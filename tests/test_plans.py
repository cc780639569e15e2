"""Whatever SQL stands around a call, and whatever plan DuckDB picks, the result is whole."""

import itertools
import random

import duckdb
import oracle
import pytest
from effort import cases
from graphs import call, crown, groups, load, one, uniform

import duckmbe
from duckmbe.search import walker

pytestmark = pytest.mark.sql

EDGES = uniform(3, 7, 7, 0.6)
EXPECTED = oracle.maximal_bicliques(EDGES)
with duckdb.connect() as plain:
    OPTIMIZERS = [name for (name,) in plain.execute("FROM duckdb_optimizers()").fetchall()]
SETTINGS = [
    "PRAGMA disable_optimizer",
    "SET threads = 1",
    "SET threads = 5",
    "SET default_order = 'desc'",
    "SET default_null_order = 'nulls_first'",
    "SET default_collation = 'nocase.noaccent'",
    "SET preserve_insertion_order = false",
    "SET integer_division = true",
    "SET ieee_floating_point_ops = false",
    "SET scalar_subquery_error_on_multiple_rows = false",
    "SET arrow_large_buffer_size = true",
    "SET arrow_lossless_conversion = true",
    "SET arrow_output_version = '1.4'; SET produce_arrow_string_view = true",
    "SET arrow_output_version = '1.4'; SET arrow_output_list_view = true",
    "SET TimeZone = 'Asia/Kolkata'; SET Calendar = 'japanese'",
    "SET debug_force_external = true",
]
# From a number to a node, and back.
NODES = [
    ("{}", "{}"),
    ("'node number ' || {}", "{}[13:]::INTEGER"),
    ("DATE '2024-01-01' + {}::INTEGER", "{} - DATE '2024-01-01'"),
    ("to_timestamp({})", "epoch({})::INTEGER"),
    ("printf('%032d', {})::UUID", "right({}::VARCHAR, 5)::INTEGER"),
    ("to_days({}::INTEGER)", "day({})"),
    ("{}::DOUBLE", "{}::INTEGER"),
]
# Each gives every person's id and the number of results whose left side holds it.
SHAPES = [
    "SELECT id, (SELECT count(*) FROM {rows} WHERE id IN lefts) FROM people",
    "SELECT id, (SELECT count(*) FROM {rows} WHERE id IN lefts AND random() < 2) FROM people",
    "SELECT id, n FROM people, LATERAL (SELECT count(*) AS n FROM {rows} WHERE id IN lefts)",
    "SELECT id, count(lefts) FROM people LEFT JOIN {rows} ON id IN lefts GROUP BY id",
    "SELECT id, count(*) FILTER (id IN lefts) FROM people LEFT JOIN {rows} ON true GROUP BY id",
    """SELECT id, count(one.lefts) FROM people
       LEFT JOIN ({rows} one JOIN {rows} other USING (result)) ON id IN one.lefts GROUP BY id""",
    """WITH c AS NOT MATERIALIZED (FROM {rows})
       SELECT id, count(lefts) FROM people
       LEFT JOIN (FROM c WHERE result IN (SELECT result FROM c)) ON id IN lefts GROUP BY id""",
    """WITH c AS (FROM {rows}), found AS (FROM c SEMI JOIN (SELECT result FROM c) USING (result))
       SELECT id, (SELECT count(*) FROM found WHERE id IN lefts) FROM people LIMIT 999""",
    """WITH RECURSIVE r(id, n) AS (
           SELECT -1, 0
           UNION ALL SELECT id + 1, (SELECT count(*) FROM {rows} WHERE id + 1 IN lefts)
           FROM r WHERE id < 7)
       FROM r WHERE id >= 0""",
]


@pytest.fixture
def con(con):
    load(con, EDGES)
    return con.execute("CREATE TABLE people AS SELECT range AS id FROM range(8)")


def searches(con):
    return one(con, "SELECT count(*) FROM duckmbe_runs()")


def test_each_optimizer_off(con, monkeypatch):
    monkeypatch.setattr(walker, "PAGE_ROWS", 3)
    con.execute("CREATE TABLE named AS SELECT 'n' || a, DATE '2024-01-01' + b::INTEGER FROM edges")
    query = """SELECT (SELECT count(*) FROM maximal_bicliques('edges') WHERE id IN left_nodes),
                      (SELECT count(*) FROM biclique_members('named', with_left := 'n1'))
               FROM people ORDER BY id"""
    members = sum(len(lefts) + len(rights) for lefts, rights in EXPECTED if 1 in lefts)
    expected = [(sum(id in lefts for lefts, _ in EXPECTED), members) for id in range(8)]
    for name in [*OPTIMIZERS, ",".join(OPTIMIZERS)]:
        con.execute(f"SET disabled_optimizers = '{name}'")
        assert con.execute(query).fetchall() == expected, name


@pytest.mark.parametrize("setting", SETTINGS)
def test_no_setting_changes_a_result(con, setting):
    con.execute("""CREATE TABLE named AS
        SELECT ['e', 'E', 'é', 'a rather long name', 'f', 'F', ''][a + 1] AS a,
            to_timestamp(b) AS b, (a * b % 3)::DECIMAL(4, 1) AS t FROM edges""")
    queries = [
        "SELECT rank, biclique_id FROM top_bicliques('named', n := 7)",
        "SELECT rank, biplex_id FROM top_biplexes('edges', n := 5, rank_by := 'nodes')",
        "SELECT biclique_id, left_nodes FROM maximal_bicliques('named', with_left := ['E'])",
        "SELECT left_node, epoch(right_node) FROM bipartite_core('named', min_left_degree := 4)",
        """SELECT biclique_id, window_starts
           FROM lockstep_bicliques('named', time_col := 't', within := 1)""",
    ]

    def outcomes():
        results = [con.execute(query).fetchall() for query in queries]
        return results[:2] + [sorted(rows) for rows in results[2:]]

    before = outcomes()
    con.execute(setting)
    assert all(before)
    assert outcomes() == before


@pytest.mark.parametrize("source", ["maximal_bicliques('edges', min_right := 4)", "stored"])
@pytest.mark.parametrize(
    ("condition", "is_member"),
    [
        ("EXISTS (FROM {} WHERE id IN left_nodes)", True),
        ("NOT EXISTS (FROM {} WHERE id IN left_nodes)", False),
        ("(SELECT max(left_size) FROM {} WHERE id IN left_nodes AND random() < 2) > 0", True),
        ("1 IN (SELECT 1 FROM {} WHERE id IN left_nodes)", True),
    ],
)
def test_a_constant_call_under_an_outer_row_searches_once(con, source, condition, is_member):
    con.execute("CREATE VIEW stored AS FROM maximal_bicliques('edges', min_right := 4)")
    con.execute("INSERT INTO people FROM range(8, 3000)")
    members = {left for lefts, _ in oracle.at_least(EXPECTED, 1, 4) for left in lefts}
    found = con.execute(f"SELECT id FROM people WHERE {condition.format(source)}").fetchall()
    assert {id for (id,) in found} == (members if is_member else set(range(3000)) - members)
    assert searches(con) == 1


def test_many_pages(con, monkeypatch):
    """Enough of them for several rounds of turns."""
    monkeypatch.setattr(walker, "PAGE_ROWS", 1)
    load(con, crown(11))
    query = "SELECT count(*), count(DISTINCT biclique_id) FROM maximal_bicliques('edges')"
    assert con.execute(query).fetchall() == [(2**11 - 2,) * 2]


@pytest.mark.parametrize("function", ["maximal_bicliques", "maximal_biplexes", "maximal_itemsets"])
def test_any_choice_of_columns_and_lists(con, function):
    rows = con.execute(f"FROM {function}('edges')").fetchall()
    names = [column[0] for column in con.description]
    for size in range(4):
        for chosen in itertools.combinations(range(3), size):
            places = [*chosen, *range(3, len(names))]
            query = f"SELECT {', '.join(names[at] for at in places)} FROM {function}('edges')"
            assert sorted(con.execute(query).fetchall()) == sorted(
                tuple(row[at] for at in places) for row in rows
            )
    for lists, nulls in {"left": [2], "right": [1], "none": [1, 2]}.items():
        assert sorted(con.execute(f"FROM {call(function, lists=lists)}").fetchall()) == sorted(
            tuple(None if at in nulls else cell for at, cell in enumerate(row)) for row in rows
        )


def test_a_failure_is_never_filtered_out(con):
    for condition in "left_size > 99", "biclique_id IS NULL", "left_nodes = [7]":
        with pytest.raises(duckdb.InvalidInputException, match="Error: duckmbe: min_left"):
            groups(con, f"maximal_bicliques('edges', min_left := -1) WHERE {condition}")
    for select in "count(*)", "max(bicliques)":
        with pytest.raises(duckdb.InvalidInputException, match="Error: duckmbe: min_left"):
            one(con, f"SELECT {select} FROM biclique_counts('edges', min_left := -1)")


@pytest.mark.parametrize("seed", cases(27))
def test_random_queries(restless, seed):
    draw = random.Random(seed)
    edges = uniform(seed, draw.randint(3, 7), draw.randint(3, 7), draw.uniform(0.4, 0.9))
    k = draw.choice([None, None, 0, 1, 2])
    sizes = {"min_left": draw.randint(1, 3), "min_right": draw.randint(1, 3)}
    expected = (
        oracle.maximal_bicliques(edges, **sizes)
        if k is None
        else oracle.maximal_biplexes(edges, k, **sizes)
    )
    to_node, to_number = draw.choice(NODES)
    arguments = [f"{name} := {size}" for name, size in sizes.items()] + [f"k := {k}"] * (
        k is not None
    )
    for side, name in enumerate(["with_left", "with_right"]):
        if draw.random() < 0.25:
            node = draw.randrange(4)
            arguments.append(f"{name} := [{to_node.format(node)}]")
            expected = [result for result in expected if node in result[side]]
    function, parts = (
        "maximal_bicliques" if k is None else "maximal_biplexes",
        draw.choice([1, 1, 3]),
    )
    shares = " UNION ALL ".join(
        f"FROM {function}('typed', {', '.join(arguments)}, part := {part}, parts := {parts})"
        for part in range(parts)
    )
    rows = f"""(SELECT #1 AS result, [{to_number.format("v")} FOR v IN left_nodes] AS lefts,
                       [{to_number.format("v")} FOR v IN right_nodes] AS rights FROM ({shares}))"""
    with duckmbe.connect() as con:
        load(con, edges + draw.sample(edges, len(edges) // 3))
        con.execute(
            f"CREATE VIEW typed AS SELECT {to_node.format('a')}, {to_node.format('b')} FROM edges"
        )
        con.execute("CREATE TABLE people AS SELECT range AS id FROM range(8)")
        disabled = draw.sample(OPTIMIZERS, draw.choice([0, 0, 1, 5]))
        con.execute(f"SET disabled_optimizers = '{','.join(disabled)}'")
        con.execute(draw.choice(SETTINGS))
        assert (
            groups(con, f"(SELECT lefts AS left_nodes, rights AS right_nodes FROM {rows})")
            == expected
        )
        counted = con.execute(SHAPES[seed % len(SHAPES)].format(rows=rows)).fetchall()
    assert sorted(counted) == [(id, sum(id in lefts for lefts, _ in expected)) for id in range(8)]
