"""Ask for what a report shows, of the table `edges(left_node, right_node)`."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from duckdb import DuckDBPyConnection

MOST_NODES = 30  # of a side, in one picture

# From a table function's name to its call on the edges, with those of the settings that it takes.
Caller = Callable[[str], str]


class Member(NamedTuple):
    label: str
    activity: tuple[int, int] | None = None  # its edges inside the group, and in all


@dataclass(frozen=True)
class Picture:
    id: str
    sizes: tuple[int, int]
    n_holes: int
    lefts: list[Member]  # as many as fit
    rights: list[Member]
    holes: set[tuple[str, str]]
    surprise: float | None = None


@dataclass(frozen=True)
class Facts:
    kind: str  # "bicliques", "biplexes" or "groups"
    graph_size: tuple[int, int, int]  # left nodes, right nodes, edges
    pictures: list[Picture]
    counts: dict[tuple[int, int], int] = field(default_factory=dict)
    estimate: int | None = None  # where counting would take too long


_COUNTERS = {"bicliques": "biclique_counts", "biplexes": "biplex_counts"}


def gather_maximal(
    connection: DuckDBPyConnection, kind: str, call: Caller, patience: float | None
) -> Facts:
    """The results are counted unless that would take more than `patience` seconds."""
    connection.execute(f"CREATE TEMP TABLE best AS FROM {call(f'top_{kind}')}")
    pictures = []
    for rank, result_id, lefts, rights in connection.execute(
        "SELECT rank, (#2)::VARCHAR, left_nodes::VARCHAR[], right_nodes::VARCHAR[]"
        " FROM best ORDER BY rank"
    ).fetchall():
        sizes = len(lefts), len(rights)
        holes = _holes(connection, rank) if kind == "biplexes" else set()
        shown = _fitting(lefts, {left for left, _ in holes})
        columns = _fitting(rights, {right for left, right in holes if Member(left) in shown})
        pictures.append(Picture(result_id, sizes, len(holes), shown, columns, holes))
    graph_size = _graph_size(connection)
    if patience is not None:
        query = f"SELECT {kind}, seconds, exact FROM {call(f'estimate_{kind}')}"
        [(likely, seconds, is_exact)] = connection.execute(query).fetchall()
        if seconds > patience and not is_exact:
            return Facts(kind, graph_size, pictures, estimate=likely)
    counted = connection.execute(f"FROM {call(_COUNTERS[kind])}").fetchall()
    return Facts(kind, graph_size, pictures, {(a, b): count for a, b, count in counted})


def gather_groups(connection: DuckDBPyConnection, call: Caller) -> Facts:
    connection.execute(f"CREATE TEMP TABLE best AS FROM {call('top_groups')}")
    connection.execute("CREATE TEMP TABLE links AS SELECT DISTINCT * FROM edges")
    for side in "left", "right":
        connection.execute(_SHOWN.format(side=side, most=MOST_NODES))
    rows = connection.execute(_GROUP_PICTURES).fetchall()
    pictures = [
        Picture(
            group_id,
            (n_left, n_right),
            n_left * n_right - n_edges,
            [Member(label, (inside, degree)) for label, inside, degree in lefts],
            [Member(label, (inside, degree)) for label, inside, degree in rights],
            set(holes or []),
            surprise,
        )
        for group_id, n_left, n_right, n_edges, surprise, lefts, rights, holes in rows
    ]
    return Facts("groups", _graph_size(connection), pictures)


# Members by their share of activity inside, thinned evenly. group_members would search again.
_SHOWN = """
    CREATE TEMP TABLE shown_{side} AS
    WITH
        inside AS (
            SELECT rank, {side}_node, count(*) AS n_inside
            FROM (SELECT rank, unnest(left_nodes) AS left_node FROM best)
            JOIN links USING (left_node)
            SEMI JOIN (SELECT rank, unnest(right_nodes) AS right_node FROM best)
                USING (rank, right_node)
            GROUP BY ALL
        ),
        degrees AS (SELECT {side}_node, count(*) AS degree FROM links GROUP BY ALL)
    SELECT
        rank, {side}_node, n_inside, degree,
        row_number() OVER (PARTITION BY rank ORDER BY n_inside / degree DESC, {side}_node) AS place
    FROM inside JOIN degrees USING ({side}_node)
    QUALIFY (place - 1) * {most} % count(*) OVER (PARTITION BY rank) < {most}
"""
_GROUP_PICTURES = """
    WITH holes AS (
        SELECT rank, list((left_node::VARCHAR, right_node::VARCHAR)) AS holes
        FROM shown_left JOIN shown_right USING (rank) ANTI JOIN links USING (left_node, right_node)
        GROUP BY rank
    )
    SELECT
        group_id::VARCHAR, left_size, right_size, edge_count, surprise,
        (SELECT list((left_node::VARCHAR, n_inside, degree) ORDER BY place)
            FROM shown_left WHERE rank = best.rank),
        (SELECT list((right_node::VARCHAR, n_inside, degree) ORDER BY place)
            FROM shown_right WHERE rank = best.rank),
        holes.holes
    FROM best LEFT JOIN holes USING (rank)
    ORDER BY rank
"""


def _graph_size(connection: DuckDBPyConnection) -> tuple[int, int, int]:
    [graph_size] = connection.execute(
        "SELECT count(DISTINCT left_node), count(DISTINCT right_node), count(*)"
        " FROM (SELECT DISTINCT * FROM edges)"
    ).fetchall()
    return graph_size


def _fitting(nodes: list[str], with_holes: set[str]) -> list[Member]:
    """As many as fit, in their order, and those with a hole before any other."""
    kept = set(sorted(nodes, key=lambda node: node not in with_holes)[:MOST_NODES])
    return [Member(node) for node in nodes if node in kept]


def _holes(connection: DuckDBPyConnection, rank: int) -> set[tuple[str, str]]:
    query = """
        SELECT a::VARCHAR, b::VARCHAR FROM (
            SELECT a, b FROM best, unnest(left_nodes) l(a), unnest(right_nodes) r(b)
            WHERE rank = ?
            EXCEPT FROM edges
        )"""
    return set(connection.execute(query, [rank]).fetchall())
