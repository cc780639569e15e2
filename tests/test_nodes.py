"""Node types, their order, and ids."""

import uuid

import oracle
import pytest
from graphs import bicliques, load, one, uniform

pytestmark = pytest.mark.sql

# Each maps n from 0 to 11 to distinct values, most in an order that is not their text's.
TYPES = [
    "(n - 6)::TINYINT",
    "(n * 20)::UTINYINT",
    "(n * 99)::INTEGER",
    "((n - 6) * 1500000000000000000)::BIGINT",
    "(n::UBIGINT * 1600000000000000000::UBIGINT)",
    "((n - 6)::HUGEINT * 10000000000000000000000000)",
    "(n::UHUGEINT * 30000000000000000000000000000000000000::UHUGEINT)",
    "['', ' ', '7', '007', 'a,b', 'O''Neil', 'é', 'Z', 'z', 'NULL', '日本', repeat('x', 99)][n+1]",
    "md5(n::VARCHAR)::UUID",
    "DATE '0990-01-01' + (n * n * 9000)::INTEGER",
    "TIMESTAMP '2024-01-01 00:00:00.5' - to_hours(n)",
    "TIMESTAMPTZ '2024-10-27 00:00:00+00' + to_minutes(n * 30)",
    "((n - 3) * 1.25)::DECIMAL(6, 2)",
    "((n - 3) * 1.25)::DECIMAL(38, 10)",
    "(n - 3) / 7",
    "chr(108 - n::INTEGER)::ENUM('l', 'k', 'j', 'i', 'h', 'g', 'f', 'e', 'd', 'c', 'b', 'a')",
    "unhex(repeat(printf('%02x', n * 23), n))",
    "{'shop': n % 2, 'code': 'a, ' || n}",
    "to_hours(n * 7)",
    "((n - 3) / 10)::FLOAT",
    "(n * 9)::VARCHAR::JSON",
    "[n // 3, n % 3, NULL]",
    "(n * 9)::VARIANT",
    "if(n < 6, n::UNION(i BIGINT, s VARCHAR), union_value(s := (n - 6)::VARCHAR))",
]


