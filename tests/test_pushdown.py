"""`optimize`: both texts are run, and must give the same rows and column names."""

import random

import pytest
from graphs import load, uniform

from duckmbe import optimize
from duckmbe.pushdown import optimize_for

pytestmark = pytest.mark.sql

CALL = "maximal_bicliques('edges')"


@pytest.fixture
def con(con):
    load(con, uniform(1, 9, 9, 0.6))
    con.execute("CREATE TABLE sizes AS SELECT range AS n, range AS left_size FROM range(9)")
    con.execute("CREATE TABLE named AS SELECT 'u''' || a, b FROM edges; SET threads = 1")
    return con


def outcome(con, query):
    return sorted(map(repr, con.execute(query).fetchall())), [c[0] for c in con.description]


@pytest.mark.parametrize(
    ("query", "parameters"),
    [
        (f"FROM {CALL} WHERE left_size >= 3", "min_left := 3"),
        (f"FROM {CALL} WHERE left_size < 6 AND 4 >= right_size", "max_left := 5, max_right := 4"),
        (f"FROM {CALL} WHERE left_size > (2::INTEGER)", "min_left := 3"),
        (f"FROM {CALL} WHERE left_size = 2", "min_left := 2, max_left := 2"),
        (f"FROM {CALL} WHERE len(left_nodes) BETWEEN 2 AND 3", "min_left := 2, max_left := 3"),
        (f"FROM {CALL} WHERE 3 IN left_nodes", "with_left := ['3']"),
        ("FROM biplex_counts('edges', max_left := 9) WHERE left_size <= 4", "max_left := 4)"),
        ("FROM maximal_itemsets('edges') WHERE right_size > 4", "min_right := 5"),
        (f"SELECT edge_count FROM {CALL} ORDER BY edge_count DESC LIMIT 3", "n := 3"),
        (f"FROM {CALL} b ORDER BY b.edge_count DESC, biclique_id LIMIT 3 OFFSET 2", "n := 5"),
        (
            f"SELECT left_size AS s FROM duckmbe.{CALL} ORDER BY 1 DESC LIMIT 4",
            "FROM duckmbe.top_bicliques('edges', n := 4, rank_by := 'left')",
        ),
        (
            f"WITH c AS (FROM {CALL} WHERE 3 IN left_nodes) FROM c WHERE right_size BETWEEN 2 AND 3"
            " ORDER BY edge_count DESC, biclique_id LIMIT 2",
            "top_bicliques('edges', min_right := 2, max_right := 3, with_left := ['3'], n := 2)",
        ),
        (
            "SELECT edge_count FROM maximal_biplexes('edges') ORDER BY edge_count DESC LIMIT 4",
            "top_biplexes('edges', n := 4)",
        ),
        (
            f"FROM {CALL} WHERE (left_size > 2 AND 2 <= right_size) AND edge_count < 99",
            "min_left := 3, min_right := 2",
        ),
        (f"FROM {CALL} b WHERE B.LEFT_SIZE = 3 AND left_size BETWEEN 2 AND 4", "min_left := 3"),
        (
            f"FROM {CALL} WHERE right_size IN (4, 2) AND len(left_nodes) > 1",
            "min_left := 2, min_right := 2, max_right := 4",
        ),
        (
            f"FROM {CALL} WHERE list_contains(left_nodes, 3) AND array_has(right_nodes, 1)",
            "with_left := ['3']",
        ),
        (
            "FROM maximal_bicliques('named') WHERE list_contains(left_nodes, 'u''3')",
            "with_left := ['u''3']",
        ),
        (
            "SELECT 'é😀' FROM biclique_counts('edges', min_left := 2) WHERE left_size > 2",
            "('edges', min_left := 3)",
        ),
        (
            "FROM biclique_members('edges' /* ) */ -- )\n) WHERE right_size > 2",
            "'edges', min_right := 3 /*",
        ),
        (
            "FROM duckmbe.biplex_counts('edges') WHERE left_size > 3 AND right_size > 1",
            "('edges', min_left := 4)",
        ),
        (
            "FROM maximal_biplexes('edges', k := 0)"
            " WHERE list_contains(right_nodes, 2) AND left_size > 1",
            "min_left := 2, with_right",
        ),
        (
            f"SELECT n FROM {CALL} b JOIN sizes ON n = right_size WHERE b.left_size > 2",
            "min_left := 3",
        ),
        (
            f"SELECT n FROM {CALL} b LEFT JOIN sizes ON n = edge_count WHERE b.left_size > 2",
            "min_left := 3",
        ),
        (
            f"SELECT count(*) FROM (SELECT * FROM {CALL}) AS t WHERE t.left_size >= 3",
            "min_left := 3",
        ),
        (
            f"FROM (SELECT right_size AS left_size FROM {CALL}) WHERE left_size >= 3",
            "min_right := 3",
        ),
        (
            f"WITH found AS (FROM {CALL} WHERE right_size > 1) FROM found WHERE left_size > 2",
            "min_left := 3, min_right := 2",
        ),
        (
            f"SELECT rank() OVER (ORDER BY left_size) FROM {CALL} WHERE left_size > 2",
            "min_left := 3",
        ),
        (
            f"SELECT 1; SELECT (SELECT count(*) FROM {CALL} WHERE left_size > 2) AS n",
            "min_left := 3",
        ),
    ],
)
def test_filters_become_parameters(con, query, parameters):
    better = optimize(query)
    assert parameters in better
    assert outcome(con, better) == outcome(con, query)
    assert outcome(con, query)[0]
    assert optimize(better) == better
    assert ";" in query or optimize_for(con, query) == better


