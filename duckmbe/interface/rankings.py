"""The orders that `rank_by` names. Ties fall to more edges, then to the lower id."""

from collections.abc import Callable
from typing import NamedTuple


class Ranking(NamedTuple):
    sql: str  # over left_size, right_size and edge_count
    score: Callable[[int, int], int]  # of a result with those sizes and no missing edge


RANKINGS = {
    "edges": Ranking("edge_count", lambda left, right: left * right),
    "nodes": Ranking("left_size + right_size", lambda left, right: left + right),
    "balanced": Ranking("least(left_size, right_size)", min),
    "left": Ranking("left_size", lambda left, _: left),
    "right": Ranking("right_size", lambda _, right: right),
}