@pytest.mark.parametrize("place", range(len(TYPES)), ids=TYPES)
def test_each_side_keeps_its_type_and_order(con, place):
    edges = uniform(place, 12, 12, 0.5)
    load(con, edges)
    con.execute("SET TimeZone = 'Europe/Berlin'")
    for name, expression in ("lefts", TYPES[place]), ("rights", TYPES[place - 1]):
        con.execute(f"CREATE TABLE {name} AS SELECT n, {expression} AS node FROM range(12) r(n)")
    con.execute("""CREATE TABLE typed AS SELECT lefts.node AS l, rights.node AS r
                   FROM edges JOIN lefts ON lefts.n = a JOIN rights ON rights.n = b""")

    types = con.execute("SELECT typeof(l), typeof(r) FROM typed LIMIT 1").fetchone()
    listed = "SELECT typeof(left_nodes[1]), typeof(right_nodes[1]) FROM maximal_bicliques('typed')"
    assert con.execute(listed).fetchone() == types
    joined_back = con.execute("""
        SELECT list(lefts.n ORDER BY lefts.n) FILTER (side = 'left'),
               list(rights.n ORDER BY rights.n) FILTER (side = 'right')
        FROM biclique_members('typed')
        LEFT JOIN lefts ON lefts.node = left_node LEFT JOIN rights ON rights.node = right_node
        GROUP BY biclique_id""").fetchall()
    assert sorted((tuple(a), tuple(b)) for a, b in joined_back) == oracle.maximal_bicliques(edges)
    left, right = edges[len(edges) // 2]
    named = f"""with_left := (SELECT list(node) FROM lefts WHERE n = {left}),
                with_right := (SELECT list(node) FROM rights WHERE n = {right})"""
    holding = sum(left in a and right in b for a, b in oracle.maximal_bicliques(edges))
    assert one(con, f"SELECT count(*) FROM maximal_bicliques('typed', {named})") == holding
    assert one(
        con,
        "SELECT bool_and(left_nodes = list_sort(left_nodes)"
        " AND right_nodes = list_sort(right_nodes)) FROM maximal_bicliques('typed')",
    )


@pytest.mark.parametrize(
    ("spelling", "other"),
    [
        ("'0.0'::DOUBLE", "'-0.0'::DOUBLE"),
        ("'nan'::FLOAT", "-'nan'::FLOAT"),
        ("INTERVAL 1 DAY", "INTERVAL 24 HOURS"),
        ("INTERVAL 1 MONTH", "INTERVAL 30 DAYS"),
        ("{'wait': [INTERVAL 1 DAY]}", "{'wait': [INTERVAL 24 HOURS]}"),
        ("{'x': '0.0'::DOUBLE}", "{'x': '-0.0'::DOUBLE}"),
    ],
)
def test_equal_values_with_two_spellings_are_one_node(con, spelling, other):
    con.execute(f"CREATE TABLE edges AS FROM (VALUES ({spelling}, 1), ({other}, 2))")
    query = "SELECT biclique_id, left_size, right_nodes FROM maximal_bicliques('edges', {})"
    [whole] = con.execute(query.format("min_right := 2")).fetchall()
    assert whole[1:] == (1, [1, 2])
    for required in f"with_left := [{spelling}]", f"with_left := [{other}]", "with_right := 1":
        assert con.execute(query.format(required)).fetchall() == [whole]


def test_a_float_that_was_fetched_finds_its_node(con):
    con.execute("CREATE TABLE edges AS SELECT (n / 10)::FLOAT AS a, n FROM range(9) r(n)")
    query = "SELECT list(right_nodes) FROM maximal_bicliques('edges', with_left := [?])"
    for node, n in con.execute("FROM edges").fetchall():
        assert one(con, query, [node]) == one(con, query, [n / 10]) == [[n]]
    assert one(con, query, [0.100000001]) is None


def test_values_with_one_text_stay_apart(con):
    con.execute("CREATE TABLE edges (a UNION(n INTEGER, s VARCHAR), b INTEGER)")
    con.execute("INSERT INTO edges VALUES (1, 1); INSERT INTO edges VALUES ('1', 2)")
    rows = (
        "SELECT left_nodes, right_nodes FROM maximal_bicliques('edges', with_left := ?) ORDER BY 2"
    )
    assert con.execute(rows, [[]]).fetchall() == [([1], [1]), (["1"], [2])]
    assert con.execute(rows, [[1]]).fetchall() == [([1], [1])]
    assert con.execute(rows, [["1"]]).fetchall() == [(["1"], [2])]


def test_a_collation_joins_no_nodes(con):
    con.execute("CREATE TABLE edges (a VARCHAR COLLATE NOCASE, b VARCHAR COLLATE NOCASE)")
    con.execute("INSERT INTO edges VALUES ('a', 'x'), ('A', 'X'), ('A', 'y')")
    assert bicliques(con) == [(("A",), ("X", "y")), (("a",), ("x",))]
    assert bicliques(con, with_left=["a"]) == [(("a",), ("x",))]


@pytest.mark.parametrize("kind", ["INTEGER", "VARCHAR", "DECIMAL(9, 0)"])
def test_a_row_with_a_null_end_is_no_edge(con, kind):
    con.execute(f"CREATE TABLE edges (a {kind}, b {kind})")
    assert bicliques(con) == []
    con.execute("INSERT INTO edges SELECT NULL, range FROM range(5000)")
    assert bicliques(con) == []
    assert con.execute("FROM biclique_counts('edges')").fetchall() == []
    con.execute("INSERT INTO edges VALUES (1, NULL), (2, 3), (NULL, NULL), (2, 4)")
    assert [(len(a), len(b)) for a, b in bicliques(con)] == [(1, 2)]


def documented_id(lefts, rights):
    """The definition in docs/sql.md."""
    word = 2**64 - 1

    def mix(x):
        x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 & word
        x = (x ^ x >> 27) * 0x94D049BB133111EB & word
        return x ^ x >> 31

    def node_hash(node, seed):
        text = str(node).encode()
        state = mix(mix(seed) ^ len(text))
        for at in range(0, len(text), 8):
            state = mix(state ^ int.from_bytes(text[at : at + 8], "little"))
        return state

    def half(left_seed, right_seed):
        hashes = [node_hash(v, left_seed) for v in lefts]
        return mix(sum(hashes + [node_hash(v, right_seed) for v in rights]) & word)

    return uuid.UUID(int=(half(1, 3) & ~0xF000 | 0x8000) << 64 | half(2, 4) >> 2 | 1 << 63)


@pytest.mark.parametrize("label", ["a - 5", "'é' || repeat('long', a)", "a::HUGEINT"])
def test_ids_follow_their_definition(con, label):
    load(con, uniform(1, 12, 200, 0.3))
    con.execute(f"CREATE TABLE labelled AS SELECT {label} AS a, b FROM edges")
    rows = con.execute("FROM maximal_bicliques('labelled')").fetchall()
    assert len(rows) > 50
    assert [row[0] for row in rows] == [documented_id(row[1], row[2]) for row in rows]


def test_stored_ids_never_change(con):
    con.execute("CREATE TABLE edges AS FROM (VALUES (1, 'a'), (1, 'b'), (2, 'a'))")
    ids = con.execute("SELECT biclique_id::VARCHAR FROM maximal_bicliques('edges') ORDER BY 1")
    assert ids.fetchall() == [
        ("713ee600-37e7-876e-b21e-6e93181a4624",),
        ("d0daa9ad-cacc-8d74-8cdf-6d4628ca630f",),
    ]


@pytest.mark.parametrize(
    ("node", "label"),
    [("{}", "2024-05-01 12:00:00.5+00"), ("[{}]", "['2024-05-01 12:00:00.5+00']")],
)
def test_ids_do_not_follow_the_time_zone(con, node, label):
    moment = node.format("TIMESTAMPTZ '2024-05-01 12:00:00.5+00'")
    con.execute(f"CREATE TABLE edges AS SELECT {moment}, 1")
    for zone in "UTC", "Asia/Kolkata":
        con.execute(f"SET TimeZone = '{zone}'")
        found = one(con, "SELECT biclique_id FROM maximal_bicliques('edges')")
        assert found == documented_id([label], [1])