@pytest.mark.parametrize(
    "query",
    [
        f"FROM {CALL} WHERE left_size > 2 OR right_size > 2",
        f"FROM {CALL} WHERE NOT left_size > 2",
        f"FROM {CALL} WHERE NOT list_contains(left_nodes, 2)",
        f"FROM {CALL} WHERE left_size NOT BETWEEN 3 AND 4 AND right_size NOT IN (3, 4)",
        f"FROM {CALL} WHERE (left_size > 2) IS NOT TRUE",
        f"FROM {CALL} WHERE left_size != 4",
        "FROM maximal_bicliques('edges', max_left := 2) WHERE left_size < 5",
        "FROM maximal_itemsets('edges') WHERE left_size > 2",
        f"FROM {CALL} ORDER BY edge_count LIMIT 3",
        f"FROM {CALL} ORDER BY edge_count DESC, left_size LIMIT 3",
        f"FROM {CALL} ORDER BY edge_count DESC, biclique_id DESC LIMIT 3",
        f"FROM {CALL} ORDER BY edge_count DESC LIMIT 30%",
        f"FROM {CALL} WHERE edge_count < 9 ORDER BY edge_count DESC LIMIT 3",
        f"FROM (FROM {CALL} WHERE left_size != 3) ORDER BY edge_count DESC LIMIT 3",
        f"FROM {CALL}, sizes ORDER BY edge_count DESC LIMIT 3",
        f"SELECT -left_size AS edge_count FROM {CALL} ORDER BY edge_count DESC LIMIT 3",
        f"SELECT * REPLACE (0 AS edge_count) FROM {CALL} ORDER BY edge_count DESC LIMIT 3",
        f"SELECT DISTINCT edge_count FROM {CALL} ORDER BY edge_count DESC LIMIT 3",
        f"SELECT count(*) OVER () FROM {CALL} ORDER BY edge_count DESC LIMIT 3",
        f"SELECT unnest(left_nodes[4:]) FROM {CALL} ORDER BY edge_count DESC LIMIT 3",
        "FROM maximal_bicliques('edges', parts := 2) ORDER BY edge_count DESC LIMIT 3",
        "FROM maximal_bicliques('edges', lists := 'none') ORDER BY edge_count DESC LIMIT 3",
        "FROM maximal_biplexes('edges') ORDER BY edge_count DESC, biplex_id LIMIT 3",
        "FROM biclique_members('edges') ORDER BY left_size DESC LIMIT 3",
        f"FROM {CALL} WHERE left_size > right_size AND left_size + 2 > 4 AND left_size > -3",
        f"FROM {CALL} WHERE list_contains(left_nodes, '1.6')",
        f"FROM {CALL} t(i, l, r, right_size, left_size) WHERE left_size > 2",
        f"FROM sizes LEFT JOIN {CALL} b ON n = edge_count WHERE coalesce(b.left_size, 9) > 2",
        f"FROM {CALL} b FULL JOIN sizes USING (left_size) WHERE left_size > 2",
        f"FROM sizes ANTI JOIN {CALL} b ON n = edge_count WHERE left_size > 2",
        f"FROM sizes ASOF JOIN {CALL} b ON n >= edge_count WHERE b.left_size > 2",
        f"FROM {CALL} b, sizes s WHERE s.left_size > 2",
        f"FROM {CALL} b POSITIONAL JOIN sizes WHERE b.left_size > 2",
        f"FROM {CALL} WHERE left_size > 2 USING SAMPLE 5 ROWS",
        f"FROM (FROM {CALL} ORDER BY biclique_id LIMIT 9) WHERE left_size > 2",
        f"FROM (SELECT left_size, count(*) OVER () AS n FROM {CALL}) WHERE left_size > 2",
        f"FROM (FROM {CALL} QUALIFY rank() OVER (ORDER BY left_size) < 20) WHERE left_size > 2",
        f"FROM (SELECT DISTINCT ON (right_size) * FROM {CALL}) WHERE left_size > 2",
        f"FROM (SELECT * REPLACE (9 AS left_size) FROM {CALL}) WHERE left_size > 2",
        f"FROM (SELECT 9 AS left_size, * FROM {CALL}) WHERE left_size > 2",
        f"WITH found AS (FROM {CALL}) FROM found a, found b WHERE a.left_size > 2",
        f"WITH found AS (FROM {CALL}) FROM found a, query_table('found') WHERE a.left_size > 2",
        f"SELECT (SELECT count(*) FROM {CALL} WHERE left_size > 2)",
        f"CREATE MACRO m(n) AS TABLE FROM {CALL} WHERE left_size > 2",
        "FROM top_bicliques('edges') WHERE left_size > 2",
        "FROM maximal_bicliques('edges', part := 0, parts := 2) WHERE left_size > 2",
        "FROM maximal_bicliques('edges', 'a', 'b', 1) WHERE left_size > 2",
        "FROM maximal_bicliques('edges', min_left := 4) WHERE left_size > 2",
        "FROM maximal_bicliques('edges', min_left := (SELECT 1)) WHERE left_size > 2",
        "FROM maximal_biplexes('edges', k := (SELECT 2)) WHERE left_size > 3",
        f"PREPARE p AS FROM {CALL} WHERE left_size > 2",
    ],
)
def test_what_must_be_left_alone(con, capfd, query):
    assert optimize(query) == query
    assert capfd.readouterr().err == ""
    con.execute(query)


