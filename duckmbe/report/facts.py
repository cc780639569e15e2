"""Ask for what a report shows."""

from dataclasses import dataclass

from duckdb import DuckDBPyConnection


@dataclass(frozen=True)
class Group:
    id: str
    lefts: list[str]
    rights: list[str]
    holes: set[tuple[str, str]]


@dataclass(frozen=True)
class Facts:
    kind: str  # "bicliques" or "biplexes"
    graph_size: tuple[int, int, int]  # left nodes, right nodes, edges
    counts: dict[tuple[int, int], int]
    groups: list[Group]


_SCORES = {
    "edges": "edge_count",
    "nodes": "left_size + right_size",
    "balanced": "least(left_size, right_size)",
}


def gather(
    connection: DuckDBPyConnection, arguments: str, is_biplex: bool, n: int, rank_by: str
) -> Facts:
    """`arguments` are those of a call on the table `edges(left_node, right_node)`."""
    [graph_size] = connection.execute(
        "SELECT count(DISTINCT left_node), count(DISTINCT right_node), count(*)"
        " FROM (SELECT DISTINCT * FROM edges)"
    ).fetchall()
    counting = "biplex_counts" if is_biplex else "biclique_counts"
    counts = {
        (a, b): count
        for a, b, count in connection.execute(f"FROM {counting}({arguments})").fetchall()
    }
    best = (
        f"SELECT * EXCLUDE rank FROM top_bicliques({arguments}, n := {n}, rank_by := '{rank_by}')"
    )
    if is_biplex:
        order = f"{_SCORES[rank_by]} DESC, edge_count DESC, biplex_id"
        best = f"FROM maximal_biplexes({arguments}) ORDER BY {order} LIMIT {n}"
    connection.execute(f"CREATE TEMP TABLE best AS {best}")
    rows = connection.execute(
        "SELECT rowid, (#1)::VARCHAR, left_nodes::VARCHAR[], right_nodes::VARCHAR[]"
        " FROM best ORDER BY rowid"
    ).fetchall()
    groups = [
        Group(group_id, lefts, rights, _holes(connection, rowid) if is_biplex else set())
        for rowid, group_id, lefts, rights in rows
    ]
    return Facts("biplexes" if is_biplex else "bicliques", graph_size, counts, groups)


def _holes(connection: DuckDBPyConnection, rowid: int) -> set[tuple[str, str]]:
    query = """
        SELECT a::VARCHAR, b::VARCHAR FROM (
            SELECT a, b FROM best, unnest(left_nodes) l(a), unnest(right_nodes) r(b)
            WHERE best.rowid = ?
            EXCEPT FROM edges
        )"""
    return set(connection.execute(query, [rowid]).fetchall())