@pytest.mark.parametrize(
    "text", ["", "where biclique ((", "biplex 'where", "where biplex" + "(" * 5000]
)
def test_text_that_is_not_sql(text):
    assert optimize(text) == text


def test_random_conditions(con):
    draw = random.Random(0)

    def condition(depth):
        if depth:
            form = draw.choice(["({} AND {})"] * 4 + ["({} OR {})", "NOT ({} AND {})"])
            return form.format(condition(depth - 1), condition(depth - 1))
        side, n = draw.choice(["left", "right"]), draw.randint(0, 4)
        sign = draw.choice(["<", "<=", "=", ">=", ">", "!="])
        return draw.choice(
            [
                f"{side}_size {sign} {n}",
                f"{n} {sign} {side}_size",
                f"list_contains({side}_nodes, {n})",
            ]
        )

    queries = [f"FROM {CALL} WHERE {condition(1 + n % 2)}" for n in range(40)]
    queries += [f"{query} ORDER BY edge_count DESC, biclique_id LIMIT 3" for query in queries[:20]]
    changed = [query for query in queries if optimize(query) != query]
    assert len(changed) > 10
    for query in changed:
        assert outcome(con, optimize(query)) == outcome(con, query), query


def test_the_command_line_optimizes(cli):
    crown = "CREATE TABLE edges AS FROM range(60) x(a), range(60) y(b) WHERE a != b"
    query = f"{crown}; SELECT count(*) AS n FROM {CALL} WHERE left_size >= 59"
    assert cli("sql", query, "--format", "csv").out == "n\n60\n"


@pytest.mark.parametrize(
    ("node", "sought"),
    [
        ("chr(97 - 32 * (a % 2)::INTEGER + a::INTEGER // 2) COLLATE NOCASE", "'a'"),
        ("(a + 16777214)::FLOAT", "16777217"),
        ("a > 3", "1"),
        ("CASE WHEN a < 2 THEN to_hours(24) ELSE to_days(a::INTEGER - 1) END", "'1 day'"),
    ],
)
@pytest.mark.parametrize("source", ["TABLE", "CTE"])
def test_a_session_pushes_no_node_that_sql_matches_loosely(con, node, sought, source):
    typed = f"SELECT {node} AS a, b FROM memory.edges"
    query = f"FROM maximal_bicliques('named') WHERE list_contains(left_nodes, {sought})"
    if source == "TABLE":
        con.execute(f"CREATE OR REPLACE TABLE named AS {typed}")
    else:  # it hides a table of plain text
        query = f"WITH named AS ({typed}) {query}"
    assert outcome(con, query)[0]
    assert outcome(con, optimize_for(con, query)) == outcome(con, query)


def test_a_session_heeds_its_settings(con):
    ranked = f"FROM {CALL} ORDER BY edge_count DESC, biclique_id LIMIT 3"
    holding = "FROM maximal_bicliques('named') WHERE list_contains(left_nodes, 'U''3')"
    con.execute("SET default_order = 'desc'; SET default_collation = 'nocase'")
    assert (optimize_for(con, ranked), optimize_for(con, holding)) == (ranked, holding)


@pytest.fixture
def views(con):
    return con.execute(f"""
        CREATE VIEW rings AS FROM {CALL} WHERE right_size > 1;
        CREATE VIEW "Wide rings" AS SELECT biclique_id, left_size AS n, edge_count FROM rings;
        CREATE VIEW swapped (a, b, c, right_size, left_size) AS FROM {CALL};
        CREATE SCHEMA other;
        CREATE TABLE other.edges AS FROM main.edges WHERE a < 6;
        CREATE VIEW other.far AS FROM {CALL};
        CREATE VIEW hidden AS FROM {CALL};
        CREATE TEMP TABLE hidden AS SELECT 5 AS left_size;
    """)


@pytest.mark.parametrize(
    ("query", "parameters"),
    [
        ("FROM rings WHERE rings.left_size > 2", "min_left := 3, min_right := 2"),
        ('SELECT t.left_size FROM "memory"."main"."rings" t WHERE 3 IN t.left_nodes', "with_left"),
        ('FROM main."wide RINGS" WHERE n <= 2', "max_left := 2"),
        ('FROM "Wide rings" ORDER BY edge_count DESC, biclique_id LIMIT 2', "top_bicliques"),
        ("FROM rings a JOIN rings b USING (biclique_id) WHERE b.left_size = 2", "max_left := 2"),
    ],
)
def test_a_session_looks_through_views(views, query, parameters):
    better = optimize_for(views, query)
    assert parameters in better
    assert outcome(views, better) == outcome(views, query)


@pytest.mark.parametrize(
    "query",
    [
        "FROM swapped WHERE left_size > 2",
        "FROM other.far WHERE left_size > 2",
        "FROM hidden WHERE left_size > 2",
        "WITH edges AS (SELECT 1, 2) FROM rings WHERE left_size > 2",
        "WITH rings AS (FROM sizes) FROM rings WHERE left_size > 2",
        "SELECT main.rings.left_size FROM main.rings WHERE left_size > 2",
        "CREATE VIEW large AS FROM rings WHERE left_size > 2",
    ],
)
def test_views_that_must_stay(views, query):
    assert optimize_for(views, query) == query
    views.execute(query)
